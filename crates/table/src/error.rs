//! Why a table could not be read.

use crate::layout::names::plain;

/// Why a table could not be read. Rows are counted from 1, as a spreadsheet shows them.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs)] // The messages say what each field is.
pub enum Error {
    #[error(transparent)]
    Io(#[from] std::io::Error),
    #[error("this is {0}; save it as CSV or xlsx")]
    Unsupported(&'static str),
    #[error("this is {format}; {remedy}")]
    #[non_exhaustive]
    Closed { format: &'static str, remedy: &'static str },
    #[error("the archive holds several files that may be the table: {}; unpack the one you want", list(.names))]
    #[non_exhaustive]
    SeveralTables { names: Vec<String> },
    #[error("the {format} cannot be read: {cause}")]
    #[non_exhaustive]
    Damaged { format: &'static str, cause: String },
    #[error(
        "the file needs about {megabytes} MB of memory, which is not available; save it as CSV"
    )]
    #[non_exhaustive]
    OutOfMemory { megabytes: u64 },
    #[error("the sheet {sheet:?} has these columns, but is hidden. In the visible sheets, {cause}")]
    #[non_exhaustive]
    HiddenSheet { sheet: String, cause: Box<Error> },
    #[error(
        "row {row}, column {column:?}: the formula was never calculated. Open the workbook in a \
         spreadsheet, recalculate all of it, and save it"
    )]
    #[non_exhaustive]
    Uncalculated { row: u64, column: String },
    #[error("row {row}, column {column:?}: {code} is labelled {label:?}, so it is not an amount")]
    #[non_exhaustive]
    Nonresponse { row: u64, column: String, code: f64, label: String },
    #[error("the workbook cannot be read: {0}")]
    Workbook(String),
    #[error("{what} is larger than the limit of {megabytes} MB")]
    #[non_exhaustive]
    TooLarge { what: &'static str, megabytes: u64 },
    #[error("there are no rows")]
    Empty,
    #[error("there is no column {wanted:?}; {}{}", choices(.wanted, .found), guess(*.guessed_encoding))]
    #[non_exhaustive]
    MissingColumn { wanted: String, found: Vec<String>, guessed_encoding: Option<&'static str> },
    #[error(
        "the encoding {name:?} is not known; give one such as utf-8, utf-16, windows-1250 to \
         windows-1258, windows-874, iso-8859-2, koi8-r, macintosh, gbk, big5, shift_jis or euc-kr"
    )]
    #[non_exhaustive]
    UnknownEncoding { name: String },
    #[error("more than one column is called {name:?}; rename all but one")]
    #[non_exhaustive]
    DuplicateColumn { name: String },
    #[error("column {column:?} cannot be scaled: {reason}")]
    #[non_exhaustive]
    BadScale { column: String, reason: String },
    #[error("there is no sheet {wanted:?}; the sheets are {}", list(.found))]
    #[non_exhaustive]
    MissingSheet { wanted: String, found: Vec<String> },
    #[error("the sheets {} all have these columns", list(.sheets))]
    #[non_exhaustive]
    AmbiguousSheet { sheets: Vec<String> },
    #[error("row {row}, column {column:?}: {text:?} is not a number")]
    #[non_exhaustive]
    NotANumber { row: u64, column: String, text: String },
    #[error(
        "row {row}, column {column:?}: {text:?} is not a time with one meaning; write years, as \
         2020.5, or a whole date with the year first, as 2020-01-31"
    )]
    #[non_exhaustive]
    NotATime { row: u64, column: String, text: String },
    #[error(
        "row {row}, column {column:?}: {text:?} is ambiguous: its mark may be a decimal mark or a \
         thousands separator, and nothing else in the file decides it"
    )]
    #[non_exhaustive]
    AmbiguousNumber { row: u64, column: String, text: String },
    #[error(
        "row {row}, column {column:?}: {text:?} is not a number with a decimal {mark}, which \
         other cells or the given mark call for. Use one decimal mark throughout"
    )]
    #[non_exhaustive]
    OtherDecimalMark { row: u64, column: String, text: String, mark: crate::DecimalMark },
    #[error(
        "row {row} has {cells} cells but the header has {columns}. \
         A number or text that holds the delimiter needs quotes around it"
    )]
    #[non_exhaustive]
    TooManyCells { row: u64, cells: usize, columns: usize },
    #[error("row {row} opens a quote that swallows the rows after it; close or remove it")]
    #[non_exhaustive]
    OpenQuote { row: u64 },
    #[error("found {rows} whose numbers are a sum or an average of others")]
    #[non_exhaustive]
    TotalsRow { row: u64, label: String, rows: crate::Rows },
    #[error(
        "row {row} has {cells} cells but the header has {columns}. \
         Where spaces separate the columns, an empty cell needs NA in it"
    )]
    #[non_exhaustive]
    TooFewCells { row: u64, cells: usize, columns: usize },
    #[error(
        "{name:?} stands over several columns, which row {row} tells apart; ask for one of {}",
        list(.columns)
    )]
    #[non_exhaustive]
    GroupOfColumns { row: u64, name: String, columns: Vec<String> },
    #[error("row {row} cannot be {action}: {reason}")]
    #[non_exhaustive]
    BadRow { row: u64, action: &'static str, reason: &'static str },
    #[error("rows {earlier} and {row} have the same id, {id:?}, but differ in column {column:?}")]
    #[non_exhaustive]
    Disagreement { row: u64, earlier: u64, id: String, column: String },
    #[error("no row has {value:?} in column {column:?}, whose values include {}", list(.found))]
    #[non_exhaustive]
    NoSuchValue { column: String, value: String, found: Vec<String> },
    #[error("no row meets all the conditions at once")]
    NoRowSelected,
}

impl Error {
    pub(crate) fn damaged(format: &'static str, cause: &std::io::Error) -> Self {
        let is_cut = cause.kind() == std::io::ErrorKind::UnexpectedEof;
        let cause = if is_cut { "it is cut short".to_owned() } else { cause.to_string() };
        Self::Damaged { format, cause }
    }

    pub(crate) fn workbook(cause: impl ToString) -> Self {
        Self::Workbook(cause.to_string())
    }

    /// The row at fault, if one is.
    pub fn row(&self) -> Option<u64> {
        match *self {
            Self::NotANumber { row, .. }
            | Self::NotATime { row, .. }
            | Self::Nonresponse { row, .. }
            | Self::Uncalculated { row, .. }
            | Self::AmbiguousNumber { row, .. }
            | Self::OtherDecimalMark { row, .. }
            | Self::TooManyCells { row, .. }
            | Self::TooFewCells { row, .. }
            | Self::GroupOfColumns { row, .. }
            | Self::BadRow { row, .. }
            | Self::Disagreement { row, .. }
            | Self::OpenQuote { row }
            | Self::TotalsRow { row, .. } => Some(row),
            _ => None,
        }
    }

    /// What follows the message, with `{option}` or `{option=value}` for a front end to spell.
    #[doc(hidden)]
    pub fn advice(&self) -> &'static str {
        match self {
            Self::MissingColumn { guessed_encoding: Some(_), .. } => {
                "; if it is another, name it with {encoding}"
            }
            Self::AmbiguousSheet { .. } => "; choose one with {sheet}",
            Self::Nonresponse { .. } => "; skip such rows by giving that code to {missing}",
            Self::HiddenSheet { .. } => ". To read the hidden sheet, name it with {sheet}",
            Self::AmbiguousNumber { .. } => {
                ". Give the decimal mark with {decimal=point} or {decimal=comma}"
            }
            Self::OtherDecimalMark { .. } => ", and if you give {decimal}, give that one",
            Self::Disagreement { .. } => {
                "; choose one wave or one member with {where}, or if these are two households, \
                 add the column that tells them apart to {id_column}"
            }
            Self::NoSuchValue { .. } => "; give {where} one value at a time",
            Self::TotalsRow { .. } => crate::doubt::SKIP_OR_KEEP,
            Self::NotANumber { .. } | Self::NotATime { .. } => {
                "; if it means \"not known\", declare it with {missing}"
            }
            _ => "",
        }
    }
}

/// The columns that were `found`, or if they are many, those most like the `wanted` one.
pub fn choices(wanted: &str, found: &[String]) -> String {
    const ALL: usize = 20;
    const NEAREST: usize = 5;
    if found.len() <= ALL {
        return format!("the columns are {}", list(found));
    }
    let wanted = plain(&excerpt(wanted));
    let likeness = |name: &String| {
        let name = plain(&excerpt(name));
        f64::from(name.contains(&wanted)) / 2.0
            + strsim::normalized_damerau_levenshtein(&name, &wanted)
    };
    let mut ranked: Vec<_> = found.iter().map(|name| (likeness(name), name)).collect();
    ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
    let nearest: Vec<_> = ranked.iter().take(NEAREST).map(|&(_, name)| name.clone()).collect();
    format!("of the {} columns, the nearest are {}", found.len(), list(&nearest))
}

fn guess(encoding: Option<&str>) -> String {
    encoding.map_or_else(String::new, |name| format!(". The encoding was guessed to be {name}"))
}

fn list(names: &[String]) -> String {
    const SHOWN: usize = 60;
    let shown = names.iter().take(SHOWN).map(|name| format!("{:?}", excerpt(name)));
    let more = (names.len() > SHOWN).then(|| format!("and {} more", names.len() - SHOWN));
    shown.chain(more).collect::<Vec<_>>().join(", ")
}

/// As much of a cell as a message needs.
pub(crate) fn excerpt(text: &str) -> String {
    const LENGTH: usize = 60;
    text.chars().take(LENGTH).chain(text.chars().nth(LENGTH).map(|_| '…')).collect()
}
