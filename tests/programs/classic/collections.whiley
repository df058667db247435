// flags: --dialect classic
type nat is (int n) where n >= 0

function joined([nat] xs, [nat] ys) => ([nat] r)
ensures |r| == |xs| + |ys|:
    return xs ++ ys

function rest([int] xs) => [int]:
    return xs[1..|xs|] // error: E727

function positives({int} xs) => ({nat} r)
ensures r ⊆ xs:
    return { x | x in xs, x > 0 }

function with_any({nat} xs, int x) => {nat}:
    return xs + {x} // error: E717

function set_algebra({int} a, {int} b) => void:
    assert (a & b) ⊆ (a + b)
    assert {1, 2} == {2, 1, 2} && |{1, 2}| == 2
    assert (a - b) + b == a // error: E722

function stored({int=>int} m) => (int r)
ensures r == 2:
    m[1] = 2
    return m[1]

function missing({int=>int} m) => int:
    return m[1] // error: E725

function total({nat} xs) => nat:
    int sum = 0
    for x in xs where sum >= 0:
        sum = sum + x
    return sum

function strings(string s) => void:
    assert |s ++ "!"| > 0 && "ab"[1] == 'b'
    assert s ++ "a" == "a" ++ s // error: E722
