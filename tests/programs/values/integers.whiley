function rounds_to_zero():
    assert -9 / 4 == -2 && -9 % 4 == -1
    assert 9 / (-4) == -2 && 9 % (-4) == 1

function does_not_round_down():
    assert -9 / 4 == -3 // error: E722

function share(int total, int people) -> (int r)
requires total >= 0 && people > 0
ensures 0 <= r && r * people <= total:
    return total / people

function share_with_nobody(int total, int people) -> int:
    return total / people // error: E728

function offset(int rows, int columns, int row, int column) -> (int r)
requires 0 <= row && row < rows && 0 <= column && column < columns
ensures 0 <= r && r < rows * columns:
    return (row * columns) + column

function offset_past_the_row(int rows, int columns, int row, int column) -> (int r)
requires 0 <= row && row < rows && 0 <= column && column <= columns
ensures r < rows * columns:
    return (row * columns) + column // error: E717

function powers(int n, int k)
requires k >= 0:
    assert 2 ** 10 == 1024
    assert n ** 2 >= 0
    assert 3 ** (k + 1) == 3 * (3 ** k)

function any_power(int k) -> int:
    return 2 ** k // error: E730
