type nat is (int n) where n >= 0
type count is nat
type Point is {int x, int y}
type Ordered is {int x, int y} where x <= y
type Node is &{int item, Node|null next}

method cells(&nat n, &int i, &Point p, &Ordered o):
    &count alias = n
    &int wider = n // error: E400
    &nat narrower = i // error: E400
    &(int|null) optional = i // error: E400
    &{int x, ...} view = p
    &{int x, ...} unchecked = o // error: E400
    &{nat x, ...} retyped = p // error: E400
    view->x = 1
    *view = {x: 1} // error: E611

method allocations() -> Node:
    &nat n = new 1
    &(int|null) optional = new 1
    *optional = null
    &(int[]) items = new [1]
    (*items)[0] = 2
    *items = [3] // error: E611
    return new Node{item: 1, next: new {item: 2, next: null}}

method swap<T>(&T a, &T b):
    *a, *b = *b, *a

method generic(&nat n, &int i):
    swap(n, new 2)
    swap(n, i) // error: E400

type Named is {int[] name, ...}
type Listed is {int[] name, nat rank} | Named

method views(&Listed listed, &Point closed):
    *listed = {name: []} // error: E611
    *closed = {x: 1, y: 2}

type Split is {int key, int size} | {null key, int size}

method spelt_as_a_union(&Split split, &Listed listed):
    &{int size, ...} sized = split
    &{int key, ...} keyed = split // error: E400
    &Listed again = new {name: [1], colour: true}
