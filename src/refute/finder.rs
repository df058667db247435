//! From failing runs to witnesses.

use std::collections::BTreeMap;

use frontend::core::{Header, Program};
use frontend::interpret::{Machine, Site, Stop};
use frontend::language::{Style, Written};
use frontend::source::Origin;
use frontend::stack;
use whyml::{Declaration, Unit};

use super::blame::blamed;
use super::model::Model;
use super::search::{FailedRun, LONG_RUN, STACK_FOR_VALUES, Search};
use super::snippet::{Snippet, outside_arguments};

/// Each confirmation compiles the program again. This bounds the source that one verification compiles for that.
const CONFIRMATION_BYTES: usize = 32 << 20;

/// Code that was run, and failed.
#[derive(Clone, Debug)]
pub struct Witness {
    /// What the code calls.
    pub declaration: Declaration,
    pub values: Vec<(String, String)>,
    pub code: String,
    /// The cause first.
    pub sites: Vec<Site>,
    /// The variables of the clause that failed, as `x = 1, r = 0`.
    pub state: Option<String>,
}

pub struct Finder<'p> {
    program: &'p Program,
    options: frontend::Options,
    search: Search<'p>,
    /// How the program's `test` and `main` methods fail, once they have been run.
    entry_failures: Option<Vec<FailedRun>>,
    bytes_compiled: usize,
}

/// What a prover's model says of a declaration's variables and of its callees' results, in its language.
pub fn imagined(program: &Program, declaration: Declaration, model: &str) -> Vec<(String, String)> {
    let model = Model::parse(model);
    let values = model.variables(program, declaration).into_iter().chain(model.results(program));
    let file = declaration.header(program).file;
    let language = frontend::language_of(program.sources.file(file));
    values.map(|(name, value)| (name, language.write_value(program, file, &value))).collect()
}

impl<'p> Finder<'p> {
    pub fn new(program: &'p Program, options: frontend::Options) -> Self {
        Finder { program, options, search: Search::new(program), entry_failures: None, bytes_compiled: 0 }
    }

    /// Witnesses against as many as it can of the `wanted` obligations of a unit, by their indices.
    pub fn refute(&mut self, unit: &Unit, wanted: &[usize], models: &[&str]) -> BTreeMap<usize, Witness> {
        if self.bytes_compiled > CONFIRMATION_BYTES {
            return BTreeMap::new();
        }
        stack::with_further(STACK_FOR_VALUES, || self.search_and_confirm(unit, wanted, models))
    }

    fn search_and_confirm(&mut self, unit: &Unit, wanted: &[usize], models: &[&str]) -> BTreeMap<usize, Witness> {
        let blame = |run: &FailedRun| blamed(&run.sites, &unit.obligations, wanted);
        let models: Vec<Model> = models.iter().map(|model| Model::parse(model)).collect();
        let suggestions: Vec<_> = models.iter().map(|model| model.suggestion(self.program, unit.declaration)).collect();
        let mut runs: BTreeMap<usize, FailedRun> = BTreeMap::new();
        self.search.explore(unit.declaration, &suggestions, &mut |run| {
            if let Some(index) = blame(&run) {
                runs.entry(index).or_insert(run);
            }
            runs.len() == wanted.len()
        });
        let mut witnesses: BTreeMap<_, _> =
            runs.iter().filter_map(|(&index, run)| Some((index, self.confirm(run)?))).collect();
        if witnesses.len() < wanted.len() {
            for run in self.entry_failures() {
                let index = blame(&run).filter(|index| !witnesses.contains_key(index));
                witnesses.extend(index.and_then(|index| Some((index, self.confirm(&run)?))));
            }
        }
        witnesses
    }

    fn entry_failures(&mut self) -> Vec<FailedRun> {
        let (program, search) = (self.program, &mut self.search);
        let is_entry =
            |header: &Header| matches!(&*header.name, "test" | "main") && program.origin(header) == Origin::User;
        let entries = program.callable_ids().filter(|&id| is_entry(&program[id].header));
        self.entry_failures.get_or_insert_with(|| entries.filter_map(|id| search.run_entry(id)).collect()).clone()
    }

    fn confirm(&mut self, run: &FailedRun) -> Option<Witness> {
        let (program, candidate) = (self.program, self.search.shrink(run));
        let declaration = candidate.declaration;
        let file = declaration.header(program).file;
        let language = frontend::language_of(program.sources.file(file));
        [Style::Short, Style::Typed].into_iter().find_map(|style| {
            let Written { values, code } = language.write_call(program, &candidate, style);
            self.bytes_compiled += program.sources.iter().map(|(_, file)| file.text.len()).sum::<usize>();
            let snippet = Snippet::compile(program, file, &code, self.options).ok()?;
            let arguments = outside_arguments(&snippet.program, snippet.method)?;
            let outcome = Machine::new(&snippet.program, LONG_RUN, |_| ()).call(snippet.method, Vec::new(), arguments);
            let Err(Stop::Fault(fault)) = outcome else { return None };
            run.fails_like(fault.cause()).then(|| Witness {
                declaration,
                values,
                code,
                sites: run.sites.clone(),
                state: fault.state(),
            })
        })
    }
}
