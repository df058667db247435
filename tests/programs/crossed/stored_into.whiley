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

type Filled is ({int size} box) where box.size > 0

function loses_below<T>({T|{int size} box}|bool item) -> (bool r):
    if item is {T box} && item.box is {int size}:
        item.box.size = -1
    else:
        item = false
    if item is {T box}:
        return false
    return item // error: E400

function loses_in_a_field({{int size} box} item, bool wanted) -> (bool r):
    Filled|{int size}|bool seen = false
    if item.box is Filled && item is {Filled box}:
        item.box.size = -1
        if wanted:
            seen = item.box
    if seen is Filled:
        return false
    return seen // error: E400

type Chain is null|{Chain next, Filled box}

function keeps_in_a_field(Chain chain) -> (Filled r):
    if !(chain is null) && !(chain.next is null):
        chain.next.box.size = 2
        return chain.next.box
    return {size: 1}
