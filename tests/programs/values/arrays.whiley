function swap(int[] xs, int i, int j) -> (int[] r)
requires 0 <= i && i < j && j < |xs|
ensures |r| == |xs| && r[i] == xs[j] && r[j] == xs[i]:
    (xs[i], xs[j]) = (xs[j], xs[i])
    return xs

function later_targets_see_earlier_stores():
    int[] xs = [0, 0]
    int i = 0
    (i, xs[i]) = (1, 7)
    assert xs == [0, 7]

function copies_are_separate(int[] xs)
requires |xs| > 0:
    int[] ys = xs
    ys[0] = xs[0] + 1
    assert xs != ys
    assert ys[0 := xs[0]] == xs

function nested_equality():
    assert [[1; 2], [2]] == [[1, 1], [2; 1]]
    assert "ab" == [97, 98]

function before_the_start(int[] xs, int i) -> int
requires i < |xs|:
    return xs[i] // error: E724

function last(int[] xs) -> int
requires |xs| > 0:
    return xs[|xs|] // error: E725

function blanks(int n) -> int[]:
    return [0; n - 1] // error: E726

function tail_is_positive(int[] xs) -> bool:
    return all { i in 1..|xs| | xs[i] > 0 } // error: E727

function neighbours(int[] xs) -> bool:
    return all { i in 0..|xs| | xs[i] <= xs[i + 1] } // error: E725

function has_a_witness(int[] xs)
requires |xs| > 0:
    assert some { i in 0..|xs| | i + 1 == |xs| }
    assert some { i in 0..5 | i * i == 9 }

function has_none():
    assert some { i in 0..5 | i * i == 8 } // error: E722

function needs_both_variables_to_trigger(int[] xs, int n) -> (int r)
requires n > 1 && |xs| == 2 * n
requires all { row in 0..2, column in 0..n | cell(row, column) > 0 }
ensures r > 0:
    return cell(1, 1)

function cell(int row, int column) -> int:
    return 0
