type nat is (int n) where n >= 0
type Shape is {nat radius} | {nat width, nat height}
type Maybe is int | null

function size(Shape s) -> nat:
    if s is {nat radius}:
        return s.radius
    return s.width + s.height

// A union is untagged: there is one null, however it got there.
function flatten(Maybe | null m) -> (Maybe r)
ensures r == m:
    return m

function widen(int[] xs) -> ((int | null)[] r)
ensures r == xs && |r| == |xs|:
    return xs

function empty_arrays_are_in_both(int[] | bool[] xs):
    if xs is int[] && |xs| == 0:
        assert xs is bool[]

function other_branch_keeps_negatives(int x):
    if !(x is nat):
        assert x < 0

function forgets_null(Maybe m) -> int:
    if m is int:
        return m
    fail // error: E729

function narrows_too_far(int x) -> nat:
    nat y = (nat) x // error: E718
    return y

function open_fields({int x, ...} p) -> ({int x, ...} r)
ensures r.x == 1:
    p.x = 1
    return p

function hidden_fields_differ({int x, ...} p)
requires p.x == 1:
    assert p == {x: 1} // error: E722
