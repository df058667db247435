type List is null | &{int item, int mark, List next}

property positive(List l) -> (bool r):
    return l is null || (l->item > 0 && positive(l->next)) // warning: W802

method mark(List l):
    if !(l is null):
        l->mark = 1

method clear(List l):
    if !(l is null):
        l->item = 0

method unread_fields_do_not_matter(List l)
requires positive(l)
ensures positive(l):
    mark(l)

method unreached_cells_do_not_matter(List l)
requires positive(l)
ensures positive(l):
    List other = new {item: 1, mark: 0, next: null}
    clear(other)

method another_list_may_be_the_tail(List l, List other) // error: E717
requires positive(l) && l != other
ensures positive(l):
    clear(other)

method a_cycle_proves_nothing():
    &{int item, int mark, List next} ring = new {item: 1, mark: 0, next: null}
    ring->next = ring
    clear(ring)
    assert false // error: E722

variant same_items(List l)
where l is null || (l->item == old(l->item) && same_items(l->next)) // warning: W802

method marking_keeps_the_items(List l)
ensures same_items(l):
    mark(l)

method clearing_does_not(List l) // error: E717
ensures same_items(l):
    clear(l)
