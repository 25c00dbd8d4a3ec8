//! A survey's costs, summed in total and by group.

use cashfloor_analysis::{Budget, Programme};

use super::Entry;

/// A group's sums so far.
#[derive(Clone, Copy, Default)]
pub(crate) struct Tally {
    pub(crate) budget: Budget,
    pub(crate) skipped: u64,
}

pub(crate) struct Tallies {
    pub(crate) programme: Programme,
    groups: Vec<Tally>,
    /// The records that wait to be costed. They have no groups if the survey has none.
    capitals: Vec<f64>,
    weights: Vec<f64>,
    group_numbers: Vec<usize>,
}

impl Tallies {
    pub(crate) fn new(programme: Programme) -> Self {
        let (groups, capitals, weights, group_numbers) = Default::default();
        Self { programme, groups, capitals, weights, group_numbers }
    }

    #[inline]
    pub(crate) fn add(&mut self, entry: &Entry<'_>) {
        if let Some(group) = entry.group {
            if group == self.groups.len() {
                self.groups.push(Tally::default());
            }
            self.groups[group].skipped += u64::from(entry.record.is_none());
        }
        let Some(record) = entry.record else { return };
        self.capitals.push(record.capital);
        self.weights.push(record.weight);
        self.group_numbers.extend(entry.group);
        if self.capitals.len() == Programme::BATCH {
            self.settle();
        }
    }

    fn settle(&mut self) {
        self.programme.add_all(&self.capitals, &self.weights, |i, record| {
            if let Some(&group) = self.group_numbers.get(i) {
                self.groups[group].budget.merge(record);
            }
        });
        self.capitals.clear();
        self.weights.clear();
        self.group_numbers.clear();
    }

    /// The programme with every record, and each group's sums by its number.
    pub(crate) fn finish(mut self) -> (Programme, Vec<Tally>) {
        self.settle();
        (self.programme, self.groups)
    }
}
