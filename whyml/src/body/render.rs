//! Turns a body's steps into WhyML statements, and its checks into numbered obligations.

use std::collections::HashMap;

use wy_why_core::program::ExprKind;

use super::Proof;
use crate::Reason;
use crate::analysis::{Item, each_expr};
use crate::encode::Known;
use crate::eval::{Check, Contracts, Declared, Leaf, Step, leaves};
use crate::fault::Fault;
use crate::syntax::{ChunkId, Decl, Labelled, Program, Source, Stmt, Symbol, Term, TermKind, Var};
use crate::translator::Translator;
use crate::{Hint, LABEL_PREFIX, Obligation, Phase};

/// How often a recursive definition unfolds, and how often in a body whose values are mostly known.
const DEPTH: usize = 3;
const DEPTH_ON_KNOWN_VALUES: usize = 8;

const MOST_HINTS: usize = 3;

/// A module with one goal.
pub struct Rendered {
    pub chunk: ChunkId,
    pub goal: String,
}

fn any_statement(steps: &[Step], test: &dyn Fn(&Stmt) -> bool, catches: Option<&Symbol>) -> bool {
    let within = |steps: &[Step]| any_statement(steps, test, catches);
    steps.iter().any(|step| match step {
        Step::Do(stmt) => test(stmt),
        Step::Catch(_, exception, handler) if Some(exception) == catches => within(handler),
        Step::Branch(_, a, b) | Step::Catch(a, _, b) => within(a) || within(b),
        Step::Loop(_, _, body) => within(body),
        _ => false,
    })
}

pub fn stores_into(steps: &[Step], variable: &Var) -> bool {
    any_statement(steps, &|stmt| matches!(stmt, Stmt::Store(own, ..) if own == variable), None)
}

/// Whether the exception may get out of the steps.
pub fn raises(steps: &[Step], exception: &Symbol) -> bool {
    any_statement(steps, &|stmt| matches!(stmt, Stmt::Raise(own) if own == exception), Some(exception))
}

impl Proof {
    /// The module that proves the declaration, unless there is nothing to prove.
    pub fn render<'p>(
        &self,
        tr: &mut Translator<'p>,
        declared: &mut Declared<'p>,
    ) -> Option<(Rendered, Vec<Obligation>)> {
        let mut renderer = Renderer {
            name: &self.name,
            contracts: declared.contracts(),
            obligations: Vec::new(),
            counts: HashMap::new(),
            doubts: HashMap::new(),
            labels: 0,
        };
        let body = renderer.block(&self.steps);
        let obligations = renderer.obligations;
        (!obligations.is_empty()).then(|| (self.module(tr, declared, "body", body), obligations))
    }

    /// Whether the body looks like a test: it has no parameters, or it spells an array out.
    fn has_known_values(&self, tr: &Translator) -> bool {
        let Item::Callable(id) = self.item else { return true };
        let mut spells_out = false;
        each_expr(tr.program()[id].body.nodes(), &mut |expr| {
            spells_out |= matches!(&expr.kind, ExprKind::Array(items) if items.len() > 2)
        });
        spells_out || tr.program()[id].parameters.is_empty()
    }

    pub(super) fn module<'p>(
        &self,
        tr: &mut Translator<'p>,
        declared: &mut Declared<'p>,
        role: &str,
        mut body: Vec<Stmt>,
    ) -> Rendered {
        declared.catch_up(tr);
        let name = format!("{} {role}", tr.names().instance(self.item, &[]));
        let exit = tr.encoder().known(Known::Return);
        if matches!(body.last(), Some(Stmt::Raise(exception)) if *exception == exit) {
            body.pop();
        }
        let raises = escapes(&body, &exit).then_some(exit).into_iter().collect();
        let library = &mut tr.encoder().library;
        let chunk = library.chunk(&name);
        let mut program =
            Program { name: library.symbol(chunk, &name), parameters: self.parameters.clone(), raises, body };
        let depth = tr.encoder().known(Known::Depth);
        if tr.dependencies().has_cycles() && tr.encoder().library.leads_to(&program, &depth) {
            let depth_wanted = if self.has_known_values(tr) { DEPTH_ON_KNOWN_VALUES } else { DEPTH };
            let (more, empty) = (tr.encoder().known(Known::More), tr.encoder().known(Known::Empty).constant());
            let fuel = (0..depth_wanted).fold(empty, |fuel, _| more.apply([fuel]));
            program.body.insert(0, Stmt::Assume(Reason::Fuel, depth.constant().equals(&fuel)));
        }
        let own = tr.circles().tangle(self.item.header(tr.program()));
        for holds in declared.tangles().settled_for(own) {
            if tr.encoder().library.leads_to(&program, holds) {
                program.body.insert(0, Stmt::Assume(Reason::Circle, holds.constant()));
            }
        }
        let goal = format!("{}'vc", program.name.name);
        tr.encoder().library.add(chunk, Decl::Program(program));
        Rendered { chunk, goal }
    }
}

fn escapes(block: &[Stmt], exception: &Symbol) -> bool {
    block.iter().any(|stmt| match stmt {
        Stmt::Raise(own) => own == exception,
        Stmt::If(_, a, b) | Stmt::Try(a, _, b) => escapes(a, exception) || escapes(b, exception),
        Stmt::While(_, _, body) => escapes(body, exception),
        _ => false,
    })
}

struct Renderer<'a> {
    name: &'a str,
    contracts: &'a Contracts,
    obligations: Vec<Obligation>,
    counts: HashMap<&'static str, usize>,
    /// Why less may be known of a variable than the user thinks, the latest reason first.
    doubts: HashMap<Var, Vec<Hint>>,
    labels: u32,
}

impl Renderer<'_> {
    fn block(&mut self, steps: &[Step]) -> Vec<Stmt> {
        let mut block = Vec::new();
        for step in steps {
            match step {
                Step::Check(_) | Step::Fact(..) | Step::Within(..) => {
                    block.extend(leaves(std::slice::from_ref(step)).into_iter().filter_map(|leaf| self.leaf(leaf)));
                }
                Step::Do(stmt) => {
                    if let Stmt::Let(name, value) | Stmt::LetMutable(name, _, value) | Stmt::Store(name, _, value) =
                        stmt
                    {
                        let inherited = if let Source::Term(term) = value { self.hints(term) } else { Vec::new() };
                        self.doubts.insert(name.clone(), inherited);
                    }
                    block.push(stmt.clone());
                }
                Step::Branch(condition, then, otherwise) => {
                    block.push(Stmt::If(condition.clone(), self.block(then), self.block(otherwise)))
                }
                Step::Catch(body, exception, handler) => {
                    block.push(Stmt::Try(self.block(body), exception.clone(), self.block(handler)))
                }
                Step::Loop(condition, invariants, body) => {
                    let entries: Vec<u32> = invariants.iter().map(|check| self.on_entry(check)).collect();
                    let doubts: Vec<Step> =
                        body.iter().take_while(|step| matches!(step, Step::Doubt(..))).cloned().collect();
                    let body = self.block(body);
                    self.block(&doubts);
                    let invariants =
                        invariants.iter().zip(entries).map(|(check, label)| self.after_pass(check, label)).collect();
                    block.push(Stmt::While(condition.clone(), invariants, body));
                }
                Step::Doubt(variable, hint) => self.doubts.entry(variable.clone()).or_default().insert(0, hint.clone()),
                Step::Assumed(..) => {}
            }
        }
        block
    }

    fn leaf(&mut self, leaf: Leaf) -> Option<Stmt> {
        let check = match leaf {
            Leaf::Fact(reason, fact) => return (!fact.is(true)).then_some(Stmt::Assume(reason, fact)),
            Leaf::Check(check) => check,
        };
        self.labels += 1;
        let id = self.oblige(&check, &check.fault, self.labels, Phase::Only);
        let labelled = Labelled {
            attributes: vec![format!("expl:{id}"), format!("{LABEL_PREFIX}{}", self.labels)],
            formula: check.formula,
        };
        // No other proof may lean on termination or on a frame: the run goes on whether or not they hold.
        let goes_on = matches!(check.fault, Fault::LoopMeasure | Fault::CallMeasure | Fault::Modifies);
        Some(if goes_on || check.is_hopeless { Stmt::Check(labelled) } else { Stmt::Assert(labelled) })
    }

    fn on_entry(&mut self, check: &Check) -> u32 {
        self.labels += 1;
        let fault = match &check.fault {
            Fault::InvariantAfterPass(inner) => &Fault::InvariantOnEntry(inner.clone()),
            other => other,
        };
        self.oblige(check, fault, self.labels, Phase::LoopEntry);
        self.labels
    }

    fn after_pass(&mut self, check: &Check, label: u32) -> Labelled {
        self.oblige(check, &check.fault, label, Phase::LoopPass);
        Labelled { attributes: vec![format!("{LABEL_PREFIX}{label}")], formula: check.formula.clone() }
    }

    /// Records an obligation, and gives its name within the unit.
    fn oblige(&mut self, check: &Check, fault: &Fault, label: u32, phase: Phase) -> String {
        // A guess comes and goes, and must not renumber the user's goals.
        let word = if check.guess.is_some() { "inferred" } else { fault.identity().1 };
        let count = self.counts.entry(word).or_default();
        *count += 1;
        let own = format!("{word}.{count}");
        let (diagnostic, hints) = (fault.diagnostic(check.span, check.clause), self.hints(&check.formula));
        self.obligations.push(Obligation {
            id: format!("{}/{own}", self.name),
            label,
            phase,
            diagnostic,
            hints,
            guess: check.guess.clone(),
            doubt: check.doubt.clone(),
        });
        own
    }

    fn hints(&self, term: &Term) -> Vec<Hint> {
        let mut hints: Vec<Hint> = Vec::new();
        term.contains(&mut |term| {
            let found = match term.kind() {
                TermKind::Var(variable) => self.doubts.get(variable).map_or(&[][..], Vec::as_slice),
                TermKind::Apply(symbol, _) => self.contracts.hint(symbol).map_or(&[][..], std::slice::from_ref),
                _ => &[],
            };
            for hint in found {
                let is_same = |other: &Hint| (other.span, &other.message) == (hint.span, &hint.message);
                if hints.len() < MOST_HINTS && !hints.iter().any(is_same) {
                    hints.push(hint.clone());
                }
            }
            hints.len() == MOST_HINTS
        });
        hints
    }
}
