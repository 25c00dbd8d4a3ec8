//! A date as a number of years.

use chrono::{Datelike, NaiveDate};

/// The year of a date with its fraction, so that 2 July 2021 is about 2021.5; `None` unless `cell` is
/// a date that starts with its year, since 01/02/2020 is in January or February by the writer's custom.
///
/// That covers the typed dates of every format, which arrive as ISO text, and Stata's periods, such as
/// 2020q3. A period counts from its start, and the time of day is ignored.
pub(super) fn years(cell: &str) -> Option<f64> {
    let (year, rest) = cell.split_at_checked(4)?;
    let (year, mut rest) = (whole(year)?, rest.chars());
    let (separator, rest) = (rest.next()?.to_ascii_lowercase(), rest.as_str());
    let part = |index: u32, parts: u32| {
        let fraction = || f64::from(index - 1) / f64::from(parts);
        (1..=parts).contains(&index).then(|| f64::from(year) + fraction())
    };
    match (separator, rest.split_once(separator)) {
        ('-' | '/' | '.', Some((month, day))) => {
            let (day, clock) = day.split_once(['T', ' ']).unwrap_or((day, ":"));
            let date = NaiveDate::from_ymd_opt(year as i32, whole(month)?, whole(day)?)?;
            part(date.ordinal(), 365 + u32::from(date.leap_year()))
                .filter(|_| clock.starts_with(|c: char| c == ':' || c.is_ascii_digit()))
        }
        // 2009-10 may be October, or a season that runs into 2010.
        ('-', None) => part(whole(rest).filter(|&month| month != (year + 1) % 100)?, 12),
        ('h', None) => part(whole(rest)?, 2),
        ('q', None) => part(whole(rest)?, 4),
        ('m', None) => part(whole(rest)?, 12),
        ('w', None) => part(whole(rest)?, 52),
        _ => None,
    }
}

fn whole(digits: &str) -> Option<u32> {
    digits.parse().ok().filter(|_| !digits.starts_with('+'))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_date_with_one_meaning_is_read() {
        // 2 July is 183 days into a leap year.
        let middles = ["2020-07-02", "2020/7/2", "2020-07-02 08:30:00", "2020-07-02T08:30Z"];
        for middle in
            middles.into_iter().chain(["2020-07", "2020Q3", "2020m7", "2020h2", "2020w27"])
        {
            assert_eq!(years(middle), Some(2020.5), "{middle}");
        }
        for other in
            ["01/02/2020", "2021-02-29", "2009-10", "2019/20", "2020q5", "2020-01-02 x", "é"]
        {
            assert_eq!(years(other), None, "{other}");
        }
    }
}
