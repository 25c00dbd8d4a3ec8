//! Finds the layout and the row in which the wanted columns are named.

use crate::cells::Reading;
use crate::formats::{Kind, RawRow, delimited, trimmed};
use crate::layout::header::{Header, spaces_divide};
use crate::layout::names::{matches, plain};
use crate::layout::{Content, Layout, Source, sample, stacked};
use crate::{Error, Options};

/// How many rows of titles and notes may stand above the header.
const PREAMBLE: usize = 200;

/// A row that may be the header.
struct Candidate {
    row: u64,
    names: Vec<String>,
    /// How many of the wanted columns it names, and how many names it has.
    merit: (usize, usize),
}

impl Candidate {
    fn of(raw: &RawRow, wanted: &[&str]) -> Self {
        Self::new(raw.row, raw.texts().map(|name| trimmed(&name).to_owned()).collect(), wanted)
    }

    /// Whether `raw` may have more merit. This is far quicker than finding its merit, which matters
    /// in a workbook of many sheets. The `wanted` names are [plain].
    fn may_yield_to(&self, raw: &RawRow, wanted: &[String]) -> bool {
        let is_text = |&i: &usize| !matches!(raw.kind(i), Kind::Number(_));
        let may_be_number = wanted.iter().any(|name| name.ends_with(|c: char| c.is_ascii_digit()));
        // Under a group's name, a cell holds only the end of its column's.
        let may_be_wanted = |i: usize| {
            let name = plain(trimmed(&raw.text(i)));
            wanted.iter().any(|it| it.ends_with(&name) && (!name.is_empty() || it.is_empty()))
        };
        let columns = 0..raw.cells.len();
        (0, columns.clone().filter(is_text).count()) > self.merit
            || columns.filter(|i| may_be_number || is_text(i)).any(may_be_wanted)
    }

    fn new(row: u64, names: Vec<String>, wanted: &[&str]) -> Self {
        let named = wanted.iter().filter(|name| !matches(&names, name).is_empty()).count();
        let is_name =
            |name: &&String| !name.is_empty() && !Reading::in_any_script(name).is_number();
        Self { row, merit: (named, names.iter().filter(is_name).count()), names }
    }

    /// This row and the one above as one header, if each adds to the other and neither is a title.
    fn under(&self, upper: &Self, wanted: &[&str]) -> Option<Self> {
        let both = Self::new(self.row, stacked::names(&upper.names, &self.names, wanted), wanted);
        let fills_blanks =
            upper.merit.1 > 1 && upper.names.len() >= self.names.len() && both.merit > self.merit;
        (both.merit.0 > upper.merit.0
            && (both.merit.0 > self.merit.0 || fills_blanks)
            && self.names.len() > 1)
            .then_some(both)
    }
}

pub(crate) fn find(source: &Source, wanted: &[&str], options: &Options) -> Result<Header, Error> {
    let sheet = options.sheet.as_deref();
    let mut layouts = source.layouts();
    if let Some(sheet) = sheet {
        let found: Vec<String> = layouts.iter().filter_map(sheet_name).collect();
        layouts.retain(|layout| sheet_name(layout).is_none_or(|name| plain(&name) == plain(sheet)));
        if layouts.is_empty() {
            return Err(Error::MissingSheet { wanted: sheet.to_owned(), found });
        }
        return find_among(source, layouts, wanted, options);
    }
    // A hidden sheet is often an old copy, so it is read only by name.
    let (hidden, visible): (Vec<_>, _) =
        layouts.into_iter().partition(|layout| source.hides(layout));
    find_among(source, visible, wanted, options).map_err(|cause| {
        let absent = matches!(cause, Error::MissingColumn { .. } | Error::Empty);
        let fits = |layout: &&Layout| {
            absent && find_among(source, vec![(*layout).clone()], wanted, options).is_ok()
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
    options: &Options,
) -> Result<Header, Error> {
    let mut candidates = Vec::new();
    for layout in layouts {
        let best = if layout == Layout::Delimited(delimited::SPACES) {
            best_row_by_spaces(source, wanted, &candidates)
        } else {
            best_row(source, &layout, wanted)?
        };
        candidates.extend(best.map(|candidate| (layout, candidate)));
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
    settle(source, layout, best, wanted, options)
}

/// Finds the columns in the chosen row, and sees what the rows below it add.
fn settle(
    source: &Source,
    layout: Layout,
    Candidate { row, names, .. }: Candidate,
    wanted: &[&str],
    options: &Options,
) -> Result<Header, Error> {
    let sample = sample::take(source, &layout, row);
    let is_settled = |row| options.skipped_rows.contains(row) || options.kept_rows.contains(row);
    if let Some(below) = sample.first().filter(|below| !is_settled(&below.row)) {
        wanted.iter().try_for_each(|name| stacked::refuse_group(&names, below, name))?;
    }
    let position = |wanted: &str| match matches(&names, wanted)[..] {
        [only] => Ok(only),
        [] => {
            let found = names.iter().filter(|name| !name.is_empty()).cloned().collect();
            let guessed_encoding = source.guess_that_may_hide(wanted);
            Err(Error::MissingColumn { wanted: wanted.to_owned(), found, guessed_encoding })
        }
        _ => Err(Error::DuplicateColumn { name: wanted.to_owned() }),
    };
    let columns = wanted.iter().map(|name| position(name)).collect::<Result<_, _>>()?;
    let labels = options.labels.iter().map(|name| position(name)).collect::<Result<_, _>>()?;
    let (codes, doubts) = Default::default();
    let mut header = Header { layout, row, names, columns, labels, codes, sample, doubts };
    header.allow_for_row_names();
    header.allow_for_second_row(options);
    Ok(header)
}

/// Names and numbers may hold spaces, so these are the delimiter of last resort.
fn best_row_by_spaces(
    source: &Source,
    wanted: &[&str],
    others: &[(Layout, Candidate)],
) -> Option<Candidate> {
    let (named, names) = others.iter().map(|(_, other)| other.merit).max()?;
    if named == wanted.len() {
        return None;
    }
    let layout = Layout::Delimited(delimited::SPACES);
    let best = best_row(source, &layout, wanted).ok()??;
    let rows = || sample::take(source, &layout, best.row);
    let is_better = best.merit.0 > named || names == 1;
    (is_better && spaces_divide(&best.names, best.merit.0, &rows())).then_some(best)
}

fn sheet_name(layout: &Layout) -> Option<String> {
    if let Layout::Sheet(name) = layout { Some(name.clone()) } else { None }
}

/// The likeliest header above the first row of data.
fn best_row(source: &Source, layout: &Layout, wanted: &[&str]) -> Result<Option<Candidate>, Error> {
    let (mut best, mut seen): (Option<Candidate>, _) = (None, 0);
    let plain_names: Vec<String> = wanted.iter().map(|name| plain(name)).collect();
    let mut above: Option<RawRow> = None;
    let scanned = source.scan(layout, |raw: &RawRow| {
        seen += 1;
        if let Some(header) = best.as_ref().filter(|best| best.merit.0 == wanted.len()) {
            let mut columns = wanted.iter().flat_map(|name| matches(&header.names, name));
            if columns.any(|i| Content::of(raw, i).number().is_some()) {
                return Ok(false);
            }
        }
        let upper = above.replace(raw.clone());
        if best.as_ref().is_none_or(|best| best.may_yield_to(raw, &plain_names)) {
            let alone = Candidate::of(raw, wanted);
            let upper = upper.filter(|_| stacked::may_be_names(raw));
            let both = upper.and_then(|upper| alone.under(&Candidate::of(&upper, wanted), wanted));
            let candidate = both.unwrap_or(alone);
            if best.as_ref().is_none_or(|best| candidate.merit > best.merit) {
                best = Some(candidate);
            }
        }
        Ok::<bool, Error>(seen <= PREAMBLE && *layout != Layout::Dataset)
    });
    // Under a wrong delimiter a quote may seem unclosed. The right one meets real faults again.
    match scanned {
        Err(error) if best.is_none() => Err(error),
        _ => Ok(best),
    }
}
