type nat is (int n) where n >= 0
type List is null | {int head, List tail}

property fibonacci(nat n) -> (int r):
    if n < 2:
        return n
    return fibonacci(n - 1) + fibonacci(n - 2)

function computes():
    assert fibonacci(20) == 6765

function computes_correctly():
    assert fibonacci(20) == 6766 // error: E722

property length(List l) -> (int r):
    if l is null:
        return 0
    return 1 + length(l.tail)

function by_induction_on_a_list(List l)
ensures length(l) >= 0:
    skip

property twice(nat n) -> (int r):
    if n == 0:
        return 0
    return twice(n - 1) + 2

function by_induction_on_a_number(nat n)
ensures twice(n) == 2 * n:
    skip

function wrong_at_the_base(nat n) // error: E717
ensures twice(n) == (2 * n) + 1:
    skip

property unguarded(int[] xs) -> (bool r):
    return xs[0] > 0 // error: E725

// In this spelling each use must be defined, not the declaration.
property starts_well(int[] xs)
where xs[0] > 0

function guards_its_use(int[] xs) -> (int r)
requires starts_well(xs)
ensures r > 0:
    return xs[0]

function does_not_guard_it(int[] xs) -> bool:
    return starts_well(xs) // error: E716

property rebinds(int x) -> (int r):
    int y = x
    if x > 0:
        y = 0
        return y
    return y

function one_branch_leaves_the_other_alone():
    assert rebinds(-2) == -2 && rebinds(2) == 0

function outside_its_parameter_type() -> int:
    return twice(-1) // error: E718

property total(int[] xs, nat i) -> (int r):
    if i >= |xs|:
        return 0
    return xs[i] + total(xs, i + 1)

function unfolds_over_a_literal_with_unknowns(int x):
    assert total([x, 1, 2, 3, x], 0) == (2 * x) + 6
