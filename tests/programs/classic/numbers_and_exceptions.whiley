// flags: --dialect classic
type Problem is {int code} where code > 0

function third(int x) => (real r)
ensures r * 3 == x:
    real y = x
    return y / 3

function ratio(real a, real b) => real:
    return a / b // error: E728

function widened([int] xs) => ([real] r)
ensures |r| == |xs|:
    return xs

function checked(int x) => (int r)
ensures r > 0
throws Problem:
    if x <= 0:
        throw {code: 1}
    return x

function recovers(int x) => (int r)
ensures r > 0:
    try:
        return checked(x)
    catch(Problem p):
        return p.code

function handler_may_run(int x) => (int r)
ensures r > 0:
    try:
        return checked(x)
    catch(Problem p):
        return 0 // error: E717

function not_null(!null x, any y) => void:
    assert y != x || y != null
    assert y != null // error: E722
