//! The best threshold, by simulation alone.
//!
//! The cost is flat at its minimum, so comparing simulated costs places it only to the square root of
//! their noise. A scan therefore just finds the neighbourhood. Within it we solve the first-order
//! condition δV_y(y) = λ(1 − μ)y − g(y) plus any subsidy, whose error is in proportion to the noise. All thresholds
//! see the same random numbers.

use cashfloor_model::{Process, Scenario, Strategy};
use cashfloor_numerics::{linspace, root};

use super::estimate::Z_99;
use super::simulation::Simulator;
use crate::{Error, Options};

/// The scan covers gaps above the floor from this share of the widest that could pay.
const NARROWEST_GAP: f64 = 1e-6;
const SCAN_POINTS: usize = 64;
/// The scan gets this share of the paths, but at least the next number.
const SCAN_DIVISOR: u64 = 16;
const SCAN_PATHS: u64 = 4096;

/// The result of [`optimize`].
#[derive(Debug, Clone, PartialEq)]
pub struct Optimum {
    strategy: Strategy,
    interval: (f64, f64),
}

impl Optimum {
    /// The threshold strategy of least cost at the floor.
    pub fn strategy(&self) -> &Strategy {
        &self.strategy
    }

    /// The 99% confidence interval of its threshold.
    pub fn interval(&self) -> (f64, f64) {
        self.interval
    }
}

/// Finds the threshold of least cost at the floor. It tries no bands, which with income tiers may
/// cost less still. It refuses a growth table, a fixed cost, income support, a price of poverty
/// and a worth of consumption.
pub fn optimize(process: &Process, options: &Options) -> Result<Optimum, Error> {
    check_searchable(process.scenario())?;
    let simulator = Simulator::new(process, options)?;
    let floor = process.floor();
    // Lifting further than the whole cost of the floor rule cannot pay.
    let widest = process.holding_cost();
    let gaps = linspace(NARROWEST_GAP.ln(), 0.0, SCAN_POINTS)
        .map(|ln_share| floor + widest * ln_share.exp());
    // The best threshold is often just above a tier.
    let tiers = process
        .growth_law()
        .pieces()
        .iter()
        .map(|piece| piece.from)
        .filter(|&from| from < floor + widest);
    let mut levels: Vec<f64> = gaps.chain(tiers).chain([floor]).collect();
    levels.sort_by(f64::total_cmp);
    levels.dedup();

    let scan_paths = (options.paths / SCAN_DIVISOR).max(SCAN_PATHS);
    let (mut best, mut least) = (0, f64::INFINITY);
    for (index, &y) in levels.iter().enumerate() {
        if y > least {
            break;
        }
        let value = simulator.threshold_cost(y, scan_paths)?;
        // Judged with a margin, so that a noisy estimate does not win by luck.
        let cost = y * (1.0 + value.mean + value.variance.sqrt());
        if cost < least {
            (best, least) = (index, cost);
        }
    }

    let paths = simulator.simulate(&Strategy::new(levels[best], Vec::new())?, &[])?.paths();
    let search = Search { process, simulator, paths, levels };
    let threshold = search.crossing(best, 0.0)?;
    let interval =
        (search.crossing(best, Z_99)?.min(threshold), search.crossing(best, -Z_99)?.max(threshold));
    Ok(Optimum { strategy: Strategy::new(threshold, Vec::new())?, interval })
}

/// Under these keys the best rule need not be a threshold, and the first-order condition differs.
fn check_searchable(scenario: &Scenario) -> Result<(), Error> {
    let fixed_cost = (scenario.fixed_cost() > 0.0).then_some("transfers.fixed_cost");
    let table = scenario.household().growth_table().map(|_| "growth");
    table
        .or(fixed_cost)
        .or(scenario.income_support().then_some("transfers.income_support"))
        .or(scenario.objective_key())
        .map_or(Ok(()), |key| Err(Error::Unsearchable(key)))
}

struct Search<'a> {
    process: &'a Process,
    simulator: Simulator<'a>,
    paths: u64,
    /// Rising from the floor.
    levels: Vec<f64>,
}

impl Search<'_> {
    /// Positive where raising the threshold `y` raises the cost, with V shifted up by `deviations`
    /// standard errors.
    fn excess(&self, y: f64, deviations: f64) -> Result<f64, Error> {
        let (process, value) = (self.process, self.simulator.threshold_cost(y, self.paths)?);
        let cost = y * (value.mean + deviations * value.variance.sqrt());
        Ok(process.discount_rate() * cost + process.growth(y)
            - process.loss_rate() * process.jumps().mean_loss() * y
            - process.subsidy(y))
    }

    /// Where [`Self::excess`] turns positive, walking from the level `start` to a change of sign.
    fn crossing(&self, start: usize, deviations: f64) -> Result<f64, Error> {
        // At the floor itself the condition holds trivially, so it tells nothing.
        let mut index = start.max(1);
        let Some(&first) = self.levels.get(index) else { return Ok(self.levels[0]) };
        let too_high = self.excess(first, deviations)? >= 0.0;
        loop {
            let next = if too_high { index - 1 } else { index + 1 };
            if next == 0 || next == self.levels.len() {
                return Ok(self.levels[next.min(index)]);
            }
            if (self.excess(self.levels[next], deviations)? >= 0.0) != too_high {
                let (lo, hi) = (self.levels[index.min(next)], self.levels[index.max(next)]);
                let excess = |y| self.excess(y, deviations).unwrap_or(f64::NAN);
                let resolution = 0.1 * (hi - lo) / (self.paths as f64).sqrt();
                return Ok(root(excess, lo, hi, resolution).unwrap_or(0.5 * (lo + hi)));
            }
            index = next;
        }
    }
}
