type nat is (int n) where n >= 0
type Account is {nat balance, int[] history}

property total(int[] xs, int n) -> (int r)
requires n <= |xs|:
    if n <= 0:
        return 0
    return xs[n - 1] + total(xs, n - 1)

function deposit(Account account, nat amount) -> (Account r)
ensures r.balance >= account.balance:
    account.balance = account.balance + amount
    return account

method bump(&int counter)
ensures *counter > old(*counter):
    *counter = *counter + 1

function nothing(int[] xs) -> (int r)
ensures r == total(xs, 0):
    return 0
