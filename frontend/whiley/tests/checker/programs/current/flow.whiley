function no_return(int x) -> int: // error: E500
    if x > 0:
        return 1

function fails(int x) -> int:
    if x > 0:
        return 1
    fail

function after_return(int x) -> int:
    return x
    x = 1 // error: E504
    return x

function results(int x) -> (int a, int b):
    if x == 0:
        return // error: E508
    if x == 1:
        return 1, 2, 3 // error: E507
    a = 1
    return a, b // error: E601

function no_result():
    return 1 // error: E400

function maybe_unset(bool b, int n) -> int:
    int x
    int y
    int z
    int[] xs
    if b:
        x = 1
        y = 1
    else:
        y = 2
    while n > 0:
        z = 1
    xs[0] = y // error: E601
    n = x // error: E601
    return z // error: E601

function set_by_a_first_pass(int n) -> int:
    int x
    do:
        x = n
    while x < 0
    return x

function finals(final int p, final int[] ps, bool b) -> int:
    final int once
    final int looped
    if b:
        once = 1
    else:
        once = 2
    once = 3 // error: E606
    p = 1 // error: E606
    ps[0] = 1 // error: E606
    while b:
        final int inner
        inner = 1
        looped = inner // error: E606
    return once

function jumps(int x) -> int:
    switch x:
        case 1:
            break
        case 2, 1: // error: E313
            continue // error: E319
        default:
            skip
        default: // error: E314
            skip
    if x > 5:
        break // error: E318
    return x

function targets(int x, int[]|bool[] mixed, int|null r):
    int x = 1 // error: E316
    x + 1 = 2 // error: E306
    mixed[0] = 1 // error: E402
    r.f = 1 // error: E403
    *x = 1 // error: E404
    x + 1 // error: E300
