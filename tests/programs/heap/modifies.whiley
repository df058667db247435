type Point is {int x, int y}

int moves = 0

method slide(&Point p, &Point other)
//@ modifies p->x
ensures p->x == old(other->x):
    &Point scratch = new *other
    scratch->y = 0
    p->x = scratch->x

method relies_on_it(&Point a, &Point b)
requires a != b:
    (int y, int x) = (a->y, b->x)
    slide(a, b)
    assert a->y == y && b->x == x

method writes_another_field(&Point p)
//@ modifies p->x
:
    p->y = 0 // error: E741

method passes_it_on(&Point a, &Point b)
//@ modifies a
:
    slide(a, b)
    slide(b, a) // error: E741

method zero(&Point p):
    p->x = 0

method calls_without_a_clause(&Point a, &Point b)
//@ modifies a
:
    zero(a)
    zero(b) // error: E741

method counts()
//@ modifies nothing
:
    moves = moves + 1 // error: E741

method origin() -> (&Point r)
//@ ensures fresh(r)
:
    return new {x: 0, y: 0}

method not_so_fresh(&Point p) -> (&Point r)
//@ ensures fresh(r)
:
    return p // error: E717

method fresh_results_are_distinct(&Point p):
    &Point q = origin()
    assert q != p
