//! Writing a session.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use std::time::Duration;

use frontend::stack::with_room;
use whyml::Unit;

use super::configuration::quoted;
use super::contents::{Contents, FORMAT};
use super::folder::{CONFIGURATION, CONTENTS, PAGE, SESSION};
use super::formats;
use super::xml::{Element, ROOT};
use super::{errors, page};
use crate::base::failure::{Failure, Status};
use crate::base::paths::{absolute, shown};
use crate::base::tool::Tool;
use crate::base::{disk, shell};
use crate::coq::goal;
use crate::load::project::load;
use crate::prove::plan::{COQ, Plan};
use crate::prove::prover::Attempt;
use crate::prove::theories;
use crate::prove::theories::{Driver, FileNames};
use crate::prove::why3::{Request, SPLIT, Why3};
use crate::report::content::Report;
use crate::settings::Settings;
use crate::verify::examine::{Examined, examine_projects};
use crate::verify::job::Purpose;
use crate::verify::progress::Observer;
use crate::verify::record::{Part, Proof, Record};

const README: &str = include_str!("README.md");
/// What a replay allows each proof beyond ten times what it took, since the auditor's machine may be slower.
const SPARE_SECONDS: f64 = 20.0;

/// Verifies, and writes a session to the folder. A program with unproved goals is exported too, and one with no verdict
/// is not.
pub fn export(settings: &Settings, folder: &Path, observer: &dyn Observer) -> Result<Report, Failure> {
    let (projects, folder) = (load(&settings.input)?, &absolute(folder));
    claim(folder)?;
    with_room(|| {
        let (mut report, programs) = examine_projects(projects, settings, Purpose::Session, observer)?;
        if report.status <= Status::NotVerified {
            write(folder, &programs, &report)?;
            report.details.push(format!("wrote the session to {}; its README says how to replay it", shown(folder)));
        } else if is_session(folder) {
            report.details.push(format!("nothing was exported: {} still holds an earlier session", shown(folder)));
        }
        Ok(report)
    })
}

/// Whether an export has written to this folder, to the end or not.
fn is_session(folder: &Path) -> bool {
    folder.join(SESSION).exists() || (folder.join(CONTENTS).exists() && formats::contents(folder).is_ok())
}

/// Refuses a folder that has anything in it but an earlier session.
fn claim(folder: &Path) -> Result<(), Failure> {
    let is_taken = fs::read_dir(folder).map_or(folder.exists(), |mut entries| entries.next().is_some());
    if is_taken && !is_session(folder) {
        return Err(Failure::invalid(format!("{} is neither an empty folder nor a session", shown(folder))));
    }
    Ok(())
}

fn write(folder: &Path, programs: &[Examined], report: &Report) -> Result<(), Failure> {
    let (why3, contents) = (Why3::find()?, Contents::unfinished());
    // An export that stops half way must not leave what passes for a session.
    contents.write(folder)?;
    let mut session = Session { folder, why3, provers: BTreeMap::new(), files: Vec::new(), contents };
    let mut names = FileNames::default();
    for examined in programs {
        session.add_provers(&examined.plan)?;
        session.add_program(&names.next(&examined.root), examined)?;
    }
    session.add_errors(report)?;
    theories::write_for_users(folder)?;
    // The shapes that Why3 may have saved are those of the old goals.
    ["why3shapes", "why3shapes.gz"].iter().for_each(|name| drop(fs::remove_file(folder.join(name))));
    write_keeping_old(&folder.join(SESSION), &session.xml())?;
    disk::write(&folder.join(CONFIGURATION), session.configuration())?;
    disk::write(&folder.join("README.md"), README.replace("{tools}", &session.tools()))?;
    disk::write(&folder.join(PAGE), page::render(programs, report).into_string())?;
    Contents { is_finished: true, ..session.contents }.write(folder)
}

/// For the files that the user may have worked on in Why3's IDE.
fn write_keeping_old(path: &Path, text: &[u8]) -> Result<(), Failure> {
    if fs::read(path).is_ok_and(|old| old != text) {
        disk::back_up(path)?;
    }
    disk::write(path, text)
}

/// What Why3 calls a prover: one of ours in one mode.
struct Entry {
    id: usize,
    name: String,
    mode: String,
    version: String,
    command: Vec<String>,
    driver: String,
    megabytes: u64,
}

/// The one goal of a module.
struct Goal {
    module: String,
    name: String,
    proof: Option<Element>,
}

struct Session<'a> {
    folder: &'a Path,
    why3: Why3,
    /// By the name of the attempt.
    provers: BTreeMap<String, Entry>,
    files: Vec<Element>,
    contents: Contents,
}

impl Session<'_> {
    fn add_provers(&mut self, plan: &Plan) -> Result<(), Failure> {
        for attempt in plan.attempts() {
            let entry = Entry {
                id: self.provers.len(),
                name: attempt.prover.name.clone(),
                mode: attempt.mode.clone().unwrap_or_default(),
                version: attempt.prover.version().unwrap_or("0").to_owned(),
                command: [vec![attempt.prover.executable().to_owned()], attempt.arguments("%f", None)].concat(),
                driver: self.driver(&attempt)?,
                megabytes: plan.config.memory,
            };
            self.provers.entry(attempt.name()).or_insert(entry);
        }
        if let Some(toplevel) = Tool::find(&plan.config.coq.toplevel) {
            let entry = Entry {
                id: self.provers.len(),
                name: COQ.to_owned(),
                mode: String::new(),
                version: toplevel.version(&["--version"]).unwrap_or_else(|| "0".to_owned()),
                command: [&*plan.config.coq.toplevel, "-q", "-batch", "-l", "%f"].map(str::to_owned).to_vec(),
                driver: Driver::built_in(COQ).argument("."),
                megabytes: 0,
            };
            self.provers.entry(COQ.to_owned()).or_insert(entry);
        }
        Ok(())
    }

    /// A driver of the user's own is copied into the session.
    fn driver(&self, attempt: &Attempt) -> Result<String, Failure> {
        let Driver::File { text, .. } = &attempt.prover.driver else { return Ok(attempt.prover.driver.argument(".")) };
        let name = format!("./drivers/own-{}.drv", &attempt.prover.stamp[..8]);
        disk::write(&self.folder.join(&name), text)?;
        Ok(name)
    }

    fn add_program(&mut self, name: &str, examined: &Examined) -> Result<(), Failure> {
        let translation = &examined.translation;
        let whyml = translation.file(translation.units.iter().map(|unit| unit.module));
        let mut goals = Vec::new();
        for (unit, record) in translation.units.iter().zip(&examined.records) {
            let proof = match &record.whole {
                Some(proof) => self.automatic_proof(proof),
                None if record.parts.is_empty() => continue,
                None => Some(self.split(name, examined, unit, record)?),
            };
            goals.push(Goal { module: translation.modules[unit.module].name.clone(), name: unit.goal.clone(), proof });
        }
        self.add_file(&format!("{name}.mlw"), &whyml, goals)
    }

    fn add_errors(&mut self, report: &Report) -> Result<(), Failure> {
        let errors = errors::without_goal(report);
        if errors.is_empty() {
            drop(fs::remove_file(self.folder.join(errors::FILE)));
            return Ok(());
        }
        let goals =
            errors.iter().map(|error| Goal { module: error.module.clone(), name: error.goal.clone(), proof: None });
        self.add_file(errors::FILE, &errors::whyml(&errors), goals.collect())?;
        self.contents.errors = errors.into_iter().map(|error| error.message).collect();
        Ok(())
    }

    fn add_file(&mut self, file: &str, whyml: &str, goals: Vec<Goal>) -> Result<(), Failure> {
        self.contents.modules.insert(file.to_owned(), goals.iter().map(|goal| goal.module.clone()).collect());
        let theories = goals.into_iter().map(|Goal { module, name, proof }| {
            Element::new("theory", &[("name", &module)]).with([Element::new("goal", &[("name", &name)]).with(proof)])
        });
        let children = [Element::new("path", &[("name", file)])].into_iter().chain(theories);
        self.files.push(Element::new("file", &[("format", "whyml")]).with(children));
        disk::write(&self.folder.join(file), whyml)
    }

    fn split(&self, program: &str, examined: &Examined, unit: &Unit, record: &Record) -> Result<Element, Failure> {
        let module = &*examined.translation.modules[unit.module].name;
        let mut coq_tasks = Vec::new();
        if record.parts.iter().any(|part| part.coq_proof.is_some()) {
            let (whyml, driver) = (&examined.translation.file([unit.module]), &Driver::built_in(COQ));
            let limit = Duration::from_secs(150);
            let request = Request { whyml, modules: &[module], driver, split: true, as_replayed: true, limit };
            coq_tasks = self.why3.tasks(&request, &|| false)?.concat();
        }
        let mut goals = Vec::new();
        for (index, part) in record.parts.iter().enumerate() {
            let proof = match (&part.proof, coq_tasks.get(index)) {
                (Some(proof), _) => self.automatic_proof(proof),
                (None, Some(task)) => self.coq_proof(part, task, &format!("{program}_{module}_{index}.v"))?,
                (None, None) => None,
            };
            goals.push(Element::new("goal", &[("name", &format!("{}.{index}", unit.goal))]).with(proof));
        }
        Ok(Element::new("transf", &[("name", SPLIT)]).with(goals))
    }

    fn automatic_proof(&self, proof: &Proof) -> Option<Element> {
        let attempt = proof.mode.as_ref().map_or(proof.prover.clone(), |mode| format!("{}/{mode}", proof.prover));
        self.proof(&attempt, proof.seconds, None)
    }

    fn coq_proof(&self, part: &Part, task: &Path, file: &str) -> Result<Option<Element>, Failure> {
        let Some(proof) = &part.coq_proof else { return Ok(None) };
        let text = fs::read_to_string(task).ok().and_then(|task| goal::Goal::fill_task(&task, &proof.work));
        write_keeping_old(
            &self.folder.join(file),
            text.ok_or_else(|| Failure::error("Why3's output has no theorem"))?.as_bytes(),
        )?;
        Ok(self.proof(COQ, proof.seconds, Some(file)))
    }

    fn proof(&self, attempt: &str, seconds: f64, edited: Option<&str>) -> Option<Element> {
        let id = self.provers.get(attempt)?.id.to_string();
        let limit = (seconds * 10.0 + SPARE_SECONDS).round().to_string();
        let attributes =
            [("prover", &*id), ("timelimit", &limit)].into_iter().chain(edited.map(|file| ("edited", file)));
        let result = Element::new("result", &[("status", "valid"), ("time", &format!("{seconds:.2}"))]);
        Some(Element::new("proof", &attributes.collect::<Vec<_>>()).with([result]))
    }

    fn xml(&self) -> Vec<u8> {
        let provers = self.provers.values().map(|Entry { id, name, mode, version, megabytes, .. }| {
            let (id, seconds, megabytes) = (id.to_string(), SPARE_SECONDS.to_string(), megabytes.to_string());
            let identity = [("id", &*id), ("name", name), ("alternative", mode), ("version", version)];
            let limits = [("timelimit", &*seconds), ("steplimit", "0"), ("memlimit", &megabytes)];
            Element::new("prover", &[&identity[..], &limits].concat())
        });
        Element::new(ROOT, &[("shape_version", "6")]).with(provers.chain(self.files.clone())).document()
    }

    fn configuration(&self) -> String {
        let mut text = format!("# wy-why session, format {FORMAT}\n\n[main]\nmagic = 14\nrunning_provers_max = 2\n");
        for Entry { name, mode, version, command, driver, .. } in self.provers.values() {
            let words: Vec<_> = command
                .iter()
                .map(|word| if word == "%f" { word.clone() } else { shell::quote(word).to_string() })
                .collect();
            let fields = [
                ("name", name),
                ("alternative", mode),
                ("version", version),
                ("command", &words.join(" ")),
                ("driver", driver),
            ];
            text += "\n[prover]\n";
            text.extend(fields.iter().map(|(key, value)| format!("{key} = {}\n", quoted(value))));
            if name == COQ {
                text += "interactive = true\n";
            }
        }
        text
    }

    fn tools(&self) -> String {
        let versions: BTreeMap<_, _> = self.provers.values().map(|entry| (&entry.name, &entry.version)).collect();
        let why3 = format!("Why3 {}", self.why3.tool.version(&["--version"]).unwrap_or_default());
        versions.iter().fold(why3, |list, (name, version)| format!("{list}, {name} {version}"))
    }
}
