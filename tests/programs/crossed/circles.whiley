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

// A function's own clauses may use its promise on smaller integers.
function power(int base, Count n) -> (int r)
ensures n == 0 ==> r == 1
ensures n > 0 ==> r == base * power(base, n - 1):
    if n == 0:
        return 1
    int done = 0
    int product = 1
    while done < n - 1 where 0 <= done && done < n && product == power(base, done):
        done = done + 1
        product = base * product
    return base * product

function without_a_floor(int n) -> (int r)
ensures r == 1:
    while false where without_a_floor(n - 1) == 1: // error: E720, warning: W802
        skip
    return 1

function by_turns(Count a, Count b) -> (int r)
ensures r == 1:
    while false where a == 0 || by_turns(a - 1, b + 1) == 1: // error: E720, warning: W802
        skip
    return 1
