//! From rows to loss records.

use std::collections::HashMap;

use cashfloor_table::{Label, Rows, Summary, Table};

use super::losses::Losses;
use super::records::{Event, LossRecords, Period, Sample};
use crate::Error;

/// A share this near 1 is a total loss. A loss and a value that were each stored or summed in single
/// precision can have a ratio this far off.
const ROUNDING: f64 = 4.0 * f32::EPSILON as f64;

/// What a table of losses was opened for. Its numbers are the loss, any value and any weight, in
/// that order.
#[derive(Debug, Clone, Copy, Default)]
pub struct RecordLayout {
    /// Whether a second number is a value to divide the loss by.
    pub value: bool,
    /// Whether there is a survey weight.
    pub weight: bool,
    /// The number of label columns. Rows that agree in them share a period.
    pub period_columns: usize,
    /// Whether a share above 1 is a total loss, and not an error.
    pub cap: bool,
    /// Whether the records will be resampled, which takes memory for rows without a loss too.
    pub resampled: bool,
}

impl RecordLayout {
    /// Reads the records.
    pub fn read(self, table: &Table) -> Result<(LossRecords, Summary), Error> {
        let mut collector = Collector { layout: self, ..Collector::default() };
        let summary = table.read(|row| {
            let Some([loss, rest @ ..]) = row.values() else { return Ok(()) };
            let value = rest.first().filter(|_| self.value).unwrap_or(&1.0);
            let weight = rest.last().filter(|_| self.weight).unwrap_or(&1.0);
            let labels = (0..self.period_columns).map(|column| row.label(column));
            if labels.clone().any(|label| label.is_missing()) {
                collector.undated.push(row.number());
                row.leave_out();
                return Ok(());
            }
            if *value == 0.0 || *weight == 0.0 {
                row.leave_out();
            }
            let part =
                |label: Label<'_>| (label.as_str().to_owned(), label.code().map(String::from));
            let period = labels.map(part).collect();
            collector.add(row.number(), [*loss, *value, *weight], period)
        })?;
        Ok((collector.finish()?, summary))
    }

    /// Records from `(period, share lost)`, without values or weights.
    pub fn collect(self, rows: impl IntoIterator<Item = (u64, f64)>) -> Result<LossRecords, Error> {
        let mut collector = Collector { layout: self, ..Collector::default() };
        for ((period, share), row) in rows.into_iter().zip(1..) {
            let period = (0..self.period_columns).map(|_| (period.to_string(), None)).collect();
            collector.add(row, [share, 1.0, 1.0], period)?;
        }
        collector.finish()
    }
}

impl LossRecords {
    /// Records from shares in [0, 1]. A zero is a period without a loss.
    pub fn from_shares(shares: impl IntoIterator<Item = f64>) -> Result<Self, Error> {
        RecordLayout::default().collect(shares.into_iter().map(|share| (0, share)))
    }

    /// Reads a table that was opened for a loss column and, optionally, a column of values to divide
    /// it by. A share above 1 by more than rounding is refused, or with `cap` counted as a total loss.
    pub fn read(table: &Table, cap: bool) -> Result<(Self, Summary), Error> {
        RecordLayout { value: true, cap, ..RecordLayout::default() }.read(table)
    }
}

/// What a row has in each of the periods' columns: a text, and the code if that is a value label.
type PeriodKey = Vec<(String, Option<String>)>;

#[derive(Default)]
struct Collector {
    layout: RecordLayout,
    records: u64,
    exposure: f64,
    sample: Sample,
    /// Each period's place among the clusters.
    places: HashMap<PeriodKey, usize>,
    periods: Vec<Period>,
    above_one: Rows,
    unexposed: Rows,
    undated: Rows,
}

impl Collector {
    fn add(
        &mut self,
        row: u64,
        [loss, value, weight]: [f64; 3],
        period: PeriodKey,
    ) -> Result<(), Error> {
        for (name, amount) in [("loss", loss), ("value", value), ("weight", weight)] {
            Error::check_amount(name, amount).map_err(|error| error.in_row(row))?;
        }
        if value == 0.0 || weight == 0.0 {
            self.unexposed.push(row);
            return Ok(());
        }
        let share = loss / value;
        if share > 1.0 + ROUNDING {
            self.above_one.push(row);
        }
        self.records += 1;
        self.exposure += weight;
        let cluster = self.expose(weight, period)?;
        if share > 0.0 {
            let share = share.min(1.0);
            push_within_limit(&mut self.sample.events, Event { share, weight, cluster }, "losses")?;
        }
        Ok(())
    }

    /// Adds a row's weight to its cluster, and returns that cluster's place.
    fn expose(&mut self, weight: f64, period: PeriodKey) -> Result<usize, Error> {
        let cluster = if !period.is_empty() {
            self.count_in(period)
        } else if self.layout.resampled {
            self.sample.exposures.len()
        } else {
            0
        };
        let exposures = &mut self.sample.exposures;
        match exposures.get_mut(cluster) {
            Some(exposure) => *exposure += weight,
            None => push_within_limit(exposures, weight, "rows or periods to resample")?,
        }
        Ok(cluster)
    }

    /// Counts a row in the period with these labels, and returns that period's place.
    fn count_in(&mut self, labels: PeriodKey) -> usize {
        let place = *self.places.entry(labels).or_insert_with_key(|labels| {
            let texts = Vec::from_iter(labels.iter().map(|(text, _)| text.as_str()));
            let name = texts.join(" ").replace(char::is_control, " ");
            self.periods.push(Period { name, records: 0 });
            self.periods.len() - 1
        });
        self.periods[place].records += 1;
        place
    }

    /// Adds their codes to the names of periods that have the same labels.
    fn tell_periods_apart(&mut self) {
        let mut uses = HashMap::<String, usize>::new();
        self.periods.iter().for_each(|period| *uses.entry(period.name.clone()).or_default() += 1);
        for (labels, &place) in &self.places {
            let codes = Vec::from_iter(labels.iter().filter_map(|(_, code)| code.as_deref()));
            let name = &mut self.periods[place].name;
            if uses[&*name] > 1 && !codes.is_empty() {
                *name = format!("{name} ({})", codes.join(" "));
            }
        }
    }

    fn finish(mut self) -> Result<LossRecords, Error> {
        self.tell_periods_apart();
        if self.above_one.count() > 0 && !self.layout.cap {
            return Err(Error::SharesAboveOne(self.above_one));
        }
        let events = &mut self.sample.events;
        if events.is_empty() {
            return Err(Error::NoData("loss above 0"));
        }
        events.sort_by(|a, b| a.share.total_cmp(&b.share));
        round_to_total(events);
        // With a mean weight of 1, the likelihood does not depend on the unit of the weights.
        let unit = events.iter().map(|event| event.weight).sum::<f64>() / events.len() as f64;
        events.iter_mut().for_each(|event| event.weight /= unit);
        self.sample.exposures.iter_mut().for_each(|exposure| *exposure /= unit);
        Ok(LossRecords {
            records: self.records,
            exposure: self.exposure / unit,
            losses: Losses::new(events.iter().map(|event| (event.share, event.weight))),
            sample: self.sample,
            periods: self.periods,
            bad_periods: None,
            capped: self.above_one,
            unexposed: self.unexposed,
            undated: self.undated,
        })
    }
}

/// Makes total the losses that are within rounding of it. If many distinct losses lead up to them,
/// they are the tail of a law that crowds there, and only double precision's rounding is undone.
fn round_to_total(rising: &mut [Event]) {
    /// Where the approach to total loss starts, and the least number of losses that make it a crowd.
    const APPROACH: f64 = 1e-4;
    const CROWD: usize = 20;
    let within = |distance: f64| rising.partition_point(|event| event.share < 1.0 - distance);
    let (single, double) = (within(ROUNDING), within(4.0 * f64::EPSILON));
    let approach = rising[within(APPROACH)..single].chunk_by(|a, b| a.share == b.share).count();
    let first = if approach >= CROWD.max(double - single) { double } else { single };
    rising[first..].iter_mut().for_each(|event| event.share = 1.0);
}

fn push_within_limit<T>(list: &mut Vec<T>, item: T, what: &'static str) -> Result<(), Error> {
    if list.len() as u64 >= LossRecords::MAX_EVENTS {
        return Err(Error::TooMany { what, limit: LossRecords::MAX_EVENTS });
    }
    list.push(item);
    Ok(())
}
