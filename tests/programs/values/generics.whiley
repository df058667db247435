type nat is (int n) where n >= 0
type Pair<T> is {T left, T right}

function flip<T>(Pair<T> p) -> (Pair<T> r)
ensures r.left == p.right && r.right == p.left:
    return {left: p.right, right: p.left}

function first_or_null<T>(T[] xs) -> (T | null r)
ensures |xs| > 0 ==> r == xs[0]:
    if |xs| == 0:
        return null
    return xs[0]

function uses():
    assert flip({left: 1, right: 2}) == {left: 2, right: 1}
    assert first_or_null([[1], [2]]) == [1]

function null_means_empty<T>(T[] xs):
    if first_or_null(xs) == null:
        assert |xs| == 0 // error: E722

function keeps_invariants(Pair<nat> p):
    assert flip(p).left >= 0

function checks_arguments():
    Pair<nat> p = flip<nat>({left: -1, right: 0}) // error: E716
