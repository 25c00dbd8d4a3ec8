//! Laws, covers and growth against their formulas.

use approx::assert_relative_eq;
use cashfloor_model::{Band, Cover, Household, Insurance, Law, Process, Scenario, Strategy, Tier};
use statrs::function::beta::beta;

fn process(law: Law, insurance: Insurance) -> Process {
    Scenario::default().with_losses(1.0, law).unwrap().with_insurance(insurance).process().unwrap()
}

#[test]
fn means_match_their_formulas_at_extreme_shapes() {
    let shapes = [0.001, 0.1, 0.73, 1.0, 2.6, 300.0, 3000.0];
    for (a, b) in
        shapes.iter().flat_map(|&a| shapes.map(|b| (a, b))).chain([(1e6, 1.0), (1e5, 2.0)])
    {
        let jumps = |law| process(law, Insurance::NONE).jumps().clone();
        let of_beta = jumps(Law::beta(a, b).unwrap());
        let room = 1e-13 * (10.0 + a + b + 0.1 / b);
        // A large α with a tiny β costs the c.d.f. one more digit.
        let lopsided = if a >= 300.0 && b < 0.1 { 10.0 } else { 1.0 };
        assert_relative_eq!(of_beta.mean_loss(), b / (a + b), max_relative = lopsided * room);
        // The solver adds this noise to its error estimate, so it must cover the true error.
        assert_relative_eq!(of_beta.mean_loss(), b / (a + b), max_relative = 3.0 * of_beta.noise());
        assert!(of_beta.noise() < 2e-11 || b < 0.1 || a.max(b) > 300.0);
        assert_relative_eq!(
            jumps(Law::kumaraswamy(a, b).unwrap()).mean_loss(),
            1.0 - b * beta(1.0 + 1.0 / a, b),
            epsilon = room
        );
    }
}

#[test]
fn mbbefd_is_smooth_through_its_special_cases() {
    let mean = |b, g| 1.0 - process(Law::mbbefd(b, g).unwrap(), Insurance::NONE).mean_remaining();
    let general = |b: f64, g: f64| (g * b).ln() * (1.0 - b) / (b.ln() * (1.0 - g * b));
    assert_relative_eq!(mean(9.0, 7.7), general(9.0, 7.7), max_relative = 1e-13);
    assert_relative_eq!(mean(3.0, 1.0), 1.0);
    for nudge in [1.0 - 1e-13, 1.0, 1.0 + 1e-13] {
        assert_relative_eq!(mean(nudge, 5.0), 5_f64.ln() / 4.0, max_relative = 1e-12);
        assert_relative_eq!(mean(0.2 * nudge, 5.0), -0.8 / 0.2_f64.ln(), max_relative = 1e-12);
    }
    assert_relative_eq!(
        Law::mbbefd(9.0, 7.7).unwrap().cdf(0.5),
        -8.0 / (6.7 * 3.0 + 1.0 - 69.3),
        max_relative = 1e-14
    );
}

#[test]
fn premiums_are_loaded_expected_claims() {
    let premium = |cover| {
        process(Law::beta(1.0, 1.0).unwrap(), Insurance::new(cover, 0.4, 0.5).unwrap())
            .premium_rate()
    };
    assert_relative_eq!(premium(Cover::Proportional), 1.5 * 0.6 / 2.0, max_relative = 1e-14);
    assert_relative_eq!(premium(Cover::ExcessOfLoss), 1.5 * 0.36 / 2.0, max_relative = 1e-14);
    assert_relative_eq!(premium(Cover::TotalLoss), 1.5 * 0.84 / 2.0, max_relative = 1e-14);
}

#[test]
fn a_loss_of_exactly_the_retention_is_kept_in_any_decimals() {
    for percent in 1..100 {
        let law = Law::discrete(vec![f64::from(100 - percent) / 100.0], None).unwrap();
        let insurance = Insurance::new(Cover::TotalLoss, f64::from(percent) / 100.0, 0.5).unwrap();
        assert_eq!(process(law, insurance).premium_rate(), 0.0, "{percent}%");
    }
}

#[test]
fn a_premium_can_push_the_floor_past_a_tier() {
    let household = Household::new(20.0, 0.0, 2.0, 1.0)
        .unwrap()
        .with_tiers(vec![Tier::new(25.0, 6.0).unwrap()])
        .unwrap();
    let scenario = Scenario::new(household, 2.0, Law::beta(1.0, 1.0).unwrap(), 0.1).unwrap();
    let process = scenario
        .with_insurance(Insurance::new(Cover::Proportional, 0.0, 0.0).unwrap())
        .process()
        .unwrap();
    // g(x) = 50 + 6(x − 25) − x − 40.
    assert_relative_eq!(process.floor(), 28.0, max_relative = 1e-14);
    assert_relative_eq!(process.growth(30.0), 10.0, max_relative = 1e-13);
    assert_eq!(process.perpetual_ratio(), None);
}

#[test]
fn a_strategy_lifts_to_the_top_of_a_zone() {
    let band = |from, to| Band::new(from, to).unwrap();
    let strategy =
        Strategy::new(25.0, vec![band(50.0, 60.0), band(25.0, 27.0), band(40.0, 50.0)]).unwrap();
    assert_eq!(
        [0.0, 26.0, 39.0, 40.0, 60.0].map(|x| strategy.target(x)),
        [27.0, 27.0, 39.0, 60.0, 60.0]
    );
    assert!(Strategy::new(25.0, vec![band(24.0, 30.0)]).is_err() && Band::new(3.0, 3.0).is_err());
}

#[test]
fn a_lift_may_pass_over_a_band_but_not_end_in_one() {
    let rule = |threshold, band: &str| {
        Strategy::with_trigger(5.0, 22.0, threshold, vec![band.parse().unwrap()])
    };
    let over = rule(40.0, "25:30:45").unwrap();
    let targets = [4.0, 5.0, 22.0, 25.0, 30.0].map(|capital| over.target(capital));
    assert_eq!(targets, [4.0, 40.0, 22.0, 45.0, 30.0]);
    let joined = rule(24.0, "22:30:45").unwrap();
    assert_eq!(Vec::from_iter(joined.lifts()), [(5.0, 30.0, 45.0)]);
    for (threshold, band) in [(27.0, "25:30:45"), (40.0, "22:30:45"), (22.0, "21:30")] {
        assert_eq!(rule(threshold, band).unwrap_err().key(), "band");
    }
}

#[test]
fn the_terms_of_the_objective_are_kept_and_checked() {
    let credit = cashfloor_model::Consumption::new(0.01, 2.0).unwrap();
    let builder = Scenario::builder().fixed_cost(1.0).poverty_price(0.0).consumption(credit);
    let scenario = builder.build().unwrap();
    assert_eq!(Scenario::from_toml(&scenario.to_string()).unwrap(), scenario);
    assert_eq!((scenario.poverty_price(), scenario.consumption()), (Some(0.0), Some(credit)));
    for key in
        ["transfers.fixed_cost", "poverty.price", "consumption.weight", "consumption.aversion"]
    {
        for value in [-1.0, f64::NAN, f64::INFINITY] {
            let mut draft = cashfloor_model::Draft::from(&scenario);
            draft.set_number(key, value).unwrap();
            assert_eq!(draft.scenario().unwrap_err().key(), key);
        }
    }
}

#[test]
fn the_flow_is_the_limit_of_small_steps() {
    let tiers = vec![Tier::new(30.0, 0.5).unwrap(), Tier::new(45.0, 6.0).unwrap()];
    let household = Household::new(20.0, 0.1, 3.0, 0.4).unwrap().with_tiers(tiers).unwrap();
    let scenario = Scenario::new(household, 1.0, Law::beta(2.0, 1.0).unwrap(), 0.1).unwrap();
    let process = scenario.process().unwrap();
    let growth = process.growth_law();
    for start in [5.0, 20.0, 20.5, 30.0, 44.0, 100.0] {
        let midpoint_step = |x: f64, _| x + 1e-5 * growth.at(x + 0.5e-5 * growth.at(x));
        let stepped = (0..300_000).fold(start, midpoint_step);
        assert_relative_eq!(growth.flow(start, 3.0), stepped, max_relative = 1e-8);
    }
}
