//! Programs in both dialects of Whiley.
//!
//! A seed chooses a few features. `palette` builds a few types from them, layer on layer, and everything else draws on
//! those types, so that the features meet. The generator knows the rules of typing only roughly: the checker has the
//! last word, which lets it try what a faulty checker would accept.

mod conditions;
mod declarations;
mod entry;
mod expressions;
mod features;
mod loops;
mod palette;
mod paths;
mod signatures;
mod statements;
mod types;

use std::rc::Rc;

use fastrand::Rng;
pub use features::vocabulary;
use features::{Feature, Features};
use paths::Variable;
use signatures::Callable;
use types::{Ty, TypeDeclaration};

use crate::program::{Line, Program, Role};
use crate::trial::Counts;

/// How many sets of declarations a seed may draw before it is given up.
const WORLDS: usize = 4;

pub fn generate(seed: u64, counts: &mut Counts) -> Option<Program> {
    let mut rng = Rng::with_seed(seed);
    let features = Features::draw(&mut rng);
    (0..WORLDS).find_map(|_| {
        let mut generator = Generator { rng: rng.fork(), features, ..Generator::default() };
        generator.mix_palette();
        generator.declare_callables();
        let declarations = generator.define_all(counts)?;
        generator.grow_entry(&declarations, counts)
    })
}

/// What the code at hand may do.
#[derive(Clone, Copy, Default)]
struct Context {
    reads_heap: bool,
    reads_statics: bool,
    /// It may allocate, store into the state and call methods.
    acts: bool,
    has_old: bool,
    may_throw: bool,
    is_in_loop: bool,
    /// It may not fail, since a proof asks for more of it than a run evaluates.
    is_total: bool,
    /// The declarations that it may use, which keeps cycles out of programs without recursion.
    horizon: Horizon,
    /// The callable that it is part of.
    owner: Option<usize>,
    /// The type variable is in scope.
    is_generic: bool,
}

/// Lengths of the generator's lists.
#[derive(Clone, Copy, Default)]
struct Horizon {
    palette: usize,
    callables: usize,
    statics: usize,
}

struct Static {
    name: String,
    ty: Ty,
    is_final: bool,
    horizon: Horizon,
}

#[derive(Default)]
struct Generator {
    rng: Rng,
    features: Features,
    types: Vec<TypeDeclaration>,
    palette: Vec<Ty>,
    callables: Vec<Callable>,
    statics: Vec<Static>,
    /// What generic callables are used at.
    type_arguments: Vec<Ty>,

    context: Context,
    scope: Vec<Rc<Variable>>,
    /// Those of the callable at hand.
    parameters: Vec<String>,
    /// The variable that expressions should be about.
    focus: Option<String>,
    /// The calls and tests at the top of the entry, with the types of their results.
    evaluated: Vec<(Ty, String)>,
    /// How many stores into the state have been written.
    stores: usize,
    /// The declaration or the statement that is being written.
    lines: Vec<Line>,
    depth: usize,
    /// How many expressions are being built, one inside another.
    nesting: usize,
    names: usize,
}

impl Generator {
    fn has(&self, feature: Feature) -> bool {
        self.features.has(feature)
    }

    fn is_classic(&self) -> bool {
        self.has(Feature::Classic)
    }

    fn chance(&mut self, percent: u8) -> bool {
        self.rng.u8(..100) < percent
    }

    /// Whether to use a feature here.
    fn wants(&mut self, feature: Feature, percent: u8) -> bool {
        self.has(feature) && self.chance(percent)
    }

    /// A weight, if the program has the feature.
    fn with(&self, feature: Feature, weight: u32) -> u32 {
        if self.has(feature) { weight } else { 0 }
    }

    fn pick<T: Clone>(&mut self, options: &[T]) -> Option<T> {
        self.rng.choice(options).cloned()
    }

    fn word(&mut self, options: &[&'static str]) -> &'static str {
        options[self.rng.usize(..options.len())]
    }

    /// Tries the ways in a random order that favours the heavy ones, until one gives something.
    fn first_of<T>(&mut self, ways: &[(u32, Way<T>)]) -> Option<T> {
        let mut weights: Vec<u32> = ways.iter().map(|way| way.0).collect();
        loop {
            let total = Some(weights.iter().sum::<u32>()).filter(|&total| total > 0)?;
            let mut point = self.rng.u32(..total);
            let index =
                weights.iter().position(|&weight| point.checked_sub(weight).map(|rest| point = rest).is_none())?;
            let (lines, scope, depth, context) = (self.lines.len(), self.scope.len(), self.depth, self.context);
            if let Some(found) = ways[index].1(self) {
                return Some(found);
            }
            self.lines.truncate(lines);
            self.scope.truncate(scope);
            (self.depth, self.context, weights[index]) = (depth, context, 0);
        }
    }

    fn fresh(&mut self, prefix: &str) -> String {
        self.names += 1;
        format!("{prefix}{}", self.names)
    }

    fn line(&mut self, role: Role, text: String) {
        self.lines.push(Line { depth: self.depth, role, text });
    }

    /// Builds something whose variables and context end with it.
    fn scoped<T>(&mut self, build: impl FnOnce(&mut Self) -> T) -> T {
        let (scope, context, focus) = (self.scope.len(), self.context, self.focus.clone());
        let built = build(self);
        self.scope.truncate(scope);
        (self.context, self.focus) = (context, focus);
        built
    }

    /// Writes the children of the last line.
    fn nested<T>(&mut self, build: impl FnOnce(&mut Self) -> T) -> T {
        self.depth += 1;
        let built = self.scoped(build);
        self.depth -= 1;
        built
    }

    fn about<T>(&mut self, variable: &str, build: impl FnOnce(&mut Self) -> T) -> T {
        let focus = self.focus.replace(variable.to_owned());
        let built = build(self);
        self.focus = focus;
        built
    }

    fn horizon(&self) -> Horizon {
        Horizon { palette: self.palette.len(), callables: self.callables.len(), statics: self.statics.len() }
    }
}

type Way<'a, T> = &'a dyn Fn(&mut Generator) -> Option<T>;
