// A binary search tree of integers.

type Node is {int key, Tree left, Tree right}
type Tree is null | Node

// The keys are in order, and all between `low` and `high`.
property ordered(Tree t, int low, int high) -> (bool r):
    return t is null || (low < t.key && t.key < high && ordered(t.left, low, t.key) && ordered(t.right, t.key, high))

property holds(Tree t, int key) -> (bool r):
    return t is Node && (t.key == key || holds(t.left, key) || holds(t.right, key))

// A lemma: a function whose contract is all that matters. Its recursion is the induction.
function outside_is_absent(Tree t, int low, int high, int key)
requires ordered(t, low, high) && (key <= low || key >= high)
ensures !holds(t, key):
    if t is Node:
        outside_is_absent(t.left, low, t.key, key)
        outside_is_absent(t.right, t.key, high, key)

// Looks down one side only, and still finds all that the tree holds.
function contains(Tree t, int low, int high, int key) -> (bool r)
requires ordered(t, low, high)
ensures r == holds(t, key):
    if t is null:
        return false
    else if key < t.key:
        outside_is_absent(t.right, t.key, high, key)
        return contains(t.left, low, t.key, key)
    else if key > t.key:
        outside_is_absent(t.left, low, t.key, key)
        return contains(t.right, t.key, high, key)
    return true

function insert(Tree t, int low, int high, int key) -> (Tree r)
requires ordered(t, low, high) && low < key && key < high
ensures ordered(r, low, high) && holds(r, key):
    if t is null:
        return {key: key, left: null, right: null}
    else if key < t.key:
        return t{left := insert(t.left, low, t.key, key)}
    else if key > t.key:
        return t{right := insert(t.right, t.key, high, key)}
    return t
