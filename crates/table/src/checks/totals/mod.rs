//! Finds rows that sum or average others, in one pass and in fixed memory.
//!
//! A total follows or precedes a run of records, which starts or ends at an end of the table or at
//! another total. So the running sums are kept at the last few such places, and a row is compared
//! with their differences. Labels only say how good the agreement has to be.

mod mark;
mod sums;
mod verdict;

use std::array::from_fn;

use self::mark::{Mark, Marker};
use self::sums::{Sums, Values};
use self::verdict::{Candidate, Finding, Verdict};
use crate::doubt::{Doubt, SKIP_OR_KEEP};
use crate::formats::RawRow;
use crate::layout::Header;
use crate::{Error, Rows};

/// How many starts of runs are kept, and how many rows that may head a run.
const REMEMBERED: usize = 8;
/// How many findings are kept: far more than a message shows.
const FINDINGS: usize = 10_000;

/// A row that may be the total of those after it. Until that is known, it counts as a record.
struct Head {
    row: Candidate,
    /// The running sums, with this row.
    start: Sums,
}

#[derive(Default)]
pub(crate) struct Totals {
    marker: Marker,
    /// Over the records so far.
    sums: Sums,
    /// The same before the latest marked rows, which may be statistics of another kind.
    before_marks: Option<Sums>,
    starts: Vec<Sums>,
    heads: Vec<Head>,
    /// Whether the next row comes first in the table, or after a run whose total headed it.
    expects_head: bool,
    /// The last row, if it was taken for a record.
    last: Option<(u64, Values)>,
    findings: Vec<Finding>,
    /// How many records have an odd label, and how many a word.
    odd: f64,
    worded: f64,
}

impl Totals {
    pub(crate) fn new(header: &Header) -> Self {
        let (marker, starts) = (Marker::new(header), vec![Sums::default()]);
        Self { marker, starts, expects_head: true, ..Self::default() }
    }

    /// Takes the next row, with NaN for its missing values. A row that is not `in_question` was
    /// skipped, or confirmed by the user, but a total may still include it.
    #[inline(always)]
    pub(crate) fn watch(&mut self, raw: &RawRow, values: &[f64], in_question: bool) {
        let width = values.len();
        let values: Values = from_fn(|i| values.get(i).copied().unwrap_or(f64::NAN));
        let mark = self.marker.mark(raw);
        self.last = None;
        if !in_question {
            let is_partial_total = mark > Mark::Plain
                && values.iter().take(width).any(|x| x.is_nan())
                && self.is_near(&values);
            if is_partial_total { self.end_run() } else { self.sums.add(&values, 1.0) }
        } else if mark == Mark::Plain && !self.expects_head && !self.is_near(&values) {
            self.add_plain(raw.row, &values);
        } else {
            let mut row = Candidate { mark, ..Candidate::plain(raw.row, values) };
            if mark > Mark::Plain {
                row.label = self.marker.label(raw);
                row.lacks_identifier = mark > Mark::Odd && self.marker.lacks_identifier(raw);
            }
            self.examine(row);
        }
    }

    /// Notes that a total, or a row that the user left out, stands here.
    pub(crate) fn end_run(&mut self) {
        if self.starts.last().is_none_or(|start| start.rows != self.sums.rows) {
            remember(&mut self.starts, self.sums);
        }
    }

    /// A loop, because a closure of this size would be called for every row, and not inlined.
    #[inline(always)]
    fn is_near(&self, values: &Values) -> bool {
        let mut is_near = false;
        for start in &self.starts {
            is_near |= self.sums.is_near_since(start, values);
        }
        is_near
    }

    #[inline(always)]
    fn add_plain(&mut self, number: u64, values: &Values) {
        self.sums.add(values, 1.0);
        (self.before_marks, self.last) = (None, Some((number, *values)));
        if let Some(head) = self.heads.last()
            && self.sums.is_near_since(&head.start, &head.row.values)
        {
            self.expects_head = self.close_head(self.heads.len() - 1, true);
        }
    }

    fn examine(&mut self, row: Candidate) {
        let is_marked = row.mark > Mark::Plain;
        if is_marked {
            self.close_heads(true);
        }
        if let Some(finding) = self.total_of_those_above(&row) {
            self.report(finding);
            return self.end_run();
        }
        let may_head = std::mem::take(&mut self.expects_head) || is_marked;
        if !may_head {
            return self.add_plain(row.number, &row.values);
        }
        self.before_marks = is_marked.then(|| self.before_marks.unwrap_or(self.sums));
        self.count_mark(row.mark, 1.0);
        self.sums.add(&row.values, 1.0);
        if self.sums.rows == 1.0 {
            // If this is the grand total, the first subtotal's run starts after it.
            self.end_run();
        }
        remember(&mut self.heads, Head { row, start: self.sums });
    }

    fn total_of_those_above(&self, row: &Candidate) -> Option<Finding> {
        let ends = [self.sums].into_iter().chain(self.before_marks);
        let runs = ends.flat_map(|end| self.starts.iter().map(move |&start| end - start));
        let findings = runs.filter_map(|run| Finding::of(row, &run, row.mark == Mark::Plain));
        let best = findings.min_by(|a, b| a.agreement.chance.total_cmp(&b.agreement.chance));
        // To repeat the row above means nothing, unless totals are about.
        best.filter(|finding| {
            finding.rows > 1.0 || !self.findings.is_empty() || row.mark >= Mark::Sum
        })
    }

    /// The latest first, since a grand total does not include the subtotals below it.
    fn close_heads(&mut self, plain_needs_sum: bool) {
        for index in (0..self.heads.len()).rev() {
            let is_plain = self.heads[index].row.mark == Mark::Plain;
            self.close_head(index, is_plain && plain_needs_sum);
        }
    }

    /// Reports a head if it is the total of the records since, and then takes it out of the sums.
    fn close_head(&mut self, index: usize, needs_sum: bool) -> bool {
        let Head { row, start } = &self.heads[index];
        let run = self.sums - *start;
        let is_enough = run.rows > 1.0 || (!needs_sum && !self.findings.is_empty());
        // An average may agree with the first part of its run.
        let found = Finding::of(row, &run, needs_sum).filter(|_| is_enough);
        let Some(finding) = found else { return false };
        let Head { row, start } = self.heads.remove(index);
        let heads = self.heads.iter_mut().map(|head| &mut head.start);
        let kept = heads.chain(&mut self.starts).chain(&mut self.before_marks);
        for sums in kept.chain([&mut self.sums]).filter(|sums| sums.rows >= start.rows) {
            sums.add(&row.values, -1.0);
        }
        self.count_mark(row.mark, -1.0);
        self.report(finding);
        true
    }

    fn count_mark(&mut self, mark: Mark, sign: f64) {
        match mark {
            Mark::Plain => {}
            Mark::Odd => self.odd += sign,
            Mark::Sum | Mark::Average => self.worded += sign,
        }
    }

    fn report(&mut self, finding: Finding) {
        if self.findings.len() < FINDINGS {
            self.findings.push(finding);
        }
    }

    /// Compares the rows at both ends with all others, as averages too.
    fn close_table(&mut self) {
        if let Some((number, values)) = self.last {
            let row = Candidate::plain(number, values);
            let mut others = self.sums;
            others.add(&values, -1.0);
            let finding = Finding::of(&row, &others, false);
            if let Some(finding) = finding.filter(|finding| finding.rows > 2.0) {
                self.sums = others;
                self.report(finding);
            }
        }
        self.close_heads(false);
    }

    /// Rows whose numbers could not be confirmed, but whose rare word makes them suspect: a median,
    /// or a total of rows that have since changed.
    fn unconfirmed(&self) -> impl Iterator<Item = u64> {
        const RARE: f64 = 4.0;
        let is_suspect = |Head { row, start }: &&Head| {
            let mut others = self.sums;
            others.add(&row.values, -1.0);
            let is_at_an_end = start.rows.min(self.sums.rows - start.rows + 1.0) <= self.worded;
            match row.mark {
                Mark::Plain | Mark::Odd => false,
                _ if row.lacks_identifier => true,
                Mark::Sum => self.worded == 1.0 && others.is_outweighed_by(&row.values),
                Mark::Average => {
                    let is_rare = self.worded <= RARE && 2.0 * self.worded < self.sums.rows;
                    is_rare && is_at_an_end
                }
            }
        };
        self.heads.iter().filter(is_suspect).map(|head| head.row.number)
    }

    /// Refuses the table if it surely has totals.
    pub(crate) fn finish(mut self) -> Result<Option<Doubt>, Error> {
        self.close_table();
        let mut numbers: Vec<u64> = self.unconfirmed().collect();
        let suspects = numbers.len() as f64;
        let verdict = Verdict {
            records: self.sums.rows - suspects,
            odd: self.odd,
            worded: self.worded - suspects,
            has_identifiers: self.marker.has_identifiers(),
        };
        let upheld = verdict.upheld(&self.findings);
        numbers.extend(upheld.iter().map(|finding| finding.row.number));
        numbers.sort_unstable();
        let rows = Rows::of(numbers);
        match upheld.iter().find(|finding| verdict.is_certain(finding)) {
            Some(Finding { row, .. }) => {
                Err(Error::TotalsRow { row: row.number, label: row.label.clone(), rows })
            }
            None => {
                let rest = "that may be a sum or an average of others";
                Ok(Doubt::about("counted", rows, rest, SKIP_OR_KEEP))
            }
        }
    }
}

/// Keeps the first two, which belong to the whole table, and the latest.
fn remember<T>(list: &mut Vec<T>, item: T) {
    if list.len() == REMEMBERED {
        list.remove(2);
    }
    list.push(item);
}
