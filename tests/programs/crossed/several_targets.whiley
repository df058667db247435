// A multiple assignment learns nothing from a test that its run has not made yet.

function never(int n) -> (bool r)
ensures false:
    return never(n) // warning: W802

type Cold is (int n) where n < 0 || never(n)
type Warm is (int n) where n > 0
type Reading is Cold|Warm
type Lit is (&bool lamp) where *lamp

method stores_past_the_end(Reading reading, Warm warm, int[] log):
    reading, log[|log|] = warm, 1 // error: E725

method overwrites_at_once(Reading reading, Warm warm, Cold cold):
    reading, reading = warm, cold
    assert false // error: E722

method keeps_what_it_knows(Reading reading, Warm warm, int n):
    reading, n = warm, 1
    assert reading > 0

method darkens_first(Lit lamp, Cold cold):
    lamp, cold = new false, -1 // error: E718

method darkens_before_an_endless_test(Lit lamp, Cold cold):
    lamp, cold = new false, 1 // error: E718

method cools_before_an_endless_test({Cold a, Warm b} pair):
    pair.b, pair.a = 0, 1 // error: E718

method darkens_a_cell(&{Lit a, Cold b} room):
    *room = {a: new false, b: 1} // error: E718

method stores_both({Cold a, Warm b} pair):
    pair.b, pair.a = 1, -1
