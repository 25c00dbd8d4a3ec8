//! The search for one household's best contract; and for a survey, each one's beside the best for all.

use cashfloor_analysis::Design;
use cashfloor_analysis::internal::{
    Payer, Population, Stratum, Tailored, design_for, design_uniform, tailor,
};
use cashfloor_ide_solver::{Options, solve};
use cashfloor_model::{Cover, Scenario};

use super::result::{DesignResult, TailoredGroup, Tailoring};
use crate::error::Error;
use crate::message::Warning;
use crate::monitor::Monitor;
use crate::survey::Survey;
use crate::survey::export::{Added, Export, Sheet};
use crate::survey::population::{Count, progress};
use crate::survey::recipients::Recipients;
use crate::survey::rules::{Gathering, Rule};
use crate::survey::totals::unit_warning;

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

/// The contracts on offer, and to whom. What is empty takes its default.
#[derive(Default)]
pub(crate) struct ContractSearch<'a> {
    pub(crate) covers: &'a [Cover],
    pub(crate) loading: Option<f64>,
    pub(crate) capital: Option<f64>,
}

impl ContractSearch<'_> {
    fn covers(&self, scenario: &Scenario) -> Result<Vec<Cover>, Error> {
        if self.covers.contains(&Cover::None) {
            return Err(Error::bad_input("the cover \"none\" has no retention to choose")
                .advise("; in place of {cover=none}, use {solve()}"));
        }
        let mut covers = [Cover::INSURED, &[Cover::Index]].concat();
        covers.retain(|cover| match self.covers {
            [] => *cover != Cover::Index || !scenario.shared_events().is_empty(),
            asked => asked.contains(cover),
        });
        Ok(covers)
    }

    fn loading(&self, scenario: &Scenario) -> f64 {
        self.loading.unwrap_or(scenario.insurance().market_loading())
    }

    pub(crate) fn search(
        &self,
        scenario: &Scenario,
        options: &Options,
        monitor: &Monitor,
    ) -> Result<DesignResult, Error> {
        let loading = self.loading(scenario);
        let capital = self.capital.unwrap_or(scenario.household().poverty_line());
        let search = |payer| {
            let searches = each_cover(&self.covers(scenario)?, monitor, |cover| {
                design_for(payer, scenario, cover, loading, capital, options)
            })?;
            Ok::<_, Error>(DesignResult::new(
                scenario,
                searches,
                capital,
                loading,
                options.tolerance(),
            ))
        };
        let found = search(Payer::AsStated)?;
        Ok(if found.rests_on_unseen_income() {
            found.beside(search(Payer::InFull)?)
        } else {
            found
        })
    }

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
        let bare = scenario.insurance().replaced(covers[0], 1.0, self.loading(scenario))?;
        let bare = scenario.clone().with_insurance(bare);
        let (population, count) = Recipients::Survey(survey).hold(&bare, monitor, |_| Ok(()))?;
        let search = |payer, sheet| {
            self.tailor((survey, &population, &count), (&covers, payer), options, monitor, sheet)
        };
        let found = search(Payer::AsStated, sheet)?;
        // A household's own contract may rest on such income even if none for all does.
        let is_tailored = found.tailoring.as_ref().is_some_and(|it| it.uses_unseen_income);
        Ok(if is_tailored || found.rests_on_unseen_income() {
            found.beside(search(Payer::InFull, None)?)
        } else {
            found
        })
    }

    /// Each household's best contract of the `covers`, and the best for all.
    fn tailor(
        &self,
        (survey, population, count): (&Survey<'_>, &Population, &Count),
        (covers, payer): (&[Cover], Payer),
        options: &Options,
        monitor: &Monitor,
        sheet: Option<&mut dyn Sheet>,
    ) -> Result<DesignResult, Error> {
        let work = |stratum: Stratum<'_>, scenario: Scenario| {
            let process = scenario.process()?;
            let own = tailor(stratum, &scenario, covers, self.loading(&scenario), payer, options)?;
            Ok((
                Rule::of(&process, &solve(&process, options)?),
                scenario.household().poverty_line(),
                own,
            ))
        };
        let kinds = [&[Cover::None], covers].concat();
        let named = |name| TailoredGroup { name, ..TailoredGroup::default() };
        let mut choices = Vec::from_iter(kinds.iter().map(Cover::to_string).map(named));
        let (mut all, mut groups) =
            (TailoredGroup::default(), vec![TailoredGroup::default(); count.skipped.len()]);
        let (mut objective, mut capital, mut below_line, mut converged) = (0.0, 0.0, 0.0, true);
        let mut outcomes = vec![None; if sheet.is_some() { count.records } else { 0 }];
        let (mut rules, mut uses_unseen_income) = (Gathering::default(), false);
        let add = |stratum: Stratum<'_>, (rule, line, tailored): (Rule, f64, Vec<Tailored>)| {
            rules.add(stratum, &rule);
            for (member, own) in stratum.members().iter().zip(tailored) {
                let chosen =
                    choices.iter_mut().zip(&kinds).filter(|it| *it.1 == own.cover).map(|it| it.0);
                chosen
                    .chain([&mut all, &mut groups[member.group as usize]])
                    .for_each(|it| it.add(member.weight, &own));
                objective += member.weight * own.best.objective;
                capital += member.weight * member.capital;
                below_line += member.weight * f64::from(member.capital < line);
                converged &= own.best.converged;
                uses_unseen_income |= own.best.premium_parts[2] > 0.0;
                outcomes
                    .get_mut(member.number as usize)
                    .into_iter()
                    .for_each(|slot| *slot = Some(own));
            }
        };
        population.solve(work, add, progress(population, monitor))?;
        let rules = rules.finish(population)?;
        let searches = each_cover(covers, monitor, |cover| {
            design_uniform(population, cover, &|scenario| self.loading(scenario), payer, options)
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
        let (households, pass) = (count.records as u64, &count.pass);
        let (adjustments, mut warnings) = (pass.adjustments.clone(), pass.warnings.clone());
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
            groups: pass
                .groups
                .iter()
                .map(|(group, name)| TailoredGroup { name: name.clone(), ..groups[*group] })
                .collect(),
            has_own_loadings: rules.differ_in(&["insurance.loading"]),
            rules,
            uses_unseen_income,
            by: survey.by.map(str::to_owned),
            adjustments,
        };
        Ok(DesignResult { tailoring: Some(tailoring), warnings, ..uniform })
    }
}

fn each_cover(
    covers: &[Cover],
    monitor: &Monitor,
    search: impl Fn(Cover) -> Result<Design, cashfloor_analysis::Error>,
) -> Result<Vec<Design>, Error> {
    let watched = (0..).zip(covers).map(|(done, &cover)| {
        monitor.step("covers", done, Some(covers.len() as u64))?;
        Ok(search(cover)?)
    });
    watched.collect()
}
