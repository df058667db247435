type nat is (int n) where n >= 0

function odometer(nat high, nat low):
    while high > 0 || low > 0
    //@ decreases high, low
    :
        if low > 0:
            low = low - 1
        else:
            (high, low) = (high - 1, 9)

function wrong_order(nat high, nat low):
    while high > 0 // error: E740
    //@ decreases low, high
    :
        (high, low) = (high - 1, 9)

function undefined_measure(int[] xs):
    bool done = false
    while !done // error: E740
    //@ decreases xs[0] // error: E725
    :
        done = true

function wanders(int n):
    while n != 1: // warning: W802
        n = (n * n) % 7

type Step is function(int) -> (int)

function apply(Step f, int x) -> int:
    return f(x) // warning: W802

function through_a_value(int x) -> int:
    return apply(&through_a_value, x) // warning: W802
