// The classic dialect: sets and comprehensions.

type nat is (int n) where n >= 0

// Strikes out the multiples of `p`, but not `p` itself.
function strike({nat} candidates, nat p) => ({nat} rest)
requires p > 1
ensures rest ⊆ candidates
ensures all { n in rest | n == p || n % p != 0 }:
    return { n | n in candidates, n == p || n % p != 0 }

// What is left has no divisor below `limit` other than itself.
function sieve({nat} candidates, nat limit) => ({nat} rest)
requires limit >= 2
ensures rest ⊆ candidates
ensures all { n in rest, d in 2..limit | n == d || n % d != 0 }:
    {nat} left = candidates
    int p = 2
    while p < limit where left ⊆ candidates && all { n in left, d in 2..p | n == d || n % d != 0 }:
        left = strike(left, p)
        p = p + 1
    return left

method main(System.Console console) => void:
    console.out.println(sieve({2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13}, 4))
