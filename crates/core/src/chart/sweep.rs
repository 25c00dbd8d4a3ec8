//! The chart of a sweep over one or two keys.

use cashfloor_analysis::{Axis, SweepRow};

use super::draw::panels;
use super::figure::{Chart, Style};
use crate::error::Error;
use crate::words::short;

/// As much of a sweep as a chart can show, so that memory does not grow with the rows.
#[derive(Debug, Clone)]
pub(crate) struct SweepPlot {
    axes: Vec<Axis>,
    /// For each chosen value of the second key: that value, and `(first key, threshold, cost)`.
    lines: Vec<(f64, Vec<[f64; 3]>)>,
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
    pub(crate) fn new(axes: &[Axis]) -> Self {
        Self { axes: axes.to_vec(), lines: vec![(0.0, Vec::new()); Self::LINES as usize] }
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
            points.push([row.values[0], solution.strategy().threshold(), solution.cost_at_floor()]);
        }
    }

    /// The threshold and the cost side by side.
    pub(crate) fn into_svg(self) -> Result<String, Error> {
        Self::check(self.axes.len())?;
        panels(&self.charts(), 2)
    }

    fn charts(mut self) -> [Chart; 2] {
        self.lines.retain(|(_, points)| !points.is_empty());
        self.lines.iter_mut().for_each(|(_, points)| points.sort_by(|a, b| a[0].total_cmp(&b[0])));
        [
            (1, "Optimal threshold", "Threshold"),
            (2, "Cost at the floor", "Expected discounted cost"),
        ]
        .map(|(column, title, y)| {
            let mut chart = Chart::new(title, self.axes[0].key(), y);
            for (value, points) in &self.lines {
                let label = self.axes.get(1).map_or("optimal rule".to_owned(), |axis| {
                    format!("{} = {}", legend_name(axis.key()), short(*value, 4))
                });
                let style = if points.len() < 12 { Style::Dotted } else { Style::Line };
                chart.add(&label, style, points.iter().map(|point| (point[0], point[column])));
            }
            chart
        })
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
