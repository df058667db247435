//! Source files and places in them.

/// Indexes [`Sources`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FileId(pub u32);

/// A range of bytes in one file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    pub file: FileId,
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// From the start of this span to the end of `other`.
    pub fn to(self, other: Span) -> Span {
        Span { end: other.end.max(self.end), ..self }
    }
}

/// A line and a column in characters, both counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    pub line: u32,
    pub column: u32,
}

/// Whose code a file is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// The user asked for it to be checked or proved.
    User,
    /// The user's own, but only imported: its contracts are used and its bodies are not proved.
    Imported,
    /// A dependency, a `--lib` or a built-in module: treated like `Imported`, but somebody else's.
    Library,
}

/// Which surface syntax a file is in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Dialect {
    #[default]
    Auto,
    Current,
    Classic,
}

#[derive(Clone, Debug)]
pub struct SourceFile {
    /// The path as reports show it.
    pub path: String,
    /// The module's name, such as `["std", "array"]`.
    pub module: Vec<String>,
    /// Decoded text whose lines end in `\n`.
    pub text: String,
    pub origin: Origin,
    /// `Auto` until the file has been parsed.
    pub dialect: Dialect,
    line_starts: Vec<u32>,
}

impl SourceFile {
    pub fn new(path: String, module: Vec<String>, text: String, origin: Origin) -> Self {
        let breaks = text.match_indices('\n').map(|(offset, _)| offset as u32 + 1);
        let line_starts = std::iter::once(0).chain(breaks).collect();
        SourceFile { path, module, text, origin, dialect: Dialect::Auto, line_starts }
    }

    pub fn position(&self, offset: u32) -> Position {
        let line = self.line_starts.partition_point(|&start| start <= offset).max(1);
        let start = self.line_starts[line - 1] as usize;
        let before = self.text[start..].char_indices().take_while(|(index, _)| start + index < offset as usize);
        Position { line: line as u32, column: before.count() as u32 + 1 }
    }

    /// The offset at which a line, counted from 1, starts.
    pub fn line_start(&self, line: u32) -> Option<u32> {
        self.line_starts.get(line.checked_sub(1)? as usize).copied()
    }
}

/// Every file of one program.
#[derive(Clone, Debug, Default)]
pub struct Sources {
    files: Vec<SourceFile>,
}

impl Sources {
    pub fn add(&mut self, file: SourceFile) -> FileId {
        self.files.push(file);
        FileId(self.files.len() as u32 - 1)
    }

    pub fn file(&self, id: FileId) -> &SourceFile {
        &self.files[id.0 as usize]
    }

    /// For the front end, once it has found out.
    pub fn set_dialect(&mut self, id: FileId, dialect: Dialect) {
        self.files[id.0 as usize].dialect = dialect;
    }

    pub fn iter(&self) -> impl Iterator<Item = (FileId, &SourceFile)> {
        self.files.iter().enumerate().map(|(index, file)| (FileId(index as u32), file))
    }

    pub fn text(&self, span: Span) -> &str {
        self.file(span.file).text.get(span.start as usize..span.end as usize).unwrap_or_default()
    }

    pub fn start(&self, span: Span) -> Position {
        self.file(span.file).position(span.start)
    }

    pub fn end(&self, span: Span) -> Position {
        self.file(span.file).position(span.end)
    }
}
