//! The validator finds each kind of damage to a program that the checker made.

use wy_why_core::program::{Body, CallableKind, Expr, ExprKind, LocalId, Program, StaticId, Stmt, StmtKind, TypeId};
use wy_why_core::types::Type;
use wy_why_core::validate::validate;

use crate::accepted;

const PROGRAM: &str = "type nat is (int n) where n >= 0
final int ONE = 1
method m():
    skip
function f(int x) -> (int r):
    int y = x + ONE
    assert y > x
    return y
";

fn body(program: &mut Program) -> &mut Vec<Stmt> {
    let Body::Block(block) = &mut program.callables[1].body else { panic!("`f` has statements") };
    block
}

fn sum(program: &mut Program) -> &mut Expr {
    let StmtKind::Declare(_, Some(sum)) = &mut body(program)[0].kind else { panic!("`f` starts with `y`") };
    sum
}

#[track_caller]
fn assert_found(promise: &str, damage: impl FnOnce(&mut Program)) {
    let mut program = accepted(PROGRAM);
    damage(&mut program);
    let found = validate(&program);
    assert!(!found.is_empty() && found.iter().all(|violation| violation.promise.contains(promise)), "{found:?}");
}

#[test]
fn dangling_ids_and_ill_formed_types_are_found() {
    assert_found("an id names", |program| sum(program).kind = ExprKind::Local(LocalId(99)));
    assert_found("a span", |program| sum(program).span.end = 9999);
    assert_found("a named type", |program| sum(program).ty = Type::Named(TypeId(0), [Type::Int].into()));
    assert_found("a type variable", |program| sum(program).ty = Type::Variable("T".into()));
    assert_found("constructor", |program| {
        program.types[0].base = Type::union([Type::Int, Type::Named(TypeId(0), [].into())]);
    });
}

#[test]
fn ill_typed_code_is_found() {
    assert_found("where it arrives", |program| sum(program).ty = Type::Bool);
    assert_found("a condition", |program| body(program)[1].kind = StmtKind::Assert(sum(program).clone()));
    assert_found("operands", |program| {
        let ExprKind::Binary(_, left, _) = &mut sum(program).kind else { panic!("it is a sum") };
        left.ty = Type::Byte;
    });
    assert_found("gives the results", |program| body(program)[2].kind = StmtKind::Return(None));
    assert_found("properties have none", |program| program.callables[0].kind = CallableKind::Property);
    assert_found("changes no state", |program| {
        let callee = program.callable_ids().next().unwrap();
        sum(program).kind = ExprKind::Call { callee, type_arguments: Vec::new(), arguments: Vec::new() };
    });
}

#[test]
fn stray_jumps_and_locals_without_values_are_found() {
    assert_found("a jump", |program| body(program)[1].kind = StmtKind::Break);
    assert_found("in its scope", |program| drop(body(program).remove(0)));
    assert_found("before it is assigned", |program| {
        let StmtKind::Declare(_, value) = &mut body(program)[0].kind else { panic!("`f` starts with `y`") };
        *value = None;
    });
    assert_found("depends on itself", |program| {
        program.statics[0].initialiser.as_mut().unwrap().kind = ExprKind::Static(StaticId(0));
    });
}

#[test]
fn a_value_that_is_converted_to_an_intersection_is_valid() {
    accepted("function f([any]&![int] xs) => int:\n    return 0\nfunction g([bool] xs) => int:\n    return f(xs)\n");
}
