//! From a scenario to the tree of its file: the inverse of [`read`](super::read).

use super::tree::{Node, Origin, Value};
use crate::losses::law::Form;
use crate::programme::{Amount, TransferProgramme};
use crate::{
    Consumption, GrowthTable, Household, Insurance, Law, PovertyMeasure, Scenario, SharedEvent,
    Units,
};

type Entries = Vec<(&'static str, Value)>;

pub(super) fn scenario(scenario: &Scenario) -> Node {
    let mut losses = vec![
        ("rate", Value::Number(scenario.loss_rate())),
        ("remaining", law(scenario.remaining())),
    ];
    if !scenario.shared_events().is_empty() {
        losses.push(("shared", shared_events(scenario.shared_events())));
    }
    let mut tables = vec![("household", household(scenario.household()))];
    tables.extend(scenario.household().growth_table().map(|table| ("growth", growth(table))));
    tables.extend([
        ("losses", table(losses)),
        ("valuation", table([("discount_rate", Value::Number(scenario.discount_rate()))])),
    ]);
    if *scenario.insurance() != Insurance::NONE {
        tables.push(("insurance", insurance(scenario.insurance())));
    }
    let (fixed_cost, measure) = (scenario.fixed_cost(), scenario.poverty_measure());
    let transfers = [
        (fixed_cost > 0.0).then_some(("fixed_cost", Value::Number(fixed_cost))),
        scenario.income_support().then_some(("income_support", Value::Flag(true))),
    ];
    let poverty = [
        (measure != PovertyMeasure::Headcount).then(|| ("measure", text(measure.name()))),
        scenario.poverty_price().map(|price| ("price", Value::Number(price))),
    ];
    for (name, entries) in [("transfers", transfers), ("poverty", poverty)] {
        if entries.iter().any(Option::is_some) {
            tables.push((name, table(entries.into_iter().flatten())));
        }
    }
    tables.extend(scenario.consumption().map(|credit| ("consumption", consumption(credit))));
    if *scenario.units() != Units::default() {
        tables.push(("units", units(scenario.units())));
    }
    if !scenario.programmes().is_empty() {
        tables.push(("programmes", list(scenario.programmes().iter().map(programme))));
    }
    node(table(tables))
}

fn programme(programme: &TransferProgramme) -> Value {
    let given = |(key, value): (&'static str, Option<f64>)| Some((key, Value::Number(value?)));
    let unless = |usual: f64, value: f64| (value != usual).then_some(value);
    let numbers = [
        ("payments_per_year", Some(programme.payments_per_year)),
        ("assess_every", programme.assess_every),
        ("eligible_below", programme.eligible_below),
        match programme.amount {
            Amount::Benefit(benefit) => ("benefit", Some(benefit)),
            Amount::TopUpTo(level) => ("top_up_to", Some(level)),
        },
        ("error", unless(0.0, programme.error)),
        ("lasting_error", unless(0.0, programme.lasting_error)),
        ("invested", unless(1.0, programme.invested)),
        ("assessment_cost", unless(0.0, programme.assessment_cost)),
    ];
    let emergencies = programme.emergencies.iter().map(|it| {
        let numbers = [("benefit", Some(it.benefit)), ("eligible_below", it.eligible_below)];
        table([("event", text(&it.event))].into_iter().chain(numbers.into_iter().filter_map(given)))
    });
    let emergencies =
        (!programme.emergencies.is_empty()).then(|| ("emergencies", list(emergencies)));
    let name = [("name", text(&programme.name))];
    table(name.into_iter().chain(numbers.into_iter().filter_map(given)).chain(emergencies))
}

pub(super) fn units(units: &Units) -> Value {
    let capital = units.capital().map(|unit| ("capital", text(unit)));
    let money = units
        .price()
        .map(|(currency, price)| [("currency", text(currency)), ("price", Value::Number(price))]);
    table(capital.into_iter().chain(money.into_iter().flatten()))
}

pub(super) fn consumption(consumption: Consumption) -> Value {
    table([
        ("weight", Value::Number(consumption.weight())),
        ("aversion", Value::Number(consumption.aversion())),
    ])
}

pub(super) fn growth(growth: &GrowthTable) -> Value {
    table([("capital", numbers(growth.capital())), ("gain", numbers(growth.gain()))])
}

fn household(household: &Household) -> Value {
    let mut entries = vec![
        ("poverty_line", Value::Number(household.poverty_line())),
        ("consumption_rate", Value::Number(household.consumption_rate())),
    ];
    if household.growth_table().is_none() {
        entries.push(("income_rate", Value::Number(household.income_rate())));
    } else {
        entries.extend(household.basic_needs().map(|needs| ("basic_needs", Value::Number(needs))));
    }
    entries.push(("investment_rate", Value::Number(household.investment_rate())));
    if !household.tiers().is_empty() {
        let pairs = household.tiers().iter().map(|tier| (tier.above(), tier.income_rate()));
        entries.push(("income_tiers", tiers(pairs)));
    }
    table(entries)
}

pub(super) fn tiers(tiers: impl IntoIterator<Item = (f64, f64)>) -> Value {
    list(tiers.into_iter().map(|(above, income_rate)| {
        table([("above", Value::Number(above)), ("income_rate", Value::Number(income_rate))])
    }))
}

pub(super) fn shared_events(events: &[SharedEvent]) -> Value {
    list(events.iter().map(|event| {
        let entries = [
            ("name", text(event.name())),
            ("rate", Value::Number(event.rate())),
            ("remaining", law(event.remaining())),
        ];
        let index = event.stated_index().map(|index| ("index", Value::Number(index)));
        table(entries.into_iter().chain(index))
    }))
}

pub(super) fn insurance(insurance: &Insurance) -> Value {
    let contract = [
        ("cover", text(insurance.cover().name())),
        ("retention", Value::Number(insurance.retention())),
        ("loading", Value::Number(insurance.loading())),
    ];
    let subsidy = insurance.subsidy_up_to().map(|up_to| {
        [("subsidy", Value::Number(insurance.subsidy())), ("subsidy_up_to", Value::Number(up_to))]
    });
    table(contract.into_iter().chain(subsidy.into_iter().flatten()))
}

pub(super) fn law(law: &Law) -> Value {
    table(law_entries(law.form()))
}

fn law_entries(form: &Form) -> Entries {
    match form {
        Form::Family(name, [(a, x), (b, y)]) => {
            vec![("law", text(name)), (a, Value::Number(*x)), (b, Value::Number(*y))]
        }
        Form::Discrete { values, weights } => {
            let mut entries = vec![("law", text("discrete")), ("values", numbers(values))];
            entries.extend(weights.as_deref().map(|weights| ("weights", numbers(weights))));
            entries
        }
        Form::Mixture(components) => {
            let components = components.iter().map(|(weight, form)| {
                table([("weight", Value::Number(*weight))].into_iter().chain(law_entries(form)))
            });
            vec![("law", text("mixture")), ("components", list(components))]
        }
    }
}

fn table(entries: impl IntoIterator<Item = (&'static str, Value)>) -> Value {
    Value::Table(entries.into_iter().map(|(key, value)| (key.to_owned(), node(value))).collect())
}

fn list(items: impl Iterator<Item = Value>) -> Value {
    Value::List(items.map(node).collect())
}

fn numbers(numbers: &[f64]) -> Value {
    list(numbers.iter().copied().map(Value::Number))
}

pub(super) fn text(text: &str) -> Value {
    Value::Text(text.to_owned())
}

fn node(value: Value) -> Node {
    Node { value, origin: Origin::Scenario }
}
