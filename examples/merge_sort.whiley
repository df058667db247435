// Merge sort, proved to give a sorted permutation of its input.
//
// Two arrays are permutations of each other if every value occurs as often in both. Whiley quantifies only over
// ranges, so the value is a ghost parameter `v`: no result depends on it, and the contracts hold for all of them.

type nat is (int n) where n >= 0

property sorted(int[] xs, int end) -> (bool r)
requires 0 <= end && end <= |xs|:
    return all { i in 0..end, j in i..end | xs[i] <= xs[j] }

// How often `v` occurs before `end`.
property count(int[] xs, int end, int v) -> (int r)
requires 0 <= end && end <= |xs|:
    if end == 0:
        return 0
    else if xs[end - 1] == v:
        return count(xs, end - 1, v) + 1
    return count(xs, end - 1, v)

// If `ys` starts with the items of `xs` from `start` on, counting there is counting in `xs`.
function count_of_copy(int[] xs, nat start, int[] ys, nat end, int v)
requires start + end <= |xs| && end <= |ys|
requires all { i in 0..end | ys[i] == xs[start + i] }
ensures count(ys, end, v) == count(xs, start + end, v) - count(xs, start, v):
    if end > 0:
        count_of_copy(xs, start, ys, end - 1, v)

function slice(int[] xs, nat start, nat end, int v) -> (int[] ys)
requires start <= end && end <= |xs|
ensures |ys| == end - start
ensures count(ys, |ys|, v) == count(xs, end, v) - count(xs, start, v):
    ys = [0; end - start]
    for i in 0..|ys| where all { k in 0..i | ys[k] == xs[start + k] }:
        ys[i] = xs[start + i]
    count_of_copy(xs, start, ys, |ys|, v)
    return ys

// Stores one more item.
function put(int[] xs, nat end, int item, int v) -> (int[] ys)
requires end < |xs|
ensures ys == xs[end := item]
ensures item == v ==> count(ys, end + 1, v) == count(xs, end, v) + 1
ensures item != v ==> count(ys, end + 1, v) == count(xs, end, v):
    ys = xs[end := item]
    count_of_copy(xs, 0, ys, end, v)
    return ys

function merge(int[] xs, int[] ys, int v) -> (int[] zs)
requires sorted(xs, |xs|) && sorted(ys, |ys|)
ensures |zs| == |xs| + |ys| && sorted(zs, |zs|)
ensures count(zs, |zs|, v) == count(xs, |xs|, v) + count(ys, |ys|, v):
    zs = [0; |xs| + |ys|]
    nat i = 0
    nat j = 0
    while i < |xs| || j < |ys|
    where i <= |xs| && j <= |ys| && |zs| == |xs| + |ys|
    where sorted(zs, i + j)
    where i < |xs| ==> all { k in 0..i + j | zs[k] <= xs[i] }
    where j < |ys| ==> all { k in 0..i + j | zs[k] <= ys[j] }
    where count(zs, i + j, v) == count(xs, i, v) + count(ys, j, v):
        if j == |ys| || (i < |xs| && xs[i] <= ys[j]):
            zs = put(zs, i + j, xs[i], v)
            i = i + 1
        else:
            zs = put(zs, i + j, ys[j], v)
            j = j + 1
    return zs

function sort(int[] xs, int v) -> (int[] ys)
ensures |ys| == |xs| && sorted(ys, |ys|)
ensures count(ys, |ys|, v) == count(xs, |xs|, v):
    if |xs| < 2:
        return xs
    nat middle = |xs| / 2
    int[] front = slice(xs, 0, middle, v)
    int[] back = slice(xs, middle, |xs|, v)
    return merge(sort(front, v), sort(back, v), v)
