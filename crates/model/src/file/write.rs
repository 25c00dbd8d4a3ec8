//! Scenarios and laws as TOML. `{:?}` prints the shortest digits that read back as the same float.

use std::fmt::{Display, Formatter, Result};

use crate::law::Form;
use crate::{Insurance, Law, Scenario};

impl Display for Scenario {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        let household = self.household();
        writeln!(f, "[household]")?;
        writeln!(f, "poverty_line = {:?}", household.poverty_line())?;
        writeln!(f, "consumption_rate = {:?}", household.consumption_rate())?;
        writeln!(f, "income_rate = {:?}", household.income_rate())?;
        writeln!(f, "investment_rate = {:?}", household.investment_rate())?;
        if !household.tiers().is_empty() {
            writeln!(f, "income_tiers = [")?;
            for tier in household.tiers() {
                writeln!(
                    f,
                    "  {{ above = {:?}, income_rate = {:?} }},",
                    tier.above(),
                    tier.income_rate()
                )?;
            }
            writeln!(f, "]")?;
        }
        writeln!(f, "\n[losses]\nrate = {:?}\nremaining = {}", self.loss_rate(), self.remaining())?;
        writeln!(f, "\n[valuation]\ndiscount_rate = {:?}", self.discount_rate())?;
        let insurance = self.insurance();
        if *insurance != Insurance::NONE {
            writeln!(f, "\n[insurance]\ncover = \"{}\"", insurance.cover())?;
            writeln!(
                f,
                "retention = {:?}\nloading = {:?}",
                insurance.retention(),
                insurance.loading()
            )?;
        }
        Ok(())
    }
}

impl Display for Law {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        write!(f, "{{ {} }}", self.form())
    }
}

impl Display for Form {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match self {
            Self::Family(name, [(a, x), (b, y)]) => {
                write!(f, "law = \"{name}\", {a} = {x:?}, {b} = {y:?}")
            }
            Self::Discrete { values, weights } => {
                write!(f, "law = \"discrete\", values = {values:?}")?;
                weights.iter().try_for_each(|weights| write!(f, ", weights = {weights:?}"))
            }
            Self::Mixture(components) => {
                write!(f, "law = \"mixture\", components = [")?;
                for (i, (weight, form)) in components.iter().enumerate() {
                    let comma = if i == 0 { "" } else { ", " };
                    write!(f, "{comma}{{ weight = {weight:?}, {form} }}")?;
                }
                write!(f, "]")
            }
        }
    }
}
