//! A strategy and its terms, in sentences.

use cashfloor_model::internal::Total;
use cashfloor_model::{Cover, Process, Scenario, Strategy};

use super::ranges::{CapitalRange, Treatment, ranges};
use super::{Labels, PovertyUnit, percent, short};

/// The strategy, one sentence for each zone, with numbers written by `figure` and then given their unit.
pub(crate) fn rule(
    process: &Process,
    strategy: &Strategy,
    figure: impl Fn(f64) -> String,
) -> Vec<String> {
    let amount = |value| process.scenario().units().amount_of(value, &figure);
    if is_told_by_range(process) {
        return range_by_range(process, strategy, amount);
    }
    let (floor, cutoff) = (process.floor(), strategy.cutoff());
    let between = |(from, until, to)| {
        let [from, until, to] = [from, until, to].map(amount);
        format!("Whenever capital is between {from} and {until}, top it up to {to}.")
    };
    let mut zones = strategy.lifts().filter(|(from, until, _)| from < until);
    let first = (cutoff == 0.0).then(|| {
        zones.next();
        for_all_below(strategy, floor, amount)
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

/// Whether no single edge says who gets what.
pub(crate) fn is_told_by_range(process: &Process) -> bool {
    process.scenario().household().growth_table().is_some() || process.tells_the_poor_apart()
}

/// One sentence for each range of capital, from the bottom up, and one for each place where capital
/// comes to rest.
fn range_by_range(
    process: &Process,
    strategy: &Strategy,
    amount: impl Fn(f64) -> String,
) -> Vec<String> {
    let (floor, growth) = (process.floor(), process.growth_law());
    let line = if floor == process.scenario().household().poverty_line() {
        "poverty line"
    } else {
        "floor"
    };
    let support = process.rate(Total::Support);
    let sentence = |range: &CapitalRange| {
        let allowance = |aim: &str| {
            let [most, least] = [range.from, range.until].map(|x| support.piece(range.from).at(x));
            let least = if least > 1e-12 * most { amount(least) } else { "nothing".to_owned() };
            format!(
                "pay an allowance that {aim}: from {} a year at the bottom of this range to {least} at its top",
                amount(most)
            )
        };
        let action = match range.treatment {
            Treatment::Lifted(to) if to == floor => {
                format!("top it up to the {line} of {}", amount(to))
            }
            Treatment::Lifted(to) if to < floor => {
                format!("top it up to {}, which is still below the {line}", amount(to))
            }
            Treatment::Lifted(to) => format!("top it up to {}", amount(to)),
            Treatment::Supported => allowance("makes up basic needs"),
            Treatment::PartlySupported(left) => {
                allowance(&format!("makes up {} of basic needs", percent(1.0 - left, 1.0)))
            }
            Treatment::LeftToGrow => {
                "pay nothing; the household is poor, and is left to grow by itself".to_owned()
            }
            Treatment::LeftPoor => {
                "pay nothing; the household is poor, and does not grow by itself".to_owned()
            }
            Treatment::NotPoor => "pay nothing".to_owned(),
        };
        format!("When capital is {}, {action}.", range.span(&amount))
    };
    let ranges = ranges(process, strategy);
    let mut lines = Vec::from_iter(ranges.iter().map(sentence));
    if matches!(ranges[0].treatment, Treatment::LeftPoor | Treatment::LeftToGrow) {
        let who = if ranges[0].until < floor { "The poorest" } else { "All the poor" };
        lines.push(format!(
            "{who} are left out: a household below {} gets nothing.",
            amount(ranges[0].until)
        ));
    }
    if growth.start() == 0.0 && growth.at(0.0) == 0.0 && strategy.transfer(0.0) == 0.0 {
        lines.push("A household with no capital at all does not grow, and stays poor.".to_owned());
    }
    if growth.start() > floor {
        lines.push(format!("Capital grows only above {}.", amount(growth.start())));
    }
    lines.extend(growth.ceiling().map(|ceiling| {
        let table = process.scenario().household().growth_table();
        let lead = match table.and_then(|it| it.capital().last()).filter(|&&last| last < ceiling) {
            Some(_) => "If the table's last slope holds beyond its points, growth",
            None => "Growth",
        };
        format!("{lead} ends at a ceiling of {}; above that, capital shrinks.", amount(ceiling))
    }));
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
    let amount = |value| scenario.units().amount_of(value, |value| short(value, 7));
    let fixed = (scenario.fixed_cost() > 0.0).then(|| {
        format!("Costs include a fixed {} for each transfer.", amount(scenario.fixed_cost()))
    });
    let running = [
        scenario.income_support().then_some(
            "Costs include any allowances, which are consumed and add nothing to capital.",
        ),
        (scenario.insurance().subsidy() > 0.0)
            .then_some("Costs include the state's share of any premium."),
    ];
    let unit = PovertyUnit::of(scenario);
    let objective = scenario.objective_key().map(|_| {
        let poverty = scenario.poverty_price().map_or(String::new(), |price| {
            format!(", plus {} for each discounted {}", amount(price), unit.one)
        });
        let credited = scenario.consumption().is_some_and(|credit| credit.weight() > 0.0);
        let consumption = if credited { ", less the worth of consumption" } else { "" };
        format!("The objective is the government's cost{poverty}{consumption}.")
    });
    let (running, meaning) = (
        running.into_iter().flatten(),
        unit.meaning.filter(|_| scenario.poverty_price().is_some()),
    );
    fixed
        .into_iter()
        .chain(running.map(str::to_owned))
        .chain(objective)
        .chain(meaning.map(str::to_owned))
}

/// What the insurance does to the household, if there is any.
pub(crate) fn insurance(process: &Process, figure: impl Fn(f64) -> String) -> Option<String> {
    let amount = |value| process.scenario().units().amount_of(value, &figure);
    let insurance = process.scenario().insurance();
    (insurance.effective_cover() != Cover::None).then(|| {
        let household = process.scenario().household();
        let [line, floor] = [household.poverty_line(), process.floor()].map(amount);
        let effect = match household.growth_table() {
            Some(_) => format!("slows its growth; the floor stays at the poverty line of {line}"),
            None if line == floor => format!("leaves the floor at {line}"),
            None => format!("raises the floor from {line} to {floor}"),
        };
        let source = premium_source(process.scenario()).map_or(String::new(), |it| format!(" {it}"));
        let subsidy = insurance.subsidy_up_to().filter(|_| insurance.subsidy() > 0.0).map_or(String::new(), |up_to| {
            format!(" The state pays {} of it, on capital up to {}.", percent(insurance.subsidy(), 1.0), amount(up_to))
        });
        format!(
            "The household has {} cover with retention {}. Its premium, {} of capital a year, {effect}.{subsidy}{source}",
            insurance.cover(),
            short(insurance.retention(), 6),
            percent(process.premium_rate(), 1.0),
        )
    })
}

/// Beside a growth table, two rates that are easily forgotten decide how much of a premium slows growth.
fn premium_source(scenario: &Scenario) -> Option<String> {
    let household = scenario.household();
    let share = household.saved_share();
    (household.growth_table().is_some() && share < 1.0).then(|| {
        format!(
            "By the scenario's consumption_rate and investment_rate, only {} of a premium is taken \
             from the gain in capital; the rest is assumed to come from other income.",
            percent(share, 1.0)
        )
    })
}
