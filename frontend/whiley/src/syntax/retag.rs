//! Turns logical lines into the grammar's tokens: marks blocks, and reads the types with which a line starts.

mod expression;

use std::cmp::Ordering;
use std::collections::HashSet;

use super::Context;
use super::ast::Pattern;
use super::layout::{Indentation, Line};
use super::lexer::Kind;
use super::token::Token;
use super::type_reader::{Read, Reader};
use wy_why_core::diagnostic::Diagnostic;
use wy_why_core::types::Name;
use wy_why_core::{codes, limits};

pub type Spanned<'a> = Result<(u32, Token<'a>, u32), Box<Diagnostic>>;

pub(super) struct Retagger<'l, 'a> {
    context: &'l Context,
    reader: Reader<'l, 'a>,
    tokens: Vec<Spanned<'a>>,
    /// What the file declares. Only this tells the cast `(nat) -1` from the difference `(n) - 1`.
    types: HashSet<&'a str>,
    statics: HashSet<&'a str>,
    /// The variables met so far in this declaration.
    variables: HashSet<Name>,
}

impl<'l, 'a> Retagger<'l, 'a> {
    pub fn new(context: &'l Context, lines: &[Line<'a>]) -> Self {
        let (mut types, mut statics) = (HashSet::new(), HashSet::new());
        for line in lines.iter().filter(|line| line.indentation == Indentation::default()) {
            for pair in line.lexemes.windows(2) {
                match (pair[0].text, pair[1].text) {
                    ("type", name) => types.insert(name),
                    (name, "=") | ("constant", name) => statics.insert(name),
                    _ => false,
                };
            }
        }
        let reader = Reader::new(context, &[]);
        Retagger { context, reader, tokens: Vec::new(), types, statics, variables: HashSet::new() }
    }

    /// The tokens of one declaration. A mistake ends them, so the grammar still finds an earlier one first.
    pub fn declaration(&mut self, lines: &'l [Line<'a>]) -> Vec<Spanned<'a>> {
        self.variables.clear();
        let outcome = self.line(&lines[0], Self::heading).and_then(|()| self.body(&lines[1..]));
        self.tokens.extend(outcome.err().map(Err));
        std::mem::take(&mut self.tokens)
    }

    fn body(&mut self, lines: &'l [Line<'a>]) -> Read<()> {
        let mut open: Vec<Indentation> = Vec::new();
        let mut may_indent = true;
        for line in lines {
            let first = self.context.span(line.lexemes[0].start, line.lexemes[0].end);
            let misplaced = |message| Box::new(Diagnostic::new(codes::BAD_INDENTATION, first, message));
            loop {
                match open.last().map_or(Some(Ordering::Greater), |block| line.indentation.partial_cmp(block)) {
                    Some(Ordering::Equal) => break,
                    Some(Ordering::Less) => self.close_block(&mut open),
                    Some(Ordering::Greater) if may_indent => {
                        open.push(line.indentation);
                        self.tokens.push(Ok((first.start, Token::Indent, first.start)));
                    }
                    Some(Ordering::Greater) => return Err(misplaced("this line's indentation matches no open block")),
                    None => return Err(misplaced("tabs and spaces are mixed, so this line's block is unclear")),
                }
                may_indent = false;
            }
            if open.len() > limits::NESTING {
                return Err(Box::new(limits::exceeded(first, "blocks are nested too deeply", limits::NESTING)));
            }
            self.line(line, Self::statement)?;
            may_indent = line.opens_block();
        }
        while !open.is_empty() {
            self.close_block(&mut open);
        }
        Ok(())
    }

    fn close_block(&mut self, open: &mut Vec<Indentation>) {
        open.pop();
        self.push(self.reader.end(), Token::Dedent);
    }

    fn line(&mut self, line: &'l Line<'a>, opening: fn(&mut Self) -> Read<()>) -> Read<()> {
        self.reader = Reader::new(self.context, &line.lexemes);
        opening(self)?;
        self.expressions()?;
        self.push(self.reader.end(), Token::LineEnd);
        Ok(())
    }

    /// Adds a token that covers everything read since `start`.
    fn push(&mut self, start: u32, token: Token<'a>) {
        self.tokens.push(Ok((start, token, self.reader.end())));
    }

    fn emit(&mut self, read: impl FnOnce(&mut Reader<'l, 'a>) -> Read<Token<'a>>) -> Read<()> {
        let start = self.reader.start();
        let token = read(&mut self.reader)?;
        match &token {
            Token::Pattern(pattern) => self.declare(std::slice::from_ref(pattern)),
            Token::Lambda(parameters) => self.declare(parameters),
            Token::Signature(signature) => {
                self.declare(&signature.parameters);
                self.declare(&signature.results);
            }
            _ => {}
        }
        self.push(start, token);
        Ok(())
    }

    fn declare(&mut self, patterns: &[Pattern]) {
        for pattern in patterns {
            self.variables.extend(pattern.name.iter().map(|ident| ident.name.clone()));
            self.declare(pattern.parts());
        }
    }

    /// Passes the next lexeme on as `token`.
    fn take_as(&mut self, token: Token<'a>) {
        let start = self.reader.start();
        self.reader.advance();
        self.push(start, token);
    }

    fn take_fixed(&mut self) {
        self.take_as(Token::Fixed(self.reader.ahead(0)));
    }

    fn take_name(&mut self) -> Read<()> {
        self.emit(|reader| reader.name().map(Token::Name))
    }

    fn heading(&mut self) -> Read<()> {
        let classic = self.context.classic;
        while matches!(self.reader.ahead(0), "public" | "private" | "native" | "export")
            || matches!((self.reader.ahead(0), classic), ("protected", true) | ("final" | "unsafe", false))
        {
            self.emit(|reader| Ok(Token::Modifier(reader.word())))?;
        }
        match (self.reader.ahead(0), classic) {
            ("import" | "package", _) => self.import(),
            ("type", _) => {
                self.keyword_and_name()?;
                self.reader.expect("is")?;
                // The current dialect names the value only inside parentheses.
                let may_name = classic || self.reader.ahead(0) == "(";
                self.emit(|reader| {
                    Ok(Token::Pattern(Box::new(if may_name { reader.patterns() } else { reader.unnamed() }?)))
                })
            }
            ("constant", true) => {
                self.take_fixed();
                self.take_name()?;
                self.reader.expect("is")
            }
            ("function" | "method", _) | ("property" | "variant", false) if classic || self.reader.ahead(1) != "(" => {
                self.keyword_and_name()?;
                self.emit(|reader| Ok(Token::Signature(Box::new(reader.signature()?))))
            }
            _ if self.reader.peek().is_some_and(|first| first.kind == Kind::Annotation) => Ok(()),
            (_, true) => Err(self.reader.unexpected(codes::EXPECTED_TOKEN, "a declaration")),
            (_, false) => {
                self.emit(|reader| Ok(Token::Type(Box::new(reader.ty()?))))?;
                self.take_name()
            }
        }
    }

    fn keyword_and_name(&mut self) -> Read<()> {
        self.take_fixed();
        self.take_name()?;
        let generic = !self.context.classic;
        self.emit(|reader| Ok(Token::TypeParameters(if generic { reader.type_parameters()? } else { Vec::new() })))
    }

    fn import(&mut self) -> Read<()> {
        self.take_fixed();
        let mut name_expected = true;
        while let Some(next) = self.reader.peek() {
            let is_name = name_expected && (next.kind == Kind::Word || next.is("*"));
            if is_name {
                self.emit(|reader| Ok(Token::Name(reader.word())))?;
            } else {
                self.take_fixed();
            }
            name_expected = !is_name;
        }
        Ok(())
    }

    fn statement(&mut self) -> Read<()> {
        if self.context.classic && self.reader.ahead(0) == "catch" {
            self.take_fixed();
            self.reader.expect("(")?;
            self.emit(|reader| Ok(Token::Pattern(Box::new(reader.variable()?))))?;
            return self.reader.expect(")");
        }
        let mut trial = self.reader;
        let is_final = !self.context.classic && trial.ahead(0) == "final";
        let must_declare = is_final || trial.primitive().is_some_and(|ty| ty != wy_why_core::types::Type::Null);
        match trial.patterns() {
            Ok(pattern) if pattern.names_everything() || self.context.classic && pattern.fields().is_some() => self
                .emit(|reader| {
                    *reader = trial;
                    Ok(Token::Pattern(Box::new(pattern)))
                }),
            Ok(_) if must_declare => Err(trial.unexpected(codes::EXPECTED_TOKEN, "the variable's name")),
            Err(error) if must_declare || error.code == codes::PAST_A_LIMIT => Err(error),
            _ => Ok(()),
        }
    }
}
