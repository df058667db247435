type Account is {int balance, int owner}

int calls = 0
int limit = 10
&int shared = new 0

method deposit(&Account a):
    a->balance = a->balance + 1

method unwritten_fields_stay(&Account a):
    int owner = a->owner
    deposit(a)
    assert a->owner == owner

method written_fields_do_not(&Account a):
    int balance = a->balance
    deposit(a)
    assert a->balance == balance // error: E722

method unreached_cells_stay(&Account a, &Account b)
requires a != b:
    int balance = b->balance
    deposit(a)
    assert b->balance == balance

method count():
    calls = calls + 1

method statics():
    (calls, limit) = (0, 5)
    count()
    assert limit == 5
    assert calls == 0 // error: E722

method clear_shared():
    *shared = 0

method reached_through_a_static(&int p):
    *p = 1
    clear_shared()
    assert *p == 1 // error: E722

method overwrite<T>(&T p, T item):
    *p = item

method reached_through_a_type_variable(&int p):
    *p = 1
    overwrite(p, 2)
    assert *p == 1 // error: E722

method clear_all((&int)[] ps):
    for i in 0..|ps|:
        *(ps[i]) = 0

method reached_through_an_array(&int p, &int q)
requires p != q:
    (*p, *q) = (1, 1)
    clear_all([p])
    assert *q == 1
    assert *p == 1 // error: E722

native method anything(&int p)

method native_code_writes_what_it_reaches(&int p):
    &int own = new 1
    *p = 1
    anything(p)
    assert *own == 1
    assert *p == 1 // error: E722

type Chain is null | &{(Chain | int) next}

method cut(Chain c):
    if !(c is null):
        c->next = 0

method reached_through_a_union(Chain c, &int p):
    *p = 1
    cut(c)
    assert *p == 1
