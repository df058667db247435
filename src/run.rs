//! The interpreter, with every contract checked.

use std::cell::RefCell;

use frontend::core::{CallableId, CallableKind, Program};
use frontend::diagnostic::{Code, Diagnostic};
use frontend::interpret::{Call, Limits, Machine, Stop, UNLIMITED};
use frontend::source::{FileId, Origin, Sources, Span};
use frontend::stack;
use frontend::types::Type;

use crate::base::failure::{Failure, Status};
use crate::base::text::count;
use crate::load::project::load;
use crate::refute::snippet::{Snippet, View, outside_arguments};
use crate::report::content::{Remark, Report};
use crate::report::place::Place;
use crate::settings::Input;

const LIMITS: Limits = Limits { steps: UNLIMITED, calls: 50_000, stack_bytes: 512 << 20 };
/// Some values, such as the result, are dropped by recursion, and no check can make room on the way.
const STACK_FOR_VALUES: usize = 256 << 20;

/// How many calls a trace shows at each of its ends.
const TRACE_ENDS: usize = 8;

/// What to run.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Start<'a> {
    /// A function or method, as `main::test`. If none is named, the program's `main` method, else its `test` method.
    Entry(Option<&'a str>),
    /// Statements, in the scope of a module. It need not be named if there is only one.
    Statements { code: &'a str, module: Option<&'a str> },
}

/// Takes what a program prints, as it does.
pub type Sink<'a> = &'a dyn Fn(&str);

/// Runs the program. It needs no prover. With no sink, what the program prints is the report's `output`.
pub fn run(input: &Input, start: Start, sink: Option<Sink>) -> Result<Report, Failure> {
    stack::with_further(STACK_FOR_VALUES, || {
        let options = input.reading.options();
        let mut report = Report::new(Status::Ok);
        let mut programs = Vec::new();
        for project in load(input)? {
            match frontend::compile(project.sources, options) {
                Ok(program) => programs.push(program),
                Err(rejection) => report.reject(&rejection),
            }
        }
        match start {
            _ if report.status != Status::Ok => {}
            Start::Statements { code, module } => {
                let (program, host) = find_module(&programs, module)?;
                match Snippet::compile(program, host, code, options) {
                    Ok(Snippet { program, method, view }) => {
                        Run { program: &program, view: Some(&view) }.call(method, sink, &mut report);
                    }
                    Err(rejection) => report.reject(&rejection),
                }
            }
            Start::Entry(name) => {
                let (program, entry) = find_entry(&programs, name)?;
                Run { program, view: None }.call(entry, sink, &mut report);
            }
        }
        Ok(report)
    })
}

fn find_module<'a>(programs: &'a [Program], name: Option<&str>) -> Result<(&'a Program, FileId), Failure> {
    let files = programs.iter().flat_map(|program| program.sources.iter().map(move |(id, file)| (program, id, file)));
    let found: Vec<_> = files
        .filter(|(.., file)| name.map_or(file.origin == Origin::User, |name| file.module.join("::") == name))
        .collect();
    match (&found[..], name) {
        ([(program, id, _)], _) => Ok((program, *id)),
        ([], Some(name)) => Err(Failure::invalid(format!("there is no module `{name}`"))),
        (_, Some(name)) => Err(Failure::invalid(format!("several packages have a module `{name}`; name just one"))),
        (_, None) => Err(Failure::invalid("there are several modules; say with --module where --eval runs")),
    }
}

fn find_entry<'a>(programs: &'a [Program], name: Option<&str>) -> Result<(&'a Program, CallableId), Failure> {
    let all = || programs.iter().flat_map(|program| program.callable_ids().map(move |id| (program, id)));
    let users_method = |name: &str| -> Vec<_> {
        let is_it = |(program, id): &(&Program, CallableId)| {
            let callable = &program[*id];
            *callable.header.name == *name
                && callable.kind == CallableKind::Method
                && program.origin(&callable.header) == Origin::User
        };
        all().filter(is_it).collect()
    };
    let named = match name {
        Some(name) => all().filter(|(program, id)| program.qualified_name(&program[*id].header) == name).collect(),
        None => Some(users_method("main")).filter(|found| !found.is_empty()).unwrap_or_else(|| users_method("test")),
    };
    let mut runnable: Vec<_> = named.iter().filter(|(program, id)| outside_arguments(program, *id).is_some()).collect();
    if runnable.iter().any(|(program, id)| program[*id].parameters.is_empty()) {
        runnable.retain(|(program, id)| program[*id].parameters.is_empty());
    }
    let name_of =
        |(program, id): &(&Program, CallableId)| format!("`{}`", program.qualified_name(&program[*id].header));
    let failure = match (&runnable[..], named.first(), name) {
        ([only], ..) => return Ok(**only),
        ([first, second, ..], ..) => format!("both {} and {} could be run", name_of(first), name_of(second)),
        ([], Some(first), _) => format!("{} needs arguments", name_of(first)),
        ([], None, Some(name)) => format!("there is no function or method `{name}`"),
        ([], None, None) => "the program has no `main` or `test` method".to_owned(),
    };
    Err(Failure::invalid(failure)
        .with_note("say what to run with --entry MODULE::NAME, or --module MODULE --eval 'f(1)'"))
}

struct Run<'a> {
    program: &'a Program,
    view: Option<&'a View>,
}

impl Run<'_> {
    fn call(&self, entry: CallableId, sink: Option<Sink>, report: &mut Report) {
        let output = RefCell::new(String::new());
        let print = |text: &str| sink.map_or_else(|| output.borrow_mut().push_str(text), |sink| sink(text));
        let arguments = outside_arguments(self.program, entry).unwrap_or_default();
        match Machine::new(self.program, LIMITS, print).call(entry, Vec::new(), arguments) {
            Ok(value) if self.program[entry].result_type != Type::Void => print(&format!("{value:#}\n")),
            Ok(_) => {}
            Err(stop) => self.report(stop, report),
        }
        report.output = Some(output.take());
    }

    fn sources(&self) -> &Sources {
        self.view.map_or(&self.program.sources, |view| &view.sources)
    }

    fn span(&self, span: Span) -> Span {
        self.view.map_or(span, |view| view.span(span))
    }

    fn report(&self, stop: Stop, report: &mut Report) {
        let (place, cause) = match stop {
            Stop::Fault(fault) => return self.report_fault(fault.diagnostic(), &fault.trace, report),
            Stop::Throw(thrown) => {
                let message = format!("nothing catches the exception {}", thrown.0.abridged());
                return self.report_fault(Diagnostic::new(Code(712), thrown.1, message), &[], report);
            }
            Stop::Native(place) => (place, "this declaration is `native`, so wy-why has no body to run"),
            Stop::TooLarge(place) | Stop::OutOfSteps(place) => {
                (place, "this value is larger than the interpreter's limit")
            }
            Stop::IllTyped(place) => {
                (place, "a value here is not of its type, which is a fault in wy-why; please report it")
            }
        };
        report.worsen(Status::Error);
        report.add_uncoded(self.sources(), self.span(place), cause);
    }

    fn report_fault(&self, mut diagnostic: Diagnostic, calls: &[Call], report: &mut Report) {
        if let Some(view) = self.view {
            diagnostic = view.diagnostic(diagnostic);
        }
        let hidden = TRACE_ENDS..calls.len().saturating_sub(TRACE_ENDS);
        if !hidden.is_empty() {
            diagnostic.notes.push(format!("the trace leaves out {} in its middle", count(hidden.len(), "call")));
        }
        let shown = calls.iter().enumerate().filter(|(index, _)| !hidden.contains(index));
        let trace = shown.filter_map(|(_, call)| {
            let name =
                call.callee.map_or("a lambda".to_owned(), |id| self.program.qualified_name(&self.program[id].header));
            Some(Remark {
                place: Place::new(self.sources(), self.span(call.from?)),
                message: format!("{name}, called"),
            })
        });
        report.worsen(Status::Failed);
        report.add(self.sources(), &diagnostic).trace = trace.collect();
    }
}
