//! Why a formula may be taken as true without a proof of its own.
//!
//! Neither an `assume` nor an axiom can be built without one of these reasons, and each is printed beside its formula.
//! `docs/soundness.md` argues them one by one, and a test holds it to this list.

use wy_why_core::diagnostic::Code;

use crate::AssumptionKind;

/// What makes the facts of one reason true.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Payment {
    /// The obligations that prove them. With none, they hold of every run by the way in which it is encoded.
    pub obligations: &'static [Code],
    /// What is listed where those obligations are not proved.
    pub assumptions: &'static [AssumptionKind],
}

macro_rules! reasons {
    ($($(#[$doc:meta])* $reason:ident = $word:literal, [$($code:literal),*], [$($kind:ident),*];)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum Reason { $($(#[$doc])* $reason),* }

        impl Reason {
            pub const ALL: &[Reason] = &[$(Reason::$reason),*];

            /// Its name in WhyML comments and in the manual.
            pub fn word(self) -> &'static str {
                match self { $(Reason::$reason => $word),* }
            }

            pub fn payment(self) -> Payment {
                match self {
                    $(Reason::$reason => Payment {
                        obligations: &[$(Code($code)),*],
                        assumptions: &[$(AssumptionKind::$kind),*],
                    }),*
                }
            }
        }
    };
}

reasons! {
    /// The parameters' types and the precondition, in the declaration's own proof.
    Precondition = "precondition", [716, 718], [];
    /// That a property's `where` clauses are defined, in the proof of its postcondition.
    DefinedAtUse = "defined at each use", [716], [];
    /// What a call that returned promises, and the type of what it throws.
    Promise = "promise", [717, 718], [Native, Unsafe, Library];
    /// That a call leaves a part of the state alone.
    Frame = "frame", [741], [Native, Unsafe, Library];
    /// The type of a variable, a cell or a static, if it does not depend on the state.
    Stored = "stored", [718], [Native, Unsafe, Library];
    /// What the check just before has shown, in other words.
    Checked = "checked", [716, 717, 718, 720, 721, 722], [];
    /// A lemma's statement, or a function's own promise, on smaller arguments.
    Induction = "induction", [717], [];
    /// That the promises of a circle of declarations hold, in a proof outside it.
    Circle = "circle", [717, 718, 740], [Native, Unsafe, Library, Termination];
    /// The user's own `assume`.
    Assumed = "assumed", [], [Assume];
    /// That an evaluation which the run has just made returned.
    Returned = "returned", [], [];
    /// A recursive definition's equation, for an evaluation that returned, and what follows by induction on its length.
    Unfolding = "unfolding", [], [];
    /// That equal arguments, in states that agree on what is read, give equal results.
    Determinism = "determinism", [], [];
    /// What the front end's types say of a value.
    Typed = "typed", [], [];
    /// That references name cells that exist, and a new cell's first value.
    Allocation = "allocation", [], [];
    /// The range of a `for` loop, and how far an `if` that only adds numerals can move a variable.
    Counting = "counting", [], [];
    /// How often recursive definitions unfold in this proof.
    Fuel = "fuel", [], [];
    /// A check taken as passed, in a module on which no verdict rests.
    Probe = "probe", [], [];
    /// A definition that does not lead back to itself.
    Definition = "definition", [], [];
    /// A definition that recurs on smaller values, and the heights of values.
    Finite = "finite", [], [];
    /// A definition that is monotone in itself, and so has a solution.
    Monotone = "monotone", [], [];
    /// Equal contents are equal values.
    Extensionality = "extensionality", [], [];
    /// A literal, a conversion, a comprehension or a boxed record, item by item.
    Contents = "contents", [], [];
    /// The axioms of a theory in `theories/whiley`, of our own symbols.
    Theory = "theory", [], [];
}
