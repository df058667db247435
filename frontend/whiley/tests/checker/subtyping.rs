//! Tests the relations between types against a plain definition of membership, on seeded random types.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::accepted;
use wy_why_core::program::{Program, TypeId};
use wy_why_core::types::Type;

const DECLARATIONS: &str = "
type nat is (int n) where n >= 0
type List is null | {List a}
type Even is null | {Odd a}
type Odd is {Even a}
type Rose is int | Rose[]
type Nats is null | {nat a, Nats b}
";

static PROGRAM: LazyLock<Program> = LazyLock::new(|| accepted(DECLARATIONS));

#[derive(Clone, Debug)]
enum Value {
    Null,
    Bool,
    Int(i8),
    /// Of a kind that no generated type names.
    Other,
    Array(Vec<Value>),
    Tuple(Vec<Value>),
    Record(BTreeMap<&'static str, Value>),
}

fn holds(ty: &Type, value: &Value) -> bool {
    match (ty, value) {
        (Type::Any, _) | (Type::Null, Value::Null) | (Type::Bool, Value::Bool) | (Type::Int, Value::Int(_)) => true,
        (Type::Named(TypeId(0), _), _) => matches!(value, Value::Int(0..)),
        (Type::Named(id, _), _) => holds(&PROGRAM[*id].base, value),
        (Type::Union(members), _) => members.iter().any(|member| holds(member, value)),
        (Type::Intersection(members), _) => members.iter().all(|member| holds(member, value)),
        (Type::Negation(inner), _) => !holds(inner, value),
        (Type::Array(item), Value::Array(items)) => items.iter().all(|value| holds(item, value)),
        (Type::Tuple(types), Value::Tuple(items)) => types.iter().zip(items).all(|(ty, value)| holds(ty, value)),
        (Type::Record(record), Value::Record(fields)) => {
            (record.open || record.fields.len() == fields.len())
                && record.fields.iter().all(|(name, ty)| fields.get(&**name).is_some_and(|value| holds(ty, value)))
        }
        _ => false,
    }
}

/// The scalars, and every small array, pair and record of `parts`.
fn values_of(parts: &[Value]) -> Vec<Value> {
    let mut values = vec![Value::Null, Value::Bool, Value::Int(-1), Value::Int(1), Value::Other, Value::Array(vec![])];
    for a in parts {
        let others = parts.iter().map(|b| Some(b.clone()));
        for (b, has_more) in others.chain([None]).flat_map(|b| [(b.clone(), false), (b, true)]) {
            let fields = [("a", Some(a.clone())), ("b", b), ("z", has_more.then_some(Value::Null))];
            values.push(Value::Record(fields.into_iter().filter_map(|(name, value)| Some((name, value?))).collect()));
        }
        for b in parts {
            values.push(Value::Tuple(vec![a.clone(), b.clone()]));
            values.extend(parts.iter().take(5).map(|c| Value::Array(vec![a.clone(), b.clone(), c.clone()])));
        }
    }
    values
}

/// Holds a witness for every difference between types with one level of constructors.
static SHALLOW: LazyLock<Vec<Value>> = LazyLock::new(|| values_of(&values_of(&[])));

static DEEP: LazyLock<Vec<Value>> = LazyLock::new(|| {
    let record = |value: &Value| Value::Record([("a", value.clone())].into());
    let wrapped =
        SHALLOW.iter().step_by(3).flat_map(|it| [record(it), record(&record(it)), Value::Array(vec![it.clone()])]);
    SHALLOW.iter().cloned().chain(wrapped).collect()
});

fn scalar() -> impl Strategy<Value = Type> + Clone {
    prop::sample::select(vec![Type::Null, Type::Bool, Type::Int, Type::Any, Type::Void])
}

fn connected(part: impl Strategy<Value = Type> + 'static) -> BoxedStrategy<Type> {
    let connect = |inner: BoxedStrategy<Type>| {
        prop_oneof![
            3 => [inner.clone(), inner.clone()].prop_map(|members| Type::Union(members.into())),
            1 => [inner.clone(), inner.clone()].prop_map(|members| Type::Intersection(members.into())),
            1 => inner.prop_map(|ty| Type::Negation(ty.into())),
        ]
    };
    part.prop_recursive(2, 4, 2, connect).boxed()
}

fn constructed(part: BoxedStrategy<Type>) -> impl Strategy<Value = Type> {
    let record = |(a, b, open): (Type, Option<Type>, bool)| {
        Type::record([("a".into(), a)].into_iter().chain(b.map(|b| ("b".into(), b))).collect(), open)
    };
    prop_oneof![
        1 => part.clone(),
        1 => part.clone().prop_map(Type::array),
        1 => [part.clone(), part.clone()].prop_map(|items| Type::Tuple(items.into())),
        3 => (part.clone(), prop::option::of(part), any::<bool>()).prop_map(record),
    ]
}

fn shallow() -> BoxedStrategy<Type> {
    connected(constructed(connected(scalar())))
}

fn deep() -> BoxedStrategy<Type> {
    let named = (0..6u32).prop_map(|id| Type::Named(TypeId(id), [].into()));
    connected(constructed(connected(prop_oneof![scalar(), named])))
}

fn config() -> ProptestConfig {
    ProptestConfig {
        cases: 600,
        rng_seed: RngSeed::Fixed(2014),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn without_names_subtyping_is_exactly_inclusion(a in shallow(), b in shallow()) {
        let included = SHALLOW.iter().all(|value| !holds(&a, value) || holds(&b, value));
        prop_assert_eq!(PROGRAM.is_subtype(&a, &b), included);
        prop_assert_eq!(PROGRAM.is_strict_subtype(&a, &b), included);
    }

    #[test]
    fn a_strict_subtype_has_no_value_outside(a in deep(), b in deep()) {
        if PROGRAM.is_strict_subtype(&a, &b) {
            prop_assert!(DEEP.iter().all(|value| !holds(&a, value) || holds(&b, value)));
        }
    }

    #[test]
    fn disjoint_types_share_no_value(a in deep(), b in deep()) {
        if PROGRAM.are_disjoint(&a, &b) {
            prop_assert!(DEEP.iter().all(|value| !holds(&a, value) || !holds(&b, value)));
        }
    }

    #[test]
    fn the_shapes_of_a_type_hold_its_values(ty in deep()) {
        let shapes = Type::union(PROGRAM.shapes(&ty));
        prop_assert!(DEEP.iter().all(|value| !holds(&ty, value) || holds(&shapes, value)));
    }

    #[test]
    fn narrowing_loses_no_value(ty in deep(), tested in deep()) {
        let (passed, failed) = (PROGRAM.narrow_to(&ty, &tested), PROGRAM.narrow_from(&ty, &tested));
        for value in DEEP.iter().filter(|value| holds(&ty, value)) {
            prop_assert!(holds(if holds(&tested, value) { &passed } else { &failed }, value), "{value:?}");
        }
    }

    #[test]
    fn selecting_alternatives_loses_no_value(declared in deep(), assigned in deep()) {
        let selected = PROGRAM.select(&declared, &assigned);
        for value in DEEP.iter().filter(|value| holds(&declared, value) && holds(&assigned, value)) {
            prop_assert!(holds(&selected, value), "{value:?}");
        }
    }

    #[test]
    fn subtyping_is_reflexive_and_transitive(a in deep(), b in deep(), c in deep()) {
        // Wrapped, so that the answer does not come from comparing the trees.
        prop_assert!(PROGRAM.is_subtype(&Type::Intersection([a.clone(), Type::Any].into()), &a));
        let (low, high) = (Type::Intersection([a, b.clone()].into()), Type::Union([b.clone(), c.clone()].into()));
        for (x, y, z) in [(&low, &b, &high), (&low, &b, &c), (&low, &c, &b)] {
            prop_assert!(!(PROGRAM.is_subtype(x, y) && PROGRAM.is_subtype(y, z)) || PROGRAM.is_subtype(x, z));
        }
    }
}

#[test]
fn recursive_types_are_compared_by_their_values() {
    let [list, even, odd] = [1, 2, 3].map(|id| Type::Named(TypeId(id), [].into()));
    assert!(PROGRAM.is_strict_subtype(&even, &list) && !PROGRAM.is_subtype(&list, &even));
    assert!(PROGRAM.are_disjoint(&even, &odd));
    assert!(PROGRAM.is_subtype(&list, &Type::union([even, odd])));
}
