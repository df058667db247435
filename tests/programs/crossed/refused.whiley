// What the translation cannot follow is refused.

type Open is (&bool door) where *door
type Low is (int n) where n < 10

function keep<T>(T value) -> (function(int) -> (T) r):
    return &(int unused -> value)

method keeps(Open door):
    function(int) -> (Open) later = keep<Open>(door) // error: E750

method load<T>(&T cell) -> (T r):
    return *cell

method loads(&Open cell):
    Open door = load<Open>(cell) // error: E750

method loads_stable(&Low cell) -> (Low r):
    return load<Low>(cell)

type Zero is (&Low cell) where *cell == 0

method peeks_midway(&Low cell, bool[] seen):
    (*cell, seen[|[cell is Zero]|]) = (10, true) // error: E750

function trims<A, B>({&A to, int n}|{&B to, int n} link) -> ({&A to}|{&B to, int n} r):
    return ({&A to}|{&B to, int n}) link // error: E750

function widens_a_result<T>(T[] items) -> (bool r)
ensures r:
    function(T) -> (T) same = &(T it -> it)
    function(T) -> (T|int)|null wider = same
    return wider is function(T) -> (T|int)

function widens_no_result() -> (bool r):
    return widens_a_result([1]) && widens_a_result([]) // error: E750
