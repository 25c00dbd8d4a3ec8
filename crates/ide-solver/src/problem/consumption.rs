//! The worth of consumption, as a running term.

use cashfloor_model::Process;

use super::drift::Drift;

/// Beyond this logarithm, 1 + e^y is e^y to the last bit.
const LARGE: f64 = 40.0;

/// f = −w·n·u(C/n), in floors, under the paper's law; `None` if that is 0.
///
/// Basic needs are n = b·x*, consumption is C = n + a·g/((1 − a)c), and u has constant relative risk
/// aversion ε, with u(1) = 0.
pub(crate) fn running(process: &Process) -> Option<impl Fn(f64) -> f64 + use<>> {
    let (consumption, household) =
        (process.scenario().consumption()?, process.scenario().household());
    let needs = household.income_rate() * household.poverty_line() / process.floor();
    let consumed = household.consumption_rate();
    let surplus = consumed / ((1.0 - consumed) * household.investment_rate() * needs);
    let (worth, power) = (consumption.weight() * needs, 1.0 - consumption.aversion());
    let drift = Drift::new(process);
    (worth * surplus > 0.0).then_some({
        move |s: f64| {
            // ln(C/n), by way of a logarithm since g = γ·eˢ overflows far out.
            let y = s + (surplus * drift.at(s)).ln();
            let ln_ratio = if y > LARGE { y } else { y.exp().ln_1p() };
            -worth * if power == 0.0 { ln_ratio } else { (power * ln_ratio).exp_m1() / power }
        }
    })
}
