package stock

public type count is (int n) where n >= 0

public
function one() -> count:
    return 1 + 2 * 3 - 6
