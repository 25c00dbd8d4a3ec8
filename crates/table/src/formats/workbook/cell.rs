//! What the formats of workbook have in common.

use std::borrow::Cow;

use calamine::{Data, DataRef, ExcelDateTime, SheetType, SheetVisible};

use crate::Error;
use crate::formats::calendar::{self, DAY};
use crate::formats::panics::contained;

#[derive(Debug)]
pub(crate) struct Sheet {
    pub(crate) name: String,
    pub(crate) hidden: bool,
}

#[derive(Debug, Clone, PartialEq)]
pub(super) enum Cell<'a> {
    Number(f64),
    Text(Cow<'a, str>),
    Uncalculated,
}

/// Calls calamine.
pub(super) fn call<T, E: ToString>(read: impl FnOnce() -> Result<T, E>) -> Result<T, Error> {
    contained(read).map_err(Error::Workbook)
}

/// The sheets that have cells, as charts do not.
pub(super) fn worksheets(sheets: &[calamine::Sheet]) -> Vec<Sheet> {
    let worksheets = sheets.iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
    let is_hidden = |sheet: &calamine::Sheet| sheet.visible != SheetVisible::Visible;
    worksheets.map(|sheet| Sheet { name: sheet.name.clone(), hidden: is_hidden(sheet) }).collect()
}

impl Cell<'_> {
    pub(super) fn into_owned(self) -> Cell<'static> {
        match self {
            Self::Number(value) => Cell::Number(value),
            Self::Text(text) => Cell::Text(text.into_owned().into()),
            Self::Uncalculated => Cell::Uncalculated,
        }
    }
}

impl<'a> From<DataRef<'a>> for Cell<'a> {
    fn from(data: DataRef<'a>) -> Self {
        match data {
            DataRef::SharedString(text) => Self::Text(text.into()),
            other => Data::from(other).into(),
        }
    }
}

impl From<Data> for Cell<'_> {
    fn from(data: Data) -> Self {
        let text = match data {
            Data::Float(value) => return Self::Number(value),
            Data::Int(value) => return Self::Number(value as f64),
            Data::String(text) => text,
            Data::DateTime(moment) => date_or_time(moment),
            Data::DateTimeIso(text) => calendar::iso_date(&text),
            Data::DurationIso(text) => calendar::iso_duration(&text),
            Data::Bool(_) | Data::Error(_) | Data::Empty => data.to_string(),
        };
        Self::Text(text.into())
    }
}

fn date_or_time(moment: ExcelDateTime) -> String {
    /// Fewer days than this are a time or a sum of times: no record is dated January 1900.
    const FIRST_DATE: f64 = 32.0;
    /// The year 10000, which no spreadsheet shows.
    const LAST_DATE: f64 = 2_958_466.0;
    let days = moment.as_f64();
    if moment.is_duration() || !(FIRST_DATE..LAST_DATE).contains(&days) {
        return calendar::clock(days * DAY);
    }
    match moment.to_ymd_hms_milli() {
        (year, month, day, 0, 0, 0, _) => format!("{year}-{month:02}-{day:02}"),
        (year, month, day, hour, minute, second, _) => {
            format!("{year}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}")
        }
    }
}
