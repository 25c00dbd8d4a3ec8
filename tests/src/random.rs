//! Seeded scenarios from far wider ranges than real ones.

use cashfloor_model::{
    Consumption, Cover, Error, GrowthTable, Household, Insurance, Law, PovertyMeasure, Process,
    Scenario, SharedEvent, Tier,
};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

struct Draw(Xoshiro256PlusPlus);

/// The valid scenario that belongs to `seed`.
pub fn random_scenario(seed: u64) -> Scenario {
    let mut draw = Draw(Xoshiro256PlusPlus::seed_from_u64(seed));
    let uninsured = draw.uninsured().expect("the ranges are valid");
    let cover = [Cover::INSURED, &[Cover::None]].concat()[draw.0.random_range(0..4)];
    draw.insured(&uninsured, cover)
}

/// [`random_scenario`] with any of shared events, index cover, a fixed cost, a price of poverty and
/// consumption.
pub fn random_wider_scenario(seed: u64) -> Scenario {
    // A stream of its own, so that these draws do not repeat those of the scenario.
    let mut draw = Draw(Xoshiro256PlusPlus::seed_from_u64(!seed));
    let scenario = draw.with_events(random_scenario(seed)).expect("the ranges are valid");
    let cover = if draw.0.random_bool(0.5) { Cover::Index } else { scenario.insurance().cover() };
    let with_events = draw.insured(&scenario, cover);
    let scenario = if draw.0.random_bool(0.3) { with_events } else { random_scenario(seed) };
    draw.with_terms(scenario).expect("the ranges are valid")
}

/// [`random_wider_scenario`] with a growth table of any pattern in place of its income, and so with no
/// credit for consumption.
pub fn random_table_scenario(seed: u64) -> Scenario {
    let mut draw = Draw(Xoshiro256PlusPlus::seed_from_u64(seed.rotate_left(32) ^ 1));
    let scenario = random_wider_scenario(seed).with_consumption(None);
    let household = scenario.household().clone();
    let table = draw.table(household.poverty_line()).expect("the ranges are valid");
    let household = household.with_growth_table(table).expect("the patterns are valid");
    let cover = scenario.insurance().cover();
    draw.insured(&scenario.with_household(household), cover)
}

/// [`random_wider_scenario`] or, as often, [`random_table_scenario`], with at least one of a measure of
/// depth at a price, income support and a subsidy.
pub fn random_depth_scenario(seed: u64) -> Scenario {
    let mut draw = Draw(Xoshiro256PlusPlus::seed_from_u64(seed.rotate_left(32) ^ 2));
    let base = if draw.0.random_bool(0.5) {
        random_table_scenario(seed)
    } else {
        random_wider_scenario(seed)
    };
    loop {
        let scenario = draw.with_depth(base.clone()).expect("the ranges are valid");
        let is_deep = scenario.poverty_measure() != PovertyMeasure::Headcount
            && scenario.poverty_price().is_some();
        let is_new = |process: Process| {
            is_deep || scenario.income_support() || process.subsidy(process.floor()) > 0.0
        };
        if scenario.process().is_ok_and(is_new) {
            return scenario;
        }
    }
}

/// The default scenario with an empirical law: `count` seeded draws from its own Beta(1.25, 1).
pub fn random_atoms(count: usize) -> Scenario {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let values = (0..count).map(|_| random.random::<f64>().powf(0.8)).collect();
    Law::discrete(values, None)
        .and_then(|law| Scenario::default().with_losses(1.0, law))
        .expect("the draws are shares")
}

/// The default scenario with other rates and a law such as `fit` writes: 2 to 3,000 records from
/// Beta(α, 1), rounded to two or four decimals.
pub fn random_empirical_scenario(seed: u64) -> Scenario {
    let mut draw = Draw(Xoshiro256PlusPlus::seed_from_u64(seed));
    let (count, alpha) = (draw.log_uniform(2.0, 3001.0) as usize, draw.log_uniform(0.7, 8.0));
    let unit = if draw.0.random_bool(0.5) { 1e2 } else { 1e4 };
    let records =
        (0..count).map(|_| (unit * draw.0.random::<f64>().powf(1.0 / alpha)).round() / unit);
    Scenario::builder()
        .remaining(Law::discrete(records.collect(), None).expect("the draws are shares"))
        .loss_rate(draw.log_uniform(0.1, 12.0))
        .income_rate(draw.log_uniform(0.1, 3.0))
        .discount_rate(draw.log_uniform(0.02, 0.3))
        .build()
        .expect("the ranges are valid")
}

impl Draw {
    fn log_uniform(&mut self, lo: f64, hi: f64) -> f64 {
        self.0.random_range(lo.ln()..hi.ln()).exp()
    }

    fn uninsured(&mut self) -> Result<Scenario, Error> {
        let poverty_line = self.log_uniform(1e-3, 1e9);
        let (consumed, invested) = (self.0.random_range(0.0..0.9), self.0.random_range(0.05..1.0));
        let household =
            Household::new(poverty_line, consumed, self.log_uniform(0.05, 10.0), invested)?;
        let mut above = poverty_line;
        // Half have no tiers, since more theory can be checked on those.
        let count = if self.0.random_bool(0.5) { self.0.random_range(1..=4) } else { 0 };
        let tiers = (0..count).map(|_| {
            above *= 1.0 + self.log_uniform(0.02, 3.0);
            Tier::new(above, self.log_uniform(0.05, 10.0))
        });
        let household = household.with_tiers(tiers.collect::<Result<_, _>>()?)?;
        Scenario::new(
            household,
            self.log_uniform(0.01, 50.0),
            self.law(true)?,
            self.log_uniform(0.005, 1.0),
        )
    }

    /// A third each grow from nothing, grow in proportion near 0, or have a trap. A third have a ceiling.
    fn table(&mut self, line: f64) -> Result<GrowthTable, Error> {
        let rate = self.log_uniform(0.01, 5.0);
        let (mut capital, mut gain) = (vec![0.0], vec![0.0]);
        match self.0.random_range(0..3) {
            0 => gain[0] = rate * line * self.log_uniform(1e-3, 1.0),
            1 => {}
            _ => {
                capital.push(line * self.log_uniform(0.05, 3.0));
                gain.push(0.0);
            }
        }
        for _ in 0..self.0.random_range(1..=5) {
            let last = capital[capital.len() - 1];
            let next = last + last.max(0.3 * line) * self.log_uniform(0.05, 3.0);
            capital.push(next);
            gain.push(rate * next * self.log_uniform(0.2, 2.0));
        }
        let (end, most) = (capital[capital.len() - 1], gain[gain.len() - 1]);
        let beyond = end.max(line) * (1.0 + self.log_uniform(0.05, 10.0));
        capital.push(beyond);
        gain.push(match self.0.random_range(0..6) {
            0 | 1 => 0.0,
            2 => most,
            _ => most + (beyond - end) * rate * self.log_uniform(0.02, 2.0),
        });
        GrowthTable::new(capital, gain)
    }

    fn law(&mut self, may_mix: bool) -> Result<Law, Error> {
        let (first, second) = (self.log_uniform(0.1, 300.0), self.log_uniform(0.1, 300.0));
        match self.0.random_range(0..if may_mix { 6 } else { 5 }) {
            0 => Law::beta(first, 1.0),
            1 => Law::beta(first, second),
            2 => Law::kumaraswamy(first, second),
            3 => Law::mbbefd(first, 1.0 + second),
            4 => {
                let count = self.log_uniform(1.0, 60.0) as usize;
                let mut values: Vec<f64> = (0..count).map(|_| self.0.random()).collect();
                if self.0.random_bool(0.2) {
                    values.push(0.0);
                }
                let weights = values.iter().map(|_| self.log_uniform(0.05, 1.0)).collect();
                Law::discrete(values, Some(weights))
            }
            _ => {
                let count = self.0.random_range(2..=3);
                let components =
                    (0..count).map(|_| Ok((self.log_uniform(0.02, 1.0), self.law(false)?)));
                Law::mixture(components.collect::<Result<_, Error>>()?)
            }
        }
    }

    /// Each of the three terms in half of all scenarios, at sizes from negligible to ruling.
    fn with_terms(&mut self, mut scenario: Scenario) -> Result<Scenario, Error> {
        let process = scenario.process()?;
        let (floor, discount_rate) = (process.floor(), process.discount_rate());
        if self.0.random_bool(0.5) {
            scenario = scenario.with_fixed_cost(floor * self.log_uniform(1e-4, 3.0))?;
        }
        if self.0.random_bool(0.5) {
            // At about this price, it pays to lift even those who have lost everything.
            let whole = discount_rate * (floor + process.holding_cost());
            scenario = scenario.with_poverty_price(Some(whole * self.log_uniform(0.02, 2.0)))?;
        }
        if self.0.random_bool(0.5) {
            let aversion = if self.0.random_bool(0.5) { 1.0 } else { self.log_uniform(1.0, 10.0) };
            let consumption = Consumption::new(self.log_uniform(1e-3, 2.0), aversion)?;
            scenario = scenario.with_consumption(Some(consumption));
        }
        Ok(scenario)
    }

    /// Each measure in a third of all draws, and income support and a subsidy in half each.
    fn with_depth(&mut self, scenario: Scenario) -> Result<Scenario, Error> {
        let (process, mut household) = (scenario.process()?, scenario.household().clone());
        // At about so much a year, an allowance costs what a lift from nothing does.
        let whole = process.discount_rate() * (process.floor() + process.holding_cost());
        let supports = self.0.random_bool(0.5);
        if supports && household.growth_table().is_some() {
            household = household.with_basic_needs(whole * self.log_uniform(0.02, 5.0))?;
        }
        let mut insurance = *scenario.insurance();
        if self.0.random_bool(0.5) {
            let share = self.0.random_range(0.0..1.2_f64).min(1.0);
            insurance =
                insurance.with_subsidy(share, process.floor() * self.log_uniform(0.1, 10.0))?;
        }
        let measures = [PovertyMeasure::Headcount, PovertyMeasure::Gap, PovertyMeasure::SquaredGap];
        let price = self.0.random_bool(0.7).then(|| whole * self.log_uniform(0.02, 5.0));
        scenario
            .with_household(household)
            .with_insurance(insurance)
            .with_income_support(supports)
            .with_poverty_measure(measures[self.0.random_range(0..3)])
            .with_poverty_price(price)
    }

    fn with_events(&mut self, scenario: Scenario) -> Result<Scenario, Error> {
        let events = (0..self.0.random_range(1..=4)).map(|_| self.event());
        let scenario = scenario.with_shared_events(events.collect::<Result<_, _>>()?)?;
        let own = if self.0.random_bool(0.2) { 0.0 } else { scenario.loss_rate() };
        scenario.to_builder().loss_rate(own).build()
    }

    fn event(&mut self) -> Result<SharedEvent, Error> {
        let event = SharedEvent::new("event", self.log_uniform(0.01, 2.0), self.law(true)?)?;
        if self.0.random_bool(0.5) {
            return Ok(event);
        }
        event.with_index(self.0.random_range(0.0..1.05_f64).min(1.0))
    }

    /// An unaffordable contract is drawn again.
    fn insured(&mut self, scenario: &Scenario, cover: Cover) -> Scenario {
        loop {
            let insurance = self.insurance(cover).expect("the ranges are valid");
            let insured = scenario.clone().with_insurance(insurance);
            if insured.process().is_ok() {
                return insured;
            }
        }
    }

    fn insurance(&mut self, cover: Cover) -> Result<Insurance, Error> {
        // Both ends get some probability; retention 1 is always affordable.
        let retention = self.0.random_range(-0.02..1.01_f64).clamp(0.0, 1.0);
        Insurance::new(cover, retention, self.log_uniform(0.01, 5.0))
    }
}
