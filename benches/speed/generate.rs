//! Correct programs of any size.

pub const LINES_PER_FUNCTION: usize = 8;

/// Each function has a contract and calls the one before it.
pub fn functions(count: usize) -> String {
    let function = |number: usize| {
        let call = if number == 0 { "x".to_owned() } else { format!("f{}(x)", number - 1) };
        format!(
            "function f{number}(int x) -> (int r)\nrequires x >= 0\nensures r >= x:\n    if x > 10:\n        \
            return {call}\n    else:\n        return x + {number}\n\n"
        )
    };
    (0..count).map(function).collect()
}

pub fn branches(count: usize) -> String {
    let branches: String = (0..count).map(|number| format!("    if x > {number}:\n        y = y + 1\n")).collect();
    format!("function f(int x) -> (int r)\nensures r >= 0:\n    int y = 0\n{branches}    return y\n")
}

/// Every way through can be taken, and each condition has a check of its own.
pub fn independent_branches(count: usize) -> String {
    let branches: String = (0..count).map(|number| format!("    if b[{number}]:\n        y = y + 1\n")).collect();
    let contract = format!("requires |b| == {count}\nensures 0 <= r && r <= {count}");
    format!("function f(bool[] b) -> (int r)\n{contract}:\n    int y = 0\n{branches}    return y\n")
}

pub fn literal(count: usize) -> String {
    let elements: Vec<String> = (0..count).map(|number| (number * 7).to_string()).collect();
    let checks = format!("    assert |xs| == {count}\n    assert xs[{}] == {}\n", count / 2, count / 2 * 7);
    format!("method m():\n    int[] xs = [{}]\n{checks}", elements.join(", "))
}
