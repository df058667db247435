//! The core program: the one typed form that the translation and the interpreter read.
//!
//! Names are resolved, overloads and type arguments chosen, and conversions that change a value written out.
//! Nothing in it tells which dialect it came from.
//!
//! Checks of type invariants are not nodes. A value must belong to the declared type of wherever it arrives: a
//! variable, a static or a cell (after each [`StmtKind::Assign`] into it or into a part of it), a parameter, a
//! result, a `new` cell, or the type of an [`ExprKind::Cast`].

mod expr;
pub mod graph;
mod stmt;
mod uses;
mod visit;

use std::ops::Index;

pub use expr::*;
pub use stmt::*;
pub use uses::{Item, Occasion, Part, Subject, Use};
pub use visit::Node;

use crate::source::{FileId, Origin, Sources, Span};
use crate::types::{FunctionType, Memo, Name, Type};

macro_rules! ids {
    ($($(#[$doc:meta])* $id:ident),*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub struct $id(pub u32);
    )*};
}

ids! {
    /// Indexes [`Program::types`].
    TypeId,
    /// Indexes [`Program::callables`].
    CallableId,
    /// Indexes [`Program::statics`].
    StaticId,
    /// Indexes the `locals` of the declaration in which it stands.
    LocalId,
    /// Names a [`StmtKind::Labelled`] within one body.
    LabelId
}

/// A program without static errors.
#[derive(Clone, Debug, Default)]
pub struct Program {
    pub sources: Sources,
    pub types: Vec<TypeDecl>,
    pub callables: Vec<Callable>,
    /// No initialiser depends on itself.
    pub statics: Vec<Static>,
    /// Answers to comparisons of types.
    pub(crate) memo: Memo,
}

/// A declaration that can be run and proved.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Declaration {
    Callable(CallableId),
    Static(StaticId),
}

impl Declaration {
    pub fn header(self, program: &Program) -> &Header {
        match self {
            Declaration::Callable(id) => &program[id].header,
            Declaration::Static(id) => &program[id].header,
        }
    }
}

/// What all declarations have.
#[derive(Clone, Debug)]
pub struct Header {
    pub name: Name,
    /// The file, and so the module.
    pub file: FileId,
    /// The name where it is declared.
    pub span: Span,
    /// Declared `unsafe`: trusted, not proved.
    pub is_unsafe: bool,
    pub type_parameters: Vec<Name>,
    /// Every variable in the declaration: parameters, results, locals, bound variables and temporaries.
    pub locals: Vec<Local>,
}

#[derive(Clone, Debug)]
pub struct Local {
    pub name: Name,
    /// Every value that the variable ever holds must belong to this type.
    pub ty: Type,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct TypeDecl {
    pub header: Header,
    /// Recursion through it always passes a constructor: never `type T is T | int`.
    pub base: Type,
    /// Stands for the value in `invariants`, and has the type `base`.
    pub subject: LocalId,
    /// The type holds the values of `base` for which each of these is defined and true.
    pub invariants: Vec<Expr>,
}

#[derive(Clone, Debug)]
pub struct Static {
    pub header: Header,
    pub ty: Type,
    pub is_final: bool,
    /// Absent only when `native`.
    pub initialiser: Option<Expr>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CallableKind {
    Function,
    Method,
    /// Callers see its body. It may read the heap.
    Property,
    /// A property of two states: its body may use `old`.
    Variant,
}

#[derive(Clone, Debug)]
pub struct Callable {
    pub header: Header,
    pub kind: CallableKind,
    pub parameters: Vec<LocalId>,
    /// The variables that `ensures` sees as results; unnamed results have them too. A body may use them as locals.
    pub results: Vec<LocalId>,
    /// `Void` for no result, the one result's type, or the tuple of several.
    pub result_type: Type,
    /// What a call may throw; `Void` for nothing.
    pub throws: Type,
    pub requires: Vec<Expr>,
    /// Parameters stand here for the arguments, whatever the body assigns to them.
    pub ensures: Vec<Expr>,
    /// The lexicographic measure of `//@ decreases`.
    pub decreases: Option<Vec<Expr>>,
    /// The `//@ modifies` clause, evaluated on entry; empty for `nothing`.
    pub modifies: Option<Vec<Modified>>,
    pub body: Body,
}

impl Callable {
    /// The type of the declaration as a value, in terms of its type parameters.
    pub fn signature(&self) -> FunctionType {
        FunctionType {
            is_method: self.kind == CallableKind::Method,
            parameters: self.parameters.iter().map(|&id| self.header[id].ty.clone()).collect(),
            result: self.result_type.clone(),
            throws: self.throws.clone(),
        }
    }
}

/// One item of a `modifies` clause.
#[derive(Clone, Debug)]
pub enum Modified {
    /// The cell that a reference names (none if the value is not a reference), or one field of the cell.
    Cell {
        reference: Expr,
        field: Option<Name>,
    },
    Static(StaticId),
}

#[derive(Clone, Debug)]
pub enum Body {
    Native,
    Block(Vec<Stmt>),
    /// A property's body, which must be defined under its `requires`.
    Expression(Expr),
    /// The `where` clauses of a property or variant. Their definedness belongs to each use.
    Clauses(Vec<Expr>),
}

impl Program {
    pub fn callable_ids(&self) -> impl Iterator<Item = CallableId> + use<> {
        (0..self.callables.len() as u32).map(CallableId)
    }

    pub fn static_ids(&self) -> impl Iterator<Item = StaticId> + use<> {
        (0..self.statics.len() as u32).map(StaticId)
    }

    /// The module of a declaration, as `std::array`.
    pub fn module_name(&self, header: &Header) -> String {
        self.sources.file(header.file).module.join("::")
    }

    /// As `std::array::copy`. Overloads share it.
    pub fn qualified_name(&self, header: &Header) -> String {
        format!("{}::{}", self.module_name(header), header.name)
    }

    pub fn origin(&self, header: &Header) -> Origin {
        self.sources.file(header.file).origin
    }

    /// Whether a comparison of types has passed [`crate::limits::TYPE_STEPS`], so that the program must be refused.
    pub fn has_given_up_on_types(&self) -> bool {
        self.memo.gave_up()
    }

    /// For a front end that has changed a declared type since types were compared.
    pub fn forget_comparisons(&mut self) {
        self.memo.forget();
    }

    /// The base of a declared type, for these type arguments.
    pub fn unfold(&self, id: TypeId, arguments: &[Type]) -> Type {
        self[id].base.substitute(&self[id].header.type_parameters, arguments)
    }
}

macro_rules! index {
    ($($owner:ident . $field:ident [$id:ident] -> $item:ident),*) => {$(
        impl Index<$id> for $owner {
            type Output = $item;
            #[inline]
            fn index(&self, id: $id) -> &$item {
                &self.$field[id.0 as usize]
            }
        }
    )*};
}

index! {
    Program.types[TypeId] -> TypeDecl,
    Program.callables[CallableId] -> Callable,
    Program.statics[StaticId] -> Static,
    Header.locals[LocalId] -> Local
}
