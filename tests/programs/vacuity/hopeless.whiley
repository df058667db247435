// An invariant that can never hold hides nothing after it. One that may hold is assumed.

type nat is (int n) where n >= 0
type Span is {int low, int high} where low <= high

method neverHolds(int y):
    nat[] xs = [1, -3] // error: E718
    assert y > 0 // error: E722
    assert y >= 0

method neverHoldsInABranch(bool b):
    Span s = {low: 1, high: 2}
    assume b || !b
    if b:
        s.low = 3 // error: E718
    assert !b // error: E722

method mayHold(int y):
    nat x = y // error: E718
    assert y >= 0
