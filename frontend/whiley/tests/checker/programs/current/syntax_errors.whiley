// One mistake hides no other.
function no_colon(int x) -> int
    return x // error: E300

function no_type(int x) -> : // error: E305
    return x

function no_term(int x) -> int:
    return (x + ) // error: E307

function too_much(int x) -> int:
    return x x // error: E302

function too_deep(int x) -> int:
    x = 1
        return x // error: E303

function mixed(int x, bool a, byte b) -> int:
    x = 1 + x * 2 // error: E321
    x = x - 1 + 2 // error: E321
    a = a && a || a // error: E321
    b = b & b | b // error: E321
    a = a && x < 1 + x ==> a
    return x - 1 - 2

final int TWO = 'ab' // error: E308
final int[] ESCAPE = "\q" // error: E308
final byte WIDE = 0b101010101 // error: E309
final int HEX = 0xfg // error: E310
final int REAL = 1.5 // error: E307
final int SET = {1, 2} // error: E307
final int DOLLAR = 1 $ 2 // error: E302

type Empty<> is int // error: E317
type Named is int[] items // error: E302

function misspelt(int n) -> int
//@ decrease n // error: E300
:
    return n

function stray(int n) -> int:
    n = 1
    //@ decreases n // error: E300
    return n

function unclosed(int n) -> int:
    return (n + 1 // error: E300

function after_it(int n) -> int:
    return n +* // error: E307
