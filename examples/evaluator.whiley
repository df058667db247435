// An optimiser for arithmetic expressions, proved to keep their meaning.

type Sum is {Expr left, Expr right}
type Negation is {Expr operand}
type Variable is {bool is_x}
type Expr is int | Variable | Sum | Negation

property value(Expr e, int x, int y) -> (int r):
    if e is int:
        return e
    else if e is Sum:
        return value(e.left, x, y) + value(e.right, x, y)
    else if e is Negation:
        return -value(e.operand, x, y)
    else if e.is_x:
        return x
    else:
        return y

// `x` and `y` are ghosts: the result does not depend on them, and the contract holds for all their values.
function simplify(Expr e, int x, int y) -> (Expr r)
ensures value(r, x, y) == value(e, x, y):
    if e is Sum:
        Expr left = simplify(e.left, x, y)
        Expr right = simplify(e.right, x, y)
        if left is int && right is int:
            return left + right
        else if left == 0:
            return right
        else if right == 0:
            return left
        return {left: left, right: right}
    else if e is Negation:
        Expr operand = simplify(e.operand, x, y)
        if operand is int:
            return -operand
        else if operand is Negation:
            return operand.operand
        return {operand: operand}
    return e
