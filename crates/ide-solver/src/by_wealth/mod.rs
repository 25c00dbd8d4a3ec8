//! Cover by wealth: the contract at each capital, chosen together with the transfers.
//!
//! At capital x the household protects a level d ≤ x, and pays (1 + γ) λ E(d − xZ)⁺ a year for it:
//!
//! min{ 1 + V′, min over d of [g(x, d) V′ − δV + λ (E V(max(d, xZ)) − V)] } = 0, with g(x, d) ≥ 0.
//!
//! A monotone first-order scheme (Kushner and Dupuis, *Numerical Methods for Stochastic Control
//! Problems in Continuous Time*, 2001) solves this on a grid, on its halves and on its quarters.
//! Each pair gives a Richardson extrapolation, and the two extrapolations differ by the error
//! estimate. The grid is adapted until that is within the tolerance.

mod estimate;
mod grid;
mod layer;
mod optimality;
mod pricing;
mod schedule;
mod scheme;

use cashfloor_model::{Band, Cover, Insurance, Scenario, Strategy};

pub use optimality::{Remedy, ScheduleViolation};
pub use schedule::{Protection, Schedule};

use crate::problem::coordinate::log_ratio;
use crate::{Error, Options};
use layer::Layer;
use pricing::Pricing;
use scheme::Scheme;

/// The most cells before quartering. The finest grid's weights then take about 100 MB.
const MAX_CELLS: usize = 1200;
/// Fewer than this, and two extrapolations may agree by chance.
/// Empirical: with no least number, the regression case `few-cells` is off by more than it states.
const MIN_CELLS: usize = 100;
/// The share of the tolerance that ending the grid may use.
const TAIL_SHARE: f64 = 0.01;
/// The grid ends here at the latest, in s; the estimate then says what that costs.
const FARTHEST: f64 = 1e9;
/// The grid's least length, for a household that has nothing to lose.
const SHORTEST: f64 = 1e-12;

/// Finds the best transfers and cover at every capital, at the insurer's `loading`.
///
/// It replaces any insurance that `scenario` has, and refuses any other term than the transfers.
pub fn solve(scenario: &Scenario, loading: f64, options: &Options) -> Result<Schedule, Error> {
    refuse_other_terms(scenario)?;
    let loading = Insurance::new(Cover::ExcessOfLoss, 1.0, loading)?.loading();
    let pricing =
        Pricing::new(scenario.clone().with_insurance(Insurance::NONE).process()?, loading);
    let mut fine = pilot(&pricing, options)?;
    let mut nodes = fine.nodes.clone();
    loop {
        let solve_on = |pieces: usize, start: &Layer| {
            let scheme = Scheme::new(&pricing, grid::divided(&nodes, |_| pieces));
            scheme.solve(scheme.policy(|s| start.wish(s))).map(|layer| (layer, scheme))
        };
        let coarse = solve_on(1, &fine)?.0;
        let middle = solve_on(2, &coarse)?.0;
        let scheme;
        (fine, scheme) = solve_on(4, &middle)?;

        let error = estimate::error(pricing.jumps(), [&coarse, &middle, &fine]);
        let cells = nodes.len() - 1;
        let more = cells.min(MAX_CELLS.saturating_sub(cells));
        let next = grid::adapted(&nodes, &fine, more);
        let reached = error <= options.tolerance() && cells >= MIN_CELLS;
        // Close to the limit, another round would take as long as the last and gain little.
        if reached || 4 * more < cells || next.len() == nodes.len() {
            let violations = optimality::violations(&scheme, &fine, options.tolerance().max(error));
            let (zones, capital) = (fine.zones(), |s: f64| pricing.process.floor() * s.exp());
            let bands = zones[1..].iter().map(|&(from, to)| Band::new(capital(from), capital(to)));
            let strategy = Strategy::new(capital(zones[0].1), bands.collect::<Result<_, _>>()?)?;
            return Ok(Schedule { pricing, layers: [middle, fine], strategy, error, violations });
        }
        nodes = next;
    }
}

fn refuse_other_terms(scenario: &Scenario) -> Result<(), cashfloor_model::Error> {
    if scenario.household().growth_table().is_some() {
        let allowed =
            "left out for cover by wealth, which is solved only under the paper's law of growth";
        return Err(cashfloor_model::Error::invalid("growth", "a growth table", allowed));
    }
    let counted = |amount: f64| (amount > 0.0).then_some(amount);
    let terms = [
        ("transfers.fixed_cost", counted(scenario.fixed_cost())),
        ("poverty.price", scenario.poverty_price()),
        ("insurance.subsidy", counted(scenario.insurance().subsidy())),
        ("consumption.weight", scenario.consumption().and_then(|credit| counted(credit.weight()))),
    ];
    let allowed = "left out for cover by wealth, which counts only the transfers that keep every \
                   household above the poverty line";
    if scenario.income_support() {
        return Err(cashfloor_model::Error::invalid("transfers.income_support", true, allowed));
    }
    terms.into_iter().try_for_each(|(key, value)| {
        value.map_or(Ok(()), |value| Err(cashfloor_model::Error::invalid(key, value, allowed)))
    })
}

/// The solution on a first grid that ends where the cost is 0, or small enough to neglect.
fn pilot(pricing: &Pricing, options: &Options) -> Result<Layer, Error> {
    let end = pricing.safety().map_or(FARTHEST, |safety| safety.max(SHORTEST));
    // The contracts near the end are those of a household that cannot grow, so keep it well away.
    let mut far = 2.0 * (1.0 + log_ratio(options.largest_capital(), pricing.process.floor()));
    loop {
        let scheme = Scheme::new(pricing, grid::first(pricing, far.min(end)));
        let layer = scheme.solve(scheme.policy(|_| Some(f64::INFINITY)))?;
        if far >= end || layer.tail() <= TAIL_SHARE * options.tolerance() {
            return Ok(layer);
        }
        far *= 2.0;
    }
}
