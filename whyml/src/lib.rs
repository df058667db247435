//! From the core program to WhyML text, with a table of what each obligation means in Whiley.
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

use frontend::core::{Body, Program};
use frontend::diagnostic::Diagnostic;
pub use output::*;
pub use reason::{Payment, Reason};
pub use syntax::identifier;

use crate::analysis::Item;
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
    let mut tr = Translator::new(program, options);
    let mut translation = Translation::default();
    let (mut units, mut probes) = (Vec::new(), Vec::new());
    for (item, declaration) in to_prove(&mut tr) {
        let mut proof = body::prove(&mut tr, item);
        probes.extend(proof.weigh_invariants(&mut tr));
        let span = item.header(program).span;
        units.extend(
            proof
                .render(&mut tr)
                .map(|(module, obligations)| (module, proof.name.clone(), declaration, span, obligations)),
        );
        let (open, warnings) = proof.probes(&mut tr);
        probes.extend(open);
        translation.diagnostics.extend(proof.notes.diagnostics.into_iter().chain(warnings));
        translation.inferences.extend(proof.notes.inferences);
        tr.assumptions.extend(proof.notes.assumptions);
    }
    tr.note_initialisers();
    tr.catch_up();
    if !tr.errors.is_empty() {
        return Err(tr.errors);
    }
    let roots: Vec<_> = units.iter().map(|unit| unit.0.chunk).chain(probes.iter().map(|probe| probe.0.chunk)).collect();
    let (modules, placed) = tr.encoder.library.finish(&roots);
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
    translation.assumptions = tr.assumptions.into_iter().collect();
    // The first pass of a `do … while` loop is a copy of its body, and says everything again.
    let (mut said, mut inferred) = (HashSet::new(), HashSet::new());
    translation.diagnostics.retain(|diagnostic| said.insert((diagnostic.code, diagnostic.span)));
    translation.inferences.retain(|inference| inferred.insert((inference.span, inference.clause.clone())));
    Ok(translation)
}

/// The declarations that this run proves, in the order written. The user's `unsafe` ones are noted as trusted.
fn to_prove(tr: &mut Translator) -> Vec<(Item, Declaration)> {
    let program = tr.program;
    let callables = program.callable_ids().filter(|id| !matches!(program[*id].body, Body::Native));
    let callables = callables.map(|id| (Item::Callable(id), Declaration::Callable(id)));
    let mut all: Vec<_> =
        callables.chain(program.static_ids().map(|id| (Item::Static(id), Declaration::Static(id)))).collect();
    all.sort_by_key(|(item, _)| item.header(program).span);
    for header in all.iter().map(|(item, _)| item.header(program)).filter(|header| header.is_unsafe) {
        if tr.is_asked_for(header) {
            tr.note_trust(header, false);
        }
    }
    all.retain(|(item, _)| tr.is_proved(item.header(program)));
    all
}
