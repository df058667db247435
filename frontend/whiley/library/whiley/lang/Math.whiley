package whiley.lang

public function abs(int x) => (int r)
ensures x >= 0 ==> r == x
ensures x < 0 ==> r == -x:
    if x < 0:
        return -x
    return x

public function min(int a, int b) => (int r)
ensures (r == a || r == b) && r <= a && r <= b:
    if b < a:
        return b
    return a

public function max(int a, int b) => (int r)
ensures (r == a || r == b) && r >= a && r >= b:
    if b > a:
        return b
    return a

public function abs(real x) => (real r)
ensures x >= 0 ==> r == x
ensures x < 0 ==> r == -x:
    if x < 0:
        return -x
    return x

public function min(real a, real b) => (real r)
ensures (r == a || r == b) && r <= a && r <= b:
    if b < a:
        return b
    return a

public function max(real a, real b) => (real r)
ensures (r == a || r == b) && r >= a && r >= b:
    if b > a:
        return b
    return a

public function pow(int base, int exponent) => (int r)
requires exponent >= 0
ensures exponent == 0 ==> r == 1
ensures exponent == 1 ==> r == base
ensures base > 0 ==> r > 0:
    int product = 1
    for i in 0 .. exponent
    where (i == 0 ==> product == 1) && (i == 1 ==> product == base)
    where base > 0 ==> product > 0:
        product = product * base
    return product

public native function floor(real x) => (int r)
ensures r <= x && x < r + 1

public native function ceil(real x) => (int r)
ensures r - 1 < x && x <= r

// The nearest integer. A half goes away from zero.
public native function round(real x) => (int r)
ensures x >= 0 ==> r - 0.5 <= x && x < r + 0.5
ensures x < 0 ==> r - 0.5 < x && x <= r + 0.5

// The square root, rounded down.
public native function isqrt(int x) => (int r)
requires x >= 0
ensures r >= 0 && r * r <= x && x < (r + 1) * (r + 1)
