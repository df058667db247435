// A store into a part may take a value out of a negation.

import whiley.lang.*

type Partial is {int|null left, int|null right} & !{int left, int right}

function loses(Partial|bool given) => bool:
    any item = given
    if item is Partial:
        item.left = 0
    if item is {int left, int right}|bool:
        return item // error: E400
    return false

type Job is {{int|null n} part, int id}|{{int n} part, bool id}

function loses_in_a_union(any item) => bool:
    if item is Job:
        item.part.n = null
    else:
        item = false
    if item is Job:
        return false
    return item // error: E400

method mixes_cells({int=>&int} cells) => void:
    if cells is {int=>&bool}:
        cells[1] = new false // error: E400

type nat is (int n) where n >= 0

function stores_twice(int n, bool wanted) => bool:
    {null tag, nat size}|{int tag, any size} box
    box, box.tag = {tag: null, size: n}, 0
    nat|bool|!(null|bool) seen = box.size
    if wanted:
        seen = false
    if seen is nat:
        return false
    return seen // error: E400

type Tagged is {int tag, ...}|(nat & !nat)

method replaces_a_view(&Tagged cell) => void:
    *cell = {tag: 0} // error: E611

function retypes_what_it_catches() => void throws [int|bool]:
    try:
        throw [1, true]
    catch([int]|[bool] items):
        items[0] = 1 // error: E400

function place_of(bool flag) => int:
    return 0

function splits_before_an_index([int] items) => void:
    any pair = {top: true}
    pair.top / items[place_of(pair.top)] = 1.5 // error: E400
