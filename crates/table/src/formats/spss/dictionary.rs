//! What stands before the cases: the variables, with their missing values and value labels.

use std::collections::HashMap;
use std::io::{self, Read, Take};
use std::ops::Range;

use encoding_rs::Encoding;

use crate::formats::encoding;
use crate::formats::limits::ROW;
use crate::formats::text::decode_cell;

/// It is held whole. A survey of 10,000 labelled variables has about a tenth of this.
const SIZE: u64 = 32 << 20;

/// A case is a row of these. A number takes one, and a string as many as it needs.
pub(super) type Slot = [u8; 8];

#[derive(Debug, Clone, Copy, Default)]
pub(super) enum ByteOrder {
    #[default]
    Little,
    Big,
}

#[derive(Debug, Clone, Copy, Default)]
pub(super) enum Compression {
    #[default]
    None,
    Bytecode,
    /// Bytecode, in blocks that are deflated.
    Zlib,
}

#[derive(Debug)]
pub(super) struct Variable {
    pub(super) name: Vec<u8>,
    pub(super) is_text: bool,
    pub(super) slots: Range<usize>,
    /// The code of its print format.
    pub(super) format: u8,
    /// Closed ranges; a single value is a range of one.
    pub(super) missing: Vec<[Slot; 2]>,
    /// Indices into the sets of labels. A later set adds to the earlier ones.
    labels: Vec<usize>,
}

#[derive(Debug, Default)]
pub(crate) struct Dictionary {
    pub(super) order: ByteOrder,
    pub(super) compression: Compression,
    /// What bytecode adds to a small whole number.
    pub(super) bias: f64,
    /// `None` if the writer did not count them.
    pub(super) cases: Option<u64>,
    pub(super) slots: usize,
    pub(super) variables: Vec<Variable>,
    /// The slot of the variable that weights the cases, counted from 1; 0 if none does.
    weight: usize,
    labels: Vec<HashMap<Slot, Vec<u8>>>,
    pub(crate) encoding: Option<&'static Encoding>,
    /// Where the cases start.
    pub(super) offset: u64,
}

impl ByteOrder {
    /// Turns the bytes of a number from this order to little-endian, or back.
    pub(super) fn little<const N: usize>(self, mut bytes: [u8; N]) -> [u8; N] {
        if let Self::Big = self {
            bytes.reverse();
        }
        bytes
    }

    pub(super) fn number(self, slot: Slot) -> f64 {
        f64::from_le_bytes(self.little(slot))
    }

    pub(super) fn slot(self, number: f64) -> Slot {
        self.little(number.to_le_bytes())
    }
}

fn invalid(cause: &str) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, cause)
}

/// The fields of the dictionary's records.
struct Fields<R> {
    input: Take<R>,
    order: ByteOrder,
}

impl<R: Read> Fields<R> {
    fn bytes(&mut self, count: usize) -> io::Result<Vec<u8>> {
        if count as u64 > self.input.limit() {
            let cause = format!("its dictionary is larger than the limit of {} MB", SIZE >> 20);
            return Err(invalid(&cause));
        }
        let mut bytes = vec![0; count];
        self.input.read_exact(&mut bytes).map(|()| bytes)
    }

    fn array<const N: usize>(&mut self) -> io::Result<[u8; N]> {
        self.bytes(N).map(|bytes| std::array::from_fn(|i| bytes[i]))
    }

    fn integer(&mut self) -> io::Result<i32> {
        self.array().map(|bytes| i32::from_le_bytes(self.order.little(bytes)))
    }

    fn count(&mut self) -> io::Result<usize> {
        self.integer()?.try_into().map_err(|_| invalid("a count is negative"))
    }
}

impl Dictionary {
    pub(super) fn read(input: impl Read) -> io::Result<Self> {
        let fields = &mut Fields { input: input.take(SIZE), order: ByteOrder::Little };
        let mut dictionary = Self::read_header(fields)?;
        let mut extensions = HashMap::new();
        loop {
            match fields.integer()? {
                2 => dictionary.read_variable(fields)?,
                3 => dictionary.read_labels(fields)?,
                6 => {
                    let lines_of_notes = fields.count()?;
                    fields.bytes(lines_of_notes.saturating_mul(80))?;
                }
                7 => {
                    let (subtype, size, count) =
                        (fields.integer()?, fields.count()?, fields.count()?);
                    extensions.insert(subtype, fields.bytes(size.saturating_mul(count))?);
                }
                999 if dictionary.slots == 0 => return Err(invalid("it has no variables")),
                999 => break,
                _ => return Err(invalid("its dictionary has a record of an unknown type")),
            }
        }
        fields.integer()?;
        dictionary.offset = SIZE - fields.input.limit();
        let extension = |subtype| extensions.get(&subtype).map_or(&[][..], Vec::as_slice);
        dictionary.find_encoding(extension(20), extension(3));
        dictionary.join_segments(&pairs(extension(14)));
        dictionary.lengthen_names(&pairs(extension(13)));
        Ok(dictionary)
    }

    fn read_header(fields: &mut Fields<impl Read>) -> io::Result<Self> {
        let _signature_and_product = fields.array::<64>()?;
        // The layout code is 2 or 3, and so shows the byte order.
        if !matches!(fields.integer()?, 2 | 3) {
            fields.order = ByteOrder::Big;
        }
        let _unreliable_count_of_slots = fields.integer()?;
        let compression = match fields.integer()? {
            0 => Compression::None,
            1 => Compression::Bytecode,
            2 => Compression::Zlib,
            _ => return Err(invalid("its compression is of an unknown kind")),
        };
        let weight = fields.integer()?.try_into().unwrap_or(0);
        let cases = fields.integer()?.try_into().ok();
        let bias = fields.order.number(fields.array()?);
        let _date_and_title = fields.array::<84>()?;
        Ok(Self { order: fields.order, compression, bias, cases, weight, ..Self::default() })
    }

    /// Reads the record of one slot.
    fn read_variable(&mut self, fields: &mut Fields<impl Read>) -> io::Result<()> {
        let (width, has_label, missing) = (fields.integer()?, fields.integer()?, fields.integer()?);
        let (print_format, _write_format) = (fields.integer()?, fields.integer()?);
        let name = fields.array::<8>()?.trim_ascii_end().to_vec();
        if has_label != 0 {
            let length = fields.count()?;
            fields.bytes(length.next_multiple_of(4))?;
        }
        // A negative count says that the first two values are the ends of a range.
        let (mut missing, singles) = match missing {
            0..=3 => (Vec::new(), missing),
            -3 | -2 => (vec![[fields.array()?, fields.array()?]], -missing - 2),
            _ => return Err(invalid("a variable has too many missing values")),
        };
        for _ in 0..singles {
            missing.push([fields.array()?; 2]);
        }
        let slots = self.slots..self.slots + 1;
        self.slots = slots.end;
        match (width, self.variables.last_mut()) {
            _ if slots.end as u64 > ROW / 8 => return Err(invalid("it has too many variables")),
            (-1, Some(string)) if string.is_text => string.slots.end = slots.end,
            (0..=255, _) => {
                let (is_text, format, labels) = (width > 0, (print_format >> 16) as u8, Vec::new());
                self.variables.push(Variable { name, is_text, slots, format, missing, labels });
            }
            _ => return Err(invalid("a variable has an impossible width")),
        }
        Ok(())
    }

    /// Reads a set of labels, and the record after it that says which variables have them.
    fn read_labels(&mut self, fields: &mut Fields<impl Read>) -> io::Result<()> {
        let mut labels = HashMap::new();
        for _ in 0..fields.count()? {
            let (value, length) = (fields.array()?, usize::from(fields.array::<1>()?[0]));
            let mut label = fields.bytes((length + 1).next_multiple_of(8) - 1)?;
            label.truncate(length);
            labels.insert(value, label);
        }
        if fields.integer()? != 4 {
            return Err(invalid("a set of value labels belongs to no variable"));
        }
        for _ in 0..fields.count()? {
            if let Some(index) = self.starting_at(fields.count()?) {
                self.variables[index].labels.push(self.labels.len());
            }
        }
        self.labels.push(labels);
        Ok(())
    }

    /// The index of the variable that starts at a slot, which records count from 1.
    fn starting_at(&self, slot: usize) -> Option<usize> {
        self.variables.binary_search_by_key(&slot, |variable| variable.slots.start + 1).ok()
    }

    /// The name of the variable that `WEIGHT BY` named when the file was saved.
    pub(crate) fn weight(&self) -> Option<&[u8]> {
        let variable = &self.variables[self.starting_at(self.weight)?];
        (!variable.is_text).then(|| unpadded(&variable.name))
    }

    /// By its name, or else by the code page that ends the record about the machine.
    fn find_encoding(&mut self, name: &[u8], machine: &[u8]) {
        let page = machine.last_chunk().map(|&bytes| i32::from_le_bytes(self.order.little(bytes)));
        self.encoding = encoding::named(&decode_cell(unpadded(name)))
            .or_else(|| encoding::of_code_page(page?.try_into().ok()?))
            .filter(|encoding| encoding.is_ascii_compatible());
    }

    /// A string wider than 255 bytes is stored as one variable for each 252 bytes of its width.
    fn join_segments(&mut self, widths: &HashMap<&[u8], &[u8]>) {
        let mut segments = std::mem::take(&mut self.variables).into_iter();
        while let Some(mut variable) = segments.next() {
            let width = widths
                .get(&variable.name[..])
                .and_then(|width| decode_cell(width).trim().parse().ok());
            let further = width.map_or(0, |width: usize| width.saturating_sub(1) / 252);
            if let Some(last) = segments.by_ref().take(further).last() {
                variable.slots.end = last.slots.end;
            }
            self.variables.push(variable);
        }
    }

    fn lengthen_names(&mut self, names: &HashMap<&[u8], &[u8]>) {
        /// SPSS allows 64 bytes.
        const LONGEST: usize = 256;
        for variable in &mut self.variables {
            if let Some(name) = names.get(&variable.name[..]) {
                variable.name = name[..name.len().min(LONGEST)].to_vec();
            }
        }
    }

    pub(super) fn label(&self, variable: &Variable, value: Slot) -> Option<&[u8]> {
        let label = variable.labels.iter().rev().find_map(|&set| self.labels[set].get(&value));
        label.map(|label| unpadded(label))
    }
}

pub(super) fn unpadded(text: &[u8]) -> &[u8] {
    &text[..text.iter().rposition(|byte| !matches!(byte, b' ' | 0)).map_or(0, |last| last + 1)]
}

/// The `SHORT=value` pairs of an extension record.
fn pairs(raw: &[u8]) -> HashMap<&[u8], &[u8]> {
    let pair = |entry| memchr::memchr(b'=', entry).map(|at| (&entry[..at], &entry[at + 1..]));
    raw.split(|byte| matches!(byte, b'\t' | 0)).filter_map(pair).collect()
}
