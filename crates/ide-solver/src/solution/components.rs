//! The objective's components: the cost and the years poor. Each is
//! the value of the same strategy under another equation.

use cashfloor_model::{Process, Strategy};

use crate::approximation::Approximation;
use crate::collocation::{Goal, Refinement};
use crate::problem::{Boundaries, Equation};
use crate::{Error, Options};

/// A part steps where the objective only bends, and every atom of the law repeats that step. So
/// where the tolerance would take more nodes than this, a part need only reach the next number.
const MODEST_NODES: usize = 2000;
const ENOUGH: f64 = 1e-6;

#[derive(Default)]
pub(crate) struct Components {
    /// `None` if it is the objective.
    pub(crate) cost: Option<Approximation>,
    /// `None` if nobody is left poor.
    pub(crate) years_poor: Option<Approximation>,
}

impl Components {
    /// Two degrees can err alike where atoms propagate a step, so a part's stated error is then
    /// this many times its estimate.
    /// Empirical, from one scenario in 10,000 of the wider stress study: its cost
    /// was off by 7 times its estimate, and a stated error may be exceeded only threefold.
    pub(crate) const MARGIN: f64 = 4.0;

    /// The parts of the `objective` whose value under `strategy` has this `scale`.
    pub(crate) fn new(
        process: &Process,
        objective: &Equation<'_>,
        strategy: &Strategy,
        scale: f64,
        options: &Options,
    ) -> Result<Self, Error> {
        let leaves_some = strategy.cutoff() > 0.0 || strategy.trigger() < process.floor();
        let cost = (leaves_some || objective.running.is_some()).then(|| {
            part(Equation { least_scale: scale, ..Equation::cost(process) }, strategy, options)
        });
        let years_poor =
            leaves_some.then(|| part(Equation::years_poor(process), strategy, options));
        Ok(Self { cost: cost.transpose()?, years_poor: years_poor.transpose()? })
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &Approximation> {
        self.cost.iter().chain(&self.years_poor)
    }

    pub(crate) fn converged(&self, options: &Options) -> bool {
        self.iter().all(|part| part.error <= options.tolerance().max(ENOUGH))
    }
}

fn part(
    equation: Equation<'_>,
    strategy: &Strategy,
    options: &Options,
) -> Result<Approximation, Error> {
    let options = Options::default()
        .covering(options.largest_capital())
        .with_tolerance(options.tolerance())?
        .settling_for(ENOUGH, MODEST_NODES);
    let equation = equation.spanning(strategy);
    let boundaries = Boundaries::from_strategy(strategy, &equation);
    Refinement::new(&equation, boundaries, Goal::Evaluate, &options).run()
}
