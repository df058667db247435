type nat is (int n) where n >= 0
type nat is int // error: E316
type Twice<T, T> is T[] // error: E312
type Endless is {Endless next} // error: E401
type Harmless is Harmless | int
type Ring is &{Ring next}
type Box<T> is {T item}
type Secret is int
public type Leak is Secret[] // error: E411
public type Service is {method ask(Secret)}
type Clauses is (int n) requires n > 0 // error: E300

public private function seen() -> int: // error: E311
    return 1

public function leak(Secret s) -> int: // error: E411
    return s

function overloaded(int x) -> int:
    return x
function overloaded(int x) -> bool:
    return x > 0
function overloaded(int y) -> int: // error: E316
    return y

export function exported(int x) -> int:
    return x
export function exported(bool x) -> int: // error: E316
    return 0

function repeats(int x, int x) -> {int a, int a}: // error: E315 E316
    return {a: 1, a: 2} // error: E315

function arguments(Box a, Box<int, int> b, Bocks<int> c): // error: E409 E410 E407
    // A wrong type gives no further errors.
    int n = a.item + b.other + c[0]

function harmless(Harmless h) -> int:
    return h

function bodiless(int x) -> int // error: E300
native function outside(int x) -> int
int unset // error: E300
