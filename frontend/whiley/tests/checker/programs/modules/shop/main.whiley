import stock::item with Item
import LIMIT, total from stock::shelf
import * from prices

function worth(Item[] items) -> int:
    return total(items) + item::weight(items[0]) + stock::shelf::LIMIT + LIMIT + TAX + main::TAX_FREE

final int TAX_FREE = 0

// An overload here does not hide the imported one.
function total(int n) -> int:
    return n

import stock::int

function named_by_a_keyword() -> stock::int::count:
    int::count n = int::one()
    return n + stock::int::one()
