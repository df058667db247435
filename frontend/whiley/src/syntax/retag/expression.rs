//! Settles the lexemes of expressions that have several meanings: `|`, `(`, `<`, `&`, `*` and `-`.

use super::Retagger;
use crate::syntax::ast::{Address, Prefix, TypeExpr, TypeKind};
use crate::syntax::lexer::{ANNOTATION_WORDS, Kind, Lexeme};
use crate::syntax::literals;
use crate::syntax::operators::Infix;
use crate::syntax::token::{Token, is_keyword};
use crate::syntax::type_reader::{Read, Reader};
use wy_why_core::diagnostic::Diagnostic;
use wy_why_core::program::Literal;
use wy_why_core::{codes, limits};

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Bracket {
    #[default]
    Plain,
    Brace,
    /// A quantifier's brace, before its `|`.
    Domains,
    Length,
}

/// An open bracket, with a bound on the depth of the tree that its present item will have.
#[derive(Default)]
struct Frame {
    bracket: Bracket,
    operators: usize,
    deepest_operand: usize,
    deepest_item: usize,
}

impl Frame {
    fn depth(&self) -> usize {
        self.deepest_item.max(self.operators + self.deepest_operand)
    }
}

#[derive(Default)]
struct State {
    /// Whether an operand has just ended.
    after_operand: bool,
    in_annotation: bool,
    /// Whether `>` stands before a bracket anywhere on the line. If not, no `<` needs a second look.
    may_have_type_arguments: bool,
    frame: Frame,
    outer: Vec<Frame>,
}

impl State {
    fn open(&mut self, bracket: Bracket) {
        self.frame.operators += usize::from(self.after_operand);
        self.outer.push(std::mem::replace(&mut self.frame, Frame { bracket, ..Frame::default() }));
        self.after_operand = false;
    }

    fn close(&mut self) {
        let depth = self.frame.depth() + 1;
        self.frame = self.outer.pop().unwrap_or_default();
        self.frame.deepest_operand = self.frame.deepest_operand.max(depth);
        self.after_operand = true;
    }

    fn operator(&mut self) {
        self.frame.operators += 1;
        self.after_operand = false;
    }

    fn next_item(&mut self) {
        // Each domain of a quantifier wraps all that follows it.
        if self.frame.bracket == Bracket::Domains {
            return self.operator();
        }
        self.frame = Frame { bracket: self.frame.bracket, deepest_item: self.frame.depth(), ..Frame::default() };
        self.after_operand = false;
    }
}

impl<'a> Retagger<'_, 'a> {
    /// Reads the rest of the line.
    pub(super) fn expressions(&mut self) -> Read<()> {
        let may_have_type_arguments = self.reader.has_pair(|a, b| a.ends_with('>') && matches!(b, "(" | "{"));
        let mut state = State { may_have_type_arguments, ..State::default() };
        while let Some(next) = self.reader.peek() {
            match next.kind {
                Kind::Annotation => self.annotation(&mut state)?,
                Kind::AnnotationEnd => {
                    self.take_as(Token::AnnotationEnd);
                    state = State { may_have_type_arguments, ..State::default() };
                }
                Kind::Number | Kind::Character | Kind::Text => {
                    let span = self.context.span(next.start, next.end);
                    self.literal(literals::value(&next, self.context.classic, span)?, &mut state);
                }
                _ if self.reader.ahead(1) != "::" && self.keyword(next, &mut state)? => {}
                Kind::Word => self.name(next, &mut state)?,
                _ if state.after_operand && self.operator(next, &mut state)? => {}
                _ if !state.after_operand && self.operand(next, &mut state)? => {}
                _ => self.punctuation(next, &mut state),
            }
            let span = self.context.span(next.start, next.end);
            if state.outer.len() > limits::NESTING {
                return Err(Box::new(limits::exceeded(span, "brackets are nested too deeply", limits::NESTING)));
            }
            if state.frame.depth() > limits::CHAIN {
                return Err(Box::new(limits::exceeded(span, "too many operators in a row", limits::CHAIN)));
            }
        }
        Ok(())
    }

    fn annotation(&mut self, state: &mut State) -> Read<()> {
        self.take_fixed();
        if !ANNOTATION_WORDS.contains(&self.reader.ahead(0)) {
            let wanted = "`decreases`, `modifies`, `requires`, `ensures` or `where` after `//@`";
            return Err(self.reader.unexpected(codes::EXPECTED_TOKEN, wanted));
        }
        self.take_fixed();
        (state.in_annotation, state.after_operand) = (true, false);
        Ok(())
    }

    fn literal(&mut self, literal: Literal, state: &mut State) {
        self.take_as(Token::Literal(Box::new(literal)));
        state.after_operand = true;
    }

    fn keyword(&mut self, next: Lexeme<'a>, state: &mut State) -> Read<bool> {
        let classic = self.context.classic;
        match next.text {
            "null" => self.literal(Literal::Null, state),
            "true" | "false" => self.literal(Literal::Bool(next.is("true")), state),
            "new" => self.prefix(Prefix::New, state),
            "is" => {
                self.emit(|reader| reader.expect("is").and_then(|()| Ok(Token::Test(Box::new(reader.ty()?)))))?;
                state.frame.operators += 1;
            }
            "throws" if classic => {
                self.emit(|reader| reader.expect("throws").and_then(|()| Ok(Token::Throws(Box::new(reader.ty()?)))))?;
            }
            "all" | "some" | "no" if self.reader.ahead(1) == "{" && self.reader.ahead(3) == "in" => {
                self.take_fixed();
                self.take_fixed();
                state.open(Bracket::Domains);
            }
            "fresh" if state.in_annotation && self.reader.ahead(1) == "(" => self.take_fixed(),
            "in" => {
                self.take_fixed();
                state.operator();
            }
            word if is_keyword(word, classic) => {
                self.take_fixed();
                state.next_item();
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn name(&mut self, next: Lexeme<'a>, state: &mut State) -> Read<()> {
        self.take_name()?;
        state.after_operand = true;
        if self.reader.ahead(0) == "in" {
            self.variables.insert(next.text.into());
        }
        let start = self.reader.start();
        let call =
            |reader: &mut Reader<'_, '_>| reader.type_arguments().filter(|_| matches!(reader.ahead(0), "(" | "{"));
        let mut trial = self.reader;
        // `f(a < b, c > (d))` compares variables.
        if state.may_have_type_arguments
            && let Some(arguments) = call(&mut trial)
            && (arguments.len() == 1 || !self.variables.contains(next.text))
        {
            self.reader = trial;
            self.push(start, Token::TypeArguments(arguments));
        }
        Ok(())
    }

    fn prefix(&mut self, prefix: Prefix, state: &mut State) {
        self.take_as(Token::Prefix(prefix));
        state.operator();
    }

    /// Reads a symbol that follows an operand, if it has a meaning of its own there.
    fn operator(&mut self, next: Lexeme<'a>, state: &mut State) -> Read<bool> {
        let bracket = state.frame.bracket;
        let starts_sources = bracket == Bracket::Brace && self.context.classic && self.reader.ahead(2) == "in";
        if bracket == Bracket::Length && self.reader.eat_half("|") {
            self.push(next.start, Token::LengthEnd);
            state.close();
        } else if (bracket == Bracket::Domains || starts_sources) && self.reader.eat_half("|") {
            self.push(next.start, Token::SuchThat);
            state.operator();
            state.frame.bracket = Bracket::Plain;
        } else if next.is(".") || next.is("->") || next.is("::") {
            self.take_fixed();
            self.take_name()?;
            state.frame.operators += 1;
            let start = self.reader.start();
            let call = |reader: &mut Reader<'_, '_>| reader.type_arguments().filter(|_| reader.ahead(0) == "(");
            if next.is("::")
                && let Some(arguments) = self.reader.attempt(call)
            {
                self.push(start, Token::TypeArguments(arguments));
            }
        } else if let Some(infix) = Infix::from_text(next.text, self.context.classic)
            && self.reader.ahead(1) != "]"
        {
            self.take_as(Token::Infix(infix));
            state.operator();
        } else {
            return Ok(false);
        }
        Ok(true)
    }

    /// Reads a symbol that starts an operand, if it has a meaning of its own there.
    fn operand(&mut self, next: Lexeme<'a>, state: &mut State) -> Read<bool> {
        match next.text {
            "!" => self.prefix(Prefix::Not, state),
            "-" => self.prefix(Prefix::Negate, state),
            "~" => self.prefix(Prefix::Complement, state),
            "*" | "**" => {
                self.reader.eat_half("*");
                self.push(next.start, Token::Prefix(Prefix::Deref));
                state.operator();
            }
            "|" | "||" => {
                self.reader.eat_half("|");
                self.push(next.start, Token::LengthStart);
                state.open(Bracket::Length);
            }
            "&" if self.reader.ahead(1) == "(" => {
                self.emit(lambda)?;
                state.open(Bracket::Plain);
            }
            "&" => {
                self.emit(address)?;
                state.after_operand = true;
            }
            "(" => return Ok(self.cast(next, state)),
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn cast(&mut self, opening: Lexeme<'a>, state: &mut State) -> bool {
        let mut trial = self.reader;
        trial.advance();
        let Some(ty) = trial.ty().ok().filter(|_| trial.eat(")")) else { return false };
        let Some(after) = trial.peek() else { return false };
        let is_cast = match (after.kind, after.text) {
            (Kind::Number | Kind::Character | Kind::Text, _) | (_, "new" | "null" | "true" | "false" | "!" | "~") => {
                true
            }
            (Kind::Word, _) => trial.name_is_ahead(0),
            (_, "|") if state.frame.bracket != Bracket::Plain && !is_primitive(&ty) => false,
            (_, "(" | "[" | "{" | "-" | "*" | "**" | "&" | "|" | "∅") => !self.may_be_value(&ty),
            _ => false,
        };
        if is_cast {
            self.reader = trial;
            self.push(opening.start, Token::Prefix(Prefix::Cast(Box::new(ty))));
            state.operator();
        }
        is_cast
    }

    /// Whether what was read as a type is likelier to be an expression.
    fn may_be_value(&self, ty: &TypeExpr) -> bool {
        match &ty.kind {
            TypeKind::Named(path, arguments) if arguments.is_empty() => {
                let (first, last) = (path.qualifier.first().unwrap_or(&path.last), &*path.last.name);
                let looks_constant = last.len() > 1 && !last.contains(char::is_lowercase);
                self.variables.contains(&first.name)
                    || !self.types.contains(last) && (looks_constant || self.statics.contains(last))
            }
            TypeKind::Union(parts) | TypeKind::Intersection(parts) | TypeKind::Tuple(parts) => {
                parts.iter().any(|part| self.may_be_value(part))
            }
            TypeKind::Array(_) if !self.context.classic => false,
            TypeKind::Array(inner) | TypeKind::Set(inner) | TypeKind::Negation(inner) | TypeKind::Map(inner, _) => {
                self.may_be_value(inner)
            }
            _ => false,
        }
    }

    fn punctuation(&mut self, next: Lexeme<'a>, state: &mut State) {
        self.take_fixed();
        match next.text {
            "(" | "[" => state.open(Bracket::Plain),
            "{" => state.open(Bracket::Brace),
            ")" | "]" | "}" => state.close(),
            "∅" => state.after_operand = true,
            _ => state.next_item(),
        }
    }
}

fn is_primitive(ty: &TypeExpr) -> bool {
    matches!(ty.kind, TypeKind::Primitive(_))
}

fn lambda<'a>(reader: &mut Reader<'_, 'a>) -> Read<Token<'a>> {
    reader.expect("&")?;
    reader.expect("(")?;
    reader.list(reader.arrow(), Reader::variable).map(Token::Lambda)
}

fn address<'a>(reader: &mut Reader<'_, 'a>) -> Read<Token<'a>> {
    reader.expect("&")?;
    let path = reader.path().map_err(|error| Diagnostic { code: codes::EXPECTED_TERM, ..*error })?;
    let type_arguments = reader.type_arguments();
    let parameters = if reader.eat("(") { Some(reader.list(")", Reader::ty)?) } else { None };
    Ok(Token::Address(Box::new(Address { path, type_arguments, parameters })))
}
