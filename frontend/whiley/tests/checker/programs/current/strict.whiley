// flags: --strict
unsafe function trusted(int x) -> int:
    return x
unsafe final int BASE = trusted(1)

unsafe function may_use_them() -> int:
    function(int)->(int) escaping = &trusted // error: E613
    return trusted(BASE)

function may_not() -> int:
    int a = BASE // error: E613
    return trusted(1) // error: E613
