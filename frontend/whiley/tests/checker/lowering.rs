//! Choices that the checker writes into the core program, which no error would show.

use crate::accepted;
use wy_why_core::program::*;

fn expressions(program: &Program) -> Vec<&Expr> {
    let main = program.callables.iter().find(|callable| &*callable.header.name == "main").expect("a `main`");
    let mut found = Vec::new();
    for root in main.body.nodes() {
        root.walk(&mut |node| found.extend(if let Node::Expr(expr) = node { Some(expr) } else { None }));
    }
    found
}

/// The outermost call in `main`, as its type arguments and parameter types.
fn call(declarations: &str, statement: &str) -> String {
    let program = accepted(&format!(
        "type nat is (int n) where n >= 0\n{declarations}\nmethod main(nat n, nat[] ns):\n {statement}\n"
    ));
    let shown = expressions(&program).into_iter().find_map(|expr| {
        let ExprKind::Call { callee, type_arguments, .. } = &expr.kind else { return None };
        let list = |types: &[_]| types.iter().map(|ty| program.show_type(ty)).collect::<Vec<_>>().join(", ");
        Some(format!("<{}>({})", list(type_arguments), list(&program[*callee].signature().parameters)))
    });
    shown.expect("a call")
}

/// An expression with every operation in parentheses.
fn grouped(text: &str) -> String {
    fn show(program: &Program, expr: &Expr) -> String {
        let operands: Vec<String> = expr.operands().into_iter().map(|operand| show(program, operand)).collect();
        match &expr.kind {
            ExprKind::Binary(operator, ..) => format!("({} {operator:?} {})", operands[0], operands[1]),
            ExprKind::Unary(operator, _) => format!("({operator:?} {})", operands[0]),
            ExprKind::Cast(_) => format!("(Cast {})", operands[0]),
            ExprKind::Is(..) => format!("(Is {})", operands[0]),
            _ => program.sources.text(expr.span).into(),
        }
    }
    let program =
        accepted(&format!("method main(int a, int b, bool p, bool q, int|null x) -> int|bool:\n return {text}\n"));
    show(&program, expressions(&program)[0])
}

#[test]
fn operators_group_as_for_the_compiler() {
    assert_eq!(grouped("a - b - 1"), "((a Subtract b) Subtract 1)");
    assert_eq!(grouped("a ** b ** 2"), "(a Power (b Power 2))");
    assert_eq!(grouped("p ==> q ==> p"), "(p Implies (q Implies p))");
    assert_eq!(grouped("-a + b"), "((Negate a) Add b)");
    assert_eq!(grouped("!x is int && p"), "((Not (Is x)) And p)");
    assert_eq!(grouped("(int) a + b < 1"), "((Cast (a Add b)) Less 1)");
}

#[test]
fn type_arguments_add_no_needless_invariant() {
    let first = "native function first<T>(T a, T b) -> T";
    assert_eq!(call(first, "nat r = first(n, -1)"), "<int>(T, T)");
    assert_eq!(call(first, "int|null r = first(n, n)"), "<nat>(T, T)");
}

#[test]
fn a_container_that_comes_back_keeps_its_item_type() {
    let push = "native function push<T>(T[] items, T item) -> T[]";
    assert_eq!(call(push, "ns = push(ns, 1)"), "<nat>(T[], T)");
    assert_eq!(call(push, "int[] wider = push(ns, -1)"), "<int>(T[], T)");
}

#[test]
fn the_narrowest_overload_that_surely_fits_is_chosen() {
    let overloads = "native method f(int|null a)\nnative method f(int a)\nnative method f(nat a)";
    assert_eq!(call(overloads, "f(n)"), "<>(nat)");
    assert_eq!(call(overloads, "f(n + 1)"), "<>(int)");
    assert_eq!(call(overloads, "f(null)"), "<>(int|null)");
}

#[test]
fn a_function_gets_a_wrapper_just_when_its_invariants_need_checking() {
    let is_wrapped = |wanted: &str| {
        let text = format!(
            "type nat is (int n) where n >= 0\nnative function f(nat n) -> int\nmethod main():\n {wanted} g = &f\n"
        );
        matches!(expressions(&accepted(&text))[0].kind, ExprKind::Lambda { .. })
    };
    assert!(!is_wrapped("function(nat)->(int|null)"));
    assert!(is_wrapped("function(int)->(int)"));
    assert!(is_wrapped("function(nat)->(nat)"));
}

#[test]
fn a_loop_lists_the_narrowed_types_of_what_it_assigns() {
    let program = accepted("method main(int n) => void:\n any x = 1\n any y = 1\n while n > x:\n  x = x + y\n");
    let Body::Block(block) = &program.callables[0].body else { panic!("a block") };
    let StmtKind::Loop(the_loop) = &block[2].kind else { panic!("a loop") };
    let narrowed =
        the_loop.narrowed.iter().map(|(id, ty)| (&*program.callables[0].header[*id].name, program.show_type(ty)));
    assert_eq!(narrowed.collect::<Vec<_>>(), [("x", "int".into())]);
}

#[test]
fn a_read_that_relies_on_the_other_side_of_an_equivalence_is_checked() {
    assert_eq!(grouped("x is int <==> p && x > 0"), "((Is x) Iff (p And ((Cast x) Greater 0)))");
}

#[test]
fn a_fault_in_a_library_counts_only_where_it_is_used() {
    let library =
        "function wrong() -> int:\n return true\nfunction relay() -> int:\n return wrong()\nnative method fine()\n";
    let is_accepted = |call: &str| {
        let main = format!("import lib\nmethod main():\n lib::{call}()\n");
        crate::compile_files(&[("main.whiley", &main), ("lib.whiley", library)], Default::default()).is_ok()
    };
    assert!(is_accepted("fine"));
    assert!(!is_accepted("relay"));
}
