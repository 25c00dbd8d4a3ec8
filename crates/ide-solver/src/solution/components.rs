//! The totals beside the objective, such as the cost and the years poor. Each is the value of the same
//! strategy under another equation.

use cashfloor_model::internal::{Total, Totals};
use cashfloor_model::{Process, Strategy};

use crate::approximation::Approximation;
use crate::collocation::{Goal, Refinement};
use crate::problem::{Boundaries, Equation};
use crate::{Error, Options};

/// A part steps where the objective only bends, and every atom of the law repeats that step. So
/// where the tolerance would take more nodes than this, a part need only reach the next number.
const MODEST_NODES: usize = 2000;
const ENOUGH: f64 = 1e-6;

/// The totals of one strategy.
pub(crate) struct Components {
    /// Those that differ. The first is the objective.
    pub(crate) distinct: Vec<(Total, Approximation)>,
    /// For each total, its place among those; `None` if it is 0.
    pub(crate) places: [Option<usize>; Total::ALL.len()],
}

impl Components {
    /// Two degrees can err alike where atoms propagate a step, so a part's stated error is then
    /// this many times its estimate.
    /// Empirical, from one scenario in 10,000 of the wider stress study: its cost
    /// was off by 7 times its estimate, and a stated error may be exceeded only threefold.
    pub(crate) const MARGIN: f64 = 4.0;

    /// Completes the `objective` of `strategy`.
    pub(crate) fn new(
        process: &Process,
        strategy: &Strategy,
        objective: Approximation,
        options: &Options,
    ) -> Result<Self, Error> {
        let leaves_some = strategy.leaves_some_below(process.floor());
        let (Totals { distinct: wanted, places }, scale) =
            (process.totals(leaves_some), objective.scale);
        let mut distinct = vec![(Total::Objective, objective)];
        for &(total, _) in &wanted[1..] {
            let equation = Equation::of(process, total);
            let least_scale = if total.is_money() { scale } else { equation.least_scale };
            let cuts = &distinct[0].1.cuts;
            let found = part(Equation { least_scale, ..equation }, strategy, cuts, options)?;
            distinct.push((total, found));
        }
        Ok(Self { distinct, places })
    }

    pub(crate) fn objective(&self) -> &Approximation {
        &self.distinct[0].1
    }

    /// What was solved for `total`, unless that is 0 or the objective.
    pub(crate) fn apart(&self, total: Total) -> Option<&Approximation> {
        self.places[total as usize].filter(|&place| place > 0).map(|place| &self.distinct[place].1)
    }

    pub(crate) fn converged(&self, options: &Options) -> bool {
        self.distinct[1..].iter().all(|(_, part)| part.error <= options.tolerance().max(ENOUGH))
    }
}

/// The value of `strategy` under `equation`, on a mesh that has the `cuts` from the start.
pub(super) fn part(
    equation: Equation<'_>,
    strategy: &Strategy,
    cuts: &[f64],
    options: &Options,
) -> Result<Approximation, Error> {
    let options = Options::default()
        .covering(options.largest_capital())
        .with_tolerance(options.tolerance())?
        .settling_for(ENOUGH, MODEST_NODES);
    let equation = equation.spanning(strategy);
    let boundaries = Boundaries::from_strategy(strategy, &equation);
    Refinement::new(&equation, boundaries, Goal::Evaluate, &options).cut_at(cuts).run()
}
