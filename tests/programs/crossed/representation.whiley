// Different things have different representations.

type Digit is (int n) where 0 <= n && n < 10
type Bit is (int n) where 0 <= n && n < 2

function widened(int base) -> (function(Bit) -> (int) r)
ensures r(1) == base + 1:
    return &(Digit d -> base + d)

function widened_wrongly(int base) -> (function(Bit) -> (int) r)
ensures r(1) == base:
    return &(Digit d -> base + d) // error: E717

type Tagged is {&(int[]) cell, Digit tag} | {&(bool[]) cell, int tag}

method tags(&(bool[]) cell) -> (Tagged r):
    return {cell: cell, tag: 12}

method tags_wrongly(&(int[]) cell) -> (Tagged r):
    return {cell: cell, tag: 12} // error: E717

method tests_tag(&(int[]) cell, int tag):
    {&(int[]) cell, int tag} pair = {cell: cell, tag: tag}
    assert tag is Digit ==> pair is Tagged
    assert pair is Tagged // error: E722

property is_missing<T>(T[] spare, T[][]|{T one}|{bool one}|null slot) -> (bool r):
    return slot is null

function with_no_items():
    assert is_missing([], null)
    assert is_missing([], {one: true}) // error: E722
