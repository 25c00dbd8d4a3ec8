//! Everything that theory and the other methods can say about the solution of any one scenario.

use cashfloor_analysis::{Comparison, validate};
use cashfloor_closedform::ClosedForm;
use cashfloor_ide_solver::{Options, Solution, evaluate, solve};
use cashfloor_model::internal::Total;
use cashfloor_model::{Consumption, Process, Scenario, Strategy};

/// The true error may be this many times the estimate.
const ROOM: f64 = 3.0;
/// Capital, over the floor, at which solutions are compared.
const MULTIPLES: [f64; 18] = [
    0.0, 0.01, 0.2, 0.5, 0.9, 1.0, 1.0001, 1.003, 1.02, 1.1, 1.3, 1.7, 2.5, 4.0, 10.0, 77.0, 3e3,
    1e6,
];
/// Over ten thousand comparisons, noise alone passes this about once in a thousand runs.
const LARGEST_Z: f64 = 5.3;

/// How much is checked.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Depth {
    /// The identities, the verification, and the closed form if there is one.
    Identities,
    /// Also simulation, and a solve at a tighter tolerance. A solution that misses its tolerance
    /// always gets these.
    Witnesses,
}

/// The result of [`audit`].
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Audit {
    /// Whether the optimal cost reached the default tolerance.
    pub converged: bool,
    /// Whether no loss that leaves something has a chance of its own.
    pub is_smooth: bool,
    /// Whether the floor rule's cost and the trapping probability reached theirs.
    pub comparison_converged: bool,
    /// The largest |z| among the simulated points that are marked reliable.
    pub largest_z: f64,
    /// What is wrong by more than its stated error allows, whether or not that is in tolerance.
    pub faults: Vec<String>,
}

/// Solves `scenario` at the default tolerance and checks the result.
pub fn audit(scenario: &Scenario, depth: Depth) -> Audit {
    let mut audit = Audit::default();
    let mut run = || {
        let process = scenario.process()?;
        audit.check(&process, &Comparison::new(&process, &Options::default())?, depth)
    };
    if let Err(error) = run() {
        audit.faults.push(error.to_string());
    }
    audit
}

type Outcome<T = ()> = Result<T, Box<dyn std::error::Error>>;

impl Audit {
    fn check(&mut self, process: &Process, comparison: &Comparison, depth: Depth) -> Outcome {
        let solution = comparison.optimal();
        let capitals = MULTIPLES.map(|multiple| multiple * process.floor());
        self.converged = solution.accuracy().converged();
        self.is_smooth = process.jumps().atoms().is_empty();
        self.comparison_converged =
            comparison.floor_rule_converged() && comparison.trapping().converged();

        for x in capitals {
            let costs = comparison.at(x);
            let numbers = [
                costs.optimal,
                costs.floor_rule,
                costs.trapping_probability,
                solution.accuracy().error_estimate(),
            ];
            self.expect(numbers.iter().all(|number| number.is_finite()), || {
                format!("not finite at {x}: {costs:?}")
            });
        }
        self.expect(solution.accuracy().optimal(), || "the verification fails".to_owned());
        self.check_inequality(process, solution, &capitals);
        self.check_parts(process, solution, &capitals)?;
        if is_plain(process.scenario()) {
            self.check_shape(process, solution, &capitals);
        }
        self.check_comparison(process, comparison, &capitals)?;
        if depth == Depth::Witnesses || !self.converged {
            self.check_witnesses(process, solution, &capitals)?;
        }
        Ok(())
    }

    fn expect(&mut self, holds: bool, fault: impl FnOnce() -> String) {
        if !holds {
            self.faults.push(fault());
        }
    }

    fn expect_near(&mut self, what: &str, value: f64, expected: f64, room: f64) {
        let room = room + 8.0 * f64::EPSILON * expected.abs();
        self.expect((value - expected).abs() <= room, || {
            format!("{what}: {value} is not within {room:.1e} of {expected}")
        });
    }

    /// More capital does no harm but for its subsidy, and neither a lift nor staying poor gains anything.
    fn check_inequality(&mut self, process: &Process, solution: &Solution, capitals: &[f64]) {
        let (scenario, error) = (process.scenario(), 2.0 * room(solution));
        let most_subsidy = process.subsidy(f64::MAX) / process.discount_rate();
        for pair in capitals.windows(2) {
            let fall = solution.objective(pair[0]) - solution.objective(pair[1]);
            let lift = (scenario.fixed_cost() + pair[1] - pair[0]) * (1.0 + 1e-11);
            self.expect((-error - most_subsidy..=lift + error).contains(&fall), || {
                format!("V rises, or a lift would pay, after {}", pair[0])
            });
        }
        let needs = scenario.household().basic_needs().filter(|_| scenario.income_support());
        let yearly =
            scenario.poverty_price().into_iter().chain(needs).fold(f64::INFINITY, f64::min);

        let staying = yearly / process.discount_rate() + most_subsidy;
        for &x in capitals {
            self.expect(solution.objective(x) <= staying * (1.0 + 1e-14) + error, || {
                format!("staying poor would cost less at {x}")
            });
        }
    }

    /// The objective is the cost, plus the price of poverty, less the worth of consumption.
    fn check_parts(&mut self, process: &Process, solution: &Solution, capitals: &[f64]) -> Outcome {
        let worth = Worth::new(process.scenario(), solution.strategy())?;
        for &x in capitals {
            let (burden, burden_error) = burden(process.scenario(), solution, x);
            let (worth, worth_error) = worth.as_ref().map_or((0.0, 0.0), |worth| worth.at(x));
            let room = 2.0 * room(solution) + ROOM * (burden_error + worth_error);
            self.expect_near("the sum of the parts", burden - worth, solution.objective(x), room);
        }
        Ok(())
    }

    fn check_shape(&mut self, process: &Process, solution: &Solution, capitals: &[f64]) {
        let (strategy, floor, error) = (solution.strategy(), process.floor(), room(solution));
        let y = strategy.threshold();
        // A threshold is free to fit smoothly, unless the floor holds it up against growth.
        if y == floor && process.growth(floor) > 0.0 {
            return;
        }
        // Smooth fit at the threshold; at the floor it is the formula for C.
        let loss = process.holding_cost() / floor * y;
        // The threshold is right only to its stated error, and to its last bit.
        let blur =
            (ROOM * solution.accuracy().edge_error().min(1e-12)).max(unsettled(solution)) * y;
        let rounding = process.growth((y + blur).next_up()) - process.growth(y.next_down());
        let slack = (1e-7
            * (process.growth(y) + process.growth_law().slope(y).abs() * y)
                .min(1e3 * process.growth(y))
            + rounding)
            / process.discount_rate();
        self.expect_near(
            "smooth fit",
            solution.cost(y),
            loss - process.growth(y) / process.discount_rate(),
            error + slack,
        );

        if process.growth_law().pieces().len() > 1 || process.growth_law().start() != floor {
            return;
        }
        self.expect(strategy.bands().is_empty(), || "a band without tiers".to_owned());
        for three in capitals.windows(3) {
            let share = (three[1] - three[0]) / (three[2] - three[0]);
            let chord = (1.0 - share) * solution.cost(three[0]) + share * solution.cost(three[2]);
            self.expect(solution.cost(three[1]) <= chord * (1.0 + 1e-14) + 2.0 * error, || {
                format!("not convex at {}", three[1])
            });
        }
        // Close to the boundary, or if losses take next to nothing or all, the gap is too small for a float.
        let margin = process.growth_rate() / process.hurdle_rate();
        let visible = margin > 1.5
            && process.holding_cost() > 1e-6 * floor
            && process.mean_remaining() > 1e-3;
        self.expect(
            if margin <= 1.0 {
                y <= floor * (1.0 + unsettled(solution).max(1e-9))
            } else {
                y > floor || !visible
            },
            || format!("the threshold is {y} at r/(δ + λ(1 − μ)) = {margin}"),
        );
    }

    fn check_comparison(
        &mut self,
        process: &Process,
        comparison: &Comparison,
        capitals: &[f64],
    ) -> Outcome {
        let (solution, floor_rule) = (comparison.optimal(), comparison.floor_rule());
        let (at_floor, error) =
            (floor_rule.cost(process.floor()), ROOM * floor_rule.accuracy().cost_error());
        // Growth at the floor can only make it cheaper to hold, but for the subsidy on what it adds.
        let most = process.holding_cost() + process.subsidy(f64::MAX) / process.discount_rate();
        let is_still = process.growth(process.floor()) == 0.0;
        let expected = if is_still { process.holding_cost() } else { at_floor.min(most) };
        self.expect_near("C(floor)", at_floor, expected, error);
        let exact = ClosedForm::new(process).ok();
        let best = exact.as_ref().map(ClosedForm::optimal_strategy).transpose()?;
        let mut risk_below = 1.0;
        for &x in capitals {
            let costs = comparison.at(x);
            let risk_error = ROOM * comparison.trapping().error_estimate().max(1e-7);
            self.expect(
                solution.objective(x)
                    <= floor_rule.objective(x) + room(solution) + room(floor_rule),
                || format!("V > C at {x}"),
            );
            self.expect(costs.trapping_probability <= risk_below + 2.0 * risk_error, || {
                format!("the risk rises at {x}")
            });
            risk_below = costs.trapping_probability;
            if let Some((exact, best)) = exact.as_ref().zip(best.as_ref()) {
                let blur = 1e-10 * costs.floor_rule;
                self.expect_near(
                    "V by the closed form",
                    costs.optimal,
                    exact.strategy_cost(best, x)?.value(),
                    room(solution) + blur,
                );
                self.expect_near(
                    "C by the closed form",
                    costs.floor_rule,
                    exact.floor_cost(x).value(),
                    room(floor_rule) + blur,
                );
                self.expect_near(
                    "the risk by the closed form",
                    costs.trapping_probability,
                    exact.trapping_probability(x).value(),
                    risk_error,
                );
            }
        }
        if let Some(best) = best {
            self.expect_near(
                "the threshold by the closed form",
                solution.strategy().threshold(),
                best.threshold(),
                unsettled(solution).max(1e-7) * best.threshold(),
            );
        }
        Ok(())
    }

    fn check_witnesses(
        &mut self,
        process: &Process,
        solution: &Solution,
        capitals: &[f64],
    ) -> Outcome {
        let tighter = solve(
            process,
            &Options::default().with_tolerance(1e-10)?.with_nodes(Options::MAX_NODES)?,
        )?;
        for &x in capitals {
            self.expect_near(
                "V at a tighter tolerance",
                solution.objective(x),
                tighter.objective(x),
                room(solution) + room(&tighter),
            );
        }
        let (floor, threshold) = (process.floor(), solution.strategy().threshold());
        let ceiling = process.growth_law().ceiling().unwrap_or(f64::INFINITY);
        let rival = evaluate(
            process,
            &Strategy::new((threshold + 0.02 * floor).min(ceiling), Vec::new())?,
            &Options::default(),
        )?;
        let no_better = capitals
            .iter()
            .all(|&x| solution.objective(x) <= rival.objective(x) + room(solution) + room(&rival));
        self.expect(no_better, || "a higher threshold costs less".to_owned());

        let simulation =
            cashfloor_montecarlo::Options::default().with_paths(20_000)?.with_seed(floor.to_bits());
        for check in validate(
            process,
            solution,
            &[0.3 * floor, floor, 1.1 * threshold, 3.0 * threshold],
            &simulation,
        )?
        .checks()
        {
            if check.simulated.reliable() {
                for total in [Total::Poverty, Total::Support, Total::Subsidy] {
                    let (found, error) = check.simulated.total(total);
                    let room = LARGEST_Z * error + ROOM * solution.accuracy().error(total);
                    let solved = solution.total(total, check.simulated.capital());
                    self.expect_near(&format!("{total:?} by simulation"), found, solved, room);
                }
                self.largest_z =
                    self.largest_z.max(check.z_score.abs()).max(check.objective_z_score.abs());
            }
            let agrees = check.agree || (check.simulated.reliable() && self.largest_z <= LARGEST_Z);
            self.expect(agrees, || format!("simulation disagrees: {check:?}"));
        }
        Ok(())
    }
}

/// The worth of consumption under a strategy, found without the objective that is being checked.
///
/// A given strategy's objective is linear in the weight on consumption. So the strategy is evaluated
/// afresh at a weight so high that the worth is nearly all of it. That shares the solver's formula
/// for the worth, which simulation checks in turn.
struct Worth {
    scenario: Scenario,
    solution: Solution,
}

impl Worth {
    const MAGNIFICATION: f64 = 100.0;

    /// `None` if consumption does not count.
    fn new(scenario: &Scenario, strategy: &Strategy) -> Outcome<Option<Self>> {
        let Some(credit) = scenario.consumption() else { return Ok(None) };
        let magnified = Consumption::new(Self::MAGNIFICATION * credit.weight(), credit.aversion())?;
        let scenario = scenario.clone().with_consumption(Some(magnified));
        let solution = evaluate(&scenario.process()?, strategy, &Options::default())?;
        Ok(Some(Self { scenario, solution }))
    }

    /// The worth at `capital`, and its stated error.
    fn at(&self, capital: f64) -> (f64, f64) {
        let (burden, burden_error) = burden(&self.scenario, &self.solution, capital);
        let error = burden_error + self.solution.accuracy().objective_error();
        let worth = burden - self.solution.objective(capital);
        (worth / Self::MAGNIFICATION, error / Self::MAGNIFICATION)
    }
}

/// The cost plus the price of poverty at `capital`, and its stated error.
fn burden(scenario: &Scenario, solution: &Solution, capital: f64) -> (f64, f64) {
    let (price, accuracy) = (scenario.poverty_price().unwrap_or(0.0), solution.accuracy());
    (
        solution.cost(capital) + price * solution.poverty(capital),
        accuracy.cost_error() + price * accuracy.error(Total::Poverty),
    )
}

/// The relative room for the threshold of a solution that missed its tolerance; otherwise 0.
fn unsettled(solution: &Solution) -> f64 {
    let accuracy = solution.accuracy();
    if accuracy.converged() {
        0.0
    } else {
        ROOM * accuracy.edge_error().max(accuracy.error_estimate())
    }
}

fn room(solution: &Solution) -> f64 {
    ROOM * solution.accuracy().objective_error()
}

/// Whether the objective is the capital transferred and no more, as the five facts assume.
fn is_plain(scenario: &Scenario) -> bool {
    scenario.fixed_cost() == 0.0
        && scenario.poverty_price().is_none()
        && scenario.consumption().is_none()
        && scenario.running_cost_key().is_none()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::default_with;

    /// The audit of `solved`'s solution, as if it were that of `claimed`.
    fn audit_as(claimed: &Process, solved: &Process, options: &Options) -> Audit {
        let (mut audit, comparison) = (Audit::default(), Comparison::new(solved, options).unwrap());
        audit.check(claimed, &comparison, Depth::Identities).unwrap();
        audit
    }

    fn finds(audit: &Audit, fault: &str) -> bool {
        audit.faults.iter().any(|found| found.starts_with(fault))
    }

    #[test]
    fn a_solution_that_misses_its_tolerance_is_held_to_its_stated_error() {
        let law = ("losses.remaining", "{ law = 'discrete', values = [0.5, 0.7, 0.9] }");
        let (process, few_nodes) =
            (default_with(&[law]), Options::default().with_nodes(100).unwrap());
        let honest = audit_as(&process, &process, &few_nodes);
        assert!(!honest.converged && honest.faults.is_empty(), "{honest:?}");

        let wrong = audit_as(&default_with(&[law, ("losses.rate", "1.05")]), &process, &few_nodes);
        for fault in ["smooth fit", "V at a tighter tolerance", "simulation disagrees"] {
            assert!(finds(&wrong, fault), "{fault}: {wrong:?}");
        }
    }

    #[test]
    fn a_worth_of_consumption_that_is_off_in_the_fifth_digit_is_caught() {
        let [process, other] =
            ["0.01", "0.0100001"].map(|weight| default_with(&[("consumption.weight", weight)]));
        let audits =
            [&process, &other].map(|solved| audit_as(&process, solved, &Options::default()));
        assert_eq!(audits.map(|audit| finds(&audit, "the sum of the parts")), [false, true]);
    }
}
