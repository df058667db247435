final int A = B + 1 // error: E509
final int B = [A][0] // error: E509
final int C = through() // error: E509
final int D = C
final Colour RED = 1
type Colour is (int c) where c == RED

function through() -> int:
    return C
