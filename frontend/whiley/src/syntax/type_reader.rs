//! Reads types and patterns from a line. A copy of the reader can try one and be dropped.

use super::Context;
use super::ast::{Ident, Path, Pattern, PatternKind, Signature, TypeExpr, TypeKind};
use super::errors::describe;
use super::lexer::{Kind, Lexeme};
use super::token::is_keyword;
use wy_why_core::diagnostic::{Code, Diagnostic};
use wy_why_core::source::Span;
use wy_why_core::types::Type;
use wy_why_core::{codes, limits};

pub type Read<T> = Result<T, Box<Diagnostic>>;

#[derive(Clone, Copy)]
pub(super) struct Reader<'l, 'a> {
    context: &'l Context,
    rest: &'l [Lexeme<'a>],
    /// Whether the first half of a `>>`, `&&`, `||` or `**` has been read.
    halved: bool,
    /// The end of what was read last.
    end: u32,
    depth: usize,
}

impl<'l, 'a> Reader<'l, 'a> {
    pub fn new(context: &'l Context, rest: &'l [Lexeme<'a>]) -> Self {
        Reader { context, rest, halved: false, end: rest.first().map_or(0, |first| first.start), depth: 0 }
    }

    pub fn peek(&self) -> Option<Lexeme<'a>> {
        let next = *self.rest.first()?;
        Some(if self.halved { Lexeme { text: &next.text[1..], start: next.end - 1, ..next } } else { next })
    }

    /// The text of a coming lexeme; empty past the line's end.
    pub fn ahead(&self, distance: usize) -> &'a str {
        let lexeme = if distance == 0 { self.peek() } else { self.rest.get(distance).copied() };
        lexeme.map_or("", |lexeme| lexeme.text)
    }

    /// Whether any two neighbours in the rest of the line pass the test.
    pub fn has_pair(&self, test: impl Fn(&str, &str) -> bool) -> bool {
        self.rest.windows(2).any(|pair| test(pair[0].text, pair[1].text))
    }

    /// A module may be called by a keyword, as `std::int` is.
    pub fn name_is_ahead(&self, distance: usize) -> bool {
        self.rest.get(distance).is_some_and(|next| {
            next.kind == Kind::Word
                && (!is_keyword(next.text, self.context.classic) || self.ahead(distance + 1) == "::")
        })
    }

    pub fn start(&self) -> u32 {
        self.peek().map_or(self.end, |next| next.start)
    }

    pub fn end(&self) -> u32 {
        self.end
    }

    pub fn advance(&mut self) {
        if let Some((next, rest)) = self.rest.split_first() {
            (self.end, self.rest, self.halved) = (next.end, rest, false);
        }
    }

    pub fn eat(&mut self, text: &str) -> bool {
        let found = self.ahead(0) == text;
        if found {
            self.advance();
        }
        found
    }

    /// Reads a one-character mark, even where the lexer took it for half of a doubled one.
    pub fn eat_half(&mut self, mark: &str) -> bool {
        if self.ahead(0).strip_prefix(mark) != Some(mark) {
            return self.eat(mark);
        }
        (self.end, self.halved) = (self.start() + 1, true);
        true
    }

    pub fn expect(&mut self, text: &str) -> Read<()> {
        if self.eat(text) { Ok(()) } else { Err(self.unexpected(codes::EXPECTED_TOKEN, &format!("`{text}`"))) }
    }

    pub fn unexpected(&self, code: Code, wanted: &str) -> Box<Diagnostic> {
        let span = self.context.span(self.start(), self.peek().map_or(self.end, |next| next.end));
        Box::new(Diagnostic::new(code, span, format!("expected {wanted}, found {}", describe(self.peek()))))
    }

    /// Keeps what `read` reads only if it succeeds.
    pub fn attempt<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let mut trial = *self;
        let found = read(&mut trial)?;
        *self = trial;
        Some(found)
    }

    fn since(&self, start: u32) -> Span {
        self.context.span(start, self.end)
    }

    /// The next lexeme as a name, whatever it is.
    pub fn word(&mut self) -> Ident {
        let (start, name) = (self.start(), self.ahead(0).into());
        self.advance();
        Ident { name, span: self.since(start) }
    }

    pub fn name(&mut self) -> Read<Ident> {
        if self.name_is_ahead(0) { Ok(self.word()) } else { Err(self.unexpected(codes::EXPECTED_TOKEN, "a name")) }
    }

    pub fn path(&mut self) -> Read<Path> {
        let mut path = Path::from(self.name()?);
        while self.eat(if self.context.classic { "." } else { "::" }) {
            path = path.then(self.name()?);
        }
        Ok(path)
    }

    pub fn arrow(&self) -> &'static str {
        if self.context.classic { "=>" } else { "->" }
    }

    /// Items between commas, up to and with `closer`.
    pub fn list<T>(&mut self, closer: &str, mut item: impl FnMut(&mut Self) -> Read<T>) -> Read<Vec<T>> {
        let mut items = Vec::new();
        while !self.eat_half(closer) {
            if !items.is_empty() && !self.eat(",") {
                return Err(self.unexpected(codes::EXPECTED_TOKEN, &format!("`,` or `{closer}`")));
            }
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Read<T>) -> Read<T> {
        self.deepen()?;
        let found = read(self);
        self.depth -= 1;
        found
    }

    fn deepen(&mut self) -> Read<()> {
        if self.depth >= limits::NESTING {
            let span = self.context.span(self.start(), self.start() + 1);
            return Err(Box::new(limits::exceeded(span, "this type is nested too deeply", limits::NESTING)));
        }
        self.depth += 1;
        Ok(())
    }

    pub fn type_parameters(&mut self) -> Read<Vec<Ident>> {
        if !self.eat("<") {
            return Ok(Vec::new());
        }
        if self.ahead(0) == ">" {
            return Err(self.unexpected(codes::MISSING_TYPE_VARIABLE, "a type variable"));
        }
        self.list(">", Self::name)
    }

    pub fn type_arguments(&mut self) -> Option<Vec<TypeExpr>> {
        if self.context.classic || self.ahead(0) != "<" {
            return None;
        }
        self.attempt(|reader| {
            reader.advance();
            reader.list(">", Self::ty).ok()
        })
    }

    pub fn ty(&mut self) -> Read<TypeExpr> {
        self.joined("|", TypeKind::Union, |reader| {
            if reader.context.classic {
                reader.joined("&", TypeKind::Intersection, Self::array)
            } else {
                reader.array()
            }
        })
    }

    fn joined(
        &mut self,
        mark: &str,
        join: fn(Vec<TypeExpr>) -> TypeKind,
        member: fn(&mut Self) -> Read<TypeExpr>,
    ) -> Read<TypeExpr> {
        let start = self.start();
        let first = member(self)?;
        if self.ahead(0) != mark {
            return Ok(first);
        }
        let mut members = vec![first];
        while self.eat(mark) {
            members.push(member(self)?);
        }
        Ok(TypeExpr { kind: join(members), span: self.since(start) })
    }

    fn array(&mut self) -> Read<TypeExpr> {
        let (start, depth) = (self.start(), self.depth);
        let mut ty = TypeExpr { kind: self.nested(Self::term)?, span: self.since(start) };
        while !self.context.classic && self.ahead(0) == "[" && self.ahead(1) == "]" {
            self.deepen()?;
            self.advance();
            self.advance();
            ty = TypeExpr { kind: TypeKind::Array(Box::new(ty)), span: self.since(start) };
        }
        self.depth = depth;
        Ok(ty)
    }

    pub fn primitive(&self) -> Option<Type> {
        Some(match self.ahead(0) {
            _ if self.name_is_ahead(0) => return None,
            "null" => Type::Null,
            "bool" => Type::Bool,
            "byte" => Type::Byte,
            "int" => Type::Int,
            _ if !self.context.classic => return None,
            "void" => Type::Void,
            "any" => Type::Any,
            "real" => Type::Real,
            "char" => Type::Char,
            "string" => Type::String,
            _ => return None,
        })
    }

    fn term(&mut self) -> Read<TypeKind> {
        let classic = self.context.classic;
        if let Some(primitive) = self.primitive() {
            self.advance();
            Ok(TypeKind::Primitive(primitive))
        } else if self.name_is_ahead(0) {
            Ok(TypeKind::Named(self.path()?, self.type_arguments().unwrap_or_default()))
        } else if self.ahead(0) == "(" {
            let mut items = self.parenthesised()?;
            Ok(if items.len() == 1 { items.remove(0).kind } else { TypeKind::Tuple(items) })
        } else if self.eat("{") {
            self.braces()
        } else if self.eat_half("&") {
            Ok(TypeKind::Reference(Box::new(self.array()?)))
        } else if matches!(self.ahead(0), "function" | "method") {
            let is_method = &*self.word().name == "method";
            self.function(is_method)
        } else if classic && self.eat("!") {
            Ok(TypeKind::Negation(Box::new(self.array()?)))
        } else if classic && self.eat("[") {
            let item = self.ty()?;
            self.expect("]").map(|()| TypeKind::Array(Box::new(item)))
        } else {
            Err(self.unexpected(codes::EXPECTED_TYPE, "a type"))
        }
    }

    /// One or more types in parentheses.
    fn parenthesised(&mut self) -> Read<Vec<TypeExpr>> {
        self.expect("(")?;
        if self.ahead(0) == ")" {
            return Err(self.unexpected(codes::EXPECTED_TYPE, "a type"));
        }
        self.list(")", Self::ty)
    }

    fn function(&mut self, is_method: bool) -> Read<TypeKind> {
        self.expect("(")?;
        let parameters = self.list(")", Self::ty)?;
        let results = match self.eat(self.arrow()) {
            true if self.ahead(0) == "(" => self.parenthesised()?,
            true => vec![self.ty()?],
            false if is_method => Vec::new(),
            false => return Err(self.unexpected(codes::EXPECTED_TOKEN, &format!("`{}`", self.arrow()))),
        };
        let throws = if self.context.classic && self.eat("throws") { Some(Box::new(self.ty()?)) } else { None };
        Ok(TypeKind::Function { is_method, parameters, results, throws })
    }

    /// A record, a set or a map, after its `{`.
    fn braces(&mut self) -> Read<TypeKind> {
        let mut fields = Vec::new();
        loop {
            let (ty, name) = self.named_type()?;
            match name {
                Some(name) => fields.push((name, ty)),
                None if self.context.classic && fields.is_empty() => return self.collection(ty),
                None => return Err(self.unexpected(codes::EXPECTED_TOKEN, "the field's name")),
            }
            let more = self.eat(",");
            let open = more && self.eat("...");
            if open || !more {
                return self.expect("}").map(|()| TypeKind::Record { fields, open });
            }
        }
    }

    fn collection(&mut self, first: TypeExpr) -> Read<TypeKind> {
        let first = Box::new(first);
        let kind = if self.eat("=>") { TypeKind::Map(first, Box::new(self.ty()?)) } else { TypeKind::Set(first) };
        self.expect("}").map(|()| kind)
    }

    /// `int x`, or `function f(int)->int` with the name inside.
    fn named_type(&mut self) -> Read<(TypeExpr, Option<Ident>)> {
        if matches!(self.ahead(0), "function" | "method") && self.name_is_ahead(1) {
            let start = self.start();
            let is_method = &*self.word().name == "method";
            let name = self.word();
            let kind = self.nested(|reader| reader.function(is_method))?;
            return Ok((TypeExpr { kind, span: self.since(start) }, Some(name)));
        }
        Ok((self.ty()?, self.name().ok()))
    }

    /// A type with its name.
    pub fn variable(&mut self) -> Read<Pattern> {
        let pattern = self.whole()?;
        if pattern.name.is_some() { Ok(pattern) } else { Err(self.unexpected(codes::EXPECTED_TOKEN, "a name")) }
    }

    pub fn unnamed(&mut self) -> Read<Pattern> {
        let (start, ty) = (self.start(), self.ty()?);
        Ok(self.compound(PatternKind::Whole(ty), start))
    }

    fn whole(&mut self) -> Read<Pattern> {
        let start = self.start();
        let is_final = !self.context.classic && self.eat("final");
        let (ty, name) = self.named_type()?;
        Ok(Pattern { kind: PatternKind::Whole(ty), name, is_final, span: self.since(start) })
    }

    /// One pattern, or several between commas.
    pub fn patterns(&mut self) -> Read<Pattern> {
        let start = self.start();
        let mut parts = vec![self.pattern()?];
        while self.eat(",") {
            parts.push(self.pattern()?);
        }
        Ok(if parts.len() == 1 { parts.remove(0) } else { self.compound(PatternKind::Tuple(parts), start) })
    }

    fn compound(&self, kind: PatternKind, start: u32) -> Pattern {
        Pattern { kind, name: None, is_final: false, span: self.since(start) }
    }

    fn pattern(&mut self) -> Read<Pattern> {
        let start = self.start();
        let first = if self.ahead(0) != "(" {
            self.whole()?
        } else if let Some(whole) = self.attempt(|reader| reader.whole().ok()) {
            whole
        } else {
            self.advance();
            let inner = self.nested(Self::patterns)?;
            self.expect(")")?;
            let name = inner.name.clone().or_else(|| self.name().ok());
            Pattern { name, ..inner }
        };
        if !(self.context.classic && self.eat("/")) {
            return Ok(first);
        }
        let denominator = self.whole()?;
        Ok(self.compound(PatternKind::Rational(Box::new([first, denominator])), start))
    }

    pub fn signature(&mut self) -> Read<Signature> {
        self.expect("(")?;
        let parameters = self.list(")", Self::variable)?;
        if !self.eat(self.arrow()) {
            return Ok(Signature { parameters, results: Vec::new() });
        }
        if self.ahead(0) == "(" && self.ahead(1) == ")" {
            return self.expect("(").and(self.expect(")")).map(|()| Signature { parameters, results: Vec::new() });
        }
        let results = match self.patterns()? {
            Pattern { kind: PatternKind::Tuple(parts), name: None, .. } => parts,
            Pattern { kind: PatternKind::Whole(TypeExpr { kind: TypeKind::Primitive(Type::Void), .. }), .. } => vec![],
            single => vec![single],
        };
        Ok(Signature { parameters, results })
    }
}
