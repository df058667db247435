//! Checks that a program keeps the promises that the translation and the interpreter take for granted.
//!
//! It finds faults of a front end, never of a user, so the tests of every front end run it on all that they accept.

mod control;
mod references;
mod typing;

use crate::program::graph::Graph;
use crate::program::{Header, Program};
use crate::source::Span;
use crate::stack;

/// A promise that a program does not keep.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Violation {
    pub span: Span,
    pub promise: &'static str,
}

/// Every violation, but only those of ids and of the forms of types if there are such: the other checks rely on them.
pub fn validate(program: &Program) -> Vec<Violation> {
    stack::with_room(|| {
        let mut found = Vec::new();
        for stage in
            [&[references::check as Check][..], &[references::check_recursion], &[typing::check, control::check]]
        {
            for item in program.items() {
                let mut audit = Audit { program, header: item.header(program), found: &mut found };
                stage.iter().for_each(|check| check(&mut audit, item));
            }
            if !found.is_empty() {
                return found;
            }
        }
        let cyclic = Graph::new(program).cyclic_statics().into_iter();
        cyclic
            .map(|id| Violation { span: program[id].header.span, promise: "no initialiser depends on itself" })
            .collect()
    })
}

type Check = fn(&mut Audit, crate::program::Item);

/// The check of one declaration.
struct Audit<'a> {
    program: &'a Program,
    header: &'a Header,
    found: &'a mut Vec<Violation>,
}

impl Audit<'_> {
    fn require(&mut self, is_kept: bool, span: Span, promise: &'static str) {
        if !is_kept {
            self.found.push(Violation { span, promise });
        }
    }
}
