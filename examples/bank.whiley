// Transfers between accounts. A `modifies` clause tells callers what is left alone.

type nat is (int n) where n >= 0
type Account is {nat balance, int owner}

method open(int owner, nat deposit) -> (&Account r)
//@ ensures fresh(r)
ensures r->balance == deposit && r->owner == owner:
    return new {balance: deposit, owner: owner}

method transfer(&Account from, &Account to, nat amount) -> (bool done)
//@ modifies from->balance, to->balance
requires from != to
ensures done == (amount <= old(from->balance))
ensures done ==> from->balance == old(from->balance) - amount
ensures !done ==> from->balance == old(from->balance)
ensures from->balance + to->balance == old(from->balance + to->balance):
    if amount > from->balance:
        return false
    from->balance = from->balance - amount
    to->balance = to->balance + amount
    return true

public export method test():
    &Account first = open(1, 100)
    &Account second = open(2, 0)
    &Account third = open(3, 50)
    bool done = transfer(first, second, 30)
    assert done && first->balance == 70 && second->balance == 30
    assert third->balance == 50 && second->owner == 2
