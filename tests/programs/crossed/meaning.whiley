// The proof and the run mean the same by a function value.

function apply(function(int) -> (int) f, int n) -> (int r)
ensures r == f(n):
    return f(n)

type Even is (int n) where apply(&(int d -> n % d), 2) == 0

function is_even(int n) -> (bool r)
ensures !r:
    return n is Even // error: E717

type Loose is function(int) -> (int|null)
type Tight is function(int) -> (int)

function loose(int n) -> (int|null r)
ensures r == n:
    return n

function widens(Tight f) -> (Loose r):
    return (Loose) f

function narrows() -> (Tight r):
    Loose f = &loose
    Tight tight = (Tight) f // error: E718
    return tight
