//! The choice of insurance as an analyst reads it.

use std::fmt;

use cashfloor_model::Cover;

use super::{Contract, DesignResult, TailoredGroup, Tailoring};
use crate::render::{self, Labels, Policy, PovertyUnit, grouped, percent, short, significant};

impl fmt::Display for DesignResult {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let digits = (-self.tolerance.log10()).clamp(3.0, 7.0) as usize;
        let (units, survey) = (self.scenario.units(), self.tailoring.as_ref());
        let figure = |value| {
            if survey.is_some() { grouped(value, digits) } else { significant(value, digits) }
        };
        let amount = |value| units.amount(figure(value));
        let choice = self.best.name();
        let (capital, loading) = (units.amount(short(self.capital, 15)), self.loading);
        match survey {
            None => writeln!(
                f,
                "At capital {capital} and loading {loading}, the best choice is {choice}."
            )?,
            Some(survey) => {
                writeln!(f, "{}", survey.introduction(figure).join("\n"))?;
                let terms = if survey.has_own_loadings {
                    "their own loadings".to_owned()
                } else {
                    format!("loading {loading}")
                };
                writeln!(f, "At {terms}, the best single choice for all is {choice}.")?;
            }
        }
        let (cost, uninsured) = (amount(self.best.cost), amount(self.uninsured_cost));
        writeln!(f, "It costs the government {cost}, against {uninsured} with no cover.")?;
        let apart = self.scenario.objective_key().is_some();
        let terms =
            survey.map_or_else(|| render::terms(&self.scenario).collect(), |it| it.rules.terms());
        self.consequences(amount)
            .iter()
            .chain(&terms)
            .try_for_each(|line| writeln!(f, "{line}"))?;
        if apart {
            let [best, uninsured] = [self.best.objective, self.uninsured_objective].map(amount);
            writeln!(
                f,
                "The choice has the least objective: {best}, against {uninsured} with no cover."
            )?;
        }
        let scale = self.uninsured_cost.max(self.uninsured_objective.abs());
        if let Some(gap) = self.basis_risk_cost.filter(|gap| gap.abs() > self.tolerance * scale) {
            let (size, way) = (amount(gap.abs()), if gap > 0.0 { "more" } else { "less" });
            writeln!(
                f,
                "Index cover pays on the event, not on the household's loss (basis risk)."
            )?;
            let measure = if apart { "its objective is" } else { "it costs" };
            writeln!(
                f,
                "At this loading {measure} {size} {way} than the best of the other covers."
            )?;
        }
        let mut lines = self.table(figure);
        lines.extend(units.note("Capital and costs"));
        if let Some(in_full) = &self.full_payment {
            lines.push("\nUnder full payment:".to_owned());
            lines.extend(in_full.table(figure));
        }
        lines.extend(survey.iter().flat_map(|survey| survey.lines(self, digits)));
        f.write_str(&lines.join("\n"))?;
        if self.scenario.household().growth_table().is_some() && survey.is_none() {
            f.write_str("\n\nA rule may also have bands. Give a contract to `cashfloor solve` for its whole rule.")?;
        }
        Ok(())
    }
}

impl Contract {
    fn name(&self) -> String {
        match self.retention {
            0.0 if self.cover != Cover::Index => "full cover".to_owned(),
            1.0 => "no cover".to_owned(),
            retention => format!("{} cover with retention {retention:.4}", self.cover),
        }
    }
}

impl DesignResult {
    /// Who bears the best contract's premium, what that hides, and what the contract does to poverty.
    pub(crate) fn consequences(&self, amount: impl Fn(f64) -> String) -> Vec<String> {
        let (best, shares, mut lines) = (self.best, self.best.premium_shares, Vec::new());
        let has_table = self.scenario.household().growth_table().is_some();
        let bearers = [
            (shares.state, "the state"),
            (
                shares.household,
                if has_table { "the household's growth" } else { "the household's income" },
            ),
            (shares.unseen_income, "income that the model does not see"),
        ];
        let bearers = bearers
            .iter()
            .filter(|it| it.0 > 1e-9)
            .map(|(share, who)| format!("{who} ({})", percent(*share, 1.0)));
        let bearers = Vec::from_iter(bearers).join(" and by ");
        lines.extend((!bearers.is_empty()).then(|| format!("The premium is borne by {bearers}.")));
        lines.extend(self.full_payment.iter().map(|in_full| {
            format!(
                "These figures rest on income that the model does not see. Under full payment, with all of the\n\
                 household's part taken from its growth, the best choice is {},\nand it costs the government {}.",
                in_full.best.name(),
                amount(in_full.best.cost)
            )
        }));
        if let Some(up_to) =
            self.scenario.insurance().subsidy_up_to().filter(|_| best.premium_rate > 0.0)
        {
            let up_to = self.scenario.units().amount_of(up_to, |it| short(it, 7));
            lines.push(match best.break_even_subsidy {
                Some(share) => format!(
                    "The state could pay up to {} of the premium, on capital up to {up_to}, and do no worse than with no cover.",
                    percent(share, 1.0)
                ),
                None => "No subsidy of this contract does as well as no cover.".to_owned(),
            });
        }
        if self.scenario.allows_poverty() {
            let ([poor, gap], [bare_poor, bare_gap]) = (
                render::mean_poverty(best.mean_poverty),
                render::mean_poverty(self.uninsured_mean_poverty),
            );
            lines.push(format!(
                "On average over the years, the share poor is {poor} and the gap {gap}; with no cover they are\n{bare_poor} and {bare_gap}."
            ));
            lines.extend(render::worse_for_the_poorest(
                Policy { name: &best.name(), cost: best.cost, poverty: best.mean_poverty },
                Policy {
                    name: "no cover",
                    cost: self.uninsured_cost,
                    poverty: self.uninsured_mean_poverty,
                },
            ));
        }
        lines
    }

    fn table(&self, amount: impl Fn(f64) -> String) -> Vec<String> {
        let row = |contract: &Contract| {
            let [poor, gap] = render::mean_poverty(contract.mean_poverty);
            [
                contract.cover.to_string(),
                format!("{:.4}", contract.retention),
                amount(contract.premium_rate),
                amount(contract.cutoff),
                amount(contract.trigger),
                amount(contract.threshold),
                amount(contract.cost),
                percent(contract.saving, self.uninsured_cost),
                format!("{:.3}", contract.poverty),
                poor,
                gap,
                amount(contract.objective),
                contract.break_even_subsidy.map_or("none".to_owned(), |share| percent(share, 1.0)),
            ]
        };
        let priced = self.scenario.poverty_price().is_some();
        let apart = self.scenario.objective_key().is_some();
        // Where the rules differ, a mean of their edges would pass for a rule.
        let one_rule = self.tailoring.as_ref().is_none_or(|survey| !survey.rules.differ());
        let header = [
            ("cover", true),
            ("retention", true),
            ("premium rate", one_rule),
            ("cutoff", one_rule && priced),
            ("trigger", one_rule && self.scenario.fixed_cost() > 0.0),
            ("threshold", one_rule),
            ("cost", true),
            ("saving", !apart),
            (PovertyUnit::of(&self.scenario).many, priced),
            ("mean poor", self.scenario.allows_poverty()),
            ("mean gap", self.scenario.allows_poverty()),
            ("objective", apart),
            ("break-even subsidy", self.scenario.insurance().subsidy_up_to().is_some()),
        ];
        render::table_of(header, self.covers.iter().map(row))
    }
}

impl Tailoring {
    /// Whom the figures describe.
    fn introduction(&self, figure: impl Fn(f64) -> String) -> Vec<String> {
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
    fn lines(&self, uniform: &DesignResult, digits: usize) -> Vec<String> {
        let (units, best) = (uniform.scenario.units(), uniform.best);
        let cost = units.amount(grouped(self.tailored_cost, digits));
        let mut lines = vec![format!(
            "\nIf each household has its own best cover, or none, the government pays {cost}."
        )];
        let in_full = uniform.full_payment.iter().filter_map(|it| it.tailoring.as_ref());
        lines.extend(in_full.map(|it| {
            format!(
                "Under full payment, it pays {}.",
                units.amount(grouped(it.tailored_cost, digits))
            )
        }));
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
