//! The interpreter, behind `wy-why run`.

use serde_json::{Value, json};

use crate::Folder;

fn eval(program: &str, code: &str) -> Value {
    Folder::with(&[("main.whiley", program)]).json(&["run", "--module", "main", "--eval", code, "."])
}

#[track_caller]
fn assert_runs(program: &str, code: &str) {
    assert_eq!(eval(program, code)["diagnostics"], json!([]));
}

#[track_caller]
fn assert_fails(program: &str, code: &str, error: &str) {
    assert_eq!(eval(program, code)["diagnostics"][0]["code"], error);
}

#[test]
fn arithmetic_is_unbounded_and_rounds_towards_zero() {
    assert_runs("", "assert -7 / 2 == -3 && -7 % 2 == -1; assert (2 ** 64) / (2 ** 63) == 2; assert (0b1 << 8) == 0b0");
}

#[test]
fn function_values_differ_by_their_type_arguments() {
    let program = "function is_a<T>(int|null x) -> bool:\n    return x is T\n";
    assert_runs(program, "assert &is_a<int> == &is_a<int>; assert &is_a<int> != &is_a<null>");
}

#[test]
fn a_record_may_be_replaced_if_each_field_may_be_written() {
    let program = |fields: &str| {
        format!("method reset(&{{int a, int b}} p)\n//@ modifies {fields}\n:\n    *p = {{a: 0, b: 0}}\n")
    };
    assert_runs(&program("p->a, p->b"), "reset(new {a: 1, b: 1})");
    assert_fails(&program("p->a"), "reset(new {a: 1, b: 1})", "E741");
}

#[test]
fn an_invariant_that_reads_the_state_is_checked_wherever_the_value_goes() {
    let program = "type Open is (&bool door) where *door\nfunction enter(Open door):\n    skip\n\
        method visit(Open[] doors):\n    *(doors[0]) = false\n    for door in doors:\n        skip\n";
    let shut = "Open door = new true; Open[] doors = [door, door]; *door = false";
    assert_runs(program, shut);
    assert_fails(program, &format!("{shut}; enter(door)"), "E702");
    assert_fails(program, &format!("{shut}; doors[0] = new true"), "E702");
    assert_fails(program, "visit([new true])", "E702");
}

#[test]
fn a_value_that_has_left_its_type_is_not_read_at_a_narrower_one() {
    let program = "type Open is (&bool door) where *door\ntype Row<T> is {(T|int)[] items}\n\
        type Fine<T> is (&Row<T> row) where all { it in row->items | it is T || it + 1 > 0 }\n\
        method number(Open|int it, &bool door) -> int:\n    *door = false\n    if it is Open:\n        return 0\n    return it + 1\n";
    let row = "&bool door = new true; &Row<Open> row = new {items: [(Open) door]}";
    assert_runs(program, &format!("{row}; assert row is Fine<Open>; *door = false; assert !(row is Fine<Open>)"));
    assert_fails(program, "&bool door = new true; int n = number(door, door)", "E702");
    let store = "type Open is (&bool door) where *door\nmethod fill(Open|{int n} it, &bool door):\n    *door = false\n    \
        if !(it is Open):\n        it.n = 1\n";
    assert_fails(store, "&bool door = new true; fill(door, door)", "E702");
}

#[test]
fn a_store_is_checked_against_a_negation() {
    let program = "import whiley.lang.*\ntype Partial is {int|null a, int|null b} & !{int a, int b}\n";
    assert_runs(program, "Partial it = {a: null, b: 1}; it.b = 2");
    assert_fails(program, "Partial it = {a: null, b: 1}; it.a = 2", "E702");
}

#[test]
fn a_store_through_an_open_record_checks_only_what_that_shows() {
    let program = "type Open is (&bool door) where *door\nmethod number(&{int n, ...} room):\n    room->n = 4\n";
    let lapsed = "&bool door = new true; &{Open door, int n} room = new {door: (Open) door, n: 0}; *door = false";
    assert_runs(program, &format!("{lapsed}; number(room)"));
    assert_fails(program, &format!("{lapsed}; room->n = 4"), "E702");
}

#[test]
fn a_store_deep_in_a_union_is_checked() {
    let program = "import whiley.lang.*\ntype Job is {{int|null n} part, int id}|{{int n} part, bool id}\nmethod clear(&Job job):\n    (*job).part.n = null\n";
    assert_runs(program, "clear(new (Job) {part: {n: 1}, id: 7})");
    assert_fails(program, "clear(new (Job) {part: {n: 1}, id: true})", "E702");
}

#[test]
fn a_negation_of_a_reference_is_checked() {
    let program = "import whiley.lang.*\ntype nat is (int n) where n >= 0\nmethod take(!&nat it):\n    skip\n";
    assert_runs(program, "&int cell = new 1; take(cell)");
    assert_fails(program, "&nat cell = new 1; take(cell)", "E702");
}

#[test]
fn a_value_that_lapses_from_a_tested_type_is_not_read_as_another() {
    let program = "type Lit is (&bool lamp) where *lamp\n\
        method twice(&bool|int it, &bool lamp) -> int:\n    if it is Lit|int:\n        *lamp = false\n        \
        if it is Lit:\n            return 0\n        return it * 2\n    return 1\n";
    assert_runs(program, "int n = twice(4, new true); assert n == 8");
    assert_fails(program, "&bool lamp = new true; int n = twice(lamp, lamp)", "E702");
}

#[test]
fn a_form_is_tested_through_any_number_of_negations() {
    let types =
        "import whiley.lang.*\ntype nat is (int n) where n >= 0\ntype Debts is null|{!nat amount, Debts rest}\n";
    let twice = format!("{types}function widen([!![nat]]|[bool] it) => [[real]]|[bool]:\n    return it\n");
    assert_runs(&twice, "assert widen([true]) == [true]; assert widen([[2]]) == [[2.0]]");
    let recursive = format!(
        "{types}function widen({{Debts d, int n}}|{{Debts d, bool n}} it) => {{Debts d, real n}}|{{Debts d, bool n}}:\n    return it\n"
    );
    assert_runs(&recursive, "assert widen({d: null, n: true}).n == true; assert widen({d: null, n: 2}).n == 2.0");
}

#[test]
fn a_conversion_finds_its_case_under_a_negation_and_beside_a_type_argument() {
    let classic = "import whiley.lang.*\ntype nat is (int n) where n >= 0\n\
        function gather([!nat]|int it) => {!nat}|int:\n    return it\n";
    assert_runs(classic, "assert gather([-4, -4]) == {-4}");
    let generic = "function trim<T>(T|{int a, int b} it) -> T|{int a}:\n    return (T|{int a}) it\n";
    assert_runs(generic, "assert trim<bool>({a: 1, b: 2}) == {a: 1}; assert trim<bool>(true) == true");
    let cells = "function pick<A, B>({&A to, int n}|{&B to, int n} it) -> {&A to}|{&B to, int n}:\n    \
        return ({&A to}|{&B to, int n}) it\n";
    assert_runs(cells, "&bool to = new true; assert pick<int, bool>({to: to, n: 2}) == {to: to, n: 2}");
}

#[test]
fn an_item_is_tested_by_the_type_that_a_loop_sees() {
    let program = "type Small is (int n) where n < 10\ntype Far is (int n) where (n + 1) is Far\n\
        method visit(&((Far|Small)[]) items):\n    for it in *items:\n        assert false\n";
    assert_fails(program, "&((Small|Far)[]) items = new [(Small) 1]; visit(items)", "E712");
}

#[test]
fn an_item_of_a_quantifier_is_tested_where_it_is_passed() {
    let program = "import whiley.lang.*\ntype Small is (int n) where n < 10\ntype Far is (int n) where (n + 1) is Far\n\
        type Either is Far|Small\nfunction takes(Either it) => bool:\n    return true\n";
    assert_fails(program, "Small one = 1; [Either] none = []; assert all { it in none ++ [one] | !takes(it) }", "E712");
}

#[test]
fn a_list_has_none_of_the_keys_of_a_map_beside_it() {
    let program = "import whiley.lang.*\nfunction age([int]|{string=>int} ages) => int:\n    return ages[\"Ann\"]\n";
    assert_runs(program, "assert age({\"Ann\"=>3}) == 3");
    assert_fails(program, "assert age([3]) == 3", "E708");
}

#[test]
fn a_generic_store_may_not_drop_the_fields_that_a_view_hides() {
    let program = "method put<T>(&T cell, T it):\n    *cell = it\n";
    let point = "&{int x, int y} point = new {x: 1, y: 2}";
    assert_runs(program, &format!("{point}; put(point, {{x: 3, y: 4}}); assert point->y == 4"));
    assert_fails(program, &format!("{point}; put<{{int x, ...}}>(point, {{x: 3}})"), "E702");
}

#[test]
fn a_static_starts_after_those_that_its_initialiser_tests() {
    let program = "final bool FITS = 3 is Small\ntype Small is (int n) where n < LIMIT\nfinal int LIMIT = 5\n";
    assert_runs(program, "assert FITS");
}

#[test]
fn a_multiple_assignment_stores_left_to_right_and_checks_once() {
    let program = "type Ordered is {int low, int high} where low <= high\n";
    assert_runs(program, "int i = 0; int[] xs = [0; 2]; (i, xs[i]) = (1, 5); assert xs == [0, 5]");
    assert_runs(program, "Ordered o = {low: 0, high: 1}; (o.low, o.high) = (5, 6)");
    assert_fails(program, "Ordered[] os = [{low: 0, high: 1}]; os[0].low = 5", "E702");
}

#[test]
fn a_value_is_outside_a_type_whose_invariant_is_undefined() {
    let program =
        "type Led is (int[] xs) where xs[0] > 0\ntype Has is (int[] xs) where some { i in 0..3 | xs[i] == 1 }\n";
    assert_runs(
        program,
        "int[] none = []; assert !(none is Led); int[] one = [1]; assert (one is Led) && !(one is Has)",
    );
}

#[test]
fn an_enumeration_may_name_its_own_members() {
    let program = "type Side is (int x) where x == LEFT || x == RIGHT\nfinal Side RIGHT = LEFT + 1\nfinal Side LEFT = 0\nfinal Side UP = 2\n";
    assert_runs(program, "assert RIGHT == 1");
    assert_fails(program, "assert UP == 2", "E702");
}

#[test]
fn each_call_has_its_own_old_state() {
    let program = "method add(&int p, int n)\nrequires n >= 0\nensures *p == old(*p) + n:\n    if n > 0:\n        *p = *p + 1\n        add(p, n - 1)\n";
    assert_runs(program, "&int p = new 3; add(p, 4); add(p, 2); assert *p == 9");
}

#[test]
fn a_callee_may_not_write_what_its_caller_does_not_list() {
    let program = "method clear(&int p):\n    *p = 0\nmethod keep(&int p, &int q)\n//@ modifies p\nrequires true:\n    clear(new 1)\n    clear(q)\n";
    assert_runs(program, "&int p = new 1; keep(p, p)");
    assert_fails(program, "keep(new 1, new 2)", "E741");
}

#[test]
fn a_failure_has_its_values_and_a_trace() {
    let program = "function at(int[] xs, int i) -> int\nrequires i >= 0 && i < |xs|:\n    return xs[i]\nfunction last(int[] xs) -> int:\n    return at(xs, |xs|)\n";
    let failure = eval(program, "last([4])")["diagnostics"][0].take();
    assert_eq!((&failure["line"], &failure["label"]), (&json!(5), &json!("xs = [4], i = 1")));
    assert_eq!(failure["related"][0]["column"], 20);
    assert_eq!(
        (&failure["trace"][0]["file"], &failure["trace"][0]["message"]),
        (&json!("<eval>"), &json!("main::last, called"))
    );
}

#[test]
fn deep_recursion_is_an_error_and_not_a_crash() {
    let program = "function down(int n) -> int:\n    if n == 0:\n        return 0\n    return 1 + down(n - 1)\n";
    assert_eq!(eval(program, "down(10000)")["output"], "10000\n");
    let failure = eval(program, "down(-1)")["diagnostics"][0].take();
    assert_eq!((&failure["code"], failure["trace"].as_array().unwrap().len()), (&json!("E712"), 15));
}

#[test]
fn a_value_that_nests_deeply_is_compared_printed_and_dropped() {
    let program = "type List is null | {List next}\nfunction list(int n) -> List:\n    List built = null\n    \
        for i in 0..n:\n        built = {next: built}\n    return built\n";
    let report = eval(program, "assert list(200000) == list(200000); list(200000)");
    assert_eq!(report["output"].as_str().map(str::len), Some(200_000 * "{next:}".len() + "null\n".len()));
}

#[test]
fn what_cannot_be_run_is_said_with_its_place() {
    let report = eval("native function clock() -> int\n", "clock()");
    assert_eq!((&report["status"], &report["diagnostics"][0]["line"]), (&json!("error"), &json!(1)));
    assert_eq!(eval("", "int[] xs = [0; 10 ** 12]")["status"], "error");
    assert_eq!(eval("", "int x = true")["diagnostics"][0]["file"], "<eval>");
}

#[test]
fn main_runs_unless_another_entry_is_named() {
    let folder = Folder::with(&[(
        "app.whiley",
        "method test():\n    debug \"tested\"\nmethod main():\n    debug \"ran\"\nmethod f(int x):\n    skip\n",
    )]);
    assert_eq!(folder.run(&["run", "."]).stdout, "ran");
    assert_eq!(folder.json(&["run", "--entry", "app::test", "."])["output"], "tested");
    folder.run(&["run", "--entry", "app::f", "."]).expect(2, "needs arguments");
}

#[test]
fn a_classic_program_prints_through_its_console() {
    let program = r#"import whiley.lang.*

function half(int x) => real throws string:
    if x < 0:
        throw "negative"
    return x / 2.0

method main(System.Console sys) => void throws string:
    sys.out.println({half(3), 1.0 / 3.0})
    sys.out.println({y: {2=>'b'}, x: (1, "a")})
    try:
        half(-1)
    catch(string cause):
        sys.out.println(cause)
"#;
    let outcome = Folder::with(&[("main.whiley", program)]).run(&["run", "."]);
    outcome.expect(0, "{(1/3), 1.5}\n{x:(1,\"a\"),y:{2=>'b'}}\nnegative\n");
}
