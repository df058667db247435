// The square root of 2 is irrational: no fraction p / q has the square 2.
//
// The proof is by infinite descent, which no automatic prover finds. It is in proofs/, written in Coq;
// docs/interactive-proof.md shows how it got there.

// How far the square of p / q is from 2, in units of 1 / (q * q).
function gap(int p, int q) -> (int r)
requires q > 0
ensures r != 0:
    return (p * p) - (2 * q * q)
