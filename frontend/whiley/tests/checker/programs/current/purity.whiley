int counter = 0
final int LIMIT = 9
final int COPY = counter // error: E615
&int shared = new 0

type Small is (int n) where n < LIMIT
type Moving is (int n) where n < counter // error: E615
type Positive is (&int p) where *p > 0

method next() -> int:
    counter = counter + 1
    return counter

variant grows(&int p)
where *p >= old(*p)

function pure(&int p) -> int:
    int a = *p // error: E609
    int b = next() // error: E608
    int c = counter // error: E615
    &int q = new 1 // error: E607
    return LIMIT

function makes_a_method(&int p) -> method()->(int):
    return &(-> *p + next())

function not_a_function(&int p) -> function()->(int):
    return &(-> *p) // error: E400

method contracts(&int p) -> (&int r)
requires *p > counter
requires next() > 0 // error: E608
requires old(*p) > 0 // error: E320
requires grows(p) // error: E614
ensures grows(p) && old(counter) <= counter
//@ ensures fresh(r)
//@ modifies p, counter
:
    while *p < 3 where *p >= old(*p):
        *p = next()
    assert next() > 0 // error: E608
    assert old(*p) > 0 // error: E320
    return new 1

method frames(&{int a} p, int n)
//@ modifies p->a, n // error: E404
//@ decreases n > 0 // error: E400
//@ ensures fresh(n) // error: E404
ensures fresh(p): // error: E407
    skip

function no_frame(int n) -> int
//@ modifies nothing // error: E300
:
    return n

property looping(int n) -> bool:
    while n > 0: // error: E307
        n = n - 1
    return true
