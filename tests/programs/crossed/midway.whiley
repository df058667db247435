// flags: --steps 200000
// An invariant may read the very cell that is being checked.

type Count is (int n) where n >= 0

function same(Count n) -> (int r)
ensures r == n && r >= 0:
    return n

type Owner is (&Account account) where same(account->balance) >= 0
type Account is {null|Owner owner, Count balance}

method overdraws(&Account account)
requires account->owner is &Account && account->owner == account:
    account->balance = -3 // error: E718

method empties(&Account account)
requires account->owner is null:
    account->balance = 0
