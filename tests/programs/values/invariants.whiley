type nat is (int n) where n >= 0
type Span is {nat from, int to} where from <= to
type List is null | {nat head, List tail}
type Headed is (int[] xs) where xs[0] > 0

function shift(Span s) -> Span:
    (s.from, s.to) = (s.from + 5, s.to + 5)
    return s

function shift_in_two_steps(Span s) -> Span:
    s.from = s.from + 5 // error: E718
    s.to = s.to + 5
    return s

function cross(Span s) -> Span:
    (s.from, s.to) = (s.to, s.from) // error: E718
    return s

function second(List l) -> (int r)
ensures r >= 0:
    if l is null:
        return 0
    List rest = l.tail
    if rest is null:
        return 0
    return rest.head

function push(List l, int x) -> List:
    return {head: x, tail: l} // error: E717

function needs_nat(nat n):
    skip

function passes_any(int n):
    needs_nat(n) // error: E716

// An invariant includes its own definedness.
function first(Headed xs) -> int:
    return xs[0]

function headless():
    Headed xs = [] // error: E718

// A variable without a value says nothing, even if its type is empty.
type never is (int n) where n < n

function never_assigned(int n):
    never x
    for i in 0..0:
        x = (never) n
    assert n == 0 // error: E722
