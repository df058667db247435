//! Running the program to see whether an unproved obligation really fails, and saying what is known if none does.

use std::collections::{BTreeMap, HashMap};
use std::path::Path;

use frontend::core::Program;
use frontend::diagnostic::Diagnostic;
use frontend::interpret::Breach;
use frontend::source::{Dialect, FileId};
use whyml::{Obligation, Translation, Unit};

use super::job::{Job, TERMINATION};
use super::record::{Part, Record};
use crate::base::paths::shown;
use crate::base::shell;
use crate::load::walk::MANIFEST;
use crate::refute::finder;
use crate::refute::finder::{Finder, Witness};
use crate::report::content::{Counterexample, Report};
use crate::settings::Reading;

/// The models of one unit that are tried. Those of its other parts seldom say anything new.
const MAX_MODELS: usize = 16;
/// A longer value is cut short. The code that reproduces it never is.
const MAX_VALUE_CHARACTERS: usize = 160;

pub struct Refuter<'a> {
    program: &'a Program,
    root: &'a Path,
    reading: &'a Reading,
    /// By the unit's name, with what the obligation would report.
    witnesses: HashMap<String, Vec<(Diagnostic, Witness)>>,
}

impl<'a> Refuter<'a> {
    pub fn new(job: &Job<'a>) -> Self {
        Refuter {
            program: job.program,
            root: job.root,
            reading: &job.settings.input.reading,
            witnesses: HashMap::new(),
        }
    }

    /// Sets `is_refuted` on the unproved parts of each obligation that a run breaks.
    pub fn refute(&mut self, job: &Job, translation: &Translation, records: &mut [Record]) {
        let mut finder = None;
        for (unit, record) in translation.units.iter().zip(records) {
            let indices = record.obligation_indices(unit);
            let mut failed: BTreeMap<usize, Vec<&mut Part>> = BTreeMap::new();
            for (part, index) in record.parts.iter_mut().zip(indices).filter(|(part, _)| !part.is_proved()) {
                if let Some(index) = index.filter(|&index| can_be_refuted(&unit.obligations[index])) {
                    // The translation may copy a check, as in the first pass of a `do` loop. A run refutes the check.
                    let is_same_check =
                        |other: &usize| unit.obligations[*other].diagnostic == unit.obligations[index].diagnostic;
                    let first = failed.keys().copied().find(is_same_check).unwrap_or(index);
                    failed.entry(first).or_default().push(part);
                }
            }
            if failed.is_empty() || job.settings.no_counterexamples || job.is_cancelled() {
                continue;
            }
            let wanted: Vec<usize> = failed.keys().copied().collect();
            let models: Vec<&str> =
                failed.values().flatten().filter_map(|part| part.model.as_deref()).take(MAX_MODELS).collect();
            let finder = finder.get_or_insert_with(|| Finder::new(self.program, self.reading.options()));
            for (index, witness) in finder.refute(unit, &wanted, &models) {
                failed.entry(index).or_default().iter_mut().for_each(|part| part.is_refuted = true);
                let check = unit.obligations[index].diagnostic.clone();
                self.witnesses.entry(unit.name.clone()).or_default().push((check, witness));
            }
        }
    }

    /// Adds a counterexample or hints to the report's last entry, which is about these unproved parts.
    pub fn explain(&self, report: &mut Report, unit: &Unit, obligation: usize, parts: &[&Part]) {
        let obligation = &unit.obligations[obligation];
        match self.witnesses.get(&unit.name).into_iter().flatten().find(|(check, _)| *check == obligation.diagnostic) {
            Some((_, witness)) => self.show_witness(report, obligation, witness),
            None => self.show_hints(report, unit, obligation, parts),
        }
    }

    fn show_witness(&self, report: &mut Report, obligation: &Obligation, witness: &Witness) {
        let header = witness.declaration.header(self.program);
        let module = self.program.module_name(header);
        let values = abridged(witness.values.clone());
        let cause = &witness.sites[0];
        // A clause also fails by being undefined, and the message must then say how.
        let is_undefined =
            cause.breach.codes().1 != Some(obligation.diagnostic.code) && cause.breach != Breach::TypeInvariant;
        let remark = is_undefined.then(|| report.remark(&self.program.sources, cause.span, &cause.breach.message()));
        let Some(entry) = report.diagnostics.last_mut() else { return };
        entry.related.extend(remark);
        entry.message = match entry.message.replace("may not hold", "does not hold").replace("may not be", "is not") {
            certain if certain != entry.message => certain,
            _ => cause.breach.message(),
        };
        entry.label = witness.state.as_ref().map(|state| format!("fails with {state}")).or(entry.label.take());
        let command = Some(self.command(header.file, &module, &witness.code));
        entry.counterexample =
            Some(Counterexample { values, confirmed: true, module, code: witness.code.clone(), command });
    }

    fn show_hints(&self, report: &mut Report, unit: &Unit, obligation: &Obligation, parts: &[&Part]) {
        let hints = obligation.hints.iter().map(|hint| report.remark(&self.program.sources, hint.span, &hint.message));
        let hints: Vec<_> = hints.collect();
        let Some(entry) = report.diagnostics.last_mut() else { return };
        entry.related.extend(hints);
        let model = parts.iter().find_map(|part| part.model.as_deref()).filter(|_| can_be_refuted(obligation));
        let values = model.map(|model| finder::imagined(self.program, unit.declaration, model));
        entry.counterexample = values.filter(|values| !values.is_empty()).map(|values| Counterexample {
            values: abridged(values),
            confirmed: false,
            module: self.program.module_name(unit.declaration.header(self.program)),
            code: String::new(),
            command: None,
        });
    }

    /// Names the module's file alone where that gives the module the same name, so that other files cannot interfere.
    fn command(&self, file: FileId, module: &str, code: &str) -> String {
        let file = self.program.sources.file(file);
        let is_file_enough = file.module.len() == 1 || self.root.join(MANIFEST).is_file();
        let as_argument = |path: String| if path.starts_with('-') { format!("./{path}") } else { path };
        let mut words = ["wy-why", "run", "--module", module, "--eval", code].map(str::to_owned).to_vec();
        match self.reading.dialect {
            Dialect::Auto => {}
            Dialect::Current => words.extend(["--dialect".to_owned(), "current".to_owned()]),
            Dialect::Classic => words.extend(["--dialect".to_owned(), "classic".to_owned()]),
        }
        words.extend(self.reading.libraries.iter().flat_map(|path| ["--lib".to_owned(), as_argument(shown(path))]));
        words.push(as_argument(if is_file_enough { file.path.clone() } else { shown(self.root) }));
        words.iter().map(|word| shell::quote(word)).collect::<Vec<_>>().join(" ")
    }
}

/// No run can show that a program never ends, and a guess is nobody's error.
fn can_be_refuted(obligation: &Obligation) -> bool {
    obligation.guess.is_none() && !TERMINATION.contains(&obligation.diagnostic.code)
}

fn abridged(mut values: Vec<(String, String)>) -> Vec<(String, String)> {
    for (_, value) in &mut values {
        if let Some((end, _)) = value.char_indices().nth(MAX_VALUE_CHARACTERS) {
            value.replace_range(end.., "...");
        }
    }
    values
}
