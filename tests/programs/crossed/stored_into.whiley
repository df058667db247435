// A store into a part may take a value out of a type argument, which may have an invariant.

function loses<T>(T|{int size}|bool item) -> (bool r):
    if item is T && item is {int size}:
        item.size = -1
    else:
        item = false
    if item is T:
        return false
    return item // error: E400

function keeps<T>(T[]|null items, T item) -> (T r):
    if items is T[] && |items| > 0:
        items[0] = item
        return items[0]
    return item
