//! Tells totals from records that agree with other rows by accident.

use super::mark::Mark;
use super::sums::{Agreement, Sums, Values};

/// A row without a mark is taken for a record, if an accident is likelier than this.
const PLAUSIBLE: f64 = 0.05;
/// The greatest chance of an accident at which a row is reported, by what else speaks for it.
const WITH_A_WORD: f64 = 1.0;
const WITH_AN_ODD_LABEL: f64 = 0.35;
const ODD_SUBTOTAL: f64 = 0.035;
const SUM_OF_ALL: f64 = 0.005;
const NUMBERS_ALONE: f64 = 1e-3;
const SUBTOTALS: f64 = 1e-3;
const SUM_OF_SOME: f64 = 1e-5;
/// A mark that records bear too is a category. Each such record counts this much against it.
const CATEGORY: f64 = 1000.0;
/// Subtotals support each other if they account for this share of the rows.
const COVERAGE: f64 = 0.8;

/// A row that may be a total.
#[derive(Clone)]
pub(super) struct Candidate {
    pub(super) number: u64,
    pub(super) values: Values,
    pub(super) mark: Mark,
    pub(super) label: String,
    pub(super) lacks_identifier: bool,
}

impl Candidate {
    pub(super) fn plain(number: u64, values: Values) -> Self {
        Self { number, values, mark: Mark::Plain, label: String::new(), lacks_identifier: false }
    }
}

/// A row that agrees with a run of others.
pub(super) struct Finding {
    pub(super) row: Candidate,
    pub(super) agreement: Agreement,
    /// The length of the run.
    pub(super) rows: f64,
}

impl Finding {
    pub(super) fn of(row: &Candidate, run: &Sums, needs_sum: bool) -> Option<Self> {
        let agreement = (run.rows >= 1.0).then(|| run.agreement(&row.values))??;
        let limit = if row.mark == Mark::Plain { PLAUSIBLE } else { 1.0 };
        (agreement.chance <= limit && (agreement.has_sum || !needs_sum)).then(|| Self {
            row: row.clone(),
            agreement,
            rows: run.rows,
        })
    }
}

/// What is known once the whole table has been seen.
pub(super) struct Verdict {
    /// The rows that were not found to be totals.
    pub(super) records: f64,
    /// How many of them have an odd label, and how many a word.
    pub(super) odd: f64,
    pub(super) worded: f64,
    pub(super) has_identifiers: bool,
}

impl Verdict {
    /// The findings that are unlikely to be accidents.
    pub(super) fn upheld<'a>(&self, findings: &'a [Finding]) -> Vec<&'a Finding> {
        let are_subtotals = self.support_each_other(findings);
        let stands = |finding: &Finding| are_subtotals || self.stands_alone(finding);
        // A subtotal of one row just repeats it, so it counts only if a sure total has the same mark.
        let leader = findings.iter().find(|finding| finding.rows > 1.0 && stands(finding));
        let follows = |finding: &Finding| {
            leader.is_some_and(|leader| {
                let Finding { row, .. } = finding;
                row.mark > Mark::Plain
                    && row.mark == leader.row.mark
                    && self.others_like(row) == 0.0
            })
        };
        findings.iter().filter(|f| (f.rows > 1.0 && stands(f)) || follows(f)).collect()
    }

    /// Whether a finding that is upheld leaves no room for doubt.
    pub(super) fn is_certain(&self, finding: &Finding) -> bool {
        let chance = finding.agreement.chance * self.crowd(&finding.row);
        match finding.row.mark {
            Mark::Plain => false,
            Mark::Odd => chance <= NUMBERS_ALONE,
            Mark::Sum | Mark::Average => chance <= WITH_A_WORD,
        }
    }

    /// Whether the runs of several findings make up the table, against all odds.
    fn support_each_other(&self, findings: &[Finding]) -> bool {
        let parts = || findings.iter().filter(|finding| finding.rows < self.records);
        let covered: f64 = parts().map(|finding| finding.rows).sum();
        let log_chance =
            |finding: &Finding| (finding.agreement.chance * self.crowd(&finding.row)).ln();
        parts().filter(|finding| finding.rows > 1.0).count() > 1
            && covered >= COVERAGE * self.records
            && parts().map(log_chance).sum::<f64>() <= (SUBTOTALS / self.records).ln()
    }

    fn stands_alone(&self, Finding { row, agreement, rows }: &Finding) -> bool {
        let is_of_all = *rows >= self.records;
        let by_numbers = match (is_of_all, agreement.has_sum) {
            (true, true) if !self.has_identifiers => SUM_OF_ALL,
            (true, _) => NUMBERS_ALONE,
            // Each marked row starts a run, and so is one more occasion for an accident.
            (false, true) => SUM_OF_SOME / (1.0 + self.odd + self.worded).powi(2),
            (false, false) => 0.0,
        };
        let by_mark = match row.mark {
            Mark::Plain => 0.0,
            Mark::Average => WITH_A_WORD,
            Mark::Sum if agreement.has_sum => WITH_A_WORD,
            Mark::Odd | Mark::Sum if is_of_all => WITH_AN_ODD_LABEL,
            Mark::Odd | Mark::Sum if agreement.has_sum => ODD_SUBTOTAL / (1.0 + self.odd),
            Mark::Odd | Mark::Sum => NUMBERS_ALONE,
        };
        agreement.chance <= by_numbers.max(by_mark / self.crowd(row))
    }

    /// By how much the records that bear such a mark weaken it.
    fn crowd(&self, row: &Candidate) -> f64 {
        1.0 + CATEGORY * self.others_like(row)
    }

    /// How many records bear the same kind of mark.
    fn others_like(&self, row: &Candidate) -> f64 {
        match row.mark {
            Mark::Plain => 0.0,
            Mark::Odd => self.odd,
            Mark::Sum | Mark::Average => self.worded,
        }
    }
}
