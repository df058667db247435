// A conversion gives no invariant for free, and finds the right case.

import whiley.lang.*

type nat is (int n) where n >= 0
type Heavy is ({real weight, Load rest} it) where it.weight > 9.0
type Load is null|Heavy
type Counts is null|{int weight, Counts rest}

function loads(Counts counts) => bool:
    [Load]|!(null|bool)|bool all_of = [counts] // error: E718
    return true

function gathers([!nat]|int it) => ({!nat}|int r)
ensures it is int || !(r is int):
    return it
