//! The values of number, character and string literals.

use num_bigint::BigInt;
use num_rational::BigRational;

use super::lexer::{Kind, Lexeme};
use wy_why_core::diagnostic::{Code, Diagnostic};
use wy_why_core::program::Literal;
use wy_why_core::source::Span;
use wy_why_core::{codes, limits};

type Mistake = (Code, &'static str);

pub fn value(lexeme: &Lexeme<'_>, classic: bool, span: Span) -> Result<Literal, Diagnostic> {
    let literal = match lexeme.kind {
        Kind::Number if lexeme.text.len() > limits::DIGITS => {
            return Err(limits::exceeded(span, "this number has too many digits", limits::DIGITS));
        }
        Kind::Number => number(&lexeme.text.replace('_', ""), classic),
        Kind::Character => unquote(lexeme.text).and_then(|text| character(&text)),
        _ => unquote(lexeme.text).map(Literal::String),
    };
    literal.map_err(|(code, message)| Diagnostic::new(code, span, message))
}

fn number(text: &str, classic: bool) -> Result<Literal, Mistake> {
    let integer = |digits: &str, radix| BigInt::parse_bytes(digits.as_bytes(), radix);
    let malformed = (codes::EXPECTED_TERM, "this is not a number");
    if let Some(digits) = text.strip_prefix("0x") {
        return integer(digits, 16).map(Literal::Int).ok_or((codes::BAD_HEX, "expected hexadecimal digits after `0x`"));
    }
    if let Some(digits) = if classic { text.strip_suffix('b') } else { text.strip_prefix("0b") } {
        let byte = u8::from_str_radix(&format!("0{digits}"), 2).ok().filter(|_| digits.len() <= 8);
        return byte.map(Literal::Byte).ok_or((codes::BAD_BINARY, "a byte has at most eight digits, each 0 or 1"));
    }
    match text.split_once('.') {
        None => integer(text, 10).map(Literal::Int).ok_or(malformed),
        Some(_) if !classic => Err((codes::EXPECTED_TERM, "only the classic dialect has real numbers")),
        Some((whole, fraction)) => {
            let numerator = integer(&format!("{whole}{fraction}"), 10).ok_or(malformed)?;
            Ok(Literal::Real(BigRational::new(numerator, BigInt::from(10).pow(fraction.len() as u32))))
        }
    }
}

fn character(text: &str) -> Result<Literal, Mistake> {
    text.parse().map(Literal::Char).map_err(|_| (codes::BAD_CHARACTER, "a character literal holds one character"))
}

fn unquote(quoted: &str) -> Result<String, Mistake> {
    let mut characters = quoted[1..quoted.len() - 1].chars();
    let mut text = String::new();
    while let Some(character) = characters.next() {
        text.push(if character == '\\' { escape(&mut characters)? } else { character });
    }
    Ok(text)
}

fn escape(characters: &mut std::str::Chars<'_>) -> Result<char, Mistake> {
    Ok(match characters.next() {
        Some('b') => '\x08',
        Some('t') => '\t',
        Some('n') => '\n',
        Some('f') => '\x0c',
        Some('r') => '\r',
        Some('0') => '\0',
        Some(same @ ('"' | '\'' | '\\')) => same,
        Some('u') => (0..4)
            .try_fold(0, |code, _| Some(code * 16 + characters.next()?.to_digit(16)?))
            .and_then(char::from_u32)
            .ok_or((codes::BAD_CHARACTER, "`\\u` needs four hexadecimal digits that name a character"))?,
        _ => return Err((codes::BAD_CHARACTER, "unknown escape sequence")),
    })
}
