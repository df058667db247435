final int A = B + 1 // error: E509
final int B = [A][0] // error: E509
final int C = through() // error: E509
final int D = C
final Colour RED = 1
type Colour is (int c) where c == RED

function through() -> int:
    return C

final bool TESTED = 1 is Agrees // error: E509
type Agrees is (int n) where TESTED

final int APPLIED = apply(&(int n -> n + APPLIED)) // error: E509

function apply(function(int) -> (int) f) -> int:
    return f(0)

int first = checks() // error: E509
int second = follows() // error: E509
type Seen is (int n) where sees()

property sees() -> bool:
    return second > 0

method checks() -> int:
    Seen n = 0
    return n

method follows() -> int:
    return first
