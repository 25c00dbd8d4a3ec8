//! From the tree of a scenario file to a validated scenario.
//!
//! Each reader names keys relative to its own table; its caller adds the path so far.

use super::tree::{INCOME, Node, Value};
use crate::error::{nearest, not_one_of};
use crate::programme::{Amount, Emergency, TransferProgramme};
use crate::{
    Consumption, Cover, Error, ErrorKind, GrowthTable, Household, Insurance, Law, PovertyMeasure,
    Scenario, SharedEvent, Tier, Units,
};

pub(super) fn scenario(root: &Node) -> Result<Scenario, Error> {
    let tables = [
        "household",
        "growth",
        "losses",
        "valuation",
        "insurance",
        "transfers",
        "poverty",
        "consumption",
        "programmes",
        "units",
    ];
    expect_keys(root, &tables)?;
    let table = optional(root, "growth", growth)?;
    let household = required(root, "household", |node| household(node, table.is_some()))?;
    let household = table.into_iter().try_fold(household, Household::with_growth_table)?;
    let household = required(root, "household", |node| {
        optional(node, "basic_needs", number)?
            .into_iter()
            .try_fold(household, Household::with_basic_needs)
    })?;
    if household.growth_table().is_some() && root.child("consumption").is_some() {
        return Err(Error::beside_growth("consumption"));
    }
    let losses = required(root, "losses", losses)?;
    let discount_rate = required(root, "valuation", valuation)?;
    let insurance = optional(root, "insurance", insurance)?.unwrap_or(Insurance::NONE);
    let (fixed_cost, income_support) = optional(root, "transfers", transfers)?.unwrap_or_default();
    let (price, measure) = optional(root, "poverty", poverty)?.unwrap_or_default();
    Scenario::from_tables(household, losses, discount_rate, insurance)?
        .with_programmes(optional(root, "programmes", programmes)?.unwrap_or_default())?
        .with_units(units(root)?)
        .with_consumption(optional(root, "consumption", consumption)?)
        .with_income_support(income_support)
        .with_poverty_measure(measure)
        .with_fixed_cost(fixed_cost)?
        .with_poverty_price(price)
}

pub(super) fn units(root: &Node) -> Result<Units, Error> {
    let read = |table: &Node| {
        expect_keys(table, &["capital", "currency", "price"])?;
        let capital = optional(table, "capital", text)?;
        let units = capital.into_iter().try_fold(Units::default(), Units::with_capital)?;
        match (optional(table, "currency", text)?, optional(table, "price", number)?) {
            (None, None) => Ok(units),
            (Some(currency), Some(price)) => units.with_price(currency, price),
            (None, Some(_)) => Err(Error::invalid(
                "currency",
                "a price with no currency",
                "given beside units.price, as in currency = \"KES\"",
            )),
            (Some(_), None) => Err(Error::invalid(
                "price",
                "a currency with no price",
                "given beside units.currency, as the price of one unit of capital. \
                 If capital is itself money, name the currency in units.capital",
            )),
        }
    };
    Ok(optional(root, "units", read)?.unwrap_or_default())
}

fn valuation(table: &Node) -> Result<f64, Error> {
    expect_keys(table, &["discount_rate"])?;
    required(table, "discount_rate", number)
}

fn transfers(table: &Node) -> Result<(f64, bool), Error> {
    expect_keys(table, &["fixed_cost", "income_support"])?;
    let support = optional(table, "income_support", flag)?;
    Ok((
        required_unless(support.is_some(), table, "fixed_cost")?.unwrap_or(0.0),
        support.unwrap_or(false),
    ))
}

fn poverty(table: &Node) -> Result<(Option<f64>, PovertyMeasure), Error> {
    expect_keys(table, &["price", "measure"])?;
    let measure = optional(table, "measure", text)?.map(str::parse).transpose()?;
    Ok((required_unless(measure.is_some(), table, "price")?, measure.unwrap_or_default()))
}

fn consumption(table: &Node) -> Result<Consumption, Error> {
    expect_keys(table, &["weight", "aversion"])?;
    let aversion = optional(table, "aversion", number)?.unwrap_or(1.0);
    Consumption::new(required(table, "weight", number)?, aversion)
}

fn growth(table: &Node) -> Result<GrowthTable, Error> {
    expect_keys(table, &["capital", "gain"])?;
    let numbers = |key| required(table, key, |node| list(node, number));
    GrowthTable::new(numbers("capital")?, numbers("gain")?)
}

fn household(table: &Node, has_growth_table: bool) -> Result<Household, Error> {
    let keys = [
        "poverty_line",
        "consumption_rate",
        "income_rate",
        "investment_rate",
        "income_tiers",
        "basic_needs",
    ];
    expect_keys(table, &keys)?;
    let income = INCOME.into_iter().find(|key| has_growth_table && table.child(key).is_some());
    income.map_or(Ok(()), |key| Err(Error::beside_growth(key)))?;
    let get = |key, with_a_table| match has_growth_table {
        true => Ok(optional(table, key, number)?.unwrap_or(with_a_table)),
        false => required(table, key, number),
    };
    let household = Household::new(
        required(table, "poverty_line", number)?,
        get("consumption_rate", 0.0)?,
        get("income_rate", 1.0)?,
        get("investment_rate", 1.0)?,
    )?;
    household
        .with_tiers(optional(table, "income_tiers", |node| list(node, tier))?.unwrap_or_default())
}

fn tier(table: &Node) -> Result<Tier, Error> {
    expect_keys(table, &["above", "income_rate"])?;
    Tier::new(required(table, "above", number)?, required(table, "income_rate", number)?)
}

fn losses(table: &Node) -> Result<(f64, Law, Vec<SharedEvent>), Error> {
    expect_keys(table, &["rate", "remaining", "shared"])?;
    let shared = |node: &Node| match node.value {
        Value::Table(_) => {
            Err(node.value.is_not("a list of events, each headed [[losses.shared]]"))
        }
        _ => list(node, shared_event),
    };
    Ok((
        required(table, "rate", number)?,
        required(table, "remaining", |node| law(node, &[]))?,
        optional(table, "shared", shared)?.unwrap_or_default(),
    ))
}

fn shared_event(table: &Node) -> Result<SharedEvent, Error> {
    expect_keys(table, &["name", "rate", "remaining", "index"])?;
    let event = SharedEvent::new(
        optional(table, "name", text)?.unwrap_or("shared event"),
        required(table, "rate", number)?,
        required(table, "remaining", |node| law(node, &[]))?,
    )?;
    match optional(table, "index", number)? {
        Some(index) => event.with_index(index),
        None => Ok(event),
    }
}

fn programmes(node: &Node) -> Result<Vec<TransferProgramme>, Error> {
    if let Value::Table(_) = node.value {
        return Err(node.value.is_not("a list of programmes, each headed [[programmes]]"));
    }
    list(node, |table| {
        let name = table.child("name").and_then(|name| text(name).ok());
        programme(table).map_err(|error| name.into_iter().fold(error, Error::in_programme))
    })
}

fn programme(table: &Node) -> Result<TransferProgramme, Error> {
    expect_keys(
        table,
        &[
            "name",
            "payments_per_year",
            "assess_every",
            "eligible_below",
            "benefit",
            "top_up_to",
            "error",
            "lasting_error",
            "invested",
            "assessment_cost",
            "emergencies",
        ],
    )?;
    let get = |key| optional(table, key, number);
    let amount = match (get("benefit")?, get("top_up_to")?) {
        (Some(benefit), None) => Amount::Benefit(benefit),
        (None, Some(level)) => Amount::TopUpTo(level),
        (Some(_), Some(level)) => {
            return Err(Error::invalid(
                "top_up_to",
                level,
                "left out beside benefit: a programme pays one or the other",
            ));
        }
        (None, None) => {
            return Err(Error::invalid("benefit", "no amount", "given, or else top_up_to"));
        }
    };
    TransferProgramme {
        name: required(table, "name", text)?.to_owned(),
        payments_per_year: required(table, "payments_per_year", number)?,
        assess_every: get("assess_every")?,
        eligible_below: get("eligible_below")?,
        amount,
        error: get("error")?.unwrap_or(0.0),
        lasting_error: get("lasting_error")?.unwrap_or(0.0),
        invested: get("invested")?.unwrap_or(1.0),
        assessment_cost: get("assessment_cost")?.unwrap_or(0.0),
        emergencies: optional(table, "emergencies", |node| list(node, emergency))?
            .unwrap_or_default(),
    }
    .checked()
}

fn emergency(table: &Node) -> Result<Emergency, Error> {
    expect_keys(table, &["event", "benefit", "eligible_below"])?;
    Ok(Emergency {
        event: required(table, "event", text)?.to_owned(),
        benefit: required(table, "benefit", number)?,
        eligible_below: optional(table, "eligible_below", number)?,
    })
}

fn insurance(table: &Node) -> Result<Insurance, Error> {
    expect_keys(table, &["cover", "retention", "loading", "subsidy", "subsidy_up_to"])?;
    let subsidy = optional(table, "subsidy", number)?.unwrap_or(0.0);
    let up_to = optional(table, "subsidy_up_to", number)?;
    // A subsidy may stand alone, for the contracts that `design` tries.
    let is_alone = (subsidy != 0.0 || up_to.is_some())
        && ["cover", "retention", "loading"].iter().all(|key| table.child(key).is_none());
    let cover = if is_alone { Cover::None } else { required(table, "cover", text)?.parse()? };
    let term = |key| required_unless(cover == Cover::None, table, key);
    let contract =
        Insurance::new(cover, term("retention")?.unwrap_or(1.0), term("loading")?.unwrap_or(0.0))?;
    match up_to {
        Some(up_to) => contract.with_subsidy(subsidy, up_to),
        None if subsidy == 0.0 => Ok(contract),
        None => {
            let allowed = "0, unless you add insurance.subsidy_up_to: the most capital of one \
                           household on which the state pays";
            Err(Error::invalid("subsidy", subsidy, allowed))
        }
    }
}

/// A law, in a table that may also hold the keys `beside`.
pub(super) fn law(table: &Node, beside: &[&str]) -> Result<Law, Error> {
    let allow = |keys: &[&str]| expect_keys(table, &[&["law"], keys, beside].concat());
    if table.child("law").is_none() {
        allow(&["alpha", "beta", "p", "q", "b", "g", "values", "weights", "components"])?;
    }
    let get = |key| required(table, key, number);
    let numbers = |node| list(node, number);
    match required(table, "law", text)? {
        "beta" => {
            allow(&["alpha", "beta"])?;
            Law::beta(get("alpha")?, optional(table, "beta", number)?.unwrap_or(1.0))
        }
        "kumaraswamy" => {
            allow(&["p", "q"])?;
            Law::kumaraswamy(get("p")?, get("q")?)
        }
        "mbbefd" => {
            allow(&["b", "g"])?;
            Law::mbbefd(get("b")?, get("g")?)
        }
        "discrete" => {
            allow(&["values", "weights"])?;
            Law::discrete(required(table, "values", numbers)?, optional(table, "weights", numbers)?)
        }
        "mixture" => {
            allow(&["components"])?;
            Law::mixture(required(table, "components", |node| list(node, component))?)
        }
        other => {
            Err(not_one_of("law", other, &["beta", "kumaraswamy", "mbbefd", "discrete", "mixture"]))
        }
    }
}

fn component(table: &Node) -> Result<(f64, Law), Error> {
    let law = law(table, &["weight"])?;
    Ok((required(table, "weight", number)?, law))
}

fn expect_keys(table: &Node, keys: &[&str]) -> Result<(), Error> {
    let Value::Table(entries) = &table.value else {
        return Err(table.value.is_not(format!("a table with the keys {}", keys.join(", "))));
    };
    entries.iter().find(|(key, _)| !keys.contains(&key.as_str())).map_or(Ok(()), |(key, _)| {
        let advice =
            format!("did you mean `{}`? The keys here are {}", nearest(key, keys), keys.join(", "));
        Err(Error::new(key, ErrorKind::UnknownKey { advice }))
    })
}

fn optional<'a, T>(
    table: &'a Node,
    key: &str,
    read: impl FnOnce(&'a Node) -> Result<T, Error>,
) -> Result<Option<T>, Error> {
    table.child(key).map(read).transpose().map_err(|error| error.within(key))
}

fn required<'a, T>(
    table: &'a Node,
    key: &str,
    read: impl FnOnce(&'a Node) -> Result<T, Error>,
) -> Result<T, Error> {
    optional(table, key, read)?.ok_or_else(|| Error::new(key, ErrorKind::Missing))
}

/// A number, which may be left out only if it `is_excused`.
fn required_unless(is_excused: bool, table: &Node, key: &str) -> Result<Option<f64>, Error> {
    if is_excused { optional(table, key, number) } else { required(table, key, number).map(Some) }
}

fn list<T>(node: &Node, read: impl Fn(&Node) -> Result<T, Error>) -> Result<Vec<T>, Error> {
    let Value::List(items) = &node.value else {
        return Err(node.value.is_not("a list in square brackets"));
    };
    let item = |(i, item)| read(item).map_err(|error| error.within(&format!("[{i}]")));
    items.iter().enumerate().map(item).collect()
}

fn number(node: &Node) -> Result<f64, Error> {
    match &node.value {
        Value::Number(number) => Ok(*number),
        other => Err(other.is_not("a number, with a decimal point and no quotes")),
    }
}

fn flag(node: &Node) -> Result<bool, Error> {
    match &node.value {
        Value::Flag(flag) => Ok(*flag),
        other => Err(other.is_not("true or false, in small letters and with no quotes")),
    }
}

fn text(node: &Node) -> Result<&str, Error> {
    match &node.value {
        Value::Text(text) => Ok(text),
        other => Err(other.is_not("a name in quotes")),
    }
}
