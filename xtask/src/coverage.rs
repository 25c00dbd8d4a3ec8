//! `cargo xtask coverage`.

use anyhow::Result;
use cashfloor_analysis::internal::calibrate::{Panel, calibrate};
use cashfloor_ide_solver::{Options, solve};
use cashfloor_tests::{panel_scenarios, synthetic_panel};
use clap::Args;

use crate::{one_thread_each, say};

const HOUSEHOLDS: usize = 300;
const WAVES: usize = 4;
const NOISES: [f64; 4] = [0.0, 0.2, 0.4, 0.6];
/// The share of 90% intervals that must hold the truth.
const REQUIRED: std::ops::RangeInclusive<f64> = 0.8..=0.97;
const MEASURES: [&str; 4] = [
    "gain at the lower quartile",
    "gain at the median",
    "gain at the upper quartile",
    "cost at the poverty line",
];

/// Count how often the intervals of `calibrate` hold the truth, on small synthetic panels
#[derive(Debug, Args)]
pub(crate) struct Coverage {
    /// How many panels
    #[arg(long, default_value_t = 200, value_parser = clap::value_parser!(u32).range(1..))]
    count: u32,
}

impl Coverage {
    pub(crate) fn run(&self) -> Result<bool> {
        let held = one_thread_each(self.count as usize, holds)?;
        let held = held.into_iter().collect::<Result<Vec<_>>>()?;
        let mut passed = true;
        for (i, measure) in MEASURES.into_iter().enumerate() {
            let share = held.iter().filter(|held| held[i]).count() as f64 / held.len() as f64;
            say(format_args!("{measure:28}{:5.1}%", 100.0 * share));
            passed &= REQUIRED.contains(&share);
        }
        Ok(passed)
    }
}

/// Whether each interval holds the truth. Seeds take the laws and the noises in turn.
fn holds(seed: usize) -> Result<[bool; 4]> {
    let scenarios = panel_scenarios();
    let (scenario, noise) = (&scenarios[seed % scenarios.len()].1, NOISES[seed % NOISES.len()]);
    let panel = Panel::new(synthetic_panel(scenario, HOUSEHOLDS, WAVES, noise, seed as u64))?;
    let (found, process) =
        (calibrate(scenario, &panel, seed as u64, &|_, _| true)?, scenario.process()?);
    let [low, middle, high] = [0.25, 0.5, 0.75].map(|share| {
        let found = found.gain(panel.quantile(share));
        (found.low..=found.high).contains(&process.growth(found.capital))
    });
    let cost = solve(&process, &Options::default())?.cost_at_floor();
    Ok([low, middle, high, (found.cost.0..=found.cost.1).contains(&cost)])
}
