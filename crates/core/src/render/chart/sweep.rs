//! The chart of a sweep over one or two keys.

use cashfloor_analysis::{Axis, Sweep, SweepRow};
use cashfloor_ide_solver::Solution;
use cashfloor_model::Units;

use super::figure::{Chart, Style};
use crate::error::Error;
use crate::render::short;

/// A figure that a sweep shows to a reader.
#[derive(Debug)]
pub(crate) struct Measure {
    /// Its field in a row.
    pub(crate) field: &'static str,
    title: &'static str,
    axis: &'static str,
    is_amount: bool,
    /// It is shown if the scenario has one of these tables or keys, or if there are none.
    tables: &'static [&'static str],
    of: fn(&Solution) -> f64,
}

const MEASURES: [Measure; 7] = [
    Measure {
        field: "threshold",
        title: "Optimal threshold",
        axis: "Threshold",
        is_amount: true,
        tables: &[],
        of: |solution| solution.strategy().threshold(),
    },
    Measure {
        field: "cost_at_floor",
        title: "Cost at the floor",
        axis: "Expected discounted cost",
        is_amount: true,
        tables: &[],
        of: Solution::cost_at_floor,
    },
    Measure {
        field: "trigger",
        title: "Optimal trigger",
        axis: "Trigger",
        is_amount: true,
        tables: &["transfers"],
        of: |solution| solution.strategy().trigger(),
    },
    Measure {
        field: "cutoff",
        title: "Capital below which households are left poor",
        axis: "Cutoff",
        is_amount: true,
        tables: &["poverty"],
        of: |solution| solution.strategy().cutoff(),
    },
    Measure {
        field: "objective_at_floor",
        title: "Objective at the floor",
        axis: "Expected discounted objective",
        is_amount: true,
        tables: &["poverty", "consumption"],
        of: |solution| solution.objective(solution.floor()),
    },
    Measure {
        field: "years_poor_at_floor",
        title: "Years poor, from the floor",
        axis: "Expected discounted years",
        is_amount: false,
        tables: &["poverty", "transfers.income_support"],
        of: |solution| solution.years_poor(solution.floor()),
    },
    Measure {
        field: "poverty_at_floor",
        title: "Poverty by its measure, from the floor",
        axis: "Expected discounted total",
        is_amount: false,
        tables: &["poverty.measure"],
        of: |solution| solution.poverty(solution.floor()),
    },
];

/// As much of a sweep as a chart can show, so that memory does not grow with the rows.
#[derive(Debug, Clone)]
pub(crate) struct SweepPlot {
    axes: Vec<Axis>,
    pub(crate) measures: Vec<&'static Measure>,
    /// For each chosen value of the second key: that value, and points that hold the first key
    /// and then each measure.
    lines: Vec<(f64, Vec<Vec<f64>>)>,
    /// Whether some below the cutoff may be helped.
    has_lower_zones: bool,
    units: Units,
}

impl SweepPlot {
    const LINES: u64 = 7;
    const POINTS: u64 = 500;

    /// Refuses more keys than a chart can show.
    pub(crate) fn check(keys: usize) -> Result<(), Error> {
        if keys > 2 {
            return Err(Error::bad_input(format!("a plot draws one or two keys, not {keys}"))
                .advise("; give fewer in {vary}"));
        }
        Ok(())
    }

    /// An empty plot. It stays empty if there are more than two axes.
    pub(crate) fn new(sweep: &Sweep, units: Units) -> Self {
        let shown = |measure: &&Measure| {
            measure.tables.is_empty() || measure.tables.iter().any(|name| sweep.has_key(name))
        };
        Self {
            axes: sweep.axes().to_vec(),
            measures: MEASURES.iter().filter(shown).collect(),
            lines: vec![(0.0, Vec::new()); Self::LINES as usize],
            has_lower_zones: ["growth", "poverty.measure", "transfers.income_support"]
                .iter()
                .any(|key| sweep.has_key(key)),
            units,
        }
    }

    /// Offers the `index`-th row of the sweep.
    pub(crate) fn add(&mut self, index: u64, row: &SweepRow) {
        let (Ok(solution), 1..=2) = (&row.outcome, self.axes.len()) else { return };
        let across = self.axes.get(1).map_or(1, Axis::count);
        let line = thinned(index % across, across, Self::LINES);
        if let (Some(line), Some(_)) =
            (line, thinned(index / across, self.axes[0].count(), Self::POINTS))
        {
            let (value, points) = &mut self.lines[line as usize];
            *value = row.values[row.values.len() - 1];
            let measured = self.measures.iter().map(|measure| (measure.of)(solution));
            points.push([row.values[0]].into_iter().chain(measured).collect());
        }
    }

    /// One for each measure.
    pub(crate) fn into_charts(mut self) -> Result<Vec<Chart>, Error> {
        Self::check(self.axes.len())?;
        self.lines.retain(|(_, points)| !points.is_empty());
        self.lines.iter_mut().for_each(|(_, points)| points.sort_by(|a, b| a[0].total_cmp(&b[0])));
        let chart = |(column, measure): (usize, &&Measure)| {
            let title = match measure.field {
                "cutoff" if self.has_lower_zones => "Least capital that is lifted out of poverty",
                _ => measure.title,
            };
            let mut chart = Chart::new(title, self.axes[0].key(), measure.axis);
            if measure.is_amount {
                chart = chart.with_y_in(&self.units);
            }
            for (value, points) in &self.lines {
                let label = self.axes.get(1).map_or("optimal rule".to_owned(), |axis| {
                    format!("{} = {}", legend_name(axis.key()), short(*value, 4))
                });
                let style = if points.len() < 12 { Style::Dotted } else { Style::Line };
                chart.add(&label, style, points.iter().map(|point| (point[0], point[column])));
            }
            chart
        };
        Ok((1..).zip(&self.measures).map(chart).collect())
    }
}

/// The last part of a key, unless that alone would not say which key it is.
fn legend_name(key: &str) -> &str {
    key.rsplit('.').next().filter(|&last| last != "rate").unwrap_or(key)
}

/// The rank of `index` among at most `most` of `0..count`, evenly spread with both ends included.
fn thinned(index: u64, count: u64, most: u64) -> Option<u64> {
    if count <= most {
        return Some(index);
    }
    let rank = (index * (most - 1)).div_ceil(count - 1);
    (rank * (count - 1) / (most - 1) == index).then_some(rank)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn thinning_keeps_both_ends_and_as_many_as_asked() {
        for count in 8..200 {
            let kept: Vec<_> =
                (0..count).filter_map(|i| Some((thinned(i, count, 7)?, i))).collect();
            assert_eq!((kept.len(), kept[0], kept[6]), (7, (0, 0), (6, count - 1)));
        }
    }
}
