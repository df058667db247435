// No proof rests on its own conclusion.

function through_invariant(int n) -> (int r)
ensures r == 1:
    int i = 0
    while i < n where through_invariant(n) > 0: // error: E720
        i = i + 1
    return 2 // error: E717

function through_measure(int n) -> (int r)
ensures r > 5
//@ decreases through_measure(n)
:
    if n <= 0:
        return 5 // error: E717
    return through_measure(n - 1) // error: E740

type Fixed is (int n) where through_result(n) >= 0

function through_result(int n) -> (Fixed r)
ensures r != r:
    return n // error: E717

function through_property(int n) -> (int r)
ensures vouches(n):
    return n

property vouches(int n) -> (bool r)
ensures r && n == n + 1:
    return through_property(n) == n // error: E717

function guarded(int n) -> (int r)
requires through_precondition(n) > 0:
    return 0

function through_precondition(int n) -> (int r)
ensures r < 0 && r > 0:
    return guarded(n) // error: E716, E717

// A call in a body ends before the body does, so its promise counts, even in a circle.
function count(int n) -> (Count r)
requires n >= 0
ensures r == n:
    if n == 0:
        return 0
    return count(n - 1) + 1

type Count is (int n) where n >= 0

function symmetric(int a, int b) -> (int r)
ensures r >= a && r >= b
ensures a < b || symmetric(b, a) >= 0 || true:
    if a < b:
        return b
    return a

function outside(int a) -> (int r)
ensures r >= a:
    return symmetric(a, 0)
