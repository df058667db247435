type nat is (int n) where n >= 0
type pos is (int n) where n > 0
type neg is (int n) where n < 0
type Option<T> is null | {T value}
type Stack<T> is {T[] items, nat size} where size <= |items|
type Hash<T> is function(T)->(int)
type Table<K, V> is {Hash<K> hash, V[] values}

function none<T>() -> Option<T>:
    return null
function same<T>(T x) -> T:
    return x
function Stack<T>() -> Stack<T>:
    return {items: [], size: 0}
native function push<T>(Stack<T> stack, T item) -> Stack<T>
native function map<A, B>(A[] items, function(A)->(B) change) -> B[]
native function join<T>(T[] a, T[] b) -> T[]
native function join<T>(T[] a, T b) -> T[]
native function hash(int x) -> int
native function hash(bool x) -> int
native function Table<K, V>(Hash<K> hash) -> Table<K, V>
native function Table<V>() -> Table<int, V>
native function Table<V>() -> Table<bool, V>
native function sign(pos x) -> int
native function sign(neg x) -> int
native function zero() -> int
native function zero() -> bool

method inferred(nat n):
    Option<int> a = same(same(none()))
    Stack<nat> s = push(push(Stack(), n), 1)
    bool[] flags = map([1, 2], &(int x -> x > 1))
    int[] hashes = map(flags, &hash)
    int[][] rows = join(join([[1]], [2]), [[3]])
    Table<bool, int> by_flag = Table()
    Table<int, bool> by_number = Table<int, bool>(&hash(int))
    bool b = zero()
    function(int)->(int) identity = &same
    Stack<int> named = Stack{items: [1], size: 1}

method wrong(int n, Hash<int> f, {int size} r):
    sign(n) // error: E604
    sign((pos) n)
    zero() // error: E604
    int[] xs = zero() // error: E400
    hash(null) // error: E400
    hash(1, 2) // error: E604
    same<int, int>(1) // error: E410
    bool b = same(1) // error: E400
    f(1, 2) // error: E400
    r.size(1) // error: E405
    r.seize(1) // error: E406
    hesh(1) // error: E407
    int nothing = inferred(1) // error: E400
    Hash<int|bool> wider = f // error: E400

function alternatives(int n, {int|null f} r) -> pos|neg:
    {int f}|{null f} split = r // error: E400
    nat|int clear = n
    if n is pos:
        return n
    return n // error: E400

function updates(int[] xs, {int a} r) -> bool:
    (int|null)[] ys = xs[0 := null]
    return xs[0 := true] == xs || r{a := 2} == r{b := 1} // error: E400

function casts({int a, int b} r, int|null x) -> int:
    {int a} part = ({int a}) r
    bool b = (bool) x // error: E400
    return (int) x

function lemma(int n):
    skip

// Were `B` taken as `void`, the items of the result would prove anything.
function no_result_is_no_value(int[] xs) -> int:
    return |map(xs, &lemma)| // error: E400
