type lemma is {int val, bool end}
type Lemma is {int use}

final int depth = 3

function holds(int result, int Result) -> (int absurd)
ensures absurd == result - Result:
    int int_value = result
    int_value = int_value - Result
    return int_value

function quotient(lemma then, Lemma module) -> (int r)
ensures r == then.val / 2:
    assert holds(depth, module.use) == 3 - module.use
    return then.val / 2

function confuses_them(int x, int X):
    assert x == X // error: E722
