//! The outermost forms that a type's values may have.
//!
//! Unlike [`Program::shapes`], this never asks about subtyping, so a type's sort depends on its spelling alone. It also
//! ends on a type whose arguments grow as it recurs.

use std::collections::HashSet;

use wy_why_core::program::Program;
use wy_why_core::types::Type;

use super::{Kind, Shapes};

pub(super) fn is_too_deep(ty: &Type) -> bool {
    matches!(ty, Type::Named(_, arguments) if Shapes::are_too_large(arguments))
}

/// Types that are not unions, names, intersections or negations, and that together hold every value of `ty`.
pub fn alternatives(program: &Program, ty: &Type) -> Vec<Type> {
    let mut found = Vec::new();
    gather(program, ty, common_alternatives, &mut HashSet::new(), &mut found);
    found
}

/// As [`alternatives`], with those of every member of an intersection: all that a test for `ty` may try.
pub(super) fn tried_alternatives(program: &Program, ty: &Type) -> Vec<Type> {
    let of_each: Meet = |program, members| members.iter().flat_map(|it| tried_alternatives(program, it)).collect();
    let mut found = Vec::new();
    gather(program, ty, of_each, &mut HashSet::new(), &mut found);
    found
}

/// What stands for the members of an intersection.
type Meet = fn(&Program, &[Type]) -> Vec<Type>;

fn gather(program: &Program, ty: &Type, meet: Meet, seen: &mut HashSet<Type>, found: &mut Vec<Type>) {
    match ty {
        Type::Void => {}
        Type::Named(..) if is_too_deep(ty) => found.push(Type::Any),
        Type::Named(id, arguments) => {
            if seen.insert(ty.clone()) {
                gather(program, &program.unfold(*id, arguments), meet, seen, found);
            }
        }
        Type::Union(members) => members.iter().for_each(|member| gather(program, member, meet, seen, found)),
        Type::Negation(_) => found.push(Type::Any),
        Type::Intersection(members) => found.extend(meet(program, members)),
        _ => found.push(ty.clone()),
    }
}

/// Those alternatives of the most telling member that no other member rules out by their kind.
fn common_alternatives(program: &Program, members: &[Type]) -> Vec<Type> {
    let each: Vec<Vec<Type>> = members.iter().map(|member| alternatives(program, member)).collect();
    let vagueness = |alternative: &Type| match Kind::of(alternative) {
        _ if *alternative == Type::Any => 2,
        Kind::Value | Kind::Opaque(_) => 1,
        _ => 0,
    };
    let Some(best) = each.iter().min_by_key(|all| all.iter().map(vagueness).max()) else { return vec![Type::Any] };
    let possible = |alternative: &&Type| {
        let excluded =
            |member: &Type| matches!(member, Type::Negation(inner) if holds_kind(program, inner, alternative));
        each.iter().all(|all| all.iter().any(|other| Kind::of(alternative).fits(other)))
            && !members.iter().any(excluded)
    };
    best.iter().filter(possible).cloned().collect()
}

/// Whether `ty` plainly holds all of the alternative.
fn holds_kind(program: &Program, ty: &Type, alternative: &Type) -> bool {
    match ty {
        Type::Union(members) => members.iter().any(|member| holds_kind(program, member, alternative)),
        Type::Named(id, arguments) if program[*id].invariants.is_empty() => {
            holds_kind(program, &program.unfold(*id, arguments), alternative)
        }
        _ => ty == alternative,
    }
}
