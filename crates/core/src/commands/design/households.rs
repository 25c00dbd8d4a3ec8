//! `design` for a survey: each household's best contract, beside the best single one for all.

use cashfloor_analysis::internal::{Stratum, Tailored, design_uniform, tailor};
use cashfloor_ide_solver::{Options, solve};
use cashfloor_model::{Cover, Insurance, Scenario};
use serde::Serialize;

use super::{ContractSearch, DesignResult, each_cover};
use crate::error::Error;
use crate::message::Warning;
use crate::monitor::Monitor;
use crate::render::{self, Labels, grouped, percent};
use crate::survey::export::{Added, Export, Sheet};
use crate::survey::recipients::Recipients;
use crate::survey::rules::{Gathering, Rule, Rules};
use crate::survey::strata::Stratified;
use crate::survey::totals::unit_warning;
use crate::survey::{Adjustments, Pass, Per, Survey};

/// What it would do to give each household of a survey its own best contract, or none.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Tailoring {
    /// The number of records.
    pub households: u64,
    /// The rows that were left out.
    pub skipped: u64,
    /// The households that the records stand for; the people, if they have sizes.
    pub total_weight: f64,
    /// Whether the contracts, the weights and the shares are those of households or of people.
    pub per: Per,
    /// The government's total cost.
    pub tailored_cost: f64,
    /// The total objective.
    pub tailored_objective: f64,
    /// What one contract for all adds to that objective, which by default is the cost.
    pub uniformity_cost: f64,
    /// The households that are best under each cover, [`Cover::None`] first.
    pub choices: Vec<TailoredGroup>,
    /// Those with each label, in natural order; empty if the request has no `by`.
    pub groups: Vec<TailoredGroup>,
    /// Those with no cover.
    #[serde(skip)]
    pub(super) rules: Rules,
    #[serde(skip)]
    pub(super) has_own_loadings: bool,
    #[serde(skip)]
    by: Option<String>,
    #[serde(skip)]
    adjustments: Adjustments,
}

/// Weighted sums over some households, each with its own best contract.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct TailoredGroup {
    /// The cover, or the label.
    pub name: String,
    /// The households that the records stand for; the people, if they have sizes.
    pub total_weight: f64,
    /// The government's cost if none has cover.
    pub uninsured_cost: f64,
    /// Its cost if each has its best.
    pub tailored_cost: f64,
}

impl TailoredGroup {
    fn add(&mut self, weight: f64, own: &Tailored) {
        self.total_weight += weight;
        self.uninsured_cost += weight * own.uninsured_cost;
        self.tailored_cost += weight * own.best.cost;
    }
}

fn added_columns() -> Vec<Added<Tailored>> {
    vec![
        Added::Word("cover", |it| it.cover.to_string()),
        Added::Share("retention", |it| it.best.retention),
        Added::Share("premium_rate", |it| it.best.premium_rate),
        Added::Amount("threshold", |it| it.best.threshold),
        Added::Amount("cost", |it| it.best.cost),
        Added::Amount("uninsured_cost", |it| it.uninsured_cost),
    ]
}

impl ContractSearch<'_> {
    pub(super) fn search_survey(
        &self,
        scenario: &Scenario,
        survey: &Survey<'_>,
        options: &Options,
        monitor: &Monitor,
        sheet: Option<&mut dyn Sheet>,
    ) -> Result<DesignResult, Error> {
        survey.refuse_own(("insurance", "retention"), "it is what is to be chosen")?;
        if self.loading.is_some() {
            survey.refuse_own(("insurance", "loading"), "one loading is given for all")?;
        }
        let covers = self.covers(scenario)?;
        // The scenario's own contract is replaced, so it need not be affordable.
        let bare = Insurance::new(covers[0], 1.0, self.loading(scenario))?;
        let bare = scenario.clone().with_insurance(bare);
        let held = Stratified::read(Recipients::Survey(survey), &bare, monitor)?;
        let work = |stratum: Stratum<'_>, scenario: Scenario| {
            let process = scenario.process()?;
            let own = tailor(stratum, &scenario, &covers, self.loading(&scenario), options)?;
            Ok((
                Rule::of(&process, &solve(&process, options)?),
                scenario.household().poverty_line(),
                own,
            ))
        };
        let kinds = [&[Cover::None], &covers[..]].concat();
        let named = |name| TailoredGroup { name, ..TailoredGroup::default() };
        let mut choices = Vec::from_iter(kinds.iter().map(Cover::to_string).map(named));
        let (mut all, mut groups) =
            (TailoredGroup::default(), vec![TailoredGroup::default(); held.skipped.len()]);
        let (mut objective, mut capital, mut below_line, mut converged) = (0.0, 0.0, 0.0, true);
        let mut outcomes = vec![None; if sheet.is_some() { held.strata.households() } else { 0 }];
        let mut rules = Gathering::default();
        held.solve(monitor, work, |stratum, (rule, line, tailored)| {
            rules.add(stratum, &rule);
            for (member, own) in stratum.members().zip(tailored) {
                let chosen =
                    choices.iter_mut().zip(&kinds).filter(|it| *it.1 == own.cover).map(|it| it.0);
                chosen
                    .chain([&mut all, &mut groups[held.group(member)]])
                    .for_each(|it| it.add(member.weight, &own));
                objective += member.weight * own.best.objective;
                capital += member.weight * member.capital;
                below_line += member.weight * f64::from(member.capital < line);
                converged &= own.best.converged;
                outcomes.get_mut(member.number).into_iter().for_each(|slot| *slot = Some(own));
            }
        })?;
        let rules = rules.finish(&held.strata)?;
        let searches = each_cover(&covers, monitor, |cover| {
            design_uniform(&held.strata, cover, &|scenario| self.loading(scenario), options)
        })?;
        if let Some(sheet) = sheet {
            Export::whole(
                sheet,
                &survey.open()?,
                (added_columns(), outcomes.into_iter().flatten()),
                monitor,
            )?;
        }

        let (typical, capital) = (rules.process.scenario(), capital / all.total_weight);
        let uniform = DesignResult::new(
            typical,
            searches,
            capital,
            self.loading(typical),
            options.tolerance(),
        );
        let (households, Pass { groups: labels, adjustments, mut warnings }) =
            (held.strata.households() as u64, held.pass);
        warnings.extend(unit_warning(households, below_line, all.total_weight, survey.per()));
        warnings.extend(uniform.warnings.iter().cloned());
        warnings.extend(Warning::unless(
            converged,
            "the tolerance was not reached for every household's own contract",
        ));
        let tailoring = Tailoring {
            households,
            skipped: adjustments.skipped(),
            total_weight: all.total_weight,
            per: survey.per(),
            tailored_cost: all.tailored_cost,
            tailored_objective: objective,
            // If all want the same contract, the two searches differ only within the tolerance.
            uniformity_cost: (uniform.best.objective - objective).max(0.0),
            choices,
            groups: labels
                .into_iter()
                .map(|(group, name)| TailoredGroup { name, ..groups[group] })
                .collect(),
            has_own_loadings: rules.differ_in(&["insurance.loading"]),
            rules,
            by: survey.by.map(str::to_owned),
            adjustments,
        };
        Ok(DesignResult { tailoring: Some(tailoring), warnings, ..uniform })
    }
}

impl Tailoring {
    /// Whom the figures describe.
    pub(super) fn introduction(&self, figure: impl Fn(f64) -> String) -> Vec<String> {
        let Self { households, skipped, per, .. } = *self;
        let (weight, whom) = (figure(self.total_weight), per.plural());
        let mut lines =
            vec![format!("{households} records stand for {weight} {whom}; {skipped} skipped.")];
        lines.extend([per.sentence().to_owned()].into_iter().chain(self.adjustments.sentences()));
        let range = self.rules.range.as_ref().filter(|_| self.rules.differ());
        lines.extend(range.into_iter().flat_map(|range| range.keys()));
        lines.push(String::new());
        lines
    }

    /// What tailoring gains against the `uniform` contract, and who takes which cover.
    pub(super) fn lines(&self, uniform: &DesignResult, digits: usize) -> Vec<String> {
        let (units, best) = (uniform.scenario.units(), uniform.best);
        let cost = units.amount(grouped(self.tailored_cost, digits));
        let mut lines = vec![format!(
            "\nIf each household has its own best cover, or none, the government pays {cost}."
        )];
        let scale = best.objective.abs().max(best.cost);
        let precision = render::Precision::within(uniform.tolerance.max(1e-7) * scale, scale);
        let gap = precision.write(self.uniformity_cost);
        lines.push(match uniform.scenario.objective_key() {
            None => {
                let gap =
                    units.amount_and_share(gap, &percent(self.uniformity_cost, self.tailored_cost));
                format!("One contract for all adds {gap} to that.")
            }
            Some(_) => format!("One contract for all adds {} to the objective.", units.amount(gap)),
        });
        lines.extend(self.table("best cover", &self.choices, digits));
        lines.extend(self.by.iter().flat_map(|by| self.table(by, &self.groups, digits)));
        lines.extend(units.note("Costs"));
        lines
    }

    fn table(&self, heading: &str, groups: &[TailoredGroup], digits: usize) -> Vec<String> {
        let numbers = |heading: &str, field: fn(&TailoredGroup) -> f64| {
            (heading.to_owned(), render::column(&Vec::from_iter(groups.iter().map(field)), digits))
        };
        render::columns(&[
            (heading.to_owned(), groups.iter().map(|group| render::label(&group.name)).collect()),
            numbers(self.per.plural(), |group| group.total_weight),
            numbers("cost with no cover", |group| group.uninsured_cost),
            numbers("with their own", |group| group.tailored_cost),
        ])
    }
}
