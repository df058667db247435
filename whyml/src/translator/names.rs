//! What declarations are called in goals and in the WhyML.

use std::collections::HashMap;

use wy_why_core::program::{Header, Item, Program};
use wy_why_core::types::{Name, Type};

pub struct Names<'p> {
    program: &'p Program,
    /// The declarations that have each name.
    namesakes: HashMap<&'p Name, Vec<&'p Header>>,
}

impl<'p> Names<'p> {
    pub fn new(program: &'p Program) -> Self {
        let mut namesakes: HashMap<&Name, Vec<&Header>> = HashMap::new();
        let headers = program.callables.iter().map(|c| &c.header).chain(program.statics.iter().map(|s| &s.header));
        headers.for_each(|header| namesakes.entry(&header.name).or_default().push(header));
        Names { program, namesakes }
    }

    /// The declaration's name in goals: as `main::sort`, or `main::max(int,int)` for one of several overloads.
    pub fn unit(&self, item: Item) -> String {
        let header = item.header(self.program);
        let overloads =
            self.namesakes.get(&header.name).into_iter().flatten().filter(|other| other.file == header.file);
        let name = self.program.qualified_name(header);
        match item {
            Item::Callable(id) if overloads.count() > 1 => {
                let types =
                    self.program[id].parameters.iter().map(|p| self.program.show_type(&header[*p].ty).replace(' ', ""));
                format!("{name}({})", types.collect::<Vec<_>>().join(","))
            }
            _ => name,
        }
    }

    /// The user's name for the declaration, with as much as tells it from its namesakes and its other instances.
    pub fn instance(&self, item: Item, type_arguments: &[Type]) -> String {
        let header = item.header(self.program);
        let mut name = match (item, self.namesakes.get(&header.name).map_or(&[][..], Vec::as_slice)) {
            (Item::Type(_), _) | (_, [] | [_]) => header.name.to_string(),
            (_, all) if all.iter().all(|other| other.file == header.file) => {
                self.unit(item)[self.program.module_name(header).len() + 2..].to_owned()
            }
            _ => self.unit(item),
        };
        for argument in type_arguments {
            name = format!("{name} {}", self.program.show_type(argument));
        }
        name.replace("[]", " array")
    }
}
