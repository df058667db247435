type nat is (int n) where n >= 0

method exchange(&int p, &int q)
ensures *p == old(*q) && *q == old(*p):
    (*p, *q) = (*q, *p)

method forgets_aliasing(&int p, &int q):
    *p = 0
    *q = 1
    assert *p == 0 // error: E722

method new_cells_are_distinct(&(&int) p, (&int)[] all_of_them)
requires |all_of_them| > 0:
    &int q = new 1
    assert q != *p && q != all_of_them[0]

method cell_keeps_its_type(&nat p):
    assert *p >= 0
    *p = *p - 1 // error: E718

method type_variable_may_be_int<T>(&T p, &int q, T item):
    *q = 1
    *p = item
    assert *q == 1 // error: E722

method open_record_may_be_this_one(&{int x, ...} p, &{int x, int y} q):
    q->x = 1
    p->x = 2
    assert q->x == 1 // error: E722

method bump(&int p) -> (bool r)
ensures *p == old(*p) + 1 && r:
    *p = *p + 1
    return true

method operands_run_in_order():
    &int p = new 0
    (int before, bool done, int after) = (*p, bump(p), *p)
    assert before == 0 && after == 1
    bool skipped = done || bump(p)
    assert *p == 1

// This invariant can be broken from afar, so it is checked again wherever the value goes.
type Watch is {&int level} where *level > 0

method watch(Watch w):
    skip

method breaks_it_from_afar(Watch w):
    *(w.level) = 0
    watch(w) // error: E716

method a_failed_test_does_not_make_it_null(Watch | null w):
    if w is Watch:
        *(w.level) = 0
    if !(w is Watch):
        assert w == null // error: E718
