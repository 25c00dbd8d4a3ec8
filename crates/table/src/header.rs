//! Finds the layout and the row in which the wanted columns are named.

use crate::Error;
use crate::number::Reading;
use crate::record::Record;
use crate::source::{Layout, Source};
use crate::text::trimmed;

/// How many rows of titles and notes may stand above the header.
const PREAMBLE: usize = 200;

pub(crate) struct Header {
    pub(crate) layout: Layout,
    pub(crate) row: u64,
    pub(crate) names: Vec<String>,
    /// The position of each wanted column.
    pub(crate) columns: Vec<usize>,
    /// The position of each column that is read as text.
    pub(crate) labels: Vec<usize>,
}

impl Header {
    pub(crate) fn position(&self, name: &str) -> Option<usize> {
        position(&self.names, name).ok()
    }
}

/// A row that may be the header.
struct Candidate {
    row: u64,
    names: Vec<String>,
    /// How many of the wanted columns it names, and how many names it has.
    merit: (usize, usize),
}

pub(crate) fn find(
    source: &Source,
    wanted: &[&str],
    labels: &[String],
    sheet: Option<&str>,
) -> Result<Header, Error> {
    let mut layouts = source.layouts();
    if let Some(sheet) = sheet {
        let found: Vec<String> = layouts.iter().filter_map(sheet_name).collect();
        layouts.retain(|layout| sheet_name(layout).is_none_or(|name| plain(&name) == plain(sheet)));
        if layouts.is_empty() {
            return Err(Error::MissingSheet { wanted: sheet.to_owned(), found });
        }
        return find_among(source, layouts, wanted, labels);
    }
    // A hidden sheet is often an old copy, so it is read only by name.
    let (hidden, visible): (Vec<_>, _) =
        layouts.into_iter().partition(|layout| source.hides(layout));
    find_among(source, visible, wanted, labels).map_err(|cause| {
        let absent = matches!(cause, Error::MissingColumn { .. } | Error::Empty);
        let fits = |layout: &&Layout| {
            absent && find_among(source, vec![(*layout).clone()], wanted, labels).is_ok()
        };
        match hidden.iter().find(fits).and_then(sheet_name) {
            Some(sheet) => Error::HiddenSheet { sheet, cause: Box::new(cause) },
            None => cause,
        }
    })
}

fn find_among(
    source: &Source,
    layouts: Vec<Layout>,
    wanted: &[&str],
    labels: &[String],
) -> Result<Header, Error> {
    let mut candidates = Vec::new();
    for layout in layouts {
        candidates.extend(best_row(source, &layout, wanted)?.map(|candidate| (layout, candidate)));
    }
    let complete = candidates.iter().filter(|(_, candidate)| candidate.merit.0 == wanted.len());
    let sheets: Vec<String> = complete.filter_map(|(layout, _)| sheet_name(layout)).collect();
    if sheets.len() > 1 {
        return Err(Error::AmbiguousSheet { sheets });
    }
    // Reversed, so that the first of equals wins.
    let (layout, best) = candidates
        .into_iter()
        .rev()
        .max_by_key(|(_, candidate)| candidate.merit)
        .ok_or(Error::Empty)?;
    let columns =
        wanted.iter().map(|name| position(&best.names, name)).collect::<Result<_, _>>()?;
    let labels = labels.iter().map(|name| position(&best.names, name)).collect::<Result<_, _>>()?;
    Ok(Header { layout, row: best.row, names: best.names, columns, labels })
}

fn sheet_name(layout: &Layout) -> Option<String> {
    if let Layout::Sheet(name) = layout { Some(name.clone()) } else { None }
}

/// The likeliest header above the first row of data.
fn best_row(source: &Source, layout: &Layout, wanted: &[&str]) -> Result<Option<Candidate>, Error> {
    let (mut best, mut seen): (Option<Candidate>, _) = (None, 0);
    let scanned = source.scan(layout, |record: &Record| {
        seen += 1;
        let names: Vec<String> = record.texts().map(|name| trimmed(&name).to_owned()).collect();
        let is_number = |name: &String| Reading::of(name).is_number();
        if let Some(header) = best.as_ref().filter(|best| best.merit.0 == wanted.len()) {
            let mut cells = wanted
                .iter()
                .flat_map(|name| matches(&header.names, name))
                .filter_map(|i| names.get(i));
            if cells.any(is_number) {
                return Ok(false);
            }
        }
        let named = wanted.iter().filter(|name| !matches(&names, name).is_empty()).count();
        let merit =
            (named, names.iter().filter(|name| !name.is_empty() && !is_number(name)).count());
        if best.as_ref().is_none_or(|best| merit > best.merit) {
            best = Some(Candidate { row: record.row, names, merit });
        }
        Ok::<bool, Error>(seen <= PREAMBLE && *layout != Layout::Dataset)
    });
    // Under a wrong delimiter a quote may seem unclosed. The right one meets real faults again.
    match scanned {
        Err(error) if best.is_none() => Err(error),
        _ => Ok(best),
    }
}

fn position(names: &[String], wanted: &str) -> Result<usize, Error> {
    match matches(names, wanted)[..] {
        [only] => Ok(only),
        [] => {
            let found = names.iter().filter(|name| !name.is_empty()).cloned().collect();
            Err(Error::MissingColumn { wanted: wanted.to_owned(), found })
        }
        _ => Err(Error::DuplicateColumn { name: wanted.to_owned() }),
    }
}

/// The names that are `wanted` exactly, or failing that, but for case and separators.
fn matches(names: &[String], wanted: &str) -> Vec<usize> {
    let those = |test: &dyn Fn(&str) -> bool| {
        (0..names.len()).filter(|&i| test(&names[i])).collect::<Vec<_>>()
    };
    let (exact, loose) = (those(&|name| name == wanted), plain(wanted));
    if exact.is_empty() && !loose.is_empty() { those(&|name| plain(name) == loose) } else { exact }
}

fn plain(name: &str) -> String {
    name.chars()
        .filter(|&c| !c.is_whitespace() && !"_-.".contains(c))
        .flat_map(char::to_lowercase)
        .collect()
}
