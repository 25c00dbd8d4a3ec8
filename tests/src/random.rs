//! Seeded scenarios from far wider ranges than real ones.

use cashfloor_model::{Cover, Error, Household, Insurance, Law, Scenario, Tier};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

struct Draw(Xoshiro256PlusPlus);

/// The valid scenario that belongs to `seed`. An unaffordable contract is drawn again.
pub fn random_scenario(seed: u64) -> Scenario {
    let mut draw = Draw(Xoshiro256PlusPlus::seed_from_u64(seed));
    let uninsured = draw.uninsured().expect("the ranges are valid");
    let cover = [Cover::INSURED, &[Cover::None]].concat()[draw.0.random_range(0..4)];
    loop {
        let insured =
            uninsured.clone().with_insurance(draw.insurance(cover).expect("the ranges are valid"));
        if insured.process().is_ok() {
            return insured;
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

    fn insurance(&mut self, cover: Cover) -> Result<Insurance, Error> {
        // Both ends get some probability; retention 1 is always affordable.
        let retention = self.0.random_range(-0.02..1.01_f64).clamp(0.0, 1.0);
        Insurance::new(cover, retention, self.log_uniform(0.01, 5.0))
    }
}
