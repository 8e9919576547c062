//! A walk over the elements of an XML document. It builds no tree and expands no entity, so its
//! memory does not grow with the document.

use std::cell::Cell;

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use crate::input::{MAX_NESTING, too_deep};
use crate::network::description::Stated;
use crate::network::limits::Limit;
use crate::network::names::{excerpt, same_word};
use crate::network::sources::{Checked, Fault, Located, Origin};
use crate::{Error, ErrorKind};

const ATTRIBUTES: Limit = Limit { most: 64, of: "attributes on one element" };

#[derive(Debug)]
pub(super) struct Attribute {
    pub key: String,
    pub value: String,
    pub at: Origin,
    /// Whether a reader has asked for it. The others are reported.
    asked: Cell<bool>,
}

impl Attribute {
    /// The value as `parse` reads it.
    pub fn parsed<T>(&self, parse: impl FnOnce(&str, &str) -> crate::Result<T>) -> Checked<Stated<T>> {
        Ok(Stated { value: parse(&self.key, self.value.trim()).at(self.at)?, at: self.at })
    }
}

#[derive(Debug, Default)]
pub(super) struct Element {
    /// In lower case, without a namespace prefix.
    pub tag: String,
    pub at: Origin,
    /// The root is at 0.
    pub depth: usize,
    attributes: Vec<Attribute>,
}

impl Element {
    /// The attribute `key`, in any letter case. An empty one counts as absent.
    pub fn get(&self, key: &str) -> Option<&Attribute> {
        let attribute = self.attributes.iter().find(|attribute| same_word(&attribute.key, key))?;
        attribute.asked.set(true);
        (!attribute.value.trim().is_empty()).then_some(attribute)
    }

    /// What `read` makes of the attribute `key`. If that is nothing, it stays among the unread.
    pub fn get_if<T>(&self, key: &str, read: impl FnOnce(&Attribute) -> Option<T>) -> Option<T> {
        let attribute = self.attributes.iter().find(|attribute| same_word(&attribute.key, key))?;
        read(attribute).inspect(|_| attribute.asked.set(true))
    }

    pub fn require(&self, key: &str) -> Checked<&Attribute> {
        self.get(key).ok_or_else(|| {
            self.at.invalid(format!("this <{}> has no `{key}`", self.tag), format!("add {key}=\"...\""))
        })
    }

    /// The attributes that nobody has asked for.
    pub fn unread(&self) -> impl Iterator<Item = &Attribute> {
        self.attributes.iter().filter(|attribute| !attribute.asked.get())
    }
}

/// The elements of a document, in the order of their start tags.
pub(super) struct Elements<'t> {
    text: &'t str,
    start: Origin,
    reader: Reader<&'t [u8]>,
    depth: usize,
}

impl<'t> Elements<'t> {
    pub fn new(text: &'t str, start: Origin) -> Self {
        Self { text, start, reader: Reader::from_str(text), depth: 0 }
    }

    /// The next element. The attributes of one that is deeper than `deepest` are left out.
    pub fn next(&mut self, deepest: usize) -> Checked<Option<Element>> {
        loop {
            let at = self.start.plus(self.reader.buffer_position() as usize);
            let event = self.reader.read_event();
            match event
                .map_err(|error| malformed(self.start.plus(self.reader.error_position() as usize), error))?
            {
                Event::Start(_) if self.depth >= MAX_NESTING => return Err(at.fault(too_deep())),
                Event::Start(tag) => {
                    self.depth += 1;
                    return self.element(&tag, at, self.depth - 1, deepest).map(Some);
                }
                Event::Empty(tag) => return self.element(&tag, at, self.depth, deepest).map(Some),
                Event::End(_) => self.depth = self.depth.saturating_sub(1),
                Event::DocType(declaration) if declaration.contains('[') => {
                    let error = Error::limit("a DOCTYPE with entities or other declarations is not read");
                    return Err(
                        at.fault(error.with_help("remove it, and write out what its entities stand for"))
                    );
                }
                Event::Text(text) if !text.trim().is_empty() => {
                    let blank = text.len() - text.trim_start().len();
                    if self.depth <= 1 && text.contains('=') {
                        return Err(malformed(at.plus(blank), "attributes stand outside any tag"));
                    }
                }
                Event::Eof if self.depth > 0 => return Err(malformed(at, "the file ends inside an element")),
                Event::Eof => return Ok(None),
                _ => {}
            }
        }
    }

    fn element(&self, tag: &BytesStart, at: Origin, depth: usize, deepest: usize) -> Checked<Element> {
        let name = excerpt(tag.name().0.rsplit(':').next().unwrap_or_default()).to_lowercase();
        let mut element = Element { tag: name, at, depth, attributes: Vec::new() };
        for attribute in tag.attributes().take_while(|_| depth <= deepest) {
            let attribute = attribute.map_err(|error| malformed(at, error))?;
            let key = attribute.key.0;
            // The parser lends out slices of the text, so their addresses give their positions.
            let at = self.start.plus(key.as_ptr().addr().wrapping_sub(self.text.as_ptr().addr()));
            if element.attributes.iter().any(|other| same_word(&other.key, key)) {
                return Err(at.invalid(format!("`{}` is stated twice", excerpt(key)), "keep one of the two"));
            }
            let value = attribute.normalized_value(XmlVersion::Implicit1_0).map_err(|error| {
                let fault = malformed(at, error);
                at.fault(fault.error.with_help("write a literal & as &amp;"))
            })?;
            let is_markup = key.starts_with("xmlns") || key.starts_with("xsi:") || key.starts_with("xml:");
            let (key, value) = (excerpt(key).into_owned(), value.into_owned());
            element.attributes.push(Attribute { key, value, at, asked: Cell::new(is_markup) });
            ATTRIBUTES.check(element.attributes.len()).at(at)?;
        }
        element.attributes.shrink_to_fit();
        Ok(element)
    }
}

fn malformed(at: Origin, cause: impl ToString) -> Fault {
    let cause: String = cause.to_string().chars().take(200).collect();
    at.fault(Error::new(ErrorKind::Syntax, format!("not valid XML: {cause}")))
}
