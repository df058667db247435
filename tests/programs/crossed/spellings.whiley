// flags: --steps 200000
// A run tests a cell by the type that it was made with, so another spelling shows nothing about what returns.

function never(int n) -> (bool r)
ensures false:
    return never(n) // warning: W802

function double(int n) -> (int r)
ensures r == 2 * n:
    return n + n

type Small is (int n) where n < 10
type Stuck is (int n) where never(n)
type Doubled is (int n) where double(n) > 40

method reads(&(Stuck|Small) cell):
    int seen = *cell
    assert seen == 3 // error: E722

method reads_either(&Stuck|&Small cell):
    int seen = *cell
    assert seen == 3 // error: E722

method stores(&(Stuck|Small) cell):
    *cell = (Small) 4
    assert *cell == 3 // error: E722

method reads_what_surely_returns(&(Doubled|Small) cell):
    assert *cell != 15

type Step is function(int) -> (int)
type Move is function(int) -> (int)

function either_name(Step|Move go) -> (int r)
ensures r == go(0):
    return go(0)

function unreached() -> (int r)
ensures r == 7:
    do:
        return 7
    while true
    return r

method stores_through_two_views(&{int tag, ...} cell):
    if cell is &{Small size, ...}:
        cell->size = 12 // error: E718

function calls_through_two_types(function(int|bool) -> (int|bool) go):
    if go is function(Small) -> (int|null):
        int|bool|null seen = go(12) // error: E716

type Number is int
type Sealed<T> is ({T item} box) where true

method tells_arguments_apart(&Sealed<int>|&Sealed<Number> cell):
    assert (cell is &Sealed<int>) == (cell is &Sealed<Number>) // error: E722

function bounded<T>(T go, int n) -> (int r)
requires go is function(Small) -> (int) && go(n) == go(n)
ensures r < 10:
    return n

function instance_keeps_the_signature(function(int) -> (int) go) -> (int r):
    return bounded(go, 12) // error: E716

property is_lit<T>(T it) -> (bool r):
    if it is &bool:
        return *it
    return false

method dead_branch_of_an_instance():
    assert !is_lit(3)

type Point is {int x, int y}
type Right is (Point p) where p.x > 0

property trimmed<T>((T|Point)[] all_of) -> ((T|{int x})[] r):
    return ((T|{int x})[]) all_of

function converts_whatever_the_argument(Point[] points):
    assert |trimmed<Right>(points)| == |points|

function trims_beside_two<A, B>(A|B|Point it) -> (A|B|{int x} r)
ensures r is A || r is {int x}:
    return (A|B|{int x}) it // error: E717

property trimmed_beside_two<A, B>(A|B|Point it) -> (A|B|{int x} r):
    return (A|B|{int x}) it

function keeps_the_second_argument():
    assert trimmed_beside_two<int, bool>(true) is bool
    assert trimmed_beside_two<int, bool>(true) is int // error: E722

type Wrapped<T> is T|{Wrapped<T> inner}

function count<T>(Wrapped<T>[] all_of) -> (int r)
ensures r == |all_of|:
    return |all_of|

function counts_a_type_without_values():
    assert count([]) == 0
    assert count([]) == 1 // error: E722
