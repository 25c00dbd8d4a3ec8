//! Households that stand in several rows, in a survey whose ids the user has not named.
//!
//! A few sets of columns are tried as the id. One with a name like `hhid` is believed, so any repeat
//! counts. The first columns are believed, whatever their names, if rows that agree in them also
//! agree in the numbers that are read, as a household's members do and a village's households do not;
//! or if they repeat only in other waves.
//!
//! Memory and time are bounded: only the first rows are remembered, and later ones are sampled.

use std::hash::{BuildHasher, Hasher};

use foldhash::fast::FixedState;
use foldhash::{HashMap, HashSet};

use crate::cells::Reading;
use crate::formats::{Kind, RawRow, trimmed};
use crate::layout::names::plain;
use crate::layout::{Content, Header};
use crate::{Doubt, Rows};

/// The rows that are all looked at and remembered: more than most national surveys have.
const REMEMBERED: u64 = 50_000;
/// After those, a run of rows is looked at in each stretch.
const RUN: u64 = 256;
const STRETCH: u64 = 8192;
/// Ids stand at the left: this many columns are tried.
const LEADING: usize = 4;
/// Columns without a telling name are no id if they have fewer values, or more rows for each.
const FEWEST_IDS: u64 = 4;
const MOST_MEMBERS: u64 = 30;
/// Nor are they if over one repeat in this many has other numbers.
const SLIPS: u64 = 10;
/// Nor if their repeats would agree by chance more often than this.
const CHANCE: f64 = 1e-3;

/// Names, without case or separators: of a household's id, of a wave, of any other time, and of a
/// place within which households may be numbered.
const HOUSEHOLDS: &str = "hh hhid idhh hid hhno hhnum hhcode hhkey household householdid \
    householdno householdnumber householdcode id uuid instanceid caseid hv002 hh2 hogar idhogar \
    menage ménage idmenage idmen domicilio iddomicilio folio interviewkey";
const WAVES: &str = "wave round year vague annee année ronda ola año anio ano";
const TIMES: &str = "time date season period visit month quarter";
const PLACES: &str = "cluster psu ea eaid village community district region province country \
    hv001 hh1 grappe conglomerado";

pub(crate) struct Repeats {
    candidates: Vec<Candidate>,
    rows: u64,
}

/// What would show that some columns are the id.
#[derive(Clone, Copy, PartialEq, Default)]
enum Evidence {
    #[default]
    Name,
    /// Repeats have the numbers of their id's first row.
    Numbers,
    /// Repeats have another value in this column than their id's first row.
    Wave(usize),
}

/// Columns that may be the id.
#[derive(Default)]
struct Candidate {
    columns: Vec<usize>,
    evidence: Evidence,
    /// Fingerprints of each id, and of the numbers or the wave in its first row.
    seen: HashMap<u64, u64>,
    /// The same for the last row that was looked at.
    last: (u64, u64),
    repeats: Rows,
    /// How many repeats are as the evidence would have them, and how many are not.
    agreeing: u64,
    differing: u64,
    trend: Trend,
    confirmed: bool,
}

/// Whether a column rises and falls with the first that is read. A count of cattle agrees with
/// capital as an id would, but only because capital was computed from it.
#[derive(Default)]
struct Trend {
    last: Option<(f64, f64)>,
    with: bool,
    against: bool,
}

impl Repeats {
    pub(crate) fn new(header: &Header) -> Self {
        let unread = || (0..header.names.len()).filter(|column| !header.columns.contains(column));
        let is_among = |column: usize, words: &str| {
            let name = plain(&header.names[column]);
            let name =
                [name.as_str(), name.trim_end_matches("id"), name.trim_start_matches("survey")];
            words.split(' ').any(|word| name.contains(&word))
        };
        let tells_rows_apart = |column: usize| {
            let cells = HashSet::from_iter(header.sample.iter().map(|row| row.text(column)));
            cells.len() == header.sample.len()
        };
        let is_time = |column| is_among(column, WAVES) || is_among(column, TIMES);
        let mut candidates: Vec<Candidate> = Vec::new();
        let mut add = |columns: Vec<usize>, evidence| {
            let is_covered = |it: &Candidate| {
                it.columns == columns && [evidence, Evidence::Name].contains(&it.evidence)
            };
            if !candidates.iter().any(is_covered) {
                candidates.push(Candidate { columns, evidence, ..Candidate::default() });
            }
        };
        // Of names like `y4_hhid` only the first is tried: households that have split share an earlier
        // wave's id.
        let prefixed = unread().find(|&column| plain(&header.names[column]).contains("hhid"));
        let is_id = |&column: &usize| is_among(column, HOUSEHOLDS) || Some(column) == prefixed;
        for id in unread().filter(is_id).take(2) {
            // Households may be numbered afresh in each place, and a place is often to their left.
            let is_place = |&column: &usize| {
                let is_before = column < id.min(LEADING) && !is_time(column);
                (is_before || is_among(column, PLACES)) && !tells_rows_apart(column)
            };
            add(unread().filter(is_place).chain([id]).collect(), Evidence::Name);
            add(vec![id], Evidence::Numbers);
        }
        let wave = unread().find(|&column| is_among(column, WAVES));
        let mut leading = Vec::new();
        for column in (0..LEADING).take_while(|column| unread().any(|it| it == *column)) {
            add(Vec::from_iter(0..=column), Evidence::Numbers);
            if let Some(wave) = wave.filter(|_| !is_time(column)) {
                leading.push(column);
                add(leading.clone(), Evidence::Wave(wave));
            }
            if tells_rows_apart(column) {
                break;
            }
        }
        Self { candidates, rows: 0 }
    }

    /// Takes a row that is counted. `confirmed` says that the user vouches for it.
    #[inline(always)]
    pub(crate) fn watch(&mut self, raw: &RawRow, values: &[f64], confirmed: bool) {
        self.rows += 1;
        if self.rows <= REMEMBERED || self.rows % STRETCH < RUN {
            self.examine(raw, values, confirmed);
        }
    }

    #[inline(never)]
    fn examine(&mut self, raw: &RawRow, values: &[f64], confirmed: bool) {
        let mut numbers = FixedState::default().build_hasher();
        values.iter().for_each(|value| numbers.write_u64(value.to_bits()));
        let (numbers, has_room) = (numbers.finish(), self.rows <= REMEMBERED);
        self.candidates.retain_mut(|candidate| {
            if candidate.watch(raw, (values[0], numbers), has_room) {
                candidate.confirmed |= confirmed;
            }
            match candidate.evidence {
                Evidence::Name => true,
                Evidence::Numbers => candidate.differing <= candidate.agreeing + SLIPS,
                Evidence::Wave(_) => candidate.differing == 0,
            }
        });
    }

    pub(crate) fn doubt(self, header: &Header) -> Option<Doubt> {
        let found = self.candidates.into_iter().find(Candidate::is_repeated_id)?;
        let names = found.columns.iter().map(|&column| format!("{:?}", header.names[column]));
        let names = Vec::from_iter(names).join(", ");
        let rest = format!(
            "with the same {names} as an earlier row, so a household may be counted more than once"
        );
        let advice = match (found.evidence, found.differing) {
            (Evidence::Name | Evidence::Numbers, 0) => {
                "; name its id with {id_column} to count it once, or confirm one such row with \
                 {keep_rows}"
            }
            _ => {
                "; choose one wave or one member with {where}, or name all the columns that tell \
                 households apart with {id_column}"
            }
        };
        let verb = if self.rows > REMEMBERED { "counted at least" } else { "counted" };
        Doubt::about(verb, found.repeats, &rest, advice).filter(|_| !found.confirmed)
    }
}

impl Candidate {
    /// Takes a row with its first number and the fingerprint of all, and says whether it is a repeat.
    fn watch(&mut self, raw: &RawRow, (first, numbers): (f64, u64), has_room: bool) -> bool {
        let Some(id) = fingerprint(raw, &self.columns) else { return false };
        let content = match self.evidence {
            Evidence::Name | Evidence::Numbers => numbers,
            Evidence::Wave(column) => fingerprint(raw, &[column]).unwrap_or_default(),
        };
        let earlier =
            if id == self.last.0 { Some(self.last.1) } else { self.seen.get(&id).copied() };
        self.last = (id, earlier.unwrap_or(content));
        let Some(earlier) = earlier else {
            if has_room {
                self.seen.insert(id, content);
            }
            if self.evidence == Evidence::Numbers {
                self.trend.watch(raw, self.columns[self.columns.len() - 1], first);
            }
            return false;
        };
        self.repeats.push(raw.row);
        let (agrees, differs) = match self.evidence {
            // Many households have nothing, so two zeros prove little.
            Evidence::Name | Evidence::Numbers => {
                (earlier == content && first != 0.0, earlier != content)
            }
            Evidence::Wave(_) => (earlier != content, earlier == content),
        };
        self.agreeing += u64::from(agrees);
        self.differing += u64::from(differs);
        true
    }

    fn is_repeated_id(&self) -> bool {
        let (ids, repeats) = (self.seen.len() as u64, self.repeats.count());
        // A column called "household" may also hold a type of household, or an answer of yes or no.
        (1..=MOST_MEMBERS * ids).contains(&repeats)
            && match self.evidence {
                Evidence::Name => true,
                _ if ids < FEWEST_IDS => false,
                Evidence::Numbers => self.trend.with == self.trend.against && self.beats_chance(),
                // A panel finds most of its households again. In a long table, they are only sampled.
                Evidence::Wave(_) => repeats >= (ids / 2).clamp(FEWEST_IDS, RUN),
            }
    }

    /// Whether repeats agree far more often than two different ids do.
    fn beats_chance(&self) -> bool {
        let mut contents = Vec::from_iter(self.seen.values());
        contents.sort_unstable();
        let pairs = |count: usize| count as f64 * (count - 1) as f64;
        let alike: f64 = contents.chunk_by(|a, b| a == b).map(|run| pairs(run.len())).sum();
        let (chance, agreeing) = (alike / pairs(contents.len()), self.agreeing as f64);
        chance.powf(agreeing) <= CHANCE
            && agreeing * (1.0 - chance) > (SLIPS * self.differing) as f64
    }
}

/// `None` if the last of the `columns` is blank or NA.
fn fingerprint(raw: &RawRow, columns: &[usize]) -> Option<u64> {
    let last = *columns.last()?;
    let is_blank = match raw.kind(last) {
        Kind::Missing => true,
        _ if raw.bytes(last).last().is_some_and(u8::is_ascii_digit) => false,
        _ => Reading::is_missing(trimmed(&raw.text(last))),
    };
    let mut hasher = FixedState::default().build_hasher();
    for &column in columns {
        match raw.number(column) {
            Some(number) => hasher.write_u64(number.to_bits()),
            None => hasher.write(raw.bytes(column).trim_ascii()),
        }
    }
    (!is_blank).then(|| hasher.finish())
}

impl Trend {
    fn watch(&mut self, raw: &RawRow, column: usize, value: f64) {
        if self.with && self.against {
            return;
        }
        let Some(id) = Content::of(raw, column).number() else { return };
        if let Some((last_id, last_value)) = self.last.replace((id, value)) {
            let product = (id - last_id) * (value - last_value);
            self.with |= product > 0.0;
            self.against |= product < 0.0;
        }
    }
}
