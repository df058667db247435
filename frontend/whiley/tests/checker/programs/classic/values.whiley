import whiley.lang.System
import nat from whiley.lang.Int

constant TAU is PI * 2
constant PI is 3.14
constant Dice is {1, 2, 3, 4, 5, 6}

type Ordered is (int low, int high) where low <= high
type Span is {int start, int end} where start <= end
type Proper is real x where 0 <= x && x < 1
type Json is null | real | string | [Json] | {string=>Json}
type Sized is {int size, ...}
type Coloured is {string colour, ...}

function collections([int] xs, {int} ys, {string=>real} prices) => {real}
requires no { x in xs | x < 0 } && ys ⊆ {1, 2} ∪ ys && |prices| ≥ 0:
    prices["tea"] = 2
    [int] middle = xs[1..] ++ xs[..1] ++ (0 .. 3) ++ 7
    {int} odd = { x * y | x in middle, y in ys, x % 2 == 1 } - {0}
    for name, price in prices:
        assert name != "" || price ∈ {1.0} || ("tea", 2.0) in prices
    for at, x in xs where at >= 0:
        odd = odd + {x + at}
    return odd & ys

function fractions(real x) => (int top, int bottom)
ensures bottom > 0:
    int n / int d = x
    n / d = x + 1
    return n, d

function text(string s, Dice roll) => string
requires |s| > 0:
    s[0] = (char) (s[0] + 1)
    [int] codes = s
    return s ++ '!' ++ roll ++ codes ++ Any.toString(00001111b << 1)

function conversions([[int]] rows, {int x} point) => (Json, {real x}, {int=>real}):
    return rows, point, rows[0]

function connectives(Sized & Coloured both, !null something, !nat other) => int:
    if something is int && other is int:
        return both.size + |both.colour| + something + other
    return 0

function follows_values(int n) => [int]:
    any items = [1]
    [int|null] found = []
    while n > 0:
        items = items ++ [n]
        found = found ++ [n]
        n = n - 1
    items[0] = 1.5
    return found

function falls_through(int n) => int:
    switch n:
        case 0:
            n = 1
            continue
        case 1:
            return n
        default:
            n = Math.abs(n)
    return n

function number(string s) => real throws string:
    try:
        return Int.parse(s)
    catch(Errors.SyntaxError e):
        throw e.msg

function half(int x) => int:
    return x / 2

method main(System.Console sys) => void:
    function(int) => real halve = &half
    function(int) => int more = &(int x => x + 1)
    null|int maybe = String.indexOf("abc", 'b')
    if maybe != null:
        sys.out.println(halve(more(maybe)) * TAU)

function length(Span span) => int:
    {int start, int end} = span
    return end - start
