//! The ways in which a run stops early.

use super::{Integer, Value};
use wy_why_core::diagnostic::{Code, Diagnostic, Related};
use wy_why_core::program::CallableId;
use wy_why_core::source::Span;
use wy_why_core::types::Name;

#[derive(Debug)]
pub enum Stop<'p> {
    /// The program is wrong.
    Fault(Box<Fault<'p>>),
    /// An exception on its way to a handler, with the place that threw it.
    Throw(Box<(Value<'p>, Span)>),
    /// A `native` declaration has no body to run.
    Native(Span),
    OutOfSteps(Span),
    /// A value would pass the limit on size.
    TooLarge(Span),
    /// An operand is of a kind that its type rules out, which is a fault in wy-why.
    IllTyped(Span),
}

/// What a program did wrong.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Breach {
    Precondition,
    Postcondition,
    TypeInvariant,
    LoopEntry,
    LoopPass,
    Assertion,
    Assumption,
    NegativeIndex(Integer),
    IndexPastEnd { index: Integer, length: usize },
    MissingKey,
    NegativeLength(Integer),
    BackwardRange(Integer, Integer),
    DivisionByZero,
    Fail,
    StackLimit,
    NegativeExponent(Integer),
    ForbiddenWrite,
}

impl Breach {
    /// The code that a run reports, and that of the obligation that rules it out, if there is one.
    pub fn codes(&self) -> (Code, Option<Code>) {
        let (run, proof) = match self {
            Breach::Precondition => (700, Some(716)),
            Breach::Postcondition => (701, Some(717)),
            Breach::TypeInvariant => (702, Some(718)),
            Breach::LoopEntry => (703, Some(720)),
            Breach::LoopPass => (704, Some(721)),
            Breach::Assertion => (705, Some(722)),
            Breach::Assumption => (706, None),
            Breach::NegativeIndex(_) => (707, Some(724)),
            Breach::IndexPastEnd { .. } | Breach::MissingKey => (708, Some(725)),
            Breach::NegativeLength(_) => (709, Some(726)),
            Breach::BackwardRange(..) => (710, Some(727)),
            Breach::DivisionByZero => (711, Some(728)),
            Breach::Fail => (712, Some(729)),
            Breach::StackLimit => (712, None),
            Breach::NegativeExponent(_) => (713, Some(730)),
            Breach::ForbiddenWrite => (741, Some(741)),
        };
        (Code(run), proof.map(Code))
    }

    pub fn message(&self) -> String {
        match self {
            Breach::Precondition => "precondition does not hold".to_owned(),
            Breach::Postcondition => "postcondition does not hold".to_owned(),
            Breach::TypeInvariant => "type invariant does not hold".to_owned(),
            Breach::LoopEntry => "loop invariant does not hold on entry".to_owned(),
            Breach::LoopPass => "loop invariant does not hold after a pass".to_owned(),
            Breach::Assertion => "assertion does not hold".to_owned(),
            Breach::Assumption => "assumption does not hold".to_owned(),
            Breach::NegativeIndex(index) => format!("index {index} is below 0"),
            Breach::IndexPastEnd { index, length } => format!("index {index} is past the end: the length is {length}"),
            Breach::MissingKey => "the map has no such key".to_owned(),
            Breach::NegativeLength(length) => format!("array length {length} is negative"),
            Breach::BackwardRange(start, end) => format!("range {start}..{end} ends before it starts"),
            Breach::DivisionByZero => "division by zero".to_owned(),
            Breach::Fail => "`fail` is reached".to_owned(),
            Breach::StackLimit => "calls nest deeper than the stack limit".to_owned(),
            Breach::NegativeExponent(exponent) => format!("exponent {exponent} is negative"),
            Breach::ForbiddenWrite => "write is outside the `modifies` clause".to_owned(),
        }
    }
}

/// A check that did not pass, placed as `verify` would place it.
#[derive(Clone, Debug)]
pub struct Site {
    pub breach: Breach,
    pub span: Span,
    /// The part of a contract or an invariant that was being checked.
    pub clause: Option<Span>,
}

/// A call that was under way.
#[derive(Clone, Copy, Debug)]
pub struct Call {
    /// Absent for a lambda.
    pub callee: Option<CallableId>,
    /// Absent for the call from outside the program.
    pub from: Option<Span>,
}

#[derive(Clone, Debug)]
pub struct Fault<'p> {
    /// What went wrong, then each check that it left undefined, such as the precondition that holds a bad index.
    pub sites: Vec<Site>,
    /// The values that explain it.
    pub values: Vec<(Name, Value<'p>)>,
    /// Innermost first.
    pub trace: Vec<Call>,
    /// Set on leaving a body that callers do not see, and so cannot be blamed for.
    pub(super) is_sealed: bool,
}

impl<'p> Fault<'p> {
    pub(super) fn new(breach: Breach, span: Span) -> Box<Self> {
        let sites = vec![Site { breach, span, clause: None }];
        Box::new(Fault { sites, values: Vec::new(), trace: Vec::new(), is_sealed: false })
    }

    pub fn cause(&self) -> &Site {
        &self.sites[0]
    }

    /// The values, as `x = 1, xs = [2]`.
    pub fn state(&self) -> Option<String> {
        let values = self.values.iter().map(|(name, value)| format!("{name} = {}", value.abridged()));
        Some(values.collect::<Vec<_>>().join(", ")).filter(|state| !state.is_empty())
    }

    /// The error that a run reports. Like the Whiley interpreter's, it puts a broken postcondition at the call.
    pub fn diagnostic(&self) -> Diagnostic {
        let Site { breach, span, clause } = self.cause();
        let call = self.trace.first().and_then(|call| call.from);
        let place = call.filter(|_| *breach == Breach::Postcondition).unwrap_or(*span);
        let mut diagnostic = Diagnostic::new(breach.codes().0, place, breach.message());
        diagnostic.label = self.state();
        let mut relate = |span: Span, message: &str| {
            if span != place {
                diagnostic.related.push(Related { span, message: message.to_owned() });
            }
        };
        clause.iter().for_each(|clause| relate(*clause, "this clause"));
        relate(*span, "it returns here");
        self.sites[1..].last().iter().for_each(|site| relate(site.span, "while checking this"));
        diagnostic
    }
}

impl<'p> From<Box<Fault<'p>>> for Stop<'p> {
    fn from(fault: Box<Fault<'p>>) -> Self {
        Stop::Fault(fault)
    }
}

impl Stop<'_> {
    /// Notes that a fault has ended a call.
    pub(super) fn leaving(mut self, call: Call) -> Self {
        if let Stop::Fault(fault) = &mut self {
            fault.trace.push(call);
        }
        self
    }

    /// Notes that a fault has left a body whose users are not to blame for it.
    pub(super) fn sealed(mut self) -> Self {
        if let Stop::Fault(fault) = &mut self {
            fault.is_sealed = true;
        }
        self
    }

    /// Notes that a fault arose while a check was being evaluated.
    pub(super) fn during(mut self, site: Site) -> Self {
        if let Stop::Fault(fault) = &mut self
            && !fault.is_sealed
            && fault.cause().breach != Breach::StackLimit
        {
            fault.sites.push(site);
        }
        self
    }
}
