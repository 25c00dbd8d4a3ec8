//! A pass over the parts of an xlsx or xlsb workbook, which measures them before calamine is let in.

use std::io::{self, BufRead, BufReader, Read};

use quick_xml::events::Event;

use crate::Error;
use crate::formats::archive::Archive;
use crate::formats::limits::{ITEM, Memory, ROW, STREAM, too_large};
use crate::formats::xml::{Xml, attribute};

/// What calamine keeps for each cell format, which has its own copy of a font and a number format.
const STYLE: u64 = 400;
/// Tags up to this length hold no name that would add much to a [`STYLE`].
const SHORT_TAG: u64 = 1024;
/// The type of xlsb's record BrtMergeCell.
const MERGE_RECORD: u64 = 176;

#[derive(Debug)]
pub(super) struct Inventory {
    pub(super) memory: Memory,
    pub(super) has_merges: bool,
    has_formulas: bool,
    recalculates_on_load: bool,
}

impl Inventory {
    pub(super) fn take(archive: &mut Archive, memory: Memory) -> Result<Self, Error> {
        let mut inventory =
            Self { memory, has_merges: false, has_formulas: false, recalculates_on_load: false };
        let mut unpacked = 0;
        for (index, name) in archive.names.clone().iter().enumerate() {
            let named = |words: &[&str]| words.iter().any(|word| name.contains(word));
            // Sheets are streamed, and the other parts that are read are held whole.
            let held = named(&["sharedstrings.", "styles.", "workbook", ".rels", "externallinks/"]);
            let unread =
                ["customxml/", "docprops/", "/drawings/", "/charts/", "/pivot", "calcchain"];
            if name.ends_with(".bin") && (held || named(&["sheets/"])) {
                unpacked += inventory.add_binary(archive.entry(index)?, held)?;
            } else if (name.ends_with(".xml") || name.ends_with(".rels"))
                && (held || !named(&unread))
            {
                unpacked += inventory.add_xml(archive.entry(index)?, held)?;
            }
            if unpacked > STREAM {
                return Err(too_large("the unpacked workbook", STREAM));
            }
        }
        Ok(inventory)
    }

    /// Programs that write formulas without calculating them store 0 for each result, and ask the
    /// spreadsheet to calculate on loading. A spreadsheet that has done so drops the request.
    pub(super) fn may_have_placeholders(&self) -> bool {
        self.has_formulas && self.recalculates_on_load
    }

    /// Returns the part's size.
    fn add_xml(&mut self, part: impl Read, held: bool) -> Result<u64, Error> {
        let (mut xml, mut longest_tag) = (Xml::new(part), 0);
        while let Some(event) = xml.next()? {
            if held {
                self.memory.charge(event.len() as u64)?;
            }
            let Event::Start(element) = event else { continue };
            longest_tag = longest_tag.max(element.len() as u64);
            match element.local_name().as_ref() {
                "f" => self.has_formulas = true,
                "calcPr" => {
                    let request = attribute(&element, "fullCalcOnLoad");
                    self.recalculates_on_load = matches!(request.as_deref(), Some("1" | "true"));
                }
                "mergeCell" => self.add_merge()?,
                "xf" => self.memory.charge(STYLE + longest_tag.saturating_sub(SHORT_TAG))?,
                "font" | "fill" | "border" => self.memory.charge(STYLE)?,
                _ if held => self.memory.charge(ITEM)?,
                _ => {}
            }
        }
        Ok(xml.position())
    }

    /// Returns the part's size. Each record is a type, a length and that many bytes.
    fn add_binary(&mut self, part: impl Read, held: bool) -> Result<u64, Error> {
        let damaged = |cause: io::Error| Error::Workbook(cause.to_string());
        let mut part = BufReader::new(part.take(STREAM + 1));
        while !part.fill_buf().map_err(damaged)?.is_empty() {
            let kind = varint(&mut part, 2).map_err(damaged)?;
            let length = varint(&mut part, 4).map_err(damaged)?;
            if length > ROW {
                return Err(too_large("a record of the workbook", ROW));
            }
            io::copy(&mut part.by_ref().take(length), &mut io::sink()).map_err(damaged)?;
            if held {
                self.memory.charge(length + 2 * ITEM)?;
            } else if kind == MERGE_RECORD {
                self.add_merge()?;
            }
        }
        Ok(STREAM + 1 - part.get_ref().limit())
    }

    fn add_merge(&mut self) -> Result<(), Error> {
        self.has_merges = true;
        self.memory.charge(ITEM)
    }
}

/// Seven bits to a byte, lowest first; the eighth says that another follows.
fn varint(input: &mut impl Read, most_bytes: u32) -> io::Result<u64> {
    let (mut value, mut byte) = (0, [0]);
    for index in 0..most_bytes {
        input.read_exact(&mut byte)?;
        value |= u64::from(byte[0] & 0x7f) << (7 * index);
        if byte[0] < 0x80 {
            break;
        }
    }
    Ok(value)
}
