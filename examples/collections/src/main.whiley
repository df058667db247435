import vector
import hash_map
import Vector, nat from vector
import HashMap from hash_map

function magnitude(int n) -> (nat r):
    if n < 0:
        return -n
    return n

public export method main():
    Vector<int> v = vector::push(vector::push(vector::empty<int>(), 4), 7)
    Vector<int> doubled = vector::map(v, &(int x -> 2 * x))
    assert vector::get(doubled, 1) == 14

    HashMap<int, bool> seen = hash_map::empty<int, bool>(8, &magnitude)
    assert hash_map::get(seen, 3) == null
    seen = hash_map::put(seen, 3, true)
    assert hash_map::get(seen, 3) == {value: true}
