//! The XML parts of a zip archive, streamed within the limits.

use std::borrow::Cow;
use std::collections::HashMap;
use std::io::{BufReader, Cursor, Read};
use std::str::FromStr;

use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::{BytesRef, BytesStart, Event};
use quick_xml::{Reader, XmlVersion};
use zip::ZipArchive;
use zip::result::ZipError;

use super::limits::{Allowance, DEPTH, MB, PIECE_MB};
use super::refusal::{Refusal, Result, damaged};

pub struct Archive<'a> {
    zip: ZipArchive<Cursor<&'a [u8]>>,
    parts: HashMap<String, usize>,
    unpacked: Allowance,
}

/// Names come without their namespace prefix, which each writer picks for itself.
pub enum Node<'a> {
    Open(&'a str, Attributes<'a>),
    Close(&'a str),
    Text(&'a str),
}

#[derive(Clone, Copy)]
pub struct Attributes<'a>(&'a BytesStart<'a>);

impl<'a> Attributes<'a> {
    /// The values of all attributes of that name, in any namespace.
    pub fn all(self, name: &str) -> impl Iterator<Item = Cow<'a, str>> {
        let mut attributes = self.0.attributes();
        attributes.with_checks(false);
        attributes
            .map_while(|attribute| attribute.ok())
            .filter(move |attribute| attribute.key.local_name().into_inner() == name)
            .map(|attribute| attribute.normalized_value(XmlVersion::Implicit1_0).unwrap_or(attribute.value))
    }

    pub fn get(self, name: &str) -> Option<Cow<'a, str>> {
        self.all(name).next()
    }

    pub fn text(self, name: &str) -> String {
        self.get(name).unwrap_or_default().into_owned()
    }

    pub fn is_set(self, name: &str) -> bool {
        matches!(self.get(name).as_deref(), Some("1" | "true"))
    }

    pub fn number<T: FromStr>(self, name: &str) -> Result<Option<T>> {
        let parse = |value: Cow<str>| value.trim().parse().map_err(|_| damaged(format!("`{name}` is `{value}`")));
        self.get(name).map(parse).transpose()
    }
}

/// Part names ignore case, and some writers use the path separator of Windows.
fn key(part: &str) -> String {
    part.replace('\\', "/").trim_start_matches('/').to_lowercase()
}

fn too_long() -> Refusal {
    Refusal::TooLarge(format!("{PIECE_MB} MB in one piece of text"))
}

/// Adds to a text that comes in several nodes.
pub fn append(text: &mut String, more: &str) -> Result<()> {
    text.push_str(more);
    if text.len() > PIECE_MB * MB { Err(too_long()) } else { Ok(()) }
}

fn referred(reference: &BytesRef) -> Result<String> {
    match reference.resolve_char_ref().map_err(damaged)? {
        Some(character) => Ok(character.into()),
        None => resolve_xml_entity(reference).map(String::from).ok_or_else(|| damaged("an XML entity is unknown")),
    }
}

impl<'a> Archive<'a> {
    pub fn open(bytes: &'a [u8]) -> Result<Archive<'a>> {
        let zip = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
        let names = zip.file_names_raw().enumerate();
        let parts = names.map(|(index, name)| (key(&String::from_utf8_lossy(name)), index)).collect();
        Ok(Archive { zip, parts, unpacked: Allowance::unpacked() })
    }

    pub fn has(&self, part: &str) -> bool {
        self.parts.contains_key(&key(part))
    }

    /// Shows `visit` each node of a part, with its depth: 1 for the root element and the text directly in it.
    pub fn walk(&mut self, part: &str, mut visit: impl FnMut(Node, usize) -> Result<()>) -> Result<()> {
        let index = *self.parts.get(&key(part)).ok_or_else(|| damaged(format!("{part} is missing")))?;
        let entry = self.zip.by_index(index).map_err(|error| match error {
            ZipError::UnsupportedArchive(ZipError::PASSWORD_REQUIRED) => Refusal::Password,
            error => damaged(error),
        })?;
        // An honest size allows a refusal at once. A false one is found out below.
        self.unpacked.clone().spend(usize::try_from(entry.size()).unwrap_or(usize::MAX))?;
        let mut reader = Reader::from_reader(BufReader::new(entry.take(0)));
        reader.config_mut().expand_empty_elements = true;
        let mut buffer = Vec::new();
        let mut depth = 0;
        let mut has_root = false;
        loop {
            buffer.clear();
            let piece = (PIECE_MB * MB) as u64;
            reader.get_mut().get_mut().set_limit(piece);
            let event = reader.read_event_into(&mut buffer);
            let left = reader.get_ref().get_ref().limit();
            if left == 0 {
                return Err(too_long());
            }
            self.unpacked.spend((piece - left) as usize)?;
            match event.map_err(|error| damaged(format!("{part}: {error}")))? {
                Event::Start(_) if depth == DEPTH => return Err(damaged(format!("{part} is nested too deeply"))),
                Event::Start(tag) => {
                    depth += 1;
                    has_root = true;
                    visit(Node::Open(tag.local_name().into_inner(), Attributes(&tag)), depth)?;
                }
                Event::End(tag) => {
                    visit(Node::Close(tag.local_name().into_inner()), depth)?;
                    depth -= 1;
                }
                Event::Text(text) => visit(Node::Text(&text.xml10_content()), depth)?,
                Event::CData(text) => visit(Node::Text(&text.xml10_content()), depth)?,
                Event::GeneralRef(reference) => visit(Node::Text(&referred(&reference)?), depth)?,
                Event::Eof if depth == 0 && has_root => return Ok(()),
                Event::Eof => return Err(damaged(format!("{part} is cut short"))),
                _ => {}
            }
        }
    }
}
