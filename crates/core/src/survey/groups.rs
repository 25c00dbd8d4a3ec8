//! The groups of a survey: their numbers while it is read, and their order afterwards.

use std::cmp::Ordering;

use foldhash::HashMap;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use crate::error::Error;
use crate::message::Warning;

/// Enough for a country's villages in a sample; a column with more is most likely an identifier.
const MAX_GROUPS: usize = 10_000;

pub(super) struct Groups<'a> {
    column: &'a str,
    /// By the text of cells that have no value label.
    numbers: HashMap<String, usize>,
    /// Those of the others by their code, each with its label.
    labelled: HashMap<String, (usize, String)>,
}

impl<'a> Groups<'a> {
    pub(super) fn new(column: &'a str) -> Self {
        Self { column, numbers: HashMap::default(), labelled: HashMap::default() }
    }

    /// The number of the group called `name`, which may be new. If that is the label of a `code`,
    /// the code decides.
    #[inline]
    pub(super) fn number(&mut self, name: &str, code: Option<&str>) -> Result<usize, Error> {
        let known = match code {
            None => self.numbers.get(name).copied(),
            Some(code) => self.labelled.get(code).map(|&(number, _)| number),
        };
        known.map_or_else(|| self.add(name, code), Ok)
    }

    #[cold]
    fn add(&mut self, name: &str, code: Option<&str>) -> Result<usize, Error> {
        let number = self.numbers.len() + self.labelled.len();
        if number == MAX_GROUPS {
            let column = self.column;
            let fact = format!("too many groups in column {column:?}; the limit is {MAX_GROUPS}");
            return Err(Error::bad_input(fact).advise(". Give {by} a column with fewer values"));
        }
        match code {
            None => self.numbers.extend([(name.to_owned(), number)]),
            Some(code) => self.labelled.extend([(code.to_owned(), (number, name.to_owned()))]),
        }
        Ok(number)
    }

    /// Each group's name and number. A label that two groups share is followed by its code.
    fn named(self) -> Vec<(String, usize)> {
        let mut uses = HashMap::<&str, usize>::default();
        for name in self.labelled.values().map(|(_, label)| label).chain(self.numbers.keys()) {
            *uses.entry(name).or_default() += 1;
        }
        let labelled = self.labelled.iter().map(|(code, (number, label))| match uses[&label[..]] {
            1 => (label.clone(), *number),
            _ => (format!("{label} ({code})"), *number),
        });
        let mut groups = Vec::from_iter(labelled);
        groups.extend(self.numbers);
        groups
    }

    /// Numbers by value, then names as an index lists them, then the blank. The order of the rows
    /// plays no part.
    pub(super) fn in_order(self) -> Vec<(usize, String)> {
        let mut groups: Vec<_> =
            self.named().into_iter().map(|(name, number)| (Key::of(&name), name, number)).collect();
        groups.sort_by(|a, b| a.0.compare(&b.0).then_with(|| a.1.cmp(&b.1)));
        groups.into_iter().map(|(_, name, number)| (number, name)).collect()
    }
}

/// Warns of names that differ only in case or in how their letters are encoded, since a reader may
/// take one of them for the whole group.
pub(super) fn lookalikes(groups: &[(usize, String)]) -> Option<Warning> {
    let mut seen = HashMap::default();
    let mut pairs = groups.iter().filter_map(|(_, name)| {
        let folded: String = name.nfkc().flat_map(char::to_lowercase).collect();
        Some((seen.insert(folded, name)?, name))
    });
    let (first, second) = pairs.next()?;
    let others = match pairs.count() {
        0 => String::new(),
        count => format!(", as are {count} more like them"),
    };
    Some(Warning::caution(format!(
        "{first:?} and {second:?} are separate groups{others}; if they are one, spell them alike"
    )))
}

/// What a name is sorted by.
struct Key {
    /// Infinite if the name is not a number.
    value: f64,
    pieces: Vec<Piece>,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Piece {
    /// Without leading zeros, so that the longer run is the larger number.
    Digits { length: usize, digits: Vec<char> },
    /// In lower case and without accents.
    Text(Vec<char>),
}

impl Key {
    fn of(name: &str) -> Self {
        let value = name.replace(',', ".").parse().ok().filter(|value: &f64| value.is_finite());
        let letters: Vec<char> =
            name.nfd().filter(|&c| !is_combining_mark(c)).flat_map(char::to_lowercase).collect();
        let runs = letters.chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
        let pieces = runs.map(|run| {
            if !run[0].is_ascii_digit() {
                return Piece::Text(run.to_vec());
            }
            let digits: Vec<char> = run.iter().copied().skip_while(|&c| c == '0').collect();
            Piece::Digits { length: digits.len(), digits }
        });
        Self { value: value.unwrap_or(f64::INFINITY), pieces: pieces.collect() }
    }

    fn compare(&self, other: &Self) -> Ordering {
        (self.pieces.is_empty().cmp(&other.pieces.is_empty()))
            .then(self.value.total_cmp(&other.value))
            .then_with(|| self.pieces.cmp(&other.pieces))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn groups_come_in_natural_order_whatever_the_order_of_the_rows() {
        let expected = [
            "-3",
            "0.25",
            "0.5",
            "02",
            "2",
            "10",
            "5-9",
            "10-14",
            "east",
            "Équateur",
            "Est",
            "Ward 2",
            "ward 2",
            "Ward 10",
            "",
        ];
        for start in 0..expected.len() {
            let mut groups = Groups::new("district");
            for name in expected.iter().rev().cycle().skip(start).take(2 * expected.len()) {
                groups.number(name, None).unwrap();
            }
            let names: Vec<_> = groups.in_order().into_iter().map(|(_, name)| name).collect();
            assert_eq!(names, expected);
        }
    }
}
