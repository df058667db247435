//! The features of the language, and the few that one program draws.

use std::fmt;

use Feature::*;
use fastrand::Rng;

use crate::pairs::Vocabulary;
use crate::program::feature_mark;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Feature {
    Classic,
    Modules,
    Array,
    Record,
    OpenRecord,
    Tuple,
    Union,
    Byte,
    Reference,
    RecursiveType,
    LinkedCells,
    Constrained,
    HeapInvariant,
    StaticInvariant,
    CallInvariant,
    FunctionValue,
    MethodValue,
    Lambda,
    FunctionEquality,
    Generic,
    GenericType,
    EmptyArray,
    TypeTest,
    Cast,
    Division,
    Quantifier,
    Static,
    Constant,
    Function,
    Method,
    Property,
    WhereProperty,
    Variant,
    Lemma,
    Requires,
    Ensures,
    Old,
    Modifies,
    Decreases,
    Recursion,
    While,
    DoWhile,
    For,
    LoopInvariant,
    ActingCondition,
    Jump,
    Switch,
    MultipleAssignment,
    Exception,
    Set,
    Map,
    Real,
    Text,
    Negation,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Dialects {
    Both,
    Current,
    Classic,
}

/// Each feature, in order: its dialects, its weight in a draw, and groups of features from each of which it needs one.
type Row = (Feature, Dialects, u32, &'static [&'static [Feature]]);

const LOOP: &[Feature] = &[While, While, DoWhile, For];
const CALLABLE: &[Feature] = &[Function, Method];
const TABLE: &[Row] = {
    use Dialects::{Both, Classic as Old2014, Current};
    &[
        (Classic, Old2014, 0, &[]),
        (Modules, Both, 1, &[CALLABLE]),
        (Array, Both, 2, &[]),
        (Record, Both, 2, &[]),
        (OpenRecord, Both, 3, &[&[Record], &[Reference, Reference, TypeTest], &[Union, Constrained]]),
        (Tuple, Both, 1, &[]),
        (Union, Both, 5, &[&[TypeTest], &[Record, Record, Constrained]]),
        (Byte, Both, 1, &[]),
        (Reference, Both, 3, &[]),
        (RecursiveType, Both, 1, &[&[TypeTest]]),
        (LinkedCells, Both, 4, &[&[Reference], &[TypeTest], &[HeapInvariant, HeapInvariant, Property, Method]]),
        (Constrained, Both, 5, &[]),
        (HeapInvariant, Both, 5, &[&[Reference]]),
        (StaticInvariant, Current, 3, &[&[Static], &[Property], &[Lambda, Lambda, TypeTest]]),
        (CallInvariant, Both, 3, &[&[Function], &[TypeTest, Ensures], &[Recursion, Lambda]]),
        (FunctionValue, Both, 5, &[&[Lambda, Lambda, Function]]),
        (MethodValue, Both, 3, &[&[Lambda, Method], &[Reference, Static]]),
        (Lambda, Both, 2, &[&[FunctionValue, FunctionValue, MethodValue], &[Division, Constrained, Constrained]]),
        (FunctionEquality, Both, 2, &[&[FunctionValue], &[Function]]),
        (Generic, Current, 6, &[&[Function, Method, Property], &[Ensures, TypeTest, HeapInvariant, HeapInvariant]]),
        (GenericType, Current, 1, &[]),
        (EmptyArray, Both, 3, &[&[Array], &[Generic], &[Union], &[Property, Property, Function]]),
        (TypeTest, Both, 3, &[&[Union, Constrained]]),
        (Cast, Both, 4, &[&[Union, Union, Constrained], &[FunctionValue, FunctionValue, Record, Array]]),
        (Division, Both, 2, &[]),
        (Quantifier, Both, 1, &[&[Array]]),
        (Static, Current, 2, &[]),
        (Constant, Both, 2, &[]),
        (Function, Both, 1, &[]),
        (Method, Both, 2, &[&[Reference, Static]]),
        (Property, Current, 2, &[]),
        (WhereProperty, Current, 1, &[&[Requires, Ensures]]),
        (Variant, Current, 3, &[&[Method], &[Ensures], &[Old]]),
        (Lemma, Both, 1, &[&[Ensures], &[Requires]]),
        (Requires, Both, 1, &[CALLABLE]),
        (Ensures, Both, 3, &[CALLABLE]),
        (Old, Current, 1, &[&[Method], &[Ensures]]),
        (Modifies, Both, 1, &[&[Method]]),
        (Decreases, Both, 3, &[&[Recursion, Recursion, While]]),
        (Recursion, Both, 5, &[&[Function], &[Ensures]]),
        (While, Both, 1, &[]),
        (DoWhile, Both, 1, &[]),
        (For, Both, 1, &[]),
        (LoopInvariant, Both, 2, &[LOOP]),
        (ActingCondition, Both, 2, &[&[While, While, DoWhile], &[Method]]),
        (Jump, Both, 1, &[LOOP]),
        (Switch, Both, 1, &[]),
        (MultipleAssignment, Both, 4, &[&[Array], &[Constrained, Union]]),
        (Exception, Old2014, 12, &[CALLABLE, &[MultipleAssignment, MultipleAssignment, While, Constrained]]),
        (Set, Old2014, 3, &[]),
        (Map, Old2014, 3, &[]),
        (Real, Old2014, 2, &[]),
        (Text, Old2014, 2, &[]),
        (Negation, Old2014, 3, &[&[TypeTest]]),
    ]
};

/// What the translation loses nothing of.
const EXACT: &[Feature] = &[
    Array,
    Record,
    Tuple,
    Union,
    Byte,
    Reference,
    RecursiveType,
    Constrained,
    TypeTest,
    Division,
    Quantifier,
    Static,
    Switch,
    MultipleAssignment,
];

pub fn vocabulary() -> Vocabulary {
    assert!(TABLE.iter().enumerate().all(|(index, row)| row.0 as usize == index));
    let can_meet = |a: usize, b: usize| {
        let (a, b) = (TABLE[a].1, TABLE[b].1);
        a == b || a == Dialects::Both || b == Dialects::Both
    };
    Vocabulary { names: TABLE.iter().map(|row| format!("{:?}", row.0)).collect(), can_meet }
}

/// Writes the mark by which the feature is counted.
impl fmt::Display for Feature {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}", feature_mark(*self as usize))
    }
}

#[derive(Clone, Copy, Default)]
pub struct Features {
    bits: u64,
    pub is_exact: bool,
}

impl Features {
    /// Few features, so that each is used often and they are used on each other.
    pub fn draw(rng: &mut Rng) -> Features {
        if rng.u8(..12) == 0 {
            let chosen = EXACT.iter().filter(|_| rng.bool());
            return Features { bits: chosen.map(|&feature| 1 << feature as u64).sum(), is_exact: true };
        }
        let mut features = Features { bits: u64::from(rng.u8(..5) == 0) << Classic as u64, is_exact: false };
        let rows = TABLE.iter().filter(|row| features.admits(row.0));
        let lots: Vec<Feature> = rows.flat_map(|row| vec![row.0; row.2 as usize]).collect();
        for _ in 0..rng.usize(3..=6) {
            features.add(lots[rng.usize(..lots.len())], rng);
        }
        features
    }

    pub fn has(self, feature: Feature) -> bool {
        self.bits >> feature as u64 & 1 == 1
    }

    fn admits(self, feature: Feature) -> bool {
        TABLE[feature as usize].1 != if self.has(Classic) { Dialects::Current } else { Dialects::Classic }
    }

    fn add(&mut self, feature: Feature, rng: &mut Rng) {
        if self.has(feature) {
            return;
        }
        self.bits |= 1 << feature as u64;
        for group in TABLE[feature as usize].3 {
            let options: Vec<Feature> = group.iter().copied().filter(|&option| self.admits(option)).collect();
            if let Some(needed) = rng.choice(options) {
                self.add(needed, rng);
            }
        }
    }
}
