type Grid is {int[][] rows, int generation}

function wipe(Grid g) -> (Grid r)
requires all { i in 0..|g.rows| | |g.rows[i]| == 4 }
ensures r.generation == g.generation && |r.rows| == |g.rows|
ensures all { i in 0..|r.rows| | |r.rows[i]| == 4 }:
    int i = 0
    while i < |g.rows|:
        int j = 3
        while j >= 0:
            g.rows[i][j] = 0
            j = j - 1
        assert j == -1
        i = i + 1
    return g

function replaces_a_row(int[][] rows) -> (int[][] r)
ensures |r| == |rows|
ensures all { i in 0..|r| | |r[i]| == |rows[i]| }:
    for i in 0..|rows|:
        rows[i] = []
    return rows // error: E717

function steps_over_the_limit(int n)
requires n >= 0:
    int i = 0
    while i < n:
        i = i + 2
    assert i == n // error: E722

// The guess that `total` only grows is wrong, and is nobody's error.
function drops_a_wrong_guess(int step) -> int:
    int total = 0
    for i in 0..3:
        total = total + step
    return total

function search(int[] xs, int x) -> bool:
    int low = 0
    int high = |xs|
    while low < high:
        int middle = (low + high) / 2
        if xs[middle] < x:
            low = middle + 1
        else:
            high = middle
    return low < |xs| && xs[low] == x

method fill(&(int[]) p, &(int[]) q, &bool flag)
requires p != q
ensures |*p| == old(|*p|) && *q == old(*q) && *flag == old(*flag):
    for i in 0..|*p|:
        (*p)[i] = i

method moves_its_pointer(&int p, &int q)
requires p != q && *q == 1:
    for i in 0..2:
        *p = 0
        p = q
    assert *q == 1 // error: E722

function positives(int[] xs) -> (int[] ys)
ensures |ys| == |xs|:
    ys = [0; |xs|]
    int count = 0
    for i in 0..|xs|:
        if xs[i] > 0:
            ys[count] = xs[i]
            count = count + 1
    return ys

function not_every_item_counts(int[] xs):
    int count = 0
    int i = 0
    while i < |xs|:
        if xs[i] > 0:
            count = count + 1
        i = i + 1
    assert count <= |xs|
    assert count == |xs| // error: E722

function bump_first_zero(int[] xs) -> (int[] ys)
ensures all { k in 0..|xs| | ys[k] >= xs[k] }:
    for i in 0..|xs|:
        if xs[i] == 0:
            xs[i] = 1
            break
    return xs

method counts_under_a_false_invariant():
    int i = 0
    do:
        i = i + 1
    while i < 3
    where false // error: E720
