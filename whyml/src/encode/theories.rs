//! The symbols of the theories that are written by hand, in `theories/whiley`, and of Why3's own.

use super::Encoder;
use crate::syntax::{Decl, Instance, Library, Symbol, Term, TermKind};

macro_rules! known {
    ($($theory:literal { $($variant:ident = $name:literal),* })*) => {
        #[derive(Clone, Copy, Debug)]
        pub enum Known { $($($variant,)*)* }

        const KNOWN: &[(&str, &str)] = &[$($(($theory, $name),)*)*];
    };
}

known! {
    "whiley.control.Control" { Return = "Return", Break = "Break", Continue = "Continue", Throw = "Throw", Holds = "holds" }
    "whiley.control.Fuel" { Fuel = "fuel", Empty = "Empty", More = "More", More16 = "more16", Depth = "depth" }
    "whiley.byte.Byte" {
        ByteSort = "byte", Byte = "Byte", ByteNot = "byte_not", ByteAnd = "byte_and", ByteOr = "byte_or", ByteXor = "byte_xor"
    }
    "whiley.byte.Shift" { ByteLeft = "byte_left", ByteRight = "byte_right" }
    "whiley.integer.Division" { Quotient = "quotient", Remainder = "remainder" }
    "whiley.integer.Product" { Times = "times" }
    "whiley.integer.UnknownDivisor" { Divided = "divided", Modulo = "modulo" }
    "whiley.integer.Power" { Power = "power" }
    "whiley.rational.Parts" { Numerator = "numerator", Denominator = "denominator", IsRational = "is_rational" }
    "real.FromInt" { FromInt = "from_int" }
    "whiley.value.Value" { Value = "value", Kind = "kind" }
    "whiley.value.Fields" {
        IsRecordKind = "is_record_kind", KindHasField = "kind_has_field", Field = "field", WithField = "with_field"
    }
    "whiley.value.Equal" { SameValue = "same_value" }
    "whiley.value.Closure" { Closure = "closure", Yields = "yields", Apply = "apply" }
}

/// Declared by the theories for their own use.
const INTERNAL: [&str; 3] = ["more4", "byte_bit", "byte_from"];

pub fn reserve_names(library: &mut Library) {
    KNOWN.iter().map(|(_, name)| *name).chain(INTERNAL).for_each(|name| library.reserve(name));
}

impl Encoder<'_> {
    pub fn known(&mut self, symbol: Known) -> Symbol {
        let (theory, name) = KNOWN[symbol as usize];
        self.library.theory_symbol(theory, name)
    }

    pub fn apply_known<const N: usize>(&mut self, symbol: Known, arguments: [&Term; N]) -> Term {
        self.known(symbol).apply(arguments.map(Term::clone))
    }

    /// An operator on reals, given as it is written for integers.
    pub fn real_infix(&mut self, left: &Term, operator: &str, right: &Term) -> Term {
        let operator = self.library.theory_symbol("real.RealInfix", &format!("{operator}."));
        TermKind::Infix(operator, left.clone(), right.clone()).into()
    }

    /// States a theory's axioms of our symbols, beside `about`.
    pub(super) fn clone_theory(&mut self, about: &Symbol, theory: &str, instances: Vec<Instance>) {
        let name = format!("{}_{}", theory.rsplit('.').next().unwrap_or(theory), about.name);
        self.library.add_beside(about, Decl::Clone { theory: format!("whiley.{theory}"), name, instances });
    }
}

pub(super) fn instance(keyword: &'static str, name: &'static str, symbol: &Symbol) -> Instance {
    Instance { keyword, name, symbol: symbol.clone() }
}
