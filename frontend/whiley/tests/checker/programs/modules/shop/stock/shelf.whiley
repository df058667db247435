// With no `package`, the path still names this module.
import Item from stock::item

public final int LIMIT = 10

public native function total(Item[] items) -> int
