// flags: --termination

type Even is (int n) where n == 0 || halves(n)

function halves(int n) -> (bool r):
    return n is Even // error: E740

type Plain is (int n) where is_small(n)

function is_small(int n) -> (bool r):
    return n < 10

function tests_plainly(int n) -> (bool r):
    return n is Plain

type Selfish is function(Selfish, int) -> (int)

final Selfish AGAIN = &(Selfish me, int n -> me(me, n + 1)) // error: E740

function climbs() -> (int r):
    Selfish again = AGAIN
    return again(again, 0) // error: E740

method refill(&int tank) -> (bool r)
ensures r && *tank == old(*tank) + 2:
    *tank = *tank + 2
    return true

method peek(&int tank) -> (bool r)
ensures r == (*tank > 0) && *tank == old(*tank):
    return *tank > 0

method drains(&int tank):
    while peek(tank)
    //@ decreases *tank
    :
        *tank = *tank - 1

method overflows(&int tank)
requires *tank > 0:
    while refill(tank) where *tank > 0 // error: E740
    //@ decreases *tank
    :
        *tank = *tank - 1

function size<T>(T[] items, int from) -> (int r)
requires from >= 0:
    if from >= |items|:
        return 0
    return 1 + size(items, from + 1)
