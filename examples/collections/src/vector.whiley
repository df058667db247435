// An array that grows.

public type nat is (int n) where n >= 0

// The slots from `size` on hold nothing of meaning.
public type Vector<T> is {T[] slots, nat size} where size <= |slots|

// Both have the same items before `end`.
public property agree<T>(Vector<T> a, Vector<T> b, int end) -> (bool r)
requires 0 <= end && end <= a.size && end <= b.size:
    return all { i in 0..end | a.slots[i] == b.slots[i] }

public function empty<T>() -> (Vector<T> r)
ensures r.size == 0:
    return {slots: [], size: 0}

public function get<T>(Vector<T> v, nat index) -> (T r)
requires index < v.size
ensures r == v.slots[index]:
    return v.slots[index]

public function set<T>(Vector<T> v, nat index, T item) -> (Vector<T> r)
requires index < v.size
ensures r.size == v.size && r.slots[index] == item
ensures all { i in 0..v.size | i == index || r.slots[i] == v.slots[i] }:
    v.slots[index] = item
    return v

function grow<T>(Vector<T> v, T filler) -> (Vector<T> r)
ensures r.size == v.size && r.size < |r.slots| && agree(r, v, v.size):
    T[] slots = [filler; (2 * v.size) + 1]
    for i in 0..v.size where all { k in 0..i | slots[k] == v.slots[k] }:
        slots[i] = v.slots[i]
    return {slots: slots, size: v.size}

public function push<T>(Vector<T> v, T item) -> (Vector<T> r)
ensures r.size == v.size + 1 && r.slots[v.size] == item && agree(r, v, v.size):
    if v.size == |v.slots|:
        v = grow(v, item)
    (v.slots[v.size], v.size) = (item, v.size + 1)
    return v

public function pop<T>(Vector<T> v) -> (Vector<T> r, T item)
requires v.size > 0
ensures r.size == v.size - 1 && item == v.slots[r.size] && agree(r, v, r.size):
    v.size = v.size - 1
    return v, v.slots[v.size]

public function insert<T>(Vector<T> v, nat index, T item) -> (Vector<T> r)
requires index <= v.size
ensures r.size == v.size + 1 && r.slots[index] == item && agree(r, v, index)
ensures all { i in index..v.size | r.slots[i + 1] == v.slots[i] }:
    r = push(v, item)
    int hole = v.size
    while hole > index
    where agree(r, v, hole) && all { i in hole..v.size | r.slots[i + 1] == v.slots[i] }:
        r.slots[hole] = r.slots[hole - 1]
        hole = hole - 1
    r.slots[index] = item
    return r

public function remove<T>(Vector<T> v, nat index) -> (Vector<T> r)
requires index < v.size
ensures r.size == v.size - 1 && agree(r, v, index)
ensures all { i in index..r.size | r.slots[i] == v.slots[i + 1] }:
    r = v
    for hole in index..v.size - 1
    where agree(r, v, index)
    where all { i in index..hole | r.slots[i] == v.slots[i + 1] }
    where all { i in hole..v.size | r.slots[i] == v.slots[i] }:
        r.slots[hole] = r.slots[hole + 1]
    r.size = r.size - 1
    return r

public function index_of<T>(Vector<T> v, T item) -> (int | null r)
ensures r is int ==> (0 <= r && r < v.size && v.slots[r] == item)
ensures r is null ==> all { i in 0..v.size | v.slots[i] != item }:
    for i in 0..v.size where all { k in 0..i | v.slots[k] != item }:
        if v.slots[i] == item:
            return i
    return null

public function map<S, T>(Vector<S> v, function(S) -> (T) change) -> (Vector<T> r)
ensures r.size == v.size
ensures all { i in 0..v.size | r.slots[i] == change(v.slots[i]) }:
    r = empty<T>()
    for i in 0..v.size
    where r.size == i && all { k in 0..i | r.slots[k] == change(v.slots[k]) }:
        r = push(r, change(v.slots[i]))
    return r
