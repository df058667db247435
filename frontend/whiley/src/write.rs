//! Values and calls as Whiley.

use wy_why_core::input::{Candidate, Sample, parameter_types, type_arguments};
use wy_why_core::language::{Appendix, Style, Written};
use wy_why_core::numerals::{decimal, exact_places};
use wy_why_core::program::{Declaration, Header, Literal, Program};
use wy_why_core::source::{Dialect, FileId, SourceFile};
use wy_why_core::types::Type;

/// The name that statements from outside know the console by, in the classic dialect.
const CONSOLE: &str = "sys";

struct Writer<'a> {
    program: &'a Program,
    file: FileId,
    cells: &'a [(Type, Sample)],
    /// The variable that holds each cell, if it is not written where it is used.
    cell_names: Vec<Option<String>>,
}

pub fn call(program: &Program, candidate: &Candidate, style: Style) -> Written {
    let header = candidate.declaration.header(program);
    let mut writer = Writer { program, file: header.file, cells: &candidate.cells, cell_names: Vec::new() };
    let id = match candidate.declaration {
        Declaration::Callable(id) => id,
        Declaration::Static(id) => {
            return Written {
                values: Vec::new(),
                code: format!("{} copy_of_{1} = {1}", writer.ty(&program[id].ty), header.name),
            };
        }
    };
    let names: Vec<String> = program[id].parameters.iter().map(|&local| header[local].name.to_string()).collect();
    writer.name_cells(candidate, &names, style);
    let (mut statements, mut values, mut arguments) = (Vec::new(), Vec::new(), Vec::new());
    for (name, (ty, content)) in writer.cell_names.iter().zip(&candidate.cells) {
        let Some(name) = name else { continue };
        let value = writer.allocation(content);
        statements.push(format!("{} {name} = {value}", writer.ty(&Type::Reference(ty.clone().into()))));
        values.push((name.clone(), value));
    }
    for (id, sample) in &candidate.statics {
        let (name, value) = (writer.path(&program[*id].header), writer.sample(sample));
        statements.push(format!("{name} = {value}"));
        values.push((name, value));
    }
    for ((name, sample), ty) in
        names.into_iter().zip(&candidate.arguments).zip(parameter_types(program, candidate.declaration))
    {
        let value = writer.sample(sample);
        let is_shown = value != name && !matches!(sample, Sample::Console(_));
        arguments.push(if is_shown && style == Style::Typed {
            format!("({}) ({value})", writer.ty(&ty))
        } else {
            value.clone()
        });
        values.extend(is_shown.then_some((name, value)));
    }
    let types: Vec<String> = type_arguments(&header.type_parameters).iter().map(|ty| writer.ty(ty)).collect();
    let types = if types.is_empty() { String::new() } else { format!("<{}>", types.join(", ")) };
    statements.push(format!("{}{types}({})", header.name, arguments.join(", ")));
    Written { values, code: statements.join("; ") }
}

pub fn value(program: &Program, file: FileId, sample: &Sample) -> String {
    Writer { program, file, cells: &[], cell_names: Vec::new() }.sample(sample)
}

pub fn method(host: &SourceFile, name: &str, code: &str) -> Appendix {
    let heading = match host.dialect {
        Dialect::Classic => format!("\n\nmethod {name}(whiley.lang.System.Console {CONSOLE}) => void throws any:\n"),
        _ => format!("\n\nmethod {name}():\n"),
    };
    Appendix { heading, body: statements(code).lines().map(|line| format!("    {line}\n")).collect() }
}

/// Lets `;` end a statement, outside brackets and quotes, so that a command can stay on one line.
fn statements(code: &str) -> String {
    let (mut lines, mut depth, mut quote) = (String::new(), 0, None);
    let mut characters = code.chars().peekable();
    while let Some(character) = characters.next() {
        lines.push(character);
        match (quote, character) {
            (Some(_), '\\') => lines.extend(characters.next()),
            (Some(open), _) if character == open || character == '\n' => quote = None,
            (None, '"' | '\'') => quote = Some(character),
            (None, '(' | '[' | '{') => depth += 1,
            (None, ')' | ']' | '}') => depth -= 1,
            (None, ';') if depth == 0 => {
                lines.pop();
                lines.push('\n');
                while characters.next_if_eq(&' ').is_some() {}
            }
            _ => {}
        }
    }
    lines
}

impl Writer<'_> {
    /// A cell takes the name of the first parameter that is a reference to it.
    fn name_cells(&mut self, candidate: &Candidate, parameters: &[String], style: Style) {
        let Candidate { arguments, statics, cells, .. } = candidate;
        let mut uses = vec![0; cells.len()];
        for root in arguments.iter().chain(statics.iter().map(|(_, sample)| sample)) {
            count_uses(root, &mut uses);
        }
        for (cell, (_, content)) in cells.iter().enumerate().rev() {
            if uses[cell] > 0 {
                count_uses(content, &mut uses);
            }
        }
        let mut spare = (1..).map(|number| format!("cell{number}")).filter(|name| !parameters.contains(name));
        for (cell, uses) in uses.into_iter().enumerate() {
            let holder = arguments.iter().position(|argument| *argument == Sample::Reference(cell));
            let is_named = uses > usize::from(style == Style::Short);
            self.cell_names.push(
                is_named.then(|| holder.map(|index| parameters[index].clone()).or_else(|| spare.next())).flatten(),
            );
        }
    }

    fn is_classic(&self) -> bool {
        self.program.sources.file(self.file).dialect == Dialect::Classic
    }

    /// A type of another module goes by its full name, which needs no import.
    fn ty(&self, ty: &Type) -> String {
        let mut names = Program::default();
        names.types = self.program.types.clone();
        names.types.iter_mut().for_each(|decl| decl.header.name = self.path(&decl.header).into());
        names.show_type_in(ty, self.program.sources.file(self.file).dialect)
    }

    fn path(&self, header: &Header) -> String {
        let name = if header.file == self.file { header.name.to_string() } else { self.program.qualified_name(header) };
        if self.is_classic() { name.replace("::", ".") } else { name }
    }

    fn allocation(&self, content: &Sample) -> String {
        format!("new {}", self.sample(content))
    }

    fn sample(&self, sample: &Sample) -> String {
        let parts = || sample.parts().iter().map(|part| self.sample(part));
        let joined = |parts: &mut dyn Iterator<Item = String>| parts.collect::<Vec<_>>().join(", ");
        match sample {
            Sample::Literal(literal) => self.literal(literal),
            Sample::Array(_) => format!("[{}]", joined(&mut parts())),
            Sample::Set(_) => format!("{{{}}}", joined(&mut parts())),
            Sample::Tuple(_) => format!("({})", joined(&mut parts())),
            Sample::Map(entries) if entries.is_empty() => "{=>}".to_owned(),
            Sample::Map(entries) => {
                let entry =
                    |entry: &Sample| entry.parts().iter().map(|part| self.sample(part)).collect::<Vec<_>>().join("=>");
                format!("{{{}}}", joined(&mut entries.iter().map(entry)))
            }
            Sample::Record(names, _) => {
                format!(
                    "{{{}}}",
                    joined(&mut names.iter().zip(parts()).map(|(name, value)| format!("{name}: {value}")))
                )
            }
            Sample::Reference(cell) => {
                self.cell_names[*cell].clone().unwrap_or_else(|| self.allocation(&self.cells[*cell].1))
            }
            Sample::Constant(ty, result) => self.lambda(ty, &self.sample(result)),
            Sample::Projection(ty, position) => self.lambda(ty, &format!("arg{}", position + 1)),
            Sample::Console(_) => CONSOLE.to_owned(),
        }
    }

    fn lambda(&self, ty: &Type, body: &str) -> String {
        let types = if let Type::Function(signature) = ty { &signature.parameters[..] } else { &[] };
        let parameters: Vec<String> =
            types.iter().zip(1..).map(|(ty, number)| format!("{} arg{number}", self.ty(ty))).collect();
        format!("&({} -> {body})", parameters.join(", "))
    }

    fn literal(&self, literal: &Literal) -> String {
        match literal {
            Literal::Null => "null".to_owned(),
            Literal::Bool(truth) => truth.to_string(),
            Literal::Byte(byte) if self.is_classic() => format!("{byte:08b}b"),
            Literal::Byte(byte) => format!("0b{byte:08b}"),
            Literal::Int(number) => number.to_string(),
            Literal::Real(number) => match exact_places(number) {
                Some(places) => decimal(number, places),
                None => format!("({}.0 / {}.0)", number.numer(), number.denom()),
            },
            Literal::Char(character) => format!("'{}'", escaped(*character)),
            Literal::String(text) => format!("\"{}\"", text.chars().map(escaped).collect::<String>()),
        }
    }
}

/// A reference in the body of a function counts twice: written there, it would be a new cell at each call.
fn count_uses(sample: &Sample, uses: &mut [usize]) {
    match sample {
        Sample::Reference(cell) => uses[*cell] += 1,
        Sample::Constant(_, result) => (0..2).for_each(|_| count_uses(result, uses)),
        _ => sample.parts().iter().for_each(|part| count_uses(part, uses)),
    }
}

fn escaped(character: char) -> String {
    match character {
        '\\' | '\'' | '"' | '\n' | '\t' | '\r' => character.escape_default().to_string(),
        _ if character.is_control() => format!("\\u{:04x}", u32::from(character)),
        _ => character.to_string(),
    }
}
