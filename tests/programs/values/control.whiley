function days(int month) -> (int r)
ensures 28 <= r && r <= 31:
    switch month:
        case 2:
            return 28
        case 4, 6, 9, 11:
            return 30
    return 31

function break_in_a_switch_leaves_the_loop() -> (int r)
ensures r == 0:
    int i = 0
    while i < 9 where i == 0:
        switch i:
            case 0:
                break
        i = i + 1
    return i

function continue_must_keep_the_invariant(int n):
    int odd = 1
    for i in 0..9 where odd % 2 == 1: // error: E721
        if i == n:
            odd = 2
            continue

function first_pass_is_free() -> (int r)
ensures r > 0:
    int i = 0
    do:
        i = i + 1
    while i < 5 where i > 0
    return i

function wrong_on_entry(int n):
    while n > 0 where n >= 0: // error: E720
        n = n - 1

function counter_ends_at_the_limit(int n) -> (int r)
requires n >= 0
ensures r == 2 * n:
    int sum = 0
    for i in 0..n where sum == 2 * i:
        sum = sum + 2
    return sum

function reports_every_failure(int a, int b):
    assert a > 0 // error: E722
    assert b > 0 // error: E722

function invariant_must_be_defined(int[] xs)
requires |xs| > 0:
    for i in 0..|xs| where xs[i] == xs[i]: // error: E721
        skip
