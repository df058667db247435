// Binary search. The contract says that a miss really is a miss.

property sorted(int[] xs) -> (bool r):
    return all { i in 0..|xs|, j in i..|xs| | xs[i] <= xs[j] }

function search(int[] xs, int key) -> (int | null found)
requires sorted(xs)
ensures found is int ==> xs[found] == key
ensures found is null ==> all { i in 0..|xs| | xs[i] != key }:
    int low = 0
    int high = |xs|
    // That `low` and `high` stay within the array is inferred, and so is termination.
    while low < high
    where all { i in 0..|xs| | xs[i] == key ==> (low <= i && i < high) }:
        int middle = (low + high) / 2
        if xs[middle] < key:
            low = middle + 1
        else if xs[middle] > key:
            high = middle
        else:
            return middle
    return null

public export method test():
    assert search([1, 3, 5, 8], 5) == 2
    assert search([1, 3, 5, 8], 4) == null
