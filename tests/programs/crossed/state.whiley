// A value can leave a type whose invariant reads the state, without being assigned.

type Open is (&bool door) where *door
type Entry is {Open door, int key} | {&bool door, bool key}

method looks(Entry entry) -> (bool r):
    if entry is {Open door, int key}:
        return false
    return entry.key

method shuts_and_looks(Entry entry) -> (bool r):
    *(entry.door) = false
    if entry is {Open door, int key}:
        return false
    return entry.key // error: E718

method narrows_stable(int|null n, &bool door) -> (int r):
    *door = false
    if n is null:
        return 0
    return n

function is_a<T>(&bool door) -> (bool r)
ensures r == (door is T):
    return door is T

method asks_twice(&bool door):
    bool before = is_a<Open>(door)
    assert before == *door
    *door = !*door
    assert is_a<Open>(door) == before // error: E722

type Low is (int n) where n < 10

method swaps(&Low a, &Low b):
    (*a, *b) = (*b, *a)

method stores_twice(&Low a, &Low b):
    (*a, *b) = (10, 0) // error: E718

type Meter is {&int reads}
type Item is {int price, &Meter meter, null|&Item rest}

property affordable(null|&Item items) -> (bool r):
    if items is null:
        return true
    return items->price < 100 && affordable(items->rest) // warning: W802

method counts(null|&Item items, &int visits)
requires affordable(items)
ensures affordable(items):
    *visits = *visits + 1

method reprices(null|&Item items, &Item other) // error: E717
requires affordable(items)
ensures affordable(items):
    other->price = 100

function accepts(function(Open) -> (int) f) -> bool:
    return true

method makes_on_one_side(bool b) -> bool:
    return b && accepts(&(Open door -> 1))

method narrows_midway(Low|bool[] item, int[] marks):
    if |marks| > 0:
        item, marks[|[item is Low || |item| > 0]| - 1], item = 10, 0, 0 // error: E718

type Lit is (&bool lamp) where *lamp
type Shelf<T> is {(T|int)[] items}
type Stocked<T> is (&Shelf<T> shelf) where all { it in shelf->items | it is T || it != 0 }

method narrows_in_an_invariant(&Shelf<Lit> shelf)
requires |shelf->items| == 1 && shelf->items[0] == 5:
    assert shelf is Stocked<Lit>
