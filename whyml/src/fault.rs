//! What can go wrong in a Whiley program, and how the user is told that it may.

use wy_why_core::diagnostic::{Code, Diagnostic};
use wy_why_core::source::Span;

pub const UNSUPPORTED: Code = Code(750);
pub const MAY_NOT_TERMINATE: Code = Code(740);
pub const CONTRADICTION: Code = Code(801);
pub const TERMINATION_NOT_PROVED: Code = Code(802);

/// Names are those of the callee or of the type.
#[derive(Clone, Debug)]
pub enum Fault {
    Precondition(String),
    ArgumentType(String),
    UndefinedProperty(String),
    Postcondition,
    ResultType(String),
    MissingReturn,
    TypeInvariant(String),
    /// With the fault that evaluating it may meet, if that is the matter.
    InvariantOnEntry(Option<Box<Fault>>),
    InvariantAfterPass(Option<Box<Fault>>),
    Assertion,
    IndexBelowZero,
    IndexPastEnd,
    MissingKey,
    NegativeLength,
    BackwardRange,
    DivisionByZero,
    Fail,
    NegativeExponent,
    LoopMeasure,
    CallMeasure,
    Modifies,
    /// A guessed invariant, as Whiley.
    Inferred(String),
}

impl Fault {
    /// The code, and the word for it in a goal's id.
    pub fn identity(&self) -> (Code, &'static str) {
        use Fault::*;
        let (code, word) = match self {
            Precondition(_) | ArgumentType(_) | UndefinedProperty(_) => (716, "precondition"),
            Postcondition | ResultType(_) | MissingReturn => (717, "postcondition"),
            TypeInvariant(_) => (718, "type-invariant"),
            InvariantOnEntry(_) => (720, "invariant-entry"),
            InvariantAfterPass(_) => (721, "invariant-kept"),
            Inferred(_) => (721, "inferred"),
            Assertion => (722, "assertion"),
            IndexBelowZero => (724, "index-low"),
            IndexPastEnd | MissingKey => (725, "index-high"),
            NegativeLength => (726, "length"),
            BackwardRange => (727, "range"),
            DivisionByZero => (728, "divisor"),
            Fail => (729, "unreachable"),
            NegativeExponent => (730, "exponent"),
            LoopMeasure | CallMeasure => (740, "termination"),
            Modifies => (741, "modifies"),
        };
        (Code(code), word)
    }

    fn message(&self) -> String {
        use Fault::*;
        match self {
            Precondition(callee) => format!("precondition of `{callee}` may not hold"),
            ArgumentType(ty) => format!("precondition may not hold: an argument may not be a `{ty}`"),
            UndefinedProperty(name) => format!("`{name}` may not be defined on these arguments"),
            Postcondition => "postcondition may not hold".into(),
            ResultType(ty) => format!("postcondition may not hold: the result may not be a `{ty}`"),
            MissingReturn => "control may reach the end without a result".into(),
            TypeInvariant(ty) => format!("type invariant may not hold: the value may not be a `{ty}`"),
            InvariantOnEntry(None) => "loop invariant may not hold on entry".into(),
            InvariantAfterPass(None) => "loop invariant may not hold after a pass".into(),
            InvariantOnEntry(Some(inner)) => format!("loop invariant may not be defined on entry: {}", inner.message()),
            InvariantAfterPass(Some(inner)) => {
                format!("loop invariant may not be defined after a pass: {}", inner.message())
            }
            Inferred(clause) => format!("inferred invariant `{clause}` may not hold"),
            Assertion => "assertion may not hold".into(),
            IndexBelowZero => "index may be negative".into(),
            IndexPastEnd => "index may be past the end".into(),
            MissingKey => "the map may not have this key".into(),
            NegativeLength => "array length may be negative".into(),
            BackwardRange => "range may end before it starts".into(),
            DivisionByZero => "divisor may be zero".into(),
            Fail => "`fail` may be reached".into(),
            NegativeExponent => "exponent may be negative".into(),
            LoopMeasure => "loop may not terminate".into(),
            CallMeasure => "recursion may not terminate".into(),
            Modifies => "this may write outside the `modifies` clause".into(),
        }
    }

    pub fn diagnostic(&self, span: Span, clause: Option<Span>) -> Diagnostic {
        use Fault::*;
        let diagnostic = Diagnostic::new(self.identity().0, span, self.message());
        let role = match self {
            ArgumentType(_) | ResultType(_) | TypeInvariant(_) => "the type asks for this",
            LoopMeasure | CallMeasure => "this measure must fall, and stay at 0 or above",
            Modifies => "this method's `modifies` clause does not allow it",
            _ => "this clause",
        };
        match (clause, self) {
            (Some(clause), _) => diagnostic.with_related(clause, role),
            (None, LoopMeasure | CallMeasure) => diagnostic.with_note(STATE_A_MEASURE),
            (None, _) => diagnostic,
        }
    }
}

pub const STATE_A_MEASURE: &str =
    "if it does terminate, add `//@ decreases e`, where `e` falls each time and is never negative";

/// Who is at fault if a value lacks the type that it needs. The type of a parameter is part of the precondition, and
/// that of a result part of the postcondition.
#[derive(Clone, Copy)]
pub struct Blame {
    pub span: Span,
    fault: fn(String) -> Fault,
}

impl Blame {
    pub fn value(span: Span) -> Blame {
        Blame { span, fault: Fault::TypeInvariant }
    }

    pub fn argument(call: Span) -> Blame {
        Blame { span: call, fault: Fault::ArgumentType }
    }

    pub fn result(exit: Span) -> Blame {
        Blame { span: exit, fault: Fault::ResultType }
    }

    pub fn fault(&self, ty: String) -> Fault {
        (self.fault)(ty)
    }
}
