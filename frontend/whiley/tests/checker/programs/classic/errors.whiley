constant LOOP is LOOP + 1 // error: E509
constant ONE is 1 // error: E400
constant CALLED is twice(1) // error: E608
type nat is (int n) where n >= 0

function not_a_set(ONE x) => int:
    return 1

function twice(int x) => int:
    return x
function twice(nat x) => int: // error: E316
    return x

function narrower(real x, int n, char c) => int:
    c = n // error: E400
    n = x % 2 // error: E400
    n = (int) x // error: E400
    return x // error: E400

function ambiguous({int x, int y} p) => {real x, int y} | {int x, real y}:
    return p // error: E408

function too_early(int x) => int:
    return abs(x) // error: E407
import abs from whiley.lang.Math
function late_enough(int x) => int:
    return abs(x)

function throwing(int x) => int throws string:
    if x < 0:
        throw x // error: E761
    throw "no"

function catching(int x) => int:
    int y
    try:
        y = throwing(x)
    catch(string e):
        return y // error: E601
    catch(bool e): // error: E504
        return 0
    return throwing(y) // error: E761

function changes_in_a_loop(int n) => int:
    any x = 1
    while n > 0:
        n = x + 1 // error: E400
        x = "text"
    return n

function changes_in_a_try(int n) => int:
    int|null x = 1
    try:
        x = null
        x = throwing(n)
    catch(string e):
        return x // error: E400
    return x

function stores([int] xs, [int]|[bool] either) => void:
    xs[0] = 1.5 // error: E400
    either[0] = 1 // error: E400

function only_loops_break(int n) => int:
    switch n:
        case 1:
            break // error: E318
    return n
