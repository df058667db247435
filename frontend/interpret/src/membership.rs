//! Whether a value belongs to a type.

use super::store::Step;
use super::{Breach, Fault, Frame, Machine, Outcome, Site, Stop, Value};
use wy_why_core::program::{Expr, ExprKind, TypeId};
use wy_why_core::source::Span;
use wy_why_core::types::{Name, RecordType, Type};

/// What the type variables in a type stand for.
#[derive(Clone, Copy)]
pub(super) struct Scope<'a> {
    pub parameters: &'a [Name],
    /// These have no variables.
    pub arguments: &'a [Type],
}

impl<'a> Scope<'a> {
    pub const CLOSED: Scope<'static> = Scope { parameters: &[], arguments: &[] };

    pub fn close(self, ty: &Type) -> Type {
        ty.substitute(self.parameters, self.arguments)
    }

    pub fn close_all(self, types: &[Type]) -> Vec<Type> {
        types.iter().map(|ty| self.close(ty)).collect()
    }

    pub fn argument(self, name: &Name) -> Option<&'a Type> {
        self.arguments.get(self.parameters.iter().position(|parameter| parameter == name)?)
    }
}

/// What a test makes of an invariant.
#[derive(Clone, Copy)]
enum Invariants {
    Evaluated,
    TakenAs(bool),
}

impl Invariants {
    /// Under a negation, the opposite guess is the one that lets more values pass.
    fn negated(self) -> Self {
        match self {
            Invariants::Evaluated => self,
            Invariants::TakenAs(holds) => Invariants::TakenAs(!holds),
        }
    }
}

/// One test of a value against a type.
struct Test<'p> {
    /// Blamed if a limit is reached.
    place: Span,
    invariants: Invariants,
    /// Why the last invariant to refuse a value did so.
    refusal: Option<Box<Fault<'p>>>,
}

impl<'p> Machine<'p> {
    /// A type without the names at its top.
    pub(super) fn unfolded(&self, mut ty: Type) -> Type {
        while let Type::Named(id, arguments) = &ty {
            ty = self.program.unfold(*id, arguments);
        }
        ty
    }

    pub(super) fn belongs(&mut self, value: &Value<'p>, ty: &Type, scope: Scope, place: Span) -> Outcome<'p, bool> {
        self.is_in(value, ty, scope, &mut Test { place, invariants: Invariants::Evaluated, refusal: None })
    }

    /// Whether the value could belong to the type, whatever the invariants say.
    pub(super) fn has_shape(&mut self, value: &Value<'p>, ty: &Type, place: Span) -> Outcome<'p, bool> {
        self.is_in(value, ty, Scope::CLOSED, &mut Test { place, invariants: Invariants::TakenAs(true), refusal: None })
    }

    /// Checks that a value, of which nothing is known, belongs to a type.
    pub(super) fn cast(&mut self, value: &Value<'p>, ty: &Type, scope: Scope, place: Span) -> Outcome<'p, ()> {
        let mut test = Test { place, invariants: Invariants::Evaluated, refusal: None };
        if self.is_in(value, ty, scope, &mut test)? {
            return Ok(());
        }
        let mut fault = test.refusal.unwrap_or_else(|| Fault::new(Breach::TypeInvariant, place));
        if fault.values.is_empty() {
            fault.values.push(("value".into(), value.clone()));
        }
        Err(fault.into())
    }

    /// Whether an expression is a variable of just this type, which was checked when it was stored and still holds.
    pub(super) fn vouches_for(&self, frame: &Frame, expr: &Expr, ty: &Type) -> bool {
        matches!(expr.kind, ExprKind::Local(local)
            if frame.header[local].ty == *ty && !self.constraints.is_untested(frame.header, local))
            && !self.constraints.may_lapse(ty, frame.scope())
    }

    /// Checks the invariants of a value that arrives where `ty` is declared.
    ///
    /// If the value was there before and only the part at `path` has changed, its other parts are checked again only
    /// if they may have lapsed.
    pub(super) fn admit(
        &mut self,
        value: &Value<'p>,
        ty: &Type,
        scope: Scope,
        path: &[Step<'p>],
        place: Span,
    ) -> Outcome<'p, ()> {
        if !self.constraints.are_in(ty, scope) {
            return Ok(());
        }
        let path = if self.constraints.may_lapse(ty, scope) { &[] } else { path };
        match (ty, value, path) {
            (Type::Named(id, arguments), _, [_, ..]) => {
                let (decl, arguments) = (&self.program[*id], scope.close_all(arguments));
                let inner = Scope { parameters: &decl.header.type_parameters, arguments: &arguments };
                self.admit(value, &decl.base, inner, path, place)?;
                self.check_invariants(value, *id, arguments, place)
            }
            (Type::Array(item), _, [Step::Index(key, _), rest @ ..]) => match value.item(key, place) {
                Ok(part) => self.admit(&part, item, scope, rest, place),
                // A later target of the same assignment has replaced the whole, and is checked in its turn.
                Err(_) => Ok(()),
            },
            (Type::Record(record), Value::Record(_), _) => {
                for (name, ty) in &record.fields {
                    let rest = match path {
                        [Step::Field(changed), ..] if *changed != name => continue,
                        _ => path.get(1..).unwrap_or_default(),
                    };
                    self.admit(value.field(name).ok_or(Stop::IllTyped(place))?, ty, scope, rest, place)?;
                }
                Ok(())
            }
            _ => self.cast(value, ty, scope, place),
        }
    }

    fn check_invariants(
        &mut self,
        value: &Value<'p>,
        id: TypeId,
        arguments: Vec<Type>,
        place: Span,
    ) -> Outcome<'p, ()> {
        let decl = &self.program[id];
        if decl.invariants.is_empty() {
            return Ok(());
        }
        let mut frame = Frame { is_invariant: true, ..Frame::new(&decl.header, arguments, 0) };
        frame.set(decl.subject, value.clone());
        decl.invariants.iter().try_for_each(|clause| self.check(&mut frame, clause, &Breach::TypeInvariant, place))
    }

    fn is_in(&mut self, value: &Value<'p>, ty: &Type, scope: Scope, test: &mut Test<'p>) -> Outcome<'p, bool> {
        self.is_in_untried(value, ty, scope, test, &mut Vec::new())
    }

    /// `refused` holds the declared types that this value is known to be outside, so that unions which name one
    /// type many times do not take exponential time.
    fn is_in_untried(
        &mut self,
        value: &Value<'p>,
        ty: &Type,
        scope: Scope,
        test: &mut Test<'p>,
        refused: &mut Vec<TypeId>,
    ) -> Outcome<'p, bool> {
        self.spend(1, test.place)?;
        match ty {
            Type::Named(id, _) if refused.contains(id) => Ok(false),
            Type::Named(id, arguments) => {
                let closed = scope.close_all(arguments);
                let is_in = self.deeper(test.place, |it| it.is_in_declared(value, *id, closed, test, refused))?;
                refused.extend((!is_in && arguments.is_empty()).then_some(*id));
                Ok(is_in)
            }
            Type::Union(members) => {
                for member in members.iter() {
                    if self.is_in_untried(value, member, scope, test, refused)? {
                        test.refusal = None;
                        return Ok(true);
                    }
                }
                Ok(false)
            }
            Type::Intersection(members) => self.are_in(members.iter().map(|member| (value, member)), scope, test),
            Type::Negation(inner) => {
                test.refusal = None;
                let mut inner_test = Test { place: test.place, invariants: test.invariants.negated(), refusal: None };
                Ok(!self.is_in(value, inner, scope, &mut inner_test)?)
            }
            Type::Variable(name) => {
                scope.argument(name).map_or(Ok(true), |ty| self.is_in(value, ty, Scope::CLOSED, test))
            }
            _ => self.is_in_structure(value, ty, scope, test),
        }
    }

    fn is_in_declared(
        &mut self,
        value: &Value<'p>,
        id: TypeId,
        arguments: Vec<Type>,
        test: &mut Test<'p>,
        refused: &mut Vec<TypeId>,
    ) -> Outcome<'p, bool> {
        let decl = &self.program[id];
        let scope = Scope { parameters: &decl.header.type_parameters, arguments: &arguments };
        if !self.is_in_untried(value, &decl.base, scope, test, refused)? {
            return Ok(false);
        }
        if let Invariants::TakenAs(holds) = test.invariants {
            return Ok(holds || decl.invariants.is_empty());
        }
        match self.check_invariants(value, id, arguments, test.place) {
            Ok(()) => Ok(true),
            // An invariant that is undefined refuses the value. A limit says nothing either way.
            Err(Stop::Fault(mut fault)) if fault.cause().breach != Breach::StackLimit => {
                if fault.is_sealed {
                    fault.sites.push(Site { breach: Breach::TypeInvariant, span: test.place, clause: None });
                }
                test.refusal = Some(fault);
                Ok(false)
            }
            Err(stop) => Err(stop),
        }
    }

    fn is_in_structure(
        &mut self,
        value: &Value<'p>,
        ty: &Type,
        scope: Scope,
        test: &mut Test<'p>,
    ) -> Outcome<'p, bool> {
        match (ty, value) {
            (Type::Any, _)
            | (Type::Null, Value::Null)
            | (Type::Bool, Value::Bool(_))
            | (Type::Byte, Value::Byte(_))
            | (Type::Int, Value::Int(_))
            | (Type::Real, Value::Real(_))
            | (Type::Char, Value::Char(_))
            | (Type::String, Value::String(_)) => Ok(true),
            (Type::Array(item), Value::Array(items)) => self.are_in(items.iter().map(|v| (v, &**item)), scope, test),
            (Type::Set(item), Value::Set(items)) => self.are_in(items.iter().map(|v| (v, &**item)), scope, test),
            (Type::Map(key, item), Value::Map(entries)) => {
                self.are_in(entries.iter().flat_map(|(k, v)| [(k, &**key), (v, &**item)]), scope, test)
            }
            (Type::Tuple(types), Value::Tuple(items)) if types.len() == items.len() => {
                self.are_in(items.iter().zip(types.iter()), scope, test)
            }
            (Type::Record(record), Value::Record(fields)) if has_fields(value, fields.len(), record) => {
                self.are_in(record.fields.iter().filter_map(|(name, ty)| Some((value.field(name)?, ty))), scope, test)
            }
            (Type::Reference(_), Value::Reference(cell)) => {
                Ok(self.program.is_subtype(&Type::Reference(self.heap.type_of(*cell).clone().into()), &scope.close(ty)))
            }
            (Type::Function(_), Value::Function(function)) => {
                Ok(self.program.is_subtype(&function.ty, &scope.close(ty)))
            }
            _ => Ok(false),
        }
    }

    fn are_in<'v>(
        &mut self,
        pairs: impl Iterator<Item = (&'v Value<'p>, &'v Type)>,
        scope: Scope,
        test: &mut Test<'p>,
    ) -> Outcome<'p, bool>
    where
        'p: 'v,
    {
        for (value, ty) in pairs {
            if !self.is_in(value, ty, scope, test)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

fn has_fields(value: &Value, count: usize, record: &RecordType) -> bool {
    (record.open || count == record.fields.len()) && record.fields.iter().all(|(name, _)| value.field(name).is_some())
}
