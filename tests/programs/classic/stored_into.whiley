// A store into a part may take a value out of a negation.

import whiley.lang.*

type Partial is {int|null left, int|null right} & !{int left, int right}

function loses(Partial|bool given) => bool:
    any item = given
    if item is Partial:
        item.left = 0
    if item is {int left, int right}|bool:
        return item // error: E400
    return false
