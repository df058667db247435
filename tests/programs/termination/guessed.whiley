// flags: --termination
type nat is (int n) where n >= 0
type Tree is null | {Tree[] children}

function digits(nat n) -> int:
    int count = 0
    while n != 0:
        n = n / 10
        count = count + 1
    return count

function merge_steps(int a, int b):
    while a > 0 && b > 0:
        if a > b:
            a = a - 1
        else:
            b = b - 1

function leaves_by_break(int n):
    int i = 0
    while true:
        if i >= n:
            break
        i = i + 1

function size(Tree t) -> int:
    if t is null:
        return 0
    int total = 1
    for i in 0..|t.children|:
        total = total + size(t.children[i])
    return total

function is_even(nat n) -> bool:
    return n == 0 || is_odd(n - 1)

function is_odd(nat n) -> bool:
    return !is_even(n)

property sum_from(int[] xs, nat i) -> (int r):
    if i >= |xs|:
        return 0
    return xs[i] + sum_from(xs, i + 1)

function skips_zero(int n):
    while n != 0: // error: E740
        n = n - 2

function forgets_to_count_on_continue(int n):
    int i = 0
    while i < n: // error: E740
        if i == 3:
            continue
        i = i + 1

function below_zero(int n) -> int:
    if n == 0:
        return 0
    return below_zero(n - 1) // error: E740
