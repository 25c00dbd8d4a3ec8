//! A strategy and its terms, in sentences.

use cashfloor_model::{Cover, Process, Scenario, Strategy};

use super::{percent, short};

/// The strategy, one sentence for each zone, with amounts written by `amount`.
pub(crate) fn rule(
    process: &Process,
    strategy: &Strategy,
    amount: impl Fn(f64) -> String,
) -> Vec<String> {
    let (floor, cutoff) = (process.floor(), strategy.cutoff());
    let between = |(from, until, to)| {
        let [from, until, to] = [from, until, to].map(&amount);
        format!("Whenever capital is between {from} and {until}, top it up to {to}.")
    };
    let mut zones = strategy.lifts().filter(|(from, until, _)| from < until);
    let first = (cutoff == 0.0).then(|| {
        zones.next();
        for_all_below(strategy, floor, &amount)
    });
    let mut lines: Vec<String> = first.into_iter().chain(zones.map(between)).collect();
    lines.push(if lines.is_empty() { "Pay nothing." } else { "Otherwise pay nothing." }.to_owned());
    if cutoff > 0.0 {
        let (edge, who) =
            if cutoff < floor { ("", "The poorest") } else { ("the floor of ", "All the poor") };
        lines.push(format!(
            "{who} are left out: a household below {edge}{} gets nothing, and stays poor for ever.",
            amount(cutoff)
        ));
    }
    lines
}

/// The lowest zone of a strategy that leaves nobody out.
fn for_all_below(strategy: &Strategy, floor: f64, amount: impl Fn(f64) -> String) -> String {
    let (trigger, threshold) = (amount(strategy.trigger()), amount(strategy.threshold()));
    match (strategy.trigger() == floor, strategy.trigger() == strategy.threshold()) {
        (true, true) => {
            format!("Whenever capital falls below the floor of {trigger}, top it up to the floor.")
        }
        (true, false) => format!(
            "Whenever capital falls below the floor of {trigger}, top it up to {threshold}."
        ),
        (false, true) => format!(
            "Whenever capital is below the threshold {threshold}, top it up to {threshold}."
        ),
        (false, false) => {
            format!("Whenever capital is below the trigger {trigger}, top it up to {threshold}.")
        }
    }
}

/// What the cost includes and what the objective adds to it, if either needs saying.
pub(crate) fn terms(scenario: &Scenario) -> impl Iterator<Item = String> {
    let fixed = (scenario.fixed_cost() > 0.0).then(|| {
        format!("Costs include a fixed {} for each transfer.", short(scenario.fixed_cost(), 7))
    });
    let objective = scenario.objective_key().map(|_| {
        let poverty = scenario.poverty_price().map_or(String::new(), |price| {
            format!(", plus {} for each discounted year poor", short(price, 7))
        });
        let credited = scenario.consumption().is_some_and(|credit| credit.weight() > 0.0);
        let consumption = if credited { ", less the worth of consumption" } else { "" };
        format!("The objective is the government's cost{poverty}{consumption}.")
    });
    fixed.into_iter().chain(objective)
}

/// What the insurance does to the household, if there is any.
pub(crate) fn insurance(process: &Process, amount: impl Fn(f64) -> String) -> Option<String> {
    let insurance = process.scenario().insurance();
    (insurance.effective_cover() != Cover::None).then(|| {
        format!(
            "The household has {} cover with retention {}. Its premium, {} of capital a year, raises the floor from {} to {}.",
            insurance.cover(),
            short(insurance.retention(), 6),
            percent(process.premium_rate(), 1.0),
            amount(process.scenario().household().poverty_line()),
            amount(process.floor()),
        )
    })
}
