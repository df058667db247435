//! The syntax tree of both dialects. Nothing in it is resolved.

use wy_why_core::program::{BinaryOp, CallableKind, Literal};
use wy_why_core::source::Span;
use wy_why_core::types::{Name, Type};

#[derive(Clone, Debug)]
pub struct Ident {
    pub name: Name,
    pub span: Span,
}

/// A name, after the module that qualifies it, if any.
#[derive(Clone, Debug)]
pub struct Path {
    pub qualifier: Vec<Ident>,
    pub last: Ident,
}

impl Path {
    pub fn span(&self) -> Span {
        self.qualifier.first().unwrap_or(&self.last).span.to(self.last.span)
    }

    pub fn names(&self) -> Vec<Name> {
        self.qualifier.iter().chain([&self.last]).map(|ident| ident.name.clone()).collect()
    }

    pub fn then(mut self, next: Ident) -> Path {
        self.qualifier.push(std::mem::replace(&mut self.last, next));
        self
    }

    /// The name, if nothing qualifies it.
    pub fn simple(&self) -> Option<&Ident> {
        self.qualifier.is_empty().then_some(&self.last)
    }
}

impl From<Ident> for Path {
    fn from(last: Ident) -> Path {
        Path { qualifier: Vec::new(), last }
    }
}

#[derive(Debug, Default)]
pub struct Module {
    pub classic: bool,
    pub package: Vec<Name>,
    pub imports: Vec<Import>,
    pub declarations: Vec<Declaration>,
    /// Paths in the text that may name a module.
    pub qualifiers: Vec<Vec<Name>>,
}

pub enum Item {
    Package(Path),
    Import(Import),
    Declaration(Box<Declaration>),
}

/// In an import, stands for any one name.
pub const ANY_NAME: &str = "*";
/// In an import's path, stands for any number of packages.
pub const ANY_PACKAGES: &str = "..";

#[derive(Debug)]
pub struct Import {
    pub path: Path,
    /// The declarations that may then be named alone.
    pub names: Vec<Ident>,
    /// Whether the module's own last name may then qualify a name.
    pub binds_module: bool,
}

#[derive(Debug)]
pub struct Declaration {
    pub modifiers: Vec<Ident>,
    pub name: Ident,
    pub type_parameters: Vec<Ident>,
    pub clauses: Vec<Clause>,
    pub kind: DeclarationKind,
    /// All but the body.
    pub heading: Span,
}

impl Declaration {
    pub fn has(&self, modifier: &str) -> bool {
        self.modifiers.iter().any(|ident| &*ident.name == modifier)
    }
}

#[derive(Debug)]
pub enum DeclarationKind {
    Type(Pattern),
    /// A classic constant has no type.
    Static {
        ty: Option<TypeExpr>,
        value: Option<Expr>,
    },
    Callable {
        kind: CallableKind,
        signature: Signature,
        body: Option<Vec<Stmt>>,
    },
}

#[derive(Clone, Debug)]
pub struct Signature {
    pub parameters: Vec<Pattern>,
    pub results: Vec<Pattern>,
}

#[derive(Clone, Debug)]
pub struct Clause {
    pub kind: ClauseKind,
    pub keyword: Span,
}

#[derive(Clone, Debug)]
pub enum ClauseKind {
    Requires(Expr),
    Ensures(Expr),
    Where(Expr),
    Decreases(Vec<Expr>),
    Modifies(Vec<Expr>),
    Throws(TypeExpr),
}

#[derive(Clone, Debug)]
pub struct TypeExpr {
    pub kind: TypeKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum TypeKind {
    Primitive(Type),
    Named(Path, Vec<TypeExpr>),
    Array(Box<TypeExpr>),
    Set(Box<TypeExpr>),
    Map(Box<TypeExpr>, Box<TypeExpr>),
    Tuple(Vec<TypeExpr>),
    Record { fields: Vec<(Ident, TypeExpr)>, open: bool },
    Reference(Box<TypeExpr>),
    Function { is_method: bool, parameters: Vec<TypeExpr>, results: Vec<TypeExpr>, throws: Option<Box<TypeExpr>> },
    Union(Vec<TypeExpr>),
    Intersection(Vec<TypeExpr>),
    Negation(Box<TypeExpr>),
}

/// A type with names for the value or for its parts.
#[derive(Clone, Debug)]
pub struct Pattern {
    pub kind: PatternKind,
    pub name: Option<Ident>,
    pub is_final: bool,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum PatternKind {
    Whole(TypeExpr),
    Tuple(Vec<Pattern>),
    /// `int n / int d`.
    Rational(Box<[Pattern; 2]>),
}

impl Pattern {
    pub fn parts(&self) -> &[Pattern] {
        match &self.kind {
            PatternKind::Whole(_) => &[],
            PatternKind::Tuple(parts) => parts,
            PatternKind::Rational(parts) => &parts[..],
        }
    }

    /// The fields of a record type, whose names a pattern may give to the parts of a value.
    pub fn fields(&self) -> Option<&[(Ident, TypeExpr)]> {
        match &self.kind {
            PatternKind::Whole(TypeExpr { kind: TypeKind::Record { fields, .. }, .. }) => Some(fields),
            _ => None,
        }
    }

    /// Whether every part of the value goes to a variable.
    pub fn names_everything(&self) -> bool {
        self.name.is_some() || !self.parts().is_empty() && self.parts().iter().all(Pattern::names_everything)
    }
}

#[derive(Clone, Debug)]
pub struct Stmt {
    pub kind: StmtKind,
    /// For a statement that holds a block, its first line.
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum StmtKind {
    Declare(Box<Pattern>, Option<Expr>),
    Assign(Expr, Expr),
    Evaluate(Expr),
    If { branches: Vec<Branch>, otherwise: Vec<Stmt> },
    Loop(Box<Loop>),
    Switch(Expr, Vec<Case>),
    Try(Vec<Stmt>, Vec<(Pattern, Vec<Stmt>)>),
    Return(Option<Expr>),
    Assert(Expr),
    Assume(Expr),
    Debug(Expr),
    Throw(Expr),
    Break,
    Continue,
    Fail,
    Skip,
}

#[derive(Clone, Debug)]
pub struct Branch {
    pub condition: Expr,
    pub body: Vec<Stmt>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Loop {
    pub kind: LoopKind,
    pub clauses: Vec<Clause>,
    pub body: Vec<Stmt>,
}

#[derive(Clone, Debug)]
pub enum LoopKind {
    While(Expr),
    DoWhile(Expr),
    For(Vec<Ident>, Expr),
}

#[derive(Clone, Debug)]
pub struct Case {
    /// None for `default`.
    pub values: Vec<Expr>,
    pub body: Vec<Stmt>,
    pub span: Span,
}

impl Stmt {
    /// The blocks directly in this statement.
    pub fn blocks(&self) -> Vec<&[Stmt]> {
        match &self.kind {
            StmtKind::If { branches, otherwise } => {
                branches.iter().map(|branch| &branch.body[..]).chain([&otherwise[..]]).collect()
            }
            StmtKind::Loop(the_loop) => vec![&the_loop.body],
            StmtKind::Switch(_, cases) => cases.iter().map(|case| &case.body[..]).collect(),
            StmtKind::Try(body, handlers) => {
                std::iter::once(&body[..]).chain(handlers.iter().map(|(_, body)| &body[..])).collect()
            }
            _ => Vec::new(),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    Literal(Box<Literal>),
    Name(Path),
    Prefix(Prefix, Box<Expr>),
    Binary(BinaryOp, Box<Expr>, Box<Expr>),
    Range(Box<Expr>, Box<Expr>),
    Is(Box<Expr>, Box<TypeExpr>),
    Length(Box<Expr>),
    Quantifier(Quantifier, Vec<(Ident, Expr)>, Box<Expr>),
    Array(Vec<Expr>),
    Repeat(Box<Expr>, Box<Expr>),
    Index(Box<Expr>, Box<Expr>),
    Slice(Box<Expr>, Option<Box<Expr>>, Option<Box<Expr>>),
    WithItem(Box<Expr>, Box<Expr>, Box<Expr>),
    /// With the name of its type, if one is written.
    Record(Option<Box<TypeExpr>>, Vec<(Ident, Expr)>),
    Field(Box<Expr>, Ident),
    WithField(Box<Expr>, Ident, Box<Expr>),
    Tuple(Vec<Expr>),
    Set(Vec<Expr>),
    Map(Vec<(Expr, Expr)>),
    /// The item, then sources and filters as written.
    Comprehension(Box<Expr>, Vec<Expr>),
    Call(Box<Call>),
    Address(Box<Address>),
    Lambda(Vec<Pattern>, Box<Expr>),
    Fresh(Box<Expr>),
}

#[derive(Clone, Debug)]
pub struct Call {
    pub callee: Expr,
    pub type_arguments: Option<Vec<TypeExpr>>,
    pub arguments: Vec<Expr>,
}

/// `&f`, `&f<int>` or `&f(int)`.
#[derive(Clone, Debug)]
pub struct Address {
    pub path: Path,
    pub type_arguments: Option<Vec<TypeExpr>>,
    pub parameters: Option<Vec<TypeExpr>>,
}

#[derive(Clone, Debug)]
pub enum Prefix {
    Not,
    Negate,
    Complement,
    Deref,
    New,
    Cast(Box<TypeExpr>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantifier {
    All,
    Some,
    No,
}

impl Expr {
    /// One expression, or the tuple of several.
    pub fn list(mut items: Vec<Expr>, span: Span) -> Expr {
        if items.len() == 1 { items.remove(0) } else { Expr { kind: ExprKind::Tuple(items), span } }
    }

    /// The name, if this is just one.
    pub fn ident(&self) -> Option<&Ident> {
        match &self.kind {
            ExprKind::Name(path) => path.simple(),
            _ => None,
        }
    }

    /// `a.b.c` as a path, which is how the classic dialect qualifies a name.
    pub fn dotted_path(&self) -> Option<Path> {
        match &self.kind {
            ExprKind::Name(path) => Some(path.clone()),
            ExprKind::Field(whole, field) => Some(whole.dotted_path()?.then(field.clone())),
            _ => None,
        }
    }
}
