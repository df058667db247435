//! `why3session.xml` as elements. It has no text between its tags.

use std::io;

use quick_xml::escape::escape;
use quick_xml::events::attributes::Attribute;
use quick_xml::events::{BytesStart, BytesText, Event};
use quick_xml::name::QName;
use quick_xml::{Reader, Writer, XmlVersion};

const PROLOGUE: &str = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n\
    <!DOCTYPE why3session PUBLIC \"-//Why3//proof session v5//EN\" \"http://why3.lri.fr/why3session.dtd\">\n";
pub const ROOT: &str = "why3session";
/// The elements whose children stand on lines of their own.
const LISTS: [&str; 4] = [ROOT, "file", "theory", "transf"];
/// Far more than anyone nests transformations, and little enough to recurse over.
const MAX_DEPTH: usize = 1000;

#[derive(Clone, Debug)]
pub struct Element {
    pub name: String,
    /// In the order written.
    pub attributes: Vec<(String, String)>,
    pub children: Vec<Element>,
}

impl Element {
    pub fn new(name: &str, attributes: &[(&str, &str)]) -> Element {
        let attributes = attributes.iter().map(|&(key, value)| (key.to_owned(), value.to_owned())).collect();
        Element { name: name.to_owned(), attributes, children: Vec::new() }
    }

    pub fn with(self, children: impl IntoIterator<Item = Element>) -> Element {
        Element { children: children.into_iter().collect(), ..self }
    }

    pub fn parse(text: &str) -> Result<Element, String> {
        let mut reader = Reader::from_str(text);
        reader.config_mut().expand_empty_elements = true;
        let mut open: Vec<Element> = Vec::new();
        loop {
            match reader.read_event().map_err(|error| error.to_string())? {
                Event::Start(_) if open.len() == MAX_DEPTH => return Err("it nests too deeply".to_owned()),
                Event::Start(tag) => open.push(Element::of_tag(&tag).map_err(|error| error.to_string())?),
                Event::End(_) => match (open.pop(), open.last_mut()) {
                    (Some(child), Some(parent)) => parent.children.push(child),
                    (Some(root), None) if root.name == ROOT => return Ok(root),
                    _ => return Err(format!("its outermost element is not <{ROOT}>")),
                },
                Event::Eof => return Err(format!("it ends before </{ROOT}>")),
                _ => {}
            }
        }
    }

    fn of_tag(tag: &BytesStart) -> Result<Element, quick_xml::Error> {
        let mut element = Element::new(tag.name().0, &[]);
        for attribute in tag.attributes() {
            let attribute = attribute?;
            let value = attribute.normalized_value(XmlVersion::Implicit1_0)?;
            element.attributes.push((attribute.key.0.to_owned(), value.into_owned()));
        }
        Ok(element)
    }

    /// Empty if the attribute is absent, which to Why3 is the same.
    pub fn get(&self, attribute: &str) -> &str {
        self.attributes.iter().find(|(key, _)| key == attribute).map_or("", |(_, value)| value)
    }

    pub fn remove(&mut self, attribute: &str) {
        self.attributes.retain(|(key, _)| key != attribute);
    }

    pub fn all<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a Element> {
        self.children.iter().filter(move |child| child.name == name)
    }

    /// The file that this element names, by `<path>` elements or in the older way, by this attribute.
    pub fn path(&self, attribute: &str) -> String {
        let steps: Vec<&str> = self.all("path").map(|step| step.get("name")).collect();
        if steps.is_empty() { self.get(attribute).to_owned() } else { steps.join("/") }
    }

    pub fn document(&self) -> Vec<u8> {
        let mut writer = Writer::new(PROLOGUE.as_bytes().to_vec());
        self.write(&mut writer).expect("memory can be written to");
        [writer.into_inner(), b"\n".to_vec()].concat()
    }

    fn write(&self, writer: &mut Writer<Vec<u8>>) -> io::Result<()> {
        // Every goal's name has an apostrophe, which needs no escape between double quotes.
        let attributes = self
            .attributes
            .iter()
            .map(|(key, value)| Attribute { key: QName(key), value: escape(value).replace("&apos;", "'").into() });
        let tag = writer.create_element(&*self.name).with_attributes(attributes);
        if self.children.is_empty() && self.name != "goal" {
            return tag.write_empty().map(drop);
        }
        let gap = || Event::Text(BytesText::new(if LISTS.contains(&&*self.name) { "\n" } else { "" }));
        let content = |writer: &mut Writer<Vec<u8>>| {
            self.children.iter().try_for_each(|child| writer.write_event(gap()).and_then(|()| child.write(writer)))?;
            writer.write_event(gap())
        };
        tag.write_inner_content(content).map(drop)
    }
}
