//! Dates and times as ISO 8601 text. Formats store them as numbers, but they are no amounts.

use chrono::{DateTime, NaiveTime};

pub(super) const DAY: f64 = 86_400.0;

/// A date, with its time unless that is midnight, from seconds since 1970.
pub(super) fn date(seconds: f64) -> String {
    match DateTime::from_timestamp_millis((seconds * 1e3).round() as i64) {
        Some(moment) if moment.time() == NaiveTime::MIN => moment.date_naive().to_string(),
        Some(moment) => moment.naive_utc().to_string(),
        None => "#DATE!".to_owned(),
    }
}

/// A time of day or a duration, such as 08:30:00 or 36:00:00.
pub(super) fn clock(seconds: f64) -> String {
    let sign = if seconds < 0.0 { "-" } else { "" };
    let milliseconds = (seconds.abs() * 1e3).round() as u64;
    let (whole, fraction) = (milliseconds / 1000, milliseconds % 1000);
    let text = format!("{sign}{:02}:{:02}:{:02}", whole / 3600, whole / 60 % 60, whole % 60);
    if fraction == 0 { text } else { format!("{text}.{fraction:03}") }
}

/// `2024-01-02T08:30:00`, as [`date`] would write it.
pub(super) fn iso_date(text: &str) -> String {
    text.trim_end_matches("T00:00:00").replace('T', " ")
}

/// `PT36H00M00S` or `P1DT12H`, as [`clock`] would write it.
pub(super) fn iso_duration(text: &str) -> String {
    let units = [('D', DAY), ('H', 3600.0), ('M', 60.0), ('S', 1.0)];
    let seconds = units.into_iter().filter_map(|(letter, unit)| {
        let amount = text.split_once(letter)?.0.rsplit(char::is_alphabetic).next()?;
        Some(amount.parse::<f64>().ok()? * unit)
    });
    clock(seconds.sum::<f64>() * if text.starts_with('-') { -1.0 } else { 1.0 })
}
