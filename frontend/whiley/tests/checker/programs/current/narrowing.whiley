type nat is (int n) where n >= 0
type Link is {int item, List next}
type List is null | Link
type Cell is {int|null content}

function branches(int|null|bool x) -> int:
    if x is null || x is bool:
        return 0
    return x

function inside_conditions(List l) -> bool:
    return !(l is null) && l.next is Link ==> l.next.item > l.item

function by_contract(int|null x) -> (int|null r)
requires x is int
ensures r is int
ensures r > x:
    if x is int:
        return x + 1
    return 0

function an_invariant_may_fail(int|null x) -> null:
    if x is nat:
        return null
    return x // error: E400

function by_assignment(bool b) -> int:
    int|null x = 1
    int y = x + 1
    if x is null:
        return 0
    if b:
        x = null
    return x // error: E400

function fields(Cell c) -> {int content}:
    if c.content is null:
        return {content: 0}
    if c.content > 0:
        return c
    c.content = null
    return c // error: E400

function told_by_a_field({int tag, int size}|{null tag, bool flag} r) -> int:
    if r.tag is int:
        return r.size
    return r.size // error: E400

function loops_forget(int n) -> int:
    int|null x = 0
    int[]|null xs = [0]
    while n > 0:
        xs[0] = n
        n = x // error: E400
        x = null
    return xs[0]

function walks(List l) -> int:
    int total = 0
    while l is Link:
        total = total + l.item
        l = l.next
    null end = l
    return total

function a_store_may_break_an_invariant(int[]|null xs) -> null:
    if xs is nat[] && |xs| > 0:
        xs[0] = -1
    else:
        xs = null
    if xs is nat[]:
        return null
    return xs // error: E400

method not_through_references(&Cell c) -> int:
    if c->content is int:
        return c->content // error: E400
    return 0

function settled(int|bool x) -> int:
    if x is null: // error: E400
        return 0
    if x is int:
        return 1
    else if x is bool: // error: E506
        return 2
    return 3

function incomparable(int|bool x) -> bool:
    return x == null // error: E602

function targets_in_order(List l) -> List:
    if l is Link:
        l, l.item = null, 1 // error: E403
    return l

function unlinked() -> (List l, int item):
    return null, 1

function tuple_targets_in_order(List l) -> List:
    if l is Link:
        (l, l.item) = unlinked() // error: E403
    return l

function equivalent(List a, List b) -> bool:
    return a is Link <==> (b is Link && b.item == a.item)

function not_equivalent(List a, List b) -> bool:
    return a is Link <==> b.item == a.item // error: E400
