//! Events of an XML part, in bounded memory.

use std::borrow::Cow;
use std::io::{BufReader, Read, Take};

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::limits::{ROW, STREAM, too_large};
use crate::Error;

/// A row's markup is several times its text.
const MARKUP: u64 = 4 * ROW;
/// A parser remembers every open element. Real parts nest about ten deep.
const DEPTH: usize = 256;

pub(super) struct Xml<R> {
    reader: Reader<BufReader<Take<R>>>,
    buffer: Vec<u8>,
    depth: usize,
    /// Readers gather a row whole, so all of it draws on one allowance.
    row_depth: Option<usize>,
}

impl<R: Read> Xml<R> {
    pub(super) fn new(part: R) -> Self {
        let mut reader = Reader::from_reader(BufReader::new(part.take(MARKUP)));
        reader.config_mut().expand_empty_elements = true;
        reader.config_mut().check_end_names = false;
        Self { reader, buffer: Vec::new(), depth: 0, row_depth: None }
    }

    /// The bytes unpacked so far.
    pub(super) fn position(&self) -> u64 {
        self.reader.buffer_position()
    }

    /// The next event; `None` at the end. An empty element comes as a start and an end.
    pub(super) fn next(&mut self) -> Result<Option<Event<'_>>, Error> {
        if self.position() > STREAM {
            return Err(too_large("the unpacked workbook", STREAM));
        }
        if self.row_depth.is_none() {
            self.reader.get_mut().get_mut().set_limit(MARKUP);
        }
        self.buffer.clear();
        let event = self.reader.read_event_into(&mut self.buffer);
        if self.reader.get_ref().get_ref().limit() == 0 {
            return Err(too_large("a row or string of the workbook", MARKUP));
        }
        let event = event.map_err(Error::workbook)?;
        match &event {
            Event::Start(_) if self.depth == DEPTH => {
                return Err(Error::workbook("its elements nest too deeply"));
            }
            Event::Start(element) => {
                if matches!(element.local_name().as_ref(), "row" | "table-row") {
                    self.row_depth.get_or_insert(self.depth);
                }
                self.depth += 1;
            }
            Event::End(_) => {
                self.depth = self.depth.saturating_sub(1);
                self.row_depth.take_if(|depth| *depth == self.depth);
            }
            Event::Eof if self.depth > 0 => {
                return Err(Error::workbook("a part of it is cut short"));
            }
            Event::Eof => return Ok(None),
            _ => {}
        }
        Ok(Some(event))
    }
}

/// The value of the attribute with this local name.
pub(super) fn attribute<'a>(element: &'a BytesStart<'_>, name: &str) -> Option<Cow<'a, str>> {
    let mut attributes = element.attributes();
    let found =
        attributes.with_checks(false).flatten().find(|a| a.key.local_name().as_ref() == name)?;
    found.normalized_value(XmlVersion::Implicit1_0).ok()
}
