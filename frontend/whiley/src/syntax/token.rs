//! What the grammar reads.

use super::ast::{Address, Ident, Pattern, Prefix, Signature, TypeExpr};
use super::operators::Infix;
use wy_why_core::program::Literal;

#[derive(Clone, Debug)]
pub enum Token<'a> {
    /// A keyword or a punctuation mark, or a mark that nothing expects.
    Fixed(&'a str),
    Name(Ident),
    Modifier(Ident),
    Literal(Box<Literal>),
    Prefix(Prefix),
    Infix(Infix),
    /// `is T`.
    Test(Box<TypeExpr>),
    /// `throws T`.
    Throws(Box<TypeExpr>),
    /// The type of a static.
    Type(Box<TypeExpr>),
    Pattern(Box<Pattern>),
    TypeParameters(Vec<Ident>),
    TypeArguments(Vec<TypeExpr>),
    Signature(Box<Signature>),
    /// `&(int x ->`.
    Lambda(Vec<Pattern>),
    Address(Box<Address>),
    /// The three meanings of `|` that are not an operator.
    LengthStart,
    LengthEnd,
    SuchThat,
    AnnotationEnd,
    LineEnd,
    Indent,
    Dedent,
}

pub fn is_keyword(word: &str, classic: bool) -> bool {
    match word {
        "assert" | "assume" | "bool" | "break" | "byte" | "case" | "continue" | "debug" | "default" | "do" | "else"
        | "ensures" | "export" | "false" | "for" | "function" | "if" | "import" | "in" | "int" | "is" | "method"
        | "native" | "new" | "null" | "package" | "private" | "public" | "requires" | "return" | "skip" | "switch"
        | "true" | "where" | "while" => true,
        "any" | "catch" | "char" | "protected" | "real" | "string" | "throw" | "throws" | "try" | "void" => classic,
        "fail" | "final" => !classic,
        _ => false,
    }
}
