//! Expressions of the core program. Operands run left to right.

use num_bigint::BigInt;
use num_rational::BigRational;

use super::{CallableId, LocalId, StaticId};
use crate::source::Span;
use crate::types::{Name, Type};

#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    /// A type that the value belongs to, once narrowed. Its invariants are a hope, not a fact: readers that need
    /// them check them.
    pub ty: Type,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Literal {
    Null,
    Bool(bool),
    Byte(u8),
    Int(BigInt),
    Real(BigRational),
    /// A value of [`Type::Char`]. Where characters are integers, a literal is an `Int`.
    Char(char),
    /// A value of [`Type::String`]. Where strings are arrays, a literal is an [`ExprKind::Array`].
    String(String),
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    Literal(Literal),
    Local(LocalId),
    Static(StaticId),
    Unary(UnaryOp, Box<Expr>),
    Binary(BinaryOp, Box<Expr>, Box<Expr>),
    /// Runs only the branch that the condition chooses.
    Conditional {
        condition: Box<Expr>,
        then: Box<Expr>,
        otherwise: Box<Expr>,
    },
    /// The value must belong to the local's type.
    Let {
        local: LocalId,
        value: Box<Expr>,
        body: Box<Expr>,
    },
    /// Several variables are nested quantifiers. Stops at the first item that decides it.
    Quantifier {
        kind: Quantifier,
        variable: LocalId,
        domain: Box<Domain>,
        body: Box<Expr>,
    },
    /// Tests the type's invariants too.
    Is(Box<Expr>, Type),
    /// The same value, which must belong to this expression's type.
    Cast(Box<Expr>),
    /// Another value, of this expression's type but for invariants.
    Convert(Box<Expr>, Conversion),
    Array(Vec<Expr>),
    /// `[item; length]`.
    Repeat {
        item: Box<Expr>,
        length: Box<Expr>,
    },
    /// The array of the integers from `start` up to `end`; empty if `end` is not greater.
    Range {
        start: Box<Expr>,
        end: Box<Expr>,
    },
    /// An item of an array or a string, or the value of a map at a key that it must have.
    Index {
        collection: Box<Expr>,
        index: Box<Expr>,
    },
    /// The part of an array or a string from `start` up to `end`.
    Slice {
        sequence: Box<Expr>,
        start: Box<Expr>,
        end: Box<Expr>,
    },
    /// `collection[index := item]`.
    WithItem {
        collection: Box<Expr>,
        index: Box<Expr>,
        item: Box<Expr>,
    },
    /// Fields in the order written, which is the order in which they run.
    Record(Vec<(Name, Expr)>),
    /// The operand is a record, or a union of records, with this field.
    Field(Box<Expr>, Name),
    /// `record{field := value}`.
    WithField {
        record: Box<Expr>,
        field: Name,
        value: Box<Expr>,
    },
    Tuple(Vec<Expr>),
    /// One item of a tuple, counted from 0.
    Component(Box<Expr>, usize),
    Set(Vec<Expr>),
    /// A later entry replaces an earlier one with the same key.
    Map(Vec<(Expr, Expr)>),
    /// The set of `item` for each choice of the variables that meets `filter`.
    Comprehension {
        item: Box<Expr>,
        sources: Vec<(LocalId, Domain)>,
        filter: Option<Box<Expr>>,
    },
    Call {
        callee: CallableId,
        type_arguments: Vec<Type>,
        arguments: Vec<Expr>,
    },
    /// A call of a function value. The callee's type is a function type, perhaps behind a name.
    Apply {
        callee: Box<Expr>,
        arguments: Vec<Expr>,
    },
    /// A declaration as a value. This expression's type is exactly its signature.
    CallableRef {
        callee: CallableId,
        type_arguments: Vec<Type>,
    },
    /// Captures locals by value. This expression's type is a `Type::Function` over the parameters' types.
    Lambda {
        parameters: Vec<LocalId>,
        body: Box<Expr>,
    },
    /// This expression's type is a `Type::Reference` to the type that the cell keeps for ever.
    New(Box<Expr>),
    /// Reads a cell; `p->f` is a field of this. The operand's type is a reference type, or a union of them.
    Deref(Box<Expr>),
    /// The operand in the heap and statics as they were when the enclosing method started, or in a variant's
    /// earlier state. Locals are not affected. A cell allocated since reads as its first value.
    Old(Box<Expr>),
    /// Whether a reference was allocated since the enclosing method started; false for any other value.
    Fresh(Box<Expr>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantifier {
    All,
    Some,
}

/// What a quantifier, a comprehension or a `for` loop goes over.
#[derive(Clone, Debug)]
pub enum Domain {
    /// The integers from `start` up to `end`. If `checked`, `start <= end` must hold; otherwise it is just empty.
    Range { start: Expr, end: Expr, checked: bool },
    /// The items of an array, a string or a set, or a map's entries as pairs.
    Collection(Expr),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnaryOp {
    Not,
    /// Of an integer or a real.
    Negate,
    /// Of a byte.
    Complement,
    /// Of an array, a string, a set or a map, or of a union of them.
    Length,
    /// Of a real in lowest terms.
    Numerator,
    /// Of a real in lowest terms; positive.
    Denominator,
    /// Any value as a `String`.
    Show,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BinaryOp {
    // Short-circuit, but for `Iff`.
    And,
    Or,
    Implies,
    Iff,
    // By content, on operands of any types. Values of different kinds differ, `1` and `1.0` too.
    Equal,
    NotEqual,
    // On two integers or two reals.
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    Add,
    Subtract,
    Multiply,
    /// Rounds towards zero on integers.
    Divide,
    // On two integers.
    Remainder,
    Power,
    // On two bytes.
    BitAnd,
    BitOr,
    BitXor,
    // On a byte and an integer. Zeros come in; a count outside 0..8 gives zero.
    ShiftLeft,
    ShiftRight,
    /// On two arrays or two strings.
    Append,
    /// An item, and an array, a string or a set.
    Member,
    // On two sets.
    Union,
    Intersection,
    Difference,
    Subset,
    ProperSubset,
}

/// How an [`ExprKind::Convert`] changes a value.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Conversion {
    Identity,
    IntToReal,
    CharToInt,
    /// The integer must be a code point.
    IntToChar,
    /// A string as the array of its characters.
    StringToArray,
    /// An array as the set of its items.
    ArrayToSet,
    /// An array as the map from its indices to its items.
    ArrayToMap,
    /// Each item of an array or a set.
    Items(Box<Conversion>),
    /// Each key and each value of a map.
    Entries(Box<Conversion>, Box<Conversion>),
    Components(Vec<Conversion>),
    /// The closed record of just these fields, sorted by name.
    Fields(Vec<(Name, Conversion)>),
    /// One after the other.
    Then(Box<Conversion>, Box<Conversion>),
    /// The first whose type the value belongs to, invariants aside; the last if none.
    Cases(Vec<(Type, Conversion)>),
    /// Gives a name to a conversion for a recursive type.
    Recursive(u32, Box<Conversion>),
    /// The enclosing `Recursive` of this number, on a smaller value.
    Again(u32),
}
