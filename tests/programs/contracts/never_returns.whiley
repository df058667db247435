// A contract says nothing of a call that was not made.
function spin(int x) -> (bool r)
ensures x != 1 && !r:
    if x == 1:
        return spin(x) // warning: W802
    return false

function skipped_by_a_connective(int n):
    if n > 0 || spin(1):
        assert false // error: E722

function skipped_by_a_quantifier():
    if !all { i in 0..2 | spin(i) }:
        assert false // error: E722

property paradox(int x) -> (bool r):
    return !paradox(x) // warning: W802

function does_not_evaluate_it(int x)
requires x == 0 || paradox(x):
    assert x != 0 // error: E722

function promises_by_its_own_promise(int x) -> (int r)
ensures r == promises_by_its_own_promise(x) + 1:
    return 0 // error: E717

function may_mention_itself(int x) -> (int r)
ensures r == may_mention_itself(x):
    return x
