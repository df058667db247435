//! From the core program to WhyML text, with a table of what each obligation means in the source.
//!
//! This crate does no input or output.

mod analysis;
mod body;
mod encode;
mod eval;
mod fault;
mod output;
mod reason;
mod syntax;
mod translator;

use std::collections::{BTreeSet, HashSet};

pub use output::*;
pub use reason::{Payment, Reason};
pub use syntax::identifier;
use wy_why_core::diagnostic::Diagnostic;
use wy_why_core::program::{Body, Program};
use wy_why_core::stack;

use crate::analysis::Item;
use crate::eval::Declared;
use crate::translator::Translator;

#[derive(Clone, Debug, Default)]
pub struct Options {
    /// Modules or declarations to prove, as `main` or `main::sort`. Empty for all of the user's.
    pub only: Vec<String>,
    /// Unproved termination is an error, not a warning.
    pub termination: bool,
    /// Guesses that the provers have turned down.
    pub dropped: BTreeSet<Guess>,
}

/// Translates the user's declarations, or names each construct that cannot be translated.
pub fn translate(program: &Program, options: &Options) -> Result<Translation, Vec<Diagnostic>> {
    stack::with_room(|| translate_here(program, options))
}

fn translate_here(program: &Program, options: &Options) -> Result<Translation, Vec<Diagnostic>> {
    let (mut tr, mut declared) = (Translator::new(program, options), Declared::default());
    let mut translation = Translation::default();
    let (mut units, mut probes) = (Vec::new(), Vec::new());
    for (item, declaration) in to_prove(&mut tr) {
        let mut proof = body::prove(&mut tr, &mut declared, item);
        probes.extend(proof.weigh_invariants(&mut tr, &mut declared));
        let span = item.header(program).span;
        units.extend(
            proof
                .render(&mut tr, &mut declared)
                .map(|(module, obligations)| (module, proof.name.clone(), declaration, span, obligations)),
        );
        let (open, warnings) = proof.probes(&mut tr, &mut declared);
        probes.extend(open);
        translation.diagnostics.extend(proof.notes.diagnostics.into_iter().chain(warnings));
        translation.inferences.extend(proof.notes.inferences);
        tr.trust().add(proof.notes.assumptions);
    }
    tr.trust().note_initialisers();
    declared.catch_up(&mut tr);
    let (library, assumptions) = tr.finish()?;
    let roots: Vec<_> = units.iter().map(|unit| unit.0.chunk).chain(probes.iter().map(|probe| probe.0.chunk)).collect();
    let (modules, placed) = library.finish(&roots);
    translation.modules = modules;
    for (module, name, declaration, span, obligations) in units {
        translation.units.push(Unit {
            name,
            declaration,
            span,
            module: placed[&module.chunk],
            goal: module.goal,
            obligations,
        });
    }
    for (module, if_proved) in probes {
        translation.probes.push(Probe { module: placed[&module.chunk], goal: module.goal, if_proved });
    }
    translation.assumptions = assumptions;
    // The first pass of a `do … while` loop is a copy of its body, and says everything again.
    let (mut said, mut inferred) = (HashSet::new(), HashSet::new());
    translation.diagnostics.retain(|diagnostic| said.insert((diagnostic.code, diagnostic.span)));
    translation.inferences.retain(|inference| inferred.insert((inference.span, inference.clause.clone())));
    Ok(translation)
}

/// The declarations that this run proves, in the order written. The user's `unsafe` ones are noted as trusted.
fn to_prove(tr: &mut Translator) -> Vec<(Item, Declaration)> {
    let program = tr.program();
    let callables = program.callable_ids().filter(|id| !matches!(program[*id].body, Body::Native));
    let callables = callables.map(|id| (Item::Callable(id), Declaration::Callable(id)));
    let mut all: Vec<_> =
        callables.chain(program.static_ids().map(|id| (Item::Static(id), Declaration::Static(id)))).collect();
    all.sort_by_key(|(item, _)| item.header(program).span);
    for header in all.iter().map(|(item, _)| item.header(program)).filter(|header| header.is_unsafe) {
        if tr.trust().is_asked_for(header) {
            tr.trust().note(header, false);
        }
    }
    all.retain(|(item, _)| tr.is_proved(item.header(program)));
    all
}
