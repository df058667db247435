// Spellings that need a long look ahead, and ways to lay out lines.
type nat is (int n) where n >= 0
type Pair<A, B> is {A first, B second}
type Grid is Pair<int[], Pair<nat, bool>>[]
type Shape is {int radius}
    | {int width, int height}
type Hooks is {
    function measure(Shape) -> int,
    method(int) report,
    ...
}

final int LIMIT = 0x10
final byte MASK = 0b0000_1111
final int[] GREETING = "tab\t\"quoted\" \u0041"

function bars(int[] xs, int[][] rows, byte b) -> bool
requires |xs| > 0 && |rows| > |xs|-1
requires all { i in 0..|rows| | |rows[i]| == |xs| }
requires some { i in 0..|xs||xs[i] > 0 }:
    return (b | MASK) == (b ^ ~MASK) || (|xs| * |rows|) > 2 ** 3

function casts(int n, int[] xs) -> int
requires n > 0:
    nat a = (nat) n + 1
    int b = (n) - 1
    int c = (LIMIT) - (n)
    nat d = (nat) |xs|
    nat e = (nat) -(-n)
    return a + b + c + d + e

function second<A, B>(Pair<A, B> pair) -> B:
    return pair.second

function both(bool a, bool b) -> bool:
    return a && b

function angles(int a, int b, int c) -> bool:
    return both(a < b, c > (a)) && second<int, bool>({first: a, second: true})

/* A heading may
   spread over lines. */
function spread(int a,
                int b)
    -> (int r)
ensures r == a ||
        r == b
ensures r >= a
&& r >= b:
    if a > b
       && a != b:
        return a +
            0
    else if !(a < b): // a comment
        return a
    return b

function contextual(int from, int type, int old) -> int:
    int all = from + type
    {int from} with = {from: all}
    return with.from - old

method stars(&&int p, &{int[] items} q):
    **p = **p * 2
    *q.items = [1; 3]
    q->items[0] = **p

function empty_cases(int n) -> int:
    switch n:
        case 0, 1:
        case LIMIT:
            return 1
        default:
            skip
    do:
        n = n - 1
    while n > 0 where true
    return n

//@author nobody
function count(nat n) -> nat
//@ decreases n
requires n < LIMIT:
    int i = n
    while i > 0 where i >= 0:
    //@ decreases i
    //@ where i <= n
        i = i - 1
    return 0
