//! Projections of random scenarios with their checks, and bills whose law is known.

use crate::calendar::{SimulatedYear, Trial, simulate_years};
use cashfloor_ide_solver::internal::projection::{Histogram, Plan, Projection, Year, project};
use cashfloor_ide_solver::{Error, Options, evaluate};
use cashfloor_model::{Law, Process, Scenario, SharedEvent, Strategy};

const YEARS: u64 = 20;
/// At this discount rate, the time after those years weighs 6e-6.
const IMPATIENT: f64 = 0.6;
/// As in a projection's error: amounts count as no less than so many floors or payments a household.
const LEAST_AMOUNT: f64 = 1e-4;
/// Standard errors that a simulated mean may be off.
const Z: f64 = 5.0;
const FUTURES: u64 = 2000;
/// In each future, at up to one loss a year. With more losses there are fewer.
const LIVES: usize = 80;

/// Projects `rows` of (capital, weight) as one group.
pub fn project_rows(
    process: &Process,
    rule: &Strategy,
    rows: &[(f64, f64)],
    plan: &Plan,
) -> Result<Projection, Error> {
    let mut population = Histogram::new(process, rule);
    rows.iter().for_each(|&(capital, weight)| population.add(0, capital, weight));
    project(process, &population, plan, &|_, _| true)
}

/// A projection's means over twenty years, and what can check them.
pub struct YearsAudit<'a> {
    process: &'a Process,
    rule: &'a Strategy,
    rows: Vec<(f64, f64)>,
    /// What is checked.
    pub projection: Projection,
}

impl<'a> YearsAudit<'a> {
    /// For one household at the poverty line; or, if it `is_survey`, for 40 from 0.2 to 10 times that.
    pub fn new(process: &'a Process, rule: &'a Strategy, is_survey: bool) -> Result<Self, Error> {
        let line = process.scenario().household().poverty_line();
        let survey = (0..40).map(|i| (0.2 * line * 50_f64.powf(f64::from(i) / 39.0), 1.0 / 40.0));
        let rows = if is_survey { survey.collect() } else { vec![(line, 1.0)] };
        let projection = project_rows(process, rule, &rows, &Plan::new(YEARS, 0, &[], 0)?)?;
        Ok(Self { process, rule, rows, projection })
    }

    /// How far the present values are from the solver's cost, as a share of their sum. Both are taken at a
    /// discount rate at which later years do not count. `None` if either misses its tolerance.
    pub fn gap_to_the_cost(&self) -> Option<f64> {
        let scenario =
            self.process.scenario().to_builder().discount_rate(IMPATIENT).build().ok()?;
        let process = scenario.process().ok()?;
        let solution = evaluate(&process, self.rule, &Options::default()).ok()?;
        let plan = Plan::new(YEARS, 0, &[], 0).ok()?;
        let Projection { total, error_estimate, .. } =
            project_rows(&process, self.rule, &self.rows, &plan).ok()?;
        let later: f64 = total.years.iter().map(|year| year.present_value).sum();
        let cost: f64 = self.rows.iter().map(|&(x, weight)| weight * solution.cost(x)).sum();
        let gap =
            (total.immediate_transfers + later - cost).abs() - solution.accuracy().cost_error();
        (error_estimate <= Projection::TOLERANCE && solution.accuracy().converged())
            .then(|| gap.max(0.0) / later.max(LEAST_AMOUNT * process.floor()))
    }

    /// The means that simulated households contradict.
    pub fn faults_by_simulation(&self, seed: u64) -> Vec<String> {
        type Field<T> = fn(&T) -> f64;
        let lives = LIVES / self.process.loss_rate().ceil().max(1.0) as usize;
        let (years, copies) = (&self.projection.total.years, (lives / self.rows.len()).max(1));
        let trial = Trial { years: years.len(), futures: FUTURES, copies, seed };
        let [Ok(aided), Ok(unaided)] = [Some(self.rule), None]
            .map(|rule| simulate_years(self.process, rule, &self.rows, trial))
        else {
            return vec!["it cannot be simulated".to_owned()];
        };
        let least = LEAST_AMOUNT * self.process.floor();
        let fields: [(&str, f64, Field<Year>, _, Field<SimulatedYear>); 4] = [
            ("transfers", least, |it| it.transfers, &aided, |it| it.transfers),
            ("payments", LEAST_AMOUNT, |it| it.payments, &aided, |it| it.payments),
            ("share poor", 1.0, |it| it.share_poor, &aided, |it| it.share_poor),
            ("share poor unaided", 1.0, |it| it.share_poor_unaided, &unaided, |it| it.share_poor),
        ];
        let mut faults = Vec::new();
        for (name, least, projected, futures, simulated) in fields {
            let scale = years.iter().map(projected).fold(least, f64::max);
            let room = scale * self.projection.error_estimate.max(Projection::TOLERANCE);
            for (t, year) in (1..).zip(years) {
                let (value, mean) = (projected(year), futures.mean(t, simulated));
                // What few futures see has no reliable standard error.
                let is_reliable = 2.0 * Z * mean.standard_error < mean.value;
                // If all futures agree, a rare one that differs may not have been drawn.
                let all_agree = mean.standard_error < 1e-12 * scale;
                let error = if all_agree { scale / FUTURES as f64 } else { mean.standard_error };
                if is_reliable && (value - mean.value).abs() > Z * error + room {
                    faults.push(format!("{name} in year {t} is {value}, against {mean:?}"));
                }
            }
        }
        faults
    }
}

/// Shared events as (rate, share lost), and no other losses. For a household at the floor under the floor
/// rule, a year's bill is then compound Poisson.
pub struct FixedLosses<'a>(pub &'a [(f64, f64)]);

impl FixedLosses<'_> {
    /// The default scenario with these losses.
    pub fn process(&self) -> Process {
        let event = |&(rate, lost): &(f64, f64)| {
            SharedEvent::new("event", rate, Law::discrete(vec![1.0 - lost], None)?)
        };
        let events = self.0.iter().map(event).collect::<Result<_, _>>();
        let scenario = events.and_then(|events| Scenario::default().with_shared_events(events));
        let scenario = scenario.and_then(|it| it.to_builder().loss_rate(0.0).build());
        scenario.and_then(|it| it.process()).expect("the events are valid")
    }

    /// In floors: the bill that is exceeded one year in `period`, and the mean of the worst such years.
    pub fn bad_year(&self, period: f64) -> (f64, f64) {
        const NEGLIGIBLE: f64 = 1e-15;
        let mut bills = vec![(0.0, 1.0)];
        for &(rate, lost) in self.0 {
            let chance = |n| (1..=n).fold((-rate).exp(), |p, k| p * rate / f64::from(k));
            let with = |&(bill, p): &(f64, f64)| {
                (0..40).map(move |n| (bill + lost * f64::from(n), p * chance(n)))
            };
            bills = bills.iter().flat_map(with).filter(|bill| bill.1 > NEGLIGIBLE).collect();
        }
        bills.sort_by(|a, b| b.0.total_cmp(&a.0));
        let (mut left, mut sum) = (1.0 / period, 0.0);
        for (bill, chance) in bills {
            sum += bill * chance.min(left);
            left -= chance;
            if left < 0.0 {
                return (bill, period * sum);
            }
        }
        unreachable!("the chances add up to 1")
    }
}
