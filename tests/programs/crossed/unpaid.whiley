// What is known of a value has been proved of it.

property adult(int age)
requires age >= 0
ensures age + 1 > 0
where age >= 18

property senior(int age) // error: E717
ensures age > 80
where age >= 65

type Doubler is (function(int) -> (int) f) where f(2) == 4

function doubles() -> (int r):
    Doubler twice = &(int x -> x + x)
    return twice(5)

function triples() -> (int r):
    Doubler thrice = &(int x -> 3 * x) // error: E718
    return thrice(5)

type Ring is {null|&Ring next, int load} where next is null || next->load < 10

method fill(&Ring ring)
requires ring->next == ring:
    ring->load = 9

method overfill(&Ring ring)
requires ring->next == ring:
    ring->load = 10 // error: E718
