function at(int[] xs, int i) -> (int r)
requires xs[i] > 0
ensures r > 0:
    return xs[i]

function caller_proves_definedness(int[] xs) -> int
requires all { k in 0..|xs| | xs[k] > 0 }:
    return at(xs, 0) // error: E716

function hidden(int x) -> int:
    return x

function callers_do_not_see_the_body():
    assert hidden(1) == hidden(1)
    assert hidden(1) == 1 // error: E722

function bigger(int x) -> (int r)
ensures r > x:
    return x + 1

function contracts_hold_under_quantifiers(int[] xs):
    assert all { k in 0..|xs| | bigger(xs[k]) > xs[k] }

function short_circuit_guards_the_call(int[] xs) -> bool:
    return |xs| > 0 && xs[0] > 0 && at(xs, 0) > 0

function assigns_its_parameter(int x) -> (int r)
ensures r == x:
    x = x + 1
    return x // error: E717

native function trusted(int x) -> (int r)
ensures r == 2 * x

function uses_native():
    assert trusted(2) == 4
