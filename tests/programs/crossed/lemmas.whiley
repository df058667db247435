// A lemma's statement is used on smaller arguments only if its body surely returns.

property total(int n) -> (int r):
    if n <= 0:
        return 0
    return n + total(n - 1)

function stuck(int n) -> (bool r)
ensures n != n:
    return stuck(n + 1) // warning: W802

type Stuck is (int n) where stuck(n)

function is_natural(int n)
requires n >= 0
ensures total(n) >= 0:
    skip

function is_negative(int n) // error: E717
requires n >= 0
ensures total(n) < 0:
    if n == 0:
        bool never = n is Stuck

function is_negative_by_a_loop(int n) // error: E717
requires n >= 0
ensures total(n) < 0:
    for pass in 0..2 where n > 0 || n is Stuck:
        skip
