type Source is method() -> (int)

method results_may_differ(Source next):
    int a = next()
    int b = next()
    assert a == b // error: E722

method may_write_what_it_captured(Source next, &int p):
    &int own = new 1
    *p = 1
    next()
    assert *own == 1
    assert *p == 1 // error: E722

method take(&int stock) -> int
requires *stock > 0:
    *stock = *stock - 1
    return 1

method runs_in_a_later_state(&int stock) -> Source:
    *stock = 1
    return &( -> take(stock)) // error: E716

method called_on_the_spot(&int stock) -> int:
    *stock = 1
    Source s = &( -> take(stock))
    return s()

type Op is function(int) -> (int)

method callee_is_read_before_its_arguments(&{Op op} p, Op next):
    Op before = p->op
    int x = (*p).op(swap_in(p, next))
    assert x == before(0)

method swap_in(&{Op op} p, Op next) -> (int r)
ensures p->op == next && r == 0:
    p->op = next
    return 0
