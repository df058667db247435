// Reverses a linked list in place.
//
// `nodes` is a ghost: it lists the cells in order, so that the contract can speak of each. No invariant says that
// the items are left alone: that is inferred.

type Node is &{int item, List next}
type List is null | Node

property distinct(Node[] nodes) -> (bool r):
    return all { i in 0..|nodes|, j in 0..i | nodes[i] != nodes[j] }

// The node at a position, or null off either end.
property at(Node[] nodes, int i) -> (List r):
    if 0 <= i && i < |nodes|:
        return nodes[i]
    return null

method reverse(List head, Node[] nodes) -> (List last)
requires distinct(nodes) && head == at(nodes, 0)
requires all { i in 0..|nodes| | nodes[i]->next == at(nodes, i + 1) }
ensures last == at(nodes, |nodes| - 1)
ensures all { i in 0..|nodes| | nodes[i]->next == at(nodes, i - 1) }
ensures all { i in 0..|nodes| | nodes[i]->item == old(nodes[i]->item) }:
    List done = null
    int count = 0
    while head is Node
    //@ decreases |nodes| - count
    where count <= |nodes| && head == at(nodes, count) && done == at(nodes, count - 1)
    where all { i in 0..count | nodes[i]->next == at(nodes, i - 1) }
    where all { i in count..|nodes| | nodes[i]->next == at(nodes, i + 1) }:
        List rest = head->next
        head->next = done
        done = head
        head = rest
        count = count + 1
    return done

public export method test():
    Node c = new {item: 3, next: null}
    Node b = new {item: 2, next: c}
    Node a = new {item: 1, next: b}
    List reversed = reverse(a, [a, b, c])
    assert reversed == c && c->next == b && b->next == a && a->next == null
    assert c->item == 3
