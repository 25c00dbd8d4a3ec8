//! Stata's `.dta` files, of every release. Observations are streamed.

mod aliases;

use std::borrow::Cow;
use std::cell::RefCell;
use std::collections::HashMap;
use std::io::{self, BufReader, Read, Seek, SeekFrom};

use dta::stata::dta::byte_order::ByteOrder;
use dta::stata::dta::characteristic_reader::CharacteristicReader;
use dta::stata::dta::dta_error::DtaError;
use dta::stata::dta::dta_reader::DtaReader;
use dta::stata::dta::value::Value;
use dta::stata::dta::variable::Variable;
use dta::stata::dta::variable_type::VariableType;
use dta::stata::stata_double::StataDouble;
use dta::stata::stata_float::StataFloat;
use dta::stata::temporal::TemporalKind;
use encoding_rs::WINDOWS_1252;

use super::calendar::{self, DAY};
use super::limits::{ITEM, Memory, ROW, check_row, check_stata_variables, too_large};
use super::panics::contained;
use super::stored::{Handle, Stored};
use crate::Error;
use crate::formats::{Kind, RawRow, Visit, widened};

/// Stata counts from 1960: this many seconds since 1970.
const EPOCH: f64 = -3653.0 * DAY;
/// In a table of labels, the code of `.`, which those of `.a` to `.z` follow.
const MISSING: i32 = 2_147_483_621;

type Labels = HashMap<i32, Vec<u8>>;

#[derive(Debug)]
pub(crate) struct Stata {
    file: Stored,
    /// As it is from Stata 14 on.
    pub(super) is_unicode: bool,
    labels: HashMap<String, Labels>,
    /// The values of `strL` variables, by variable and observation. They follow all the observations.
    long_strings: HashMap<(u32, u64), Box<[u8]>>,
}

/// How a variable's numbers are shown.
struct Display<'a> {
    labels: Option<&'a Labels>,
    time: Option<TemporalKind>,
}

fn damaged(cause: impl ToString) -> Error {
    Error::Damaged { format: "Stata file", cause: cause.to_string() }
}

fn call<T>(read: impl FnOnce() -> Result<T, DtaError>) -> Result<T, Error> {
    contained(read).map_err(damaged)
}

/// Old releases declare no encoding, and new ones may cut a character in two. So text is read as
/// Windows-1252, which loses no byte, and its bytes are then decoded as a text file's are.
fn bytes_of(text: &str) -> Cow<'_, [u8]> {
    WINDOWS_1252.encode(text).0
}

/// Reads as far as the end of the variables' descriptions.
fn past_schema<R: Read>(file: R) -> Result<CharacteristicReader<R>, Error> {
    let reader = call(|| DtaReader::new().encoding(WINDOWS_1252).from_reader(file).read_header())?;
    check_stata_variables(reader.header().variable_count().into()).map_err(damaged)?;
    let reader = call(|| reader.read_schema())?;
    if reader.schema().variables().is_empty() {
        return Err(Error::Empty);
    }
    let width = |variable: &Variable| match variable.variable_type() {
        VariableType::FixedString(width) => u64::from(width),
        _ => 8,
    };
    if reader.schema().variables().iter().map(width).sum::<u64>() > ROW {
        return Err(too_large("a row", ROW));
    }
    Ok(reader)
}

impl Stata {
    /// Reads what stands after the observations but is needed with them.
    pub(super) fn open(file: Stored, memory: Memory) -> Result<Self, Error> {
        let file = aliases::removed(file)?;
        let shared = Shared(RefCell::new(BufReader::new(file.open()?)));
        let mut reader = past_schema(&shared)?;
        let (release, order) = (reader.header().release() as u8, reader.header().byte_order());
        let mut lengths = Lengths { file: &shared, order, memory };
        // Other releases have lengths of two bytes here, or a map by which the notes are passed over.
        while (110..117).contains(&release) && lengths.charge(&[], 1)? > 0 {
            call(|| reader.read_characteristic())?;
        }

        let mut reader = call(|| reader.seek_long_strings())?;
        let mut long_strings = HashMap::new();
        if release >= 117 {
            let key = if release == 117 { 8 } else { 12 };
            loop {
                lengths.charge(&["<strls>", "GSO"], key + 1)?;
                let Some(string) = call(|| reader.read_long_string())? else { break };
                let text = string.data().split(|&byte| byte == 0).next().unwrap_or_default();
                long_strings.try_reserve(1).map_err(damaged)?;
                long_strings.insert((string.variable(), string.observation()), text.into());
            }
        }

        let mut reader = call(|| reader.seek_value_labels())?;
        let mut labels = HashMap::new();
        loop {
            if release >= 108 {
                lengths
                    .charge(if release >= 117 { &["<value_labels>", "<lbl>"] } else { &[] }, 0)?;
            }
            let Some(set) = call(|| reader.read_value_label_set())? else { break };
            let entries = set
                .entries()
                .iter()
                .map(|entry| (entry.value(), bytes_of(entry.label()).into_owned()));
            labels.insert(set.name().to_owned(), entries.collect());
        }
        Ok(Self { file, is_unicode: release >= 118, labels, long_strings })
    }

    pub(crate) fn scan(&self, mut raw: RawRow, visit: Visit<'_>) -> Result<(), Error> {
        let reader = past_schema(BufReader::with_capacity(1 << 16, self.file.open()?))?;
        let mut reader = call(|| reader.seek_records())?;
        let mut displays = Vec::new();
        for variable in reader.schema().variables() {
            raw.push(Kind::Text, bytes_of(variable.name()));
            let time = TemporalKind::from_format(&variable.format().replace("%-", "%"));
            displays.push(Display { labels: self.labels.get(variable.value_label_name()), time });
        }
        while visit(&raw) {
            let Some(observation) = call(|| reader.read_record())? else { break };
            raw.start(raw.row + 1);
            for (value, display) in observation.values().iter().zip(&displays) {
                self.push(&mut raw, value, display);
                check_row(&raw)?;
            }
        }
        Ok(())
    }

    fn push(&self, raw: &mut RawRow, value: &Value<'_>, display: &Display<'_>) {
        let number = match *value {
            Value::Byte(number) => number.into(),
            Value::Int(number) => number.into(),
            Value::Long(number) => number.into(),
            Value::Float(StataFloat::Present(number)) => StataDouble::Present(widened(number)),
            Value::Float(missing) => missing.into(),
            Value::Double(number) => number,
            Value::String(ref text) => return raw.push(Kind::Text, bytes_of(text)),
            Value::LongStringRef(ref reference) => {
                let text = self.long_strings.get(&(reference.variable(), reference.observation()));
                return raw.push(Kind::Text, text.map_or(&[][..], |text| text));
            }
        };
        match number {
            StataDouble::Present(number) => display.push(raw, number),
            StataDouble::Missing(missing) => {
                let label = display.label(MISSING + i32::from(missing.code())).unwrap_or_default();
                match missing.code() {
                    0 => raw.push(Kind::Missing, label),
                    _ => raw.push_coded(Kind::Missing, label, missing.to_string()),
                }
            }
        }
    }
}

impl Display<'_> {
    fn label(&self, code: i32) -> Option<&[u8]> {
        self.labels?.get(&code).map(Vec::as_slice)
    }

    fn push(&self, raw: &mut RawRow, value: f64) {
        let code = value as i32;
        let period = |letter: char, per_year: i32| {
            let (years, index) = (code.div_euclid(per_year), code.rem_euclid(per_year));
            format!("{}{letter}{}", 1960 + years, index + 1)
        };
        let text = match self.time {
            Some(TemporalKind::Date) => calendar::date(EPOCH + value * DAY),
            Some(TemporalKind::DateTime | TemporalKind::DateTimeLeap) => {
                calendar::date(EPOCH + value / 1e3)
            }
            Some(TemporalKind::Week) => period('w', 52),
            Some(TemporalKind::Month) => period('m', 12),
            Some(TemporalKind::Quarter) => period('q', 4),
            Some(TemporalKind::HalfYear) => period('h', 2),
            _ => {
                return raw
                    .push_number(value, self.label(code).filter(|_| f64::from(code) == value));
            }
        };
        raw.push(Kind::Text, text);
    }
}

/// Looks at each declared length before the library does, which allocates whatever is declared.
struct Lengths<'a> {
    file: &'a Shared,
    order: ByteOrder,
    memory: Memory,
}

impl Lengths<'_> {
    /// Charges the length that stands `offset` bytes after any of `tags`, and returns it. It is 0
    /// at the end of a section.
    fn charge(&mut self, tags: &[&str], offset: usize) -> Result<u64, Error> {
        let (mut file, mut ahead) = (self.file.0.borrow_mut(), Vec::new());
        let count = file.by_ref().take(32).read_to_end(&mut ahead)?;
        file.seek_relative(-(count as i64))?;
        let rest = tags
            .iter()
            .fold(&ahead[..], |rest, tag| rest.strip_prefix(tag.as_bytes()).unwrap_or(rest));
        let field = rest.get(offset..).and_then(<[u8]>::first_chunk);
        let Some(&bytes) = field.filter(|_| tags.is_empty() || !rest.starts_with(b"</")) else {
            return Ok(0);
        };
        let length = u64::from(match self.order {
            ByteOrder::BigEndian => u32::from_be_bytes(bytes),
            ByteOrder::LittleEndian => u32::from_le_bytes(bytes),
        });
        // The library's buffer and its result, and the copy that is kept.
        self.memory.charge(3 * length + 2 * ITEM)?;
        if length > ROW {
            self.memory.check_available()?;
        }
        Ok(length)
    }
}

/// A file that both the library and [`Lengths`] read.
struct Shared(RefCell<BufReader<Handle>>);

impl Read for &Shared {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.borrow_mut().read(buffer)
    }
}

impl Seek for &Shared {
    fn seek(&mut self, position: SeekFrom) -> io::Result<u64> {
        self.0.borrow_mut().seek(position)
    }
}
