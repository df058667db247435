// Insertion sort. No invariant mentions a length or the bounds of a counter: wy-why infers them.
// `wy-why verify --explain-inference` shows what it found.

function sort(int[] xs) -> (int[] ys)
ensures |ys| == |xs|
ensures all { a in 0..|ys|, b in a..|ys| | ys[a] <= ys[b] }:
    for i in 0..|xs|
    where all { a in 0..i, b in a..i | xs[a] <= xs[b] }:
        int j = i
        // The item at `j` is on its way down. All the others are in order, and it is below those it has passed.
        while j > 0 && xs[j - 1] > xs[j]
        where all { a in 0..i + 1, b in a..i + 1 | b == j || xs[a] <= xs[b] }:
            (xs[j - 1], xs[j]) = (xs[j], xs[j - 1])
            j = j - 1
    return xs
