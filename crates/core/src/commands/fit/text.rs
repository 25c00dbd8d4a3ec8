//! The result of `fit`, for a reader.

use std::fmt;

use cashfloor_analysis::Family;

use super::{FitResult, FittedLaw, SharedPeriod};
use crate::render::{self, Labels};

impl fmt::Display for FitResult {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { records, events, total_losses, chosen, .. } = self;
        writeln!(f, "{records} records with {events} losses, {total_losses} of them total.")?;
        match self.loss_rate.map(|rate| render::short(rate, 6)) {
            None => {}
            Some(rate) if self.shared.is_empty() => writeln!(f, "The loss rate is {rate} a year.")?,
            Some(rate) => {
                writeln!(
                    f,
                    "These periods become shared events, each with its own records as its law:"
                )?;
                writeln!(f, "{}\n", SharedPeriod::table(&self.shared).join("\n"))?;
                if self.loss_rate == Some(0.0) {
                    writeln!(
                        f,
                        "There are no other losses, so the loss rate is 0 and the law below has no effect."
                    )?;
                } else {
                    writeln!(
                        f,
                        "The laws below are fitted to the other losses, whose rate is {rate} a year."
                    )?;
                    writeln!(f, "The costs include the shared events.")?;
                }
            }
        }
        writeln!(f, "{}\n", self.table().join("\n"))?;
        match &self.reason {
            Some(reason) => writeln!(f, "The {chosen} law is chosen, since {reason}.")?,
            None => writeln!(f, "The {chosen} law is chosen.")?,
        }
        let law = &self.choice.remaining;
        if self.choice.family == Family::Empirical {
            write!(f, "Distinct values: {}.", law.atoms().len())?;
        } else {
            write!(
                f,
                "The share that a loss leaves, as a scenario states it:\n  remaining = {law}"
            )?;
        }
        let Some(uncertainty) = &self.uncertainty else { return Ok(()) };
        write!(f, "\n\n{uncertainty}")?;
        self.base.units().note("Both").map_or(Ok(()), |note| write!(f, "\n{note}"))
    }
}

impl FitResult {
    fn table(&self) -> Vec<String> {
        let rounded = |x: Option<f64>| x.map_or("none".to_owned(), |x| render::significant(x, 3));
        let row = |fit: &FittedLaw| {
            let [likelihood, aic] = [fit.log_likelihood, fit.aic]
                .map(|x| x.map_or("none".to_owned(), |x| format!("{x:.2}")));
            let name = format!("{}{}", fit.name, if fit.at_bound { " (at a bound)" } else { "" });
            let [mean_loss, cost] = [Some(fit.mean_loss), fit.cost].map(rounded);
            [name, likelihood, aic, format!("{:.4}", fit.ks), mean_loss, cost]
        };
        let [mean_loss, cost] = [Some(self.mean_loss), self.cost].map(rounded);
        let records = ["the records", "", "", "", &mean_loss, &cost].map(str::to_owned);
        let header =
            ["law", "log-likelihood", "AIC", "KS distance", "mean loss", "cost at the line"];
        let mut lines = render::table(header, self.fits.iter().map(row).chain([records]));
        lines.extend(self.base.units().note("Costs"));
        lines
    }
}
