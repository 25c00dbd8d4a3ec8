//! A scenario with the values that errors are measured against.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use cashfloor_closedform::ClosedForm;
use cashfloor_ide_solver::{Options, solve};
use cashfloor_model::{Draft, Process, Strategy};
use cashfloor_tests::{case, growth_case, wider_case};

/// Capital, over the floor, at which a user's scenario is compared.
const MULTIPLES: [f64; 8] = [1.0, 1.05, 1.25, 1.5, 2.0, 3.0, 5.0, 50.0];

pub(super) struct Problem {
    pub(super) name: String,
    pub(super) process: Process,
    /// What the values below come from, in words.
    pub(super) reference: &'static str,
    pub(super) strategy: Strategy,
    /// `(capital, objective)`, from the floor up.
    pub(super) costs: Vec<(f64, f64)>,
    /// What errors are relative to.
    pub(super) scale: f64,
    /// The reference's own relative error.
    pub(super) accuracy: f64,
}

impl Problem {
    pub(super) fn reference(name: &str) -> Result<Self> {
        let (case, process) = (case(name), case(name).process());
        let above = case
            .capital
            .iter()
            .copied()
            .zip(case.cost.iter().copied())
            .filter(|point| point.0 > case.floor);
        let problem = Self {
            name: name.to_owned(),
            reference: "an independent Legendre collocation solver (data/reference/cases.json)",
            strategy: case.strategy(),
            costs: [(process.floor(), case.cost_at_floor)].into_iter().chain(above).collect(),
            scale: case.cost_at_floor,
            accuracy: case.accuracy,
            process,
        };
        problem.exact_if_possible()
    }

    pub(super) fn wider(name: &str) -> Result<Self> {
        let case = wider_case(name);
        let points = case.capital.iter().copied().zip(case.objective.iter().copied());
        let problem = Self {
            name: name.to_owned(),
            process: case.process(),
            reference: "an independent Legendre collocation solver (data/reference/wider.json)",
            strategy: Strategy::with_trigger(
                case.cutoff,
                case.trigger,
                case.threshold,
                Vec::new(),
            )?,
            costs: points.filter(|point| point.0 >= case.floor).collect(),
            scale: case.scale,
            accuracy: case.accuracy,
        };
        problem.exact_if_possible()
    }

    pub(super) fn growth(name: &str) -> Result<Self> {
        let (case, process) = (growth_case(name), growth_case(name).process());
        let points = case.capital.iter().copied().zip(case.objective.iter().copied());
        Ok(Self {
            name: name.to_owned(),
            reference: "an independent collocation solver (data/reference/growth.json)",
            strategy: Strategy::from_zones(case.zones.iter().copied(), process.floor())?,
            costs: points.filter(|point| point.0 >= process.floor()).collect(),
            scale: case.scale,
            accuracy: case.accuracy,
            process,
        })
    }

    /// A user's scenario, under a name that none of `others` has.
    pub(super) fn from_file(path: &Path, others: &[Self]) -> Result<Self> {
        let read = || -> Result<Process> {
            Ok(Draft::parse(&cashfloor_table::decode(&std::fs::read(path)?))?.process()?)
        };
        let process = read().with_context(|| path.display().to_string())?;
        ensure!(
            process.holding_cost() > 0.0,
            "{}: nothing is ever lost, so there is no error to study",
            path.display()
        );
        let mut name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        while others.iter().any(|other| other.name == name) {
            name.insert_str(0, "own-");
        }
        let solution = solve(&process, &Options::default().with_tolerance(1e-11)?)?;
        let problem = Self {
            name,
            reference: "cashfloor's own adaptive collocation at tolerance 1e-11",
            strategy: solution.strategy().clone(),
            costs: MULTIPLES
                .map(|multiple| multiple * process.floor())
                .map(|x| (x, solution.objective(x)))
                .to_vec(),
            scale: solution.accuracy().scale(),
            accuracy: solution.accuracy().error_estimate(),
            process,
        };
        problem.exact_if_possible()
    }

    fn exact_if_possible(mut self) -> Result<Self> {
        if let Ok(exact) = ClosedForm::new(&self.process) {
            self.strategy = exact.optimal_strategy()?;
            for (capital, cost) in &mut self.costs {
                *cost = exact.strategy_cost(&self.strategy, *capital)?.value();
            }
            (self.reference, self.accuracy) = ("the hypergeometric closed form", 1e-13);
        }
        Ok(self)
    }
}
