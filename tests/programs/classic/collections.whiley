// flags: --dialect classic
type nat is (int n) where n >= 0

function joined([nat] xs, [nat] ys) => ([nat] r)
ensures |r| == |xs| + |ys|:
    return xs ++ ys

function rest([int] xs) => [int]:
    return xs[1..|xs|] // error: E727

function positives({int} xs) => ({nat} r)
ensures r ⊆ xs:
    return { x | x in xs, x > 0 }

function with_any({nat} xs, int x) => {nat}:
    return xs + {x} // error: E717

function set_algebra({int} a, {int} b) => void:
    assert (a & b) ⊆ (a + b)
    assert {1, 2} == {2, 1, 2} && |{1, 2}| == 2
    assert (a - b) + b == a // error: E722

function stored({int=>int} m) => (int r)
ensures r == 2:
    m[1] = 2
    return m[1]

function missing({int=>int} m) => int:
    return m[1] // error: E725

function total({nat} xs) => nat:
    int sum = 0
    for x in xs where sum >= 0:
        sum = sum + x
    return sum

function strings(string s) => void:
    assert |s ++ "!"| > 0 && "ab"[1] == 'b'
    assert s ++ "a" == "a" ++ s // error: E722

function members_by_content([int] xs, [int] ys) => void:
    {{int}} pairs = {{1, 2}, {3}}
    assert {2, 1} in pairs && pairs == {{3, 3}, {2, 1}}
    assert xs in {xs ++ []}
    assert (xs ++ ys) in {ys ++ xs} // error: E722

function keys_by_content(string s, string t) => void:
    {string=>int} counts = {"ab" => 1, s ++ "" => 1}
    assert counts["a" ++ "b"] == 1 && counts[s] == 1
    assert counts[t] == 1 // error: E725

type Nest is {Nest} | int

function recursive_members() => void:
    {Nest} nests = {{1, 2}}
    assert {2, 1} in nests
    assert {2} in nests // error: E722

function sizes({int} a, int inside, int outside, int either) => void
requires inside in a && !(outside in a):
    assert |a + {inside}| == |a| && |a + {outside}| == |a| + 1
    assert |a - {inside}| == |a| - 1 && |a - {outside}| == |a|
    assert |a + {either}| == |a| + 1 // error: E722

function sizes_of_comprehensions({int} a, [int] xs) => void:
    assert |{ x / 2 | x in a, x > 0 }| <= |a| && |{ x + 1 | x in xs }| <= |xs|
    assert |{ x + y | x in a, y in xs }| <= |a| // error: E722

function found_by_index([int] xs, [int] ys, nat i) => void
requires i < |ys|:
    assert (xs ++ ys)[|xs| + i] == ys[i]
    assert ys[i] in (xs ++ ys)

function counted({int} xs) => (int r)
ensures r == |xs|:
    int count = 0
    for x in xs:
        count = count + 1
    return count

function counted_if([int] | {int=>int} xs, bool wanted) => (int r)
ensures r <= |xs|:
    int count = 0
    for x in xs:
        if wanted:
            count = count + 1
    return count

function counted_until({int} xs) => (int r)
ensures r == |xs|:
    int count = 0
    for x in xs:
        if x == 0:
            break
        count = count + 1
    return count // error: E717

function counted_after_conversion([int] xs) => (int r)
ensures r == |xs|:
    {int} distinct = xs
    int count = 0
    for x in distinct:
        count = count + 1
    return count // error: E717

function last_member({int} xs) => (int r)
requires |xs| > 0
ensures r == 0:
    int last = 0
    for x in xs:
        last = x
    return last // error: E717

function by_letter([int] long, bool is_list) => int
requires |long| > 200:
    [int]|{char=>int} items = {'a'=>1}
    if is_list:
        items = long
    return items['a'] // error: E725

function compares_no_items() => void:
    assert all { item in [] | item > 0.5 }
    assert some { item in [] | 0.5 * item > 0.5 } // error: E722

function splits_into_fields() => void:
    any pair = {top: true, bottom: true}
    pair.top / pair.bottom = 1.5
    int top = pair.top
    assert top == 1 // error: E722
