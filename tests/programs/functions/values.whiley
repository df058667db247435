type nat is (int n) where n >= 0
type Op is function(int) -> (int)
type Count is function(int) -> (nat)

function twice(Op f, int x) -> (int r)
ensures r == f(f(x)):
    return f(f(x))

function double(int x) -> (int r)
ensures r == 2 * x:
    return x + x

function contracts_travel(int step):
    assert twice(&double, 3) == 12
    assert twice(&(int x -> x + step), 0) == 2 * step

function captures_by_value():
    int step = 1
    Op f = &(int x -> x + step)
    step = 5
    assert twice(f, 0) == 2
    assert twice(f, 0) == 10 // error: E722

function inverse(int x) -> int
requires x != 0:
    return 1 / x

function cannot_shed_a_precondition() -> Op:
    return &inverse // error: E716

function of_nat(nat x) -> int:
    return x

function cannot_shed_a_parameter_type() -> Op:
    return &of_nat // error: E716

function every_use_is_known() -> int:
    Op f = &inverse
    return f(2)

function a_known_use_is_checked() -> int:
    Op f = &inverse
    return f(0) // error: E716

function body_is_checked() -> Op:
    return &(int x -> 1 / x) // error: E728

function results_have_their_type(Count f):
    assert f(0) >= 0

function must_give_that_type() -> Count:
    return &(int x -> x) // error: E717
