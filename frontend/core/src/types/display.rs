//! Types in Whiley's syntax.

use super::{FunctionType, Type};
use crate::program::Program;
use crate::source::{Dialect, Origin};

impl Program {
    /// In the dialect of the user's first file.
    pub fn show_type(&self, ty: &Type) -> String {
        let first = self.sources.iter().find(|(_, file)| file.origin == Origin::User);
        self.show_type_in(ty, first.map_or(Dialect::Current, |(_, file)| file.dialect))
    }

    pub fn show_type_in(&self, ty: &Type, dialect: Dialect) -> String {
        Printer { program: self, classic: dialect == Dialect::Classic }.show(ty)
    }
}

struct Printer<'a> {
    program: &'a Program,
    classic: bool,
}

impl Printer<'_> {
    fn show(&self, ty: &Type) -> String {
        match ty {
            Type::Void => "void".into(),
            Type::Any => "any".into(),
            Type::Null => "null".into(),
            Type::Bool => "bool".into(),
            Type::Byte => "byte".into(),
            Type::Int => "int".into(),
            Type::Real => "real".into(),
            Type::Char => "char".into(),
            Type::String => "string".into(),
            Type::Variable(name) => name.to_string(),
            Type::Array(item) if self.classic => format!("[{}]", self.show(item)),
            Type::Array(item) => format!("{}[]", self.operand(item)),
            Type::Set(item) => format!("{{{}}}", self.show(item)),
            Type::Map(key, value) => format!("{{{}=>{}}}", self.operand(key), self.show(value)),
            Type::Tuple(items) => format!("({})", self.list(items)),
            Type::Record(record) => {
                let fields = record.fields.iter().map(|(name, ty)| format!("{} {name}", self.show(ty)));
                let parts: Vec<String> = fields.chain(record.open.then(|| "...".into())).collect();
                format!("{{{}}}", parts.join(", "))
            }
            Type::Reference(cell) if matches!(**cell, Type::Array(_)) => format!("&({})", self.show(cell)),
            Type::Reference(cell) => format!("&{}", self.operand(cell)),
            Type::Function(function) => self.function(function),
            Type::Named(id, arguments) if arguments.is_empty() => self.program[*id].header.name.to_string(),
            Type::Named(id, arguments) => format!("{}<{}>", self.program[*id].header.name, self.list(arguments)),
            Type::Union(members) => self.joined(members, "|"),
            Type::Intersection(members) => self.joined(members, " & "),
            Type::Negation(inner) => format!("!{}", self.operand(inner)),
        }
    }

    fn operand(&self, ty: &Type) -> String {
        match ty {
            Type::Union(_) | Type::Intersection(_) | Type::Function(_) | Type::Reference(_) => {
                format!("({})", self.show(ty))
            }
            _ => self.show(ty),
        }
    }

    fn list(&self, types: &[Type]) -> String {
        types.iter().map(|ty| self.show(ty)).collect::<Vec<_>>().join(", ")
    }

    fn joined(&self, types: &[Type], mark: &str) -> String {
        let show = |ty: &Type| if matches!(ty, Type::Reference(_)) { self.show(ty) } else { self.operand(ty) };
        types.iter().map(show).collect::<Vec<_>>().join(mark)
    }

    fn function(&self, function: &FunctionType) -> String {
        let keyword = if function.is_method { "method" } else { "function" };
        let arrow = if self.classic { " => " } else { "->" };
        let result = match &function.result {
            Type::Void if function.is_method => String::new(),
            Type::Tuple(items) => format!("{arrow}({})", self.list(items)),
            single => format!("{arrow}({})", self.show(single)),
        };
        let throws = match &function.throws {
            Type::Void => String::new(),
            thrown => format!(" throws {}", self.show(thrown)),
        };
        format!("{keyword}({}){result}{throws}", self.list(&function.parameters))
    }
}
