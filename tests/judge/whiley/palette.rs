//! The few types that one program is made of. Each feature adds a layer around the types before it.

use super::features::Feature::{self, *};
use super::signatures::Kind;
use super::types::{Ty, TypeDeclaration};
use super::{Generator, Horizon};

const LAYERS: &[Feature] = &[
    Array,
    Record,
    OpenRecord,
    Tuple,
    Union,
    Reference,
    RecursiveType,
    LinkedCells,
    Constrained,
    HeapInvariant,
    StaticInvariant,
    CallInvariant,
    FunctionValue,
    MethodValue,
    GenericType,
    Set,
    Map,
    Negation,
];
/// The features that wrap a type without declaring anything.
const WRAPPERS: &[Feature] =
    &[Array, Record, Tuple, Union, Reference, Reference, FunctionValue, FunctionValue, MethodValue, Set, Map];
const LARGEST: usize = 11;

impl Generator {
    pub(super) fn mix_palette(&mut self) {
        let scalars = [(Byte, Ty::Byte), (Real, Ty::Real), (Text, Ty::Text), (Text, Ty::Char), (Negation, Ty::Any)];
        self.palette = vec![Ty::Int];
        self.palette.extend(Vec::from_iter(scalars.into_iter().filter(|it| self.has(it.0)).map(|it| it.1)));
        if self.has(Static) {
            self.declare_static(Ty::Int, false);
        }
        if self.has(Constrained) {
            (0..1 + u32::from(self.wants(Lambda, 70))).for_each(|_| self.constrain(Ty::Int, Constrained));
        }
        let mut layers: Vec<Feature> = LAYERS.iter().copied().filter(|&layer| self.has(layer)).collect();
        self.rng.shuffle(&mut layers);
        // An invariant tells most when other layers are around it.
        let lowest = |layer: &Feature| matches!(layer, HeapInvariant | StaticInvariant | CallInvariant);
        if self.chance(60) {
            layers.sort_by_key(|layer| !lowest(layer));
        }
        // A union tells most when its alternatives have something to differ in.
        if self.chance(60) {
            layers.sort_by_key(|&layer| matches!(layer, Union));
        }
        layers.extend(self.pick(&layers));
        for layer in layers {
            self.add_layer(layer);
        }
        for _ in 0..self.rng.u32(1..=2) + self.with(Cast, 2) {
            let ty = self.recent_type();
            let relative = self.relative(&ty);
            self.offer(relative);
        }
    }

    pub(super) fn offer(&mut self, ty: Ty) {
        if !self.palette.contains(&ty) && ty.size() <= LARGEST && ty != Ty::Null {
            self.palette.push(ty);
        }
    }

    /// A type of the palette, more likely a late one.
    pub(super) fn recent_type(&mut self) -> Ty {
        let count = self.palette.len();
        let index = if self.chance(35) { count - 1 } else { self.rng.usize(..count).max(self.rng.usize(..count)) };
        self.palette[index].clone()
    }

    fn small_type(&mut self) -> Ty {
        let small: Vec<Ty> = self.palette.iter().filter(|ty| ty.size() <= 2).cloned().collect();
        let is_plain = self.chance(25);
        self.pick(&small).filter(|_| !is_plain).unwrap_or(Ty::Int)
    }

    /// A type for the code at hand.
    pub(super) fn some_type(&mut self) -> Ty {
        match self.rng.u8(..10) {
            0..3 if self.context.is_generic => self.wrapped_or_not(Ty::Variable),
            0 => Ty::Bool,
            _ => {
                let count = self.context.horizon.palette.max(1);
                self.palette[self.rng.usize(..count).max(self.rng.usize(..count))].clone()
            }
        }
    }

    fn add_layer(&mut self, layer: Feature) {
        let inner = if self.chance(85) { self.recent_type() } else { Ty::Int };
        let next = Ty::Named(self.types.len(), None);
        match layer {
            Constrained | CallInvariant => self.constrain(inner, layer),
            StaticInvariant => {
                let base = if self.chance(60) { Ty::Int } else { inner };
                self.declare_callable(Kind::Property, vec![Ty::Int], Some(Ty::Bool)).reads_state = true;
                self.constrain(base, layer);
            }
            HeapInvariant => {
                let is_deep = self.holds(&inner, |ty| matches!(ty, Ty::Reference(_)));
                let cell = if self.chance(50) { Ty::Int } else { inner.clone() };
                self.constrain(if is_deep { inner } else { Ty::Reference(cell.into()) }, layer);
            }
            RecursiveType => {
                let base = match self.rng.u8(..4) {
                    0 if self.has(FunctionValue) => Ty::function(false, vec![next], Some(Ty::Int)),
                    1 if self.has(FunctionValue) => Ty::function(false, vec![next], Some(inner)),
                    0 | 1 => Ty::union(&[Ty::Int, Ty::Array(next.into())]),
                    _ => Ty::union(&[Ty::Null, Ty::record(&[next, inner])]),
                };
                let invariant = self.wants(Constrained, 30).then_some(Constrained);
                self.declare_type(base, invariant);
            }
            LinkedCells => {
                let (link, data) = (Ty::Reference(next.into()), self.small_type());
                let invariant = self.wants(HeapInvariant, 80).then_some(HeapInvariant);
                self.declare_type(Ty::record(&[Ty::union(&[Ty::Null, link.clone()]), data]), invariant);
                self.offer(link);
            }
            GenericType => {
                let base = self.wrap(Ty::Variable).unwrap_or(Ty::record(&[Ty::Variable, Ty::Int]));
                let invariant = self.wants(Constrained, 50).then_some(Constrained);
                self.declare_type(base, invariant);
                self.palette.pop();
                self.offer(Ty::Named(self.types.len() - 1, Some(inner.into())));
            }
            OpenRecord => self.add_open_record(inner),
            Negation => self.offer(Ty::Not(inner.into())),
            _ => {
                let ty = self.wrap_in(layer, inner);
                if self.chance(15) { self.declare_type(ty, None) } else { self.offer(ty) }
            }
        }
    }

    /// A closed record, and the views of it and of its cell that leave a field out.
    fn add_open_record(&mut self, hidden: Ty) {
        let shown = self.small_type();
        let open = Ty::Record { fields: [shown.clone()].into(), is_open: true };
        let closed = Ty::record(&[shown, hidden]);
        let other = self.relative(&closed);
        let either = self.has(Union).then(|| Ty::union(&[open.clone(), other]));
        for ty in [closed, open].into_iter().chain(either) {
            let ty = if self.wants(Reference, 85) { Ty::Reference(ty.into()) } else { ty };
            self.offer(ty);
        }
    }

    pub(super) fn wrapped_or_not(&mut self, ty: Ty) -> Ty {
        let is_wrapped = self.chance(60);
        self.wrap(ty.clone()).filter(|_| is_wrapped).unwrap_or(ty)
    }

    pub(super) fn wrap(&mut self, inner: Ty) -> Option<Ty> {
        let wrappers: Vec<Feature> = WRAPPERS.iter().copied().filter(|&wrapper| self.has(wrapper)).collect();
        self.pick(&wrappers).map(|wrapper| self.wrap_in(wrapper, inner))
    }

    pub(super) fn wrap_in(&mut self, wrapper: Feature, inner: Ty) -> Ty {
        let other = self.small_type();
        let mut pair = [inner.clone(), other.clone()];
        self.rng.shuffle(&mut pair);
        match wrapper {
            Array => Ty::Array(inner.into()),
            Set => Ty::Set(inner.into()),
            Map => Ty::Map(pair[0].clone().into(), pair[1].clone().into()),
            Reference => Ty::Reference(inner.into()),
            Tuple => Ty::Tuple(pair.into()),
            Record if self.chance(25) => Ty::record(&[inner]),
            Record => Ty::record(&pair),
            Union => {
                let constrained: Vec<Ty> =
                    self.palette.iter().filter(|ty| matches!(ty, Ty::Named(..))).cloned().collect();
                let other = self.pick(&constrained).filter(|_| self.chance(40));
                self.union_with(inner.clone(), other.map_or(pair, |other| [inner, other]))
            }
            _ => {
                let is_method = wrapper == MethodValue;
                match self.rng.u8(..8) {
                    0 => Ty::function(is_method, Vec::new(), Some(inner)),
                    1 if is_method => Ty::function(true, pair[..self.rng.usize(1..=2)].to_vec(), None),
                    1 => Ty::function(false, vec![inner], Some(Ty::Bool)),
                    2 | 3 => Ty::function(is_method, vec![inner], Some(other)),
                    4 | 5 => Ty::function(is_method, vec![other], Some(Ty::Int)),
                    _ => Ty::function(is_method, vec![other], Some(inner)),
                }
            }
        }
    }

    /// Alternatives that differ only deep inside are the hardest to tell apart.
    fn union_with(&mut self, inner: Ty, pair: [Ty; 2]) -> Ty {
        if self.chance(if inner == Ty::Variable { 15 } else { 30 }) {
            let other = self.pick(&[Ty::Null, Ty::Null, Ty::Bool, pair[0].clone()]).unwrap_or(Ty::Null);
            return Ty::union(&[inner, other]);
        }
        let is_compound = inner.parts().len() > 1;
        let first = match self.rng.u8(..8) {
            0..5 if is_compound => inner,
            0 => Ty::Array(inner.into()),
            1 if self.has(Tuple) => Ty::Tuple(pair.into()),
            2 => Ty::record(&[inner]),
            _ => Ty::record(&pair),
        };
        let second = first.map(&mut |part| if self.chance(85) { self.variation(part) } else { part.clone() });
        let third = if self.chance(55) { Ty::Null } else { first.clone() };
        Ty::union(&[first, second, third])
    }

    /// A type that differs from this one in an invariant or in a kind.
    fn variation(&mut self, ty: &Ty) -> Ty {
        match ty {
            Ty::Int if self.chance(65) => Ty::Bool,
            Ty::Bool | Ty::Variable => Ty::Int,
            Ty::Named(..) if self.chance(80) => self.shape(ty),
            Ty::Reference(cell) => Ty::Reference(self.variation(cell).into()),
            _ => self.relative(ty),
        }
    }

    /// A type that shares values with this one: one of its parts is a little wider or narrower.
    pub(super) fn relative(&mut self, ty: &Ty) -> Ty {
        let count = ty.parts().len();
        if count > 0 && self.chance(75) {
            let mut before = self.rng.usize(..count) as isize;
            return ty.map(&mut |part| {
                before -= 1;
                if before == -1 { self.relative(part) } else { part.clone() }
            });
        }
        let is_narrower = |named: &&Ty| matches!(named, Ty::Named(..)) && *named != ty && self.fits(named, ty);
        let visible = self.palette.iter().take(self.context.horizon.palette.wrapping_sub(1).saturating_add(1));
        let mut options: Vec<Ty> = visible.filter(is_narrower).cloned().collect();
        match ty {
            Ty::Named(..) => options.push(self.shape(ty)),
            Ty::Union(alternatives) => options.extend(alternatives.iter().cloned()),
            Ty::Record { fields, is_open: false } if self.has(OpenRecord) => {
                options.push(Ty::Record { fields: fields[..1].into(), is_open: true });
            }
            _ => {}
        }
        if self.has(Union) {
            options.push(Ty::union(&[ty.clone(), if self.chance(50) { Ty::Null } else { Ty::Bool }]));
        }
        self.pick(&options).unwrap_or(ty.clone())
    }

    fn constrain(&mut self, base: Ty, invariant: Feature) {
        if invariant == CallInvariant {
            let subject = if self.chance(70) { base.clone() } else { Ty::Int };
            let parameter = match self.wants(Lambda, 50) {
                true => Ty::function(false, vec![Ty::Int], Some(Ty::Int)),
                false => subject,
            };
            let result = match self.wants(Recursion, 30) && self.fits(&base, &Ty::Int) {
                true => Ty::Named(self.types.len(), None),
                false => self.pick(&[Ty::Int, Ty::Bool]).unwrap_or(Ty::Int),
            };
            self.declare_callable(Kind::Function, vec![parameter], Some(result));
        }
        self.declare_type(base, Some(invariant));
    }

    fn declare_type(&mut self, base: Ty, invariant: Option<Feature>) {
        let (name, is_generic) = (self.fresh("T"), base.mentions(&Ty::Variable));
        self.types.push(TypeDeclaration { name, base, is_generic, invariant, horizon: self.horizon() });
        self.palette.push(Ty::Named(self.types.len() - 1, None));
    }

    pub(super) fn declare_static(&mut self, ty: Ty, is_final: bool) {
        let name = self.fresh(if is_final { "K" } else { "s" });
        let horizon: Horizon = self.horizon();
        self.statics.push(super::Static { name, ty, is_final, horizon });
    }
}
