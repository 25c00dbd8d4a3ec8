//! `cargo xtask stress`.

use std::panic::catch_unwind;
use std::time::Instant;

use anyhow::Result;
use cashfloor_model::Scenario;
use cashfloor_tests::{
    Audit, Depth, audit, random_depth_scenario, random_scenario, random_table_scenario,
    random_wider_scenario,
};
use clap::Args;

use crate::{one_thread_each, projections, say};

/// One scenario in this many is also simulated and solved again more tightly, as is every one that
/// misses the tolerance.
const WITNESSED: u64 = 10;
/// The share of scenarios that must reach the default tolerance; with `--depth`, of those without atoms.
const REQUIRED: f64 = 0.999;
/// An audit that takes longer than this many seconds counts as a hang.
const HANG: f64 = 600.0;
/// One that takes longer than this is named.
const SLOW: f64 = 10.0;

/// Solve random scenarios from very wide ranges, and check each
#[derive(Debug, Args)]
pub(crate) struct Stress {
    /// How many scenarios
    #[arg(long, default_value_t = 10_000, value_parser = clap::value_parser!(u32).range(1..))]
    count: u32,
    /// The seed of the first; the others follow it
    #[arg(long, default_value_t = 0)]
    seed: u32,
    /// Also draw shared events, index cover, a fixed cost, a price of poverty and consumption
    #[arg(long)]
    wider: bool,
    /// Draw those with a growth table, and so without consumption
    #[arg(long, conflicts_with = "wider")]
    tables: bool,
    /// Draw either of those, with a measure of depth, income support or a subsidy
    #[arg(long, conflicts_with_all = ["wider", "tables"])]
    depth: bool,
    /// Check twenty years' projection of each, in place of its solve
    #[arg(long)]
    projections: bool,
}

impl Stress {
    pub(crate) fn run(&self) -> Result<bool> {
        let draw = match self {
            Self { depth: true, .. } => random_depth_scenario,
            Self { tables: true, .. } => random_table_scenario,
            Self { wider: true, .. } => random_wider_scenario,
            _ => random_scenario,
        };
        if self.projections {
            return projections::stress(self.seed.into(), self.count, draw);
        }
        let results =
            one_thread_each(self.count as usize, |i| check(u64::from(self.seed) + i as u64, draw))?;
        let count =
            |test: fn(&Audit) -> bool| results.iter().filter(|(audit, _)| test(audit)).count();
        let (converged, wrong) =
            (count(|audit| audit.converged), count(|audit| !audit.faults.is_empty()));
        let mut times: Vec<f64> = results.iter().map(|result| result.1).collect();
        times.sort_by(f64::total_cmp);
        let quantile = |share: f64| times[(share * (times.len() - 1) as f64) as usize];

        say(format_args!("scenarios                                      {}", self.count));
        say(format_args!("optimal cost within the default tolerance      {converged}"));
        let (smooth, smooth_converged) =
            (count(|it| it.is_smooth), count(|it| it.is_smooth && it.converged));
        say(format_args!(
            "the same, of those whose law has no atoms      {smooth_converged} of {smooth}"
        ));
        say(format_args!(
            "floor rule and trapping within their tolerance {}",
            count(|audit| audit.comparison_converged)
        ));
        say(format_args!("panics, NaNs, hangs or wrong answers           {wrong}"));
        let largest_z = results.iter().map(|(audit, _)| audit.largest_z).fold(0.0, f64::max);
        say(format_args!("largest |z| of a point marked reliable         {largest_z:.2}"));
        say(format_args!(
            "seconds for one audit: median {:.3}, 99% {:.1}, most {:.1} (seed {})",
            quantile(0.5),
            quantile(0.99),
            quantile(1.0),
            self.seed as usize + results.iter().position(|it| it.1 == quantile(1.0)).unwrap_or(0)
        ));
        let (reached, of) =
            if self.depth { (smooth_converged, smooth) } else { (converged, results.len()) };
        Ok(wrong == 0 && reached as f64 >= REQUIRED * of as f64)
    }
}

/// The audit of one scenario, and its time in seconds.
pub(crate) fn check(seed: u64, draw: fn(u64) -> Scenario) -> (Audit, f64) {
    let (scenario, start) = (draw(seed), Instant::now());
    let depth = if seed.is_multiple_of(WITNESSED) { Depth::Witnesses } else { Depth::Identities };
    let mut audit = catch_unwind(|| audit(&scenario, depth))
        .unwrap_or_else(|_| Audit { faults: vec!["panic".to_owned()], ..Audit::default() });
    let seconds = start.elapsed().as_secs_f64();
    if seconds > HANG {
        audit.faults.push(format!("took {seconds:.0} s"));
    }
    if !audit.faults.is_empty() {
        say(format_args!("seed {seed} is wrong: {}\n{scenario}", audit.faults.join("; ")));
    } else if !(audit.converged && audit.comparison_converged) {
        let what = if audit.converged {
            "the floor rule or the trapping probability"
        } else {
            "the optimal cost"
        };
        say(format_args!("seed {seed} reports that {what} missed the tolerance"));
    } else if seconds > SLOW {
        say(format_args!("seed {seed} took {seconds:.0} s"));
    }
    (audit, seconds)
}
