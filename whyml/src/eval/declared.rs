//! What evaluation has declared so far. Each job keeps its own share, in a type whose fields only it can see.

use std::collections::{HashMap, VecDeque};
use std::hash::Hash;

use wy_why_core::program::Conversion;
use wy_why_core::types::Type;

use super::closures::Closures;
use super::contracts::Contracts;
use super::definitions::Definitions;
use super::tangles::Tangles;
use super::{Boxed, Evaluator, Frame};
use crate::encode::Shape;
use crate::syntax::{Signature, Symbol, Var};
use crate::translator::Translator;

type Job<'p> = Box<dyn FnOnce(&mut Evaluator<'_, 'p>) + 'p>;

#[derive(Default)]
pub struct Declared<'p> {
    pub(super) definitions: Definitions,
    pub(super) contracts: Contracts,
    pub(super) closures: Closures,
    pub(super) tangles: Tangles,
    helpers: HashMap<Helper, Symbol>,
    pending: VecDeque<(Frame<'p>, Job<'p>)>,
}

/// Names a symbol that belongs to no declaration.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Helper {
    /// That a function value or a reference has a type.
    Typed(Type),
    Reach(Type, Shape, Boxed),
    Coercion(Conversion, Shape),
    Show(Shape),
}

impl<'p> Declared<'p> {
    pub fn contracts(&self) -> &Contracts {
        &self.contracts
    }

    pub fn tangles(&self) -> &Tangles {
        &self.tangles
    }

    /// Puts off writing a definition whose symbols are declared, so that definitions can mention each other.
    pub(super) fn later(&mut self, frame: Frame<'p>, job: impl FnOnce(&mut Evaluator<'_, 'p>) + 'p) {
        self.pending.push_back((frame, Box::new(job)));
    }

    pub fn catch_up(&mut self, tr: &mut Translator<'p>) {
        while let Some((frame, job)) = self.pending.pop_front() {
            job(&mut Evaluator::new(tr, self, frame));
        }
    }
}

/// The signature of a symbol that is declared once, and whether this is the time to declare it.
pub(super) fn symbol_in<K: Eq + Hash>(
    (tr, table): (&mut Translator, &mut HashMap<K, Symbol>),
    key: K,
    name: &str,
    parameters: Vec<Var>,
    result: Shape,
) -> (Signature, bool) {
    let encoder = tr.encoder();
    let (result, is_new) = (encoder.result_sort(result), !table.contains_key(&key));
    let name = table.entry(key).or_insert_with(|| {
        let chunk = encoder.library.chunk(name);
        encoder.library.symbol(chunk, name)
    });
    (Signature { name: name.clone(), parameters, result }, is_new)
}

impl Evaluator<'_, '_> {
    /// See [`symbol_in`].
    pub(super) fn helper_symbol(
        &mut self,
        key: Helper,
        name: &str,
        parameters: Vec<Var>,
        result: Shape,
    ) -> (Signature, bool) {
        symbol_in((self.tr, &mut self.declared.helpers), key, name, parameters, result)
    }
}
