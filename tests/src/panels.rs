//! Synthetic panels. Their lives share only the loss law's c.d.f. with the chain that is fitted to them:
//! growth is integrated here from the table's points, and not by the model's own flow.

use cashfloor_analysis::internal::calibrate::Observation;
use cashfloor_model::{GrowthTable, Law, Scenario};
use cashfloor_numerics::root;
use rand::{RngExt, SeedableRng};
use rand_distr::{Exp1, StandardNormal};
use rand_xoshiro::Xoshiro256PlusPlus;

/// Herds with a poverty line of 10 that grow with a trap at 6, by a concave law, and by a straight line.
pub fn panel_scenarios() -> [(&'static str, Scenario); 3] {
    [
        ("a trap", [0.0, 6.0, 20.0, 60.0], [0.0, 0.0, 8.0, 13.0]),
        ("a concave law", [0.0, 3.0, 10.0, 40.0], [0.0, 1.9, 3.2, 4.4]),
        ("a straight line", [0.0, 10.0, 20.0, 40.0], [0.8, 2.3, 3.8, 6.8]),
    ]
    .map(|(name, capital, gain)| {
        let scenario = GrowthTable::new(capital.into(), gain.into()).and_then(|table| {
            let builder = Scenario::builder().poverty_line(10.0).growth(table).discount_rate(0.08);
            builder.loss_rate(1.2).remaining(Law::beta(3.0, 1.0)?).build()
        });
        (name, scenario.expect("the values are valid"))
    })
}

/// The gain at `capital`: linear between the points, and with the last slope beyond them.
fn gain(table: &GrowthTable, capital: f64) -> f64 {
    let (levels, gains) = (table.capital(), table.gain());
    let i = levels.partition_point(|&level| level <= capital).clamp(1, levels.len() - 1);
    let slope = (gains[i] - gains[i - 1]) / (levels[i] - levels[i - 1]);
    gains[i - 1] + slope * (capital - levels[i - 1])
}

/// Capital after `years` with no loss, by the classical Runge-Kutta method.
fn grown(table: &GrowthTable, mut capital: f64, years: f64) -> f64 {
    const STEPS_A_YEAR: f64 = 32.0;
    let steps = (STEPS_A_YEAR * years).ceil();
    let step = years / steps;
    for _ in 0..steps as usize {
        let first = gain(table, capital);
        let second = gain(table, capital + 0.5 * step * first);
        let third = gain(table, capital + 0.5 * step * second);
        let fourth = gain(table, capital + step * third);
        capital += step * (first + 2.0 * (second + third) + fourth) / 6.0;
    }
    capital
}

/// Uninsured households of `scenario`, which has a growth table, seen once a year. Their first capital is
/// lognormal about the poverty line, and ln(reported/true capital) has the standard deviation `noise`.
pub fn synthetic_panel(
    scenario: &Scenario,
    households: usize,
    waves: usize,
    noise: f64,
    seed: u64,
) -> Vec<Observation> {
    let table = scenario.household().growth_table().expect("growth is a table");
    let (line, law) = (scenario.household().poverty_line(), scenario.remaining());
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut readings = Vec::with_capacity(households * waves);
    for household in 0..households {
        let mut capital = line * random.sample::<f64, _>(StandardNormal).exp();
        for wave in 0..waves {
            let error = (noise * random.sample::<f64, _>(StandardNormal)).exp();
            let (time, row) = (wave as f64, readings.len() as u64 + 2);
            readings.push(Observation {
                household,
                time,
                capital: capital * error,
                weight: 1.0,
                row,
            });
            let mut left = 1.0;
            loop {
                let wait = random.sample::<f64, _>(Exp1) / scenario.loss_rate();
                capital = grown(table, capital, wait.min(left));
                left -= wait;
                if left <= 0.0 {
                    break;
                }
                let share: f64 = random.random();
                capital *= root(|z| law.cdf(z) - share, 0.0, 1.0, 1e-9).unwrap_or(0.0);
            }
        }
    }
    readings
}
