//! Programmes, against reference values, the solver, the projection and formulas.

use cashfloor_analysis::internal::appraise::{
    Appraisals, Cohort, Enrolment, Excess, ProgrammeAppraisal, Settings, appraise,
};
use cashfloor_ide_solver::internal::projection::{Histogram, Plan, project};
use cashfloor_model::{Scenario, SharedEvent, Strategy};
use cashfloor_tests::{
    depth_cases, growth_case, growth_cases, programme_case, programme_cases, size, thinned,
};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::ThreadPoolBuilder;

fn settings(precision: f64) -> Settings {
    Settings { plan: Plan::new(5, 0, &[], 1).unwrap(), precision, tune: false }
}

/// The households take turns to be in groups 0 and 1.
fn cohort(scenario: &Scenario, capitals: &[f64]) -> Cohort {
    let mut enrolment = Enrolment::new(&scenario.process().unwrap()).unwrap();
    capitals.iter().enumerate().for_each(|(i, &x)| enrolment.histogram.add(i % 2, x, 1.0));
    enrolment.into()
}

fn appraised(scenario: &Scenario, capitals: &[f64], settings: &Settings) -> Appraisals {
    let (cohorts, groups) = ([cohort(scenario, capitals)], capitals.len().min(2));
    let found = appraise(&cohorts, groups, settings, &|_, _| true).unwrap();
    assert!(found.converged && found.programmes.iter().all(|it| it.precise), "{scenario}");
    found
}

fn with_programme(scenario: &Scenario, keys: &str) -> Scenario {
    Scenario::from_toml(&format!("{scenario}\n[[programmes]]\nname = 'trial'\n{keys}")).unwrap()
}

#[track_caller]
fn assert_within_four(found: f64, expected: f64, error: f64) {
    assert!(
        (found - expected).abs() <= 4.0 * error + 1e-9 * expected,
        "{found} ± {error} is not {expected}"
    );
}

#[test]
fn the_reference_cases_match() {
    assert_eq!(programme_cases().len(), 11);
    let (by_heads, by_depth) = programme_cases().split_at(8);
    for case in thinned(by_heads, 4).into_iter().chain(by_depth) {
        assert_eq!(Scenario::from_toml(&case.scenario.to_string()).unwrap(), case.scenario);
        let found =
            appraised(&case.scenario, &case.capitals(), &settings(0.003)).programmes.remove(0);
        for (found, error, expected, own_error) in [
            (found.cost, found.cost_error, case.cost, case.cost_error),
            (found.poverty, found.poverty_error, case.poverty, case.poverty_error),
        ] {
            assert!((found - expected).abs() <= 0.01 * expected, "{}: {found}", case.name);
            assert_within_four(found, expected, error.hypot(own_error));
        }
        let errors = [
            (found.exclusion_error, case.exclusion_error),
            (found.inclusion_error, case.inclusion_error),
        ];
        for (found, expected) in errors.into_iter().filter(|pair| pair.1.is_some()) {
            approx::assert_abs_diff_eq!(found.unwrap(), expected.unwrap(), epsilon = 0.005);
        }
    }
}

#[test]
fn no_programme_beats_its_least_cost() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    for case in thinned(growth_cases().iter().chain(depth_cases()).step_by(2), 4) {
        let line = case.scenario.household().poverty_line();
        let mut draw = |most: f64| most * random.random::<f64>();
        let amount = match draw(1.0) < 0.5 {
            true => format!("benefit = {}", draw(0.3 * line)),
            false => format!("top_up_to = {}", line + draw(line)),
        };
        let keys = format!(
            "payments_per_year = 4\nassess_every = {}\neligible_below = {}\n{amount}\nerror = {}\n\
             lasting_error = {}\ninvested = {}\nassessment_cost = {}",
            0.25 * draw(8.0).ceil(),
            draw(3.0 * line),
            draw(0.3),
            draw(0.3),
            1.0 - draw(0.3),
            draw(0.02)
        );
        let scenario = with_programme(&case.scenario, &keys);
        let ProgrammeAppraisal { cost, excess, groups, .. } =
            appraised(&scenario, &[0.0, 0.5 * line, line, 3.0 * line], &settings(0.02))
                .programmes
                .remove(0);
        assert!(excess.total >= -4.0 * excess.total_error, "{excess:?}\n{scenario}");
        assert!(
            excess.shape >= -4.0 * excess.shape_error && excess.assessments > 0.0,
            "{excess:?}\n{scenario}"
        );
        approx::assert_relative_eq!(groups[0].cost + groups[1].cost, cost, max_relative = 1e-12);
    }
}

/// The appraisal finds its parts on shared lives. Here each cause is removed by hand, and what is left is
/// appraised afresh on other lives.
#[test]
fn each_part_of_the_excess_is_what_removing_its_cause_saves() {
    const DISCOUNT_RATE: f64 = 0.4;
    let herds = growth_case("herds").scenario.to_builder().discount_rate(DISCOUNT_RATE);
    let herds = herds.build().unwrap();
    let excess = |seed, keys: String| {
        let scenario = with_programme(&herds, &format!("eligible_below = 12\n{keys}"));
        let settings = Settings { plan: Plan::new(1, 0, &[], seed).unwrap(), ..settings(0.005) };
        appraised(&scenario, &[9.0], &settings).programmes.remove(0).excess
    };
    let slow = "payments_per_year = 1\nassess_every = 3\nbenefit = 5.2";
    let causes = ["invested = 0.5", "assessment_cost = 0.5", "error = 1.5"];
    let [all, invested, free, exact] =
        [0, 1, 2, 3].map(|i| excess(i as u64, format!("{slow}\n{}", causes[i..].join("\n"))));
    let weekly = excess(4, "payments_per_year = 52\nbenefit = 0.1".to_owned());
    let saving = |before: &Excess, after: &Excess| {
        (before.total - after.total, before.total_error.hypot(after.total_error))
    };
    for (name, part, error, (expected, own_error)) in [
        ("consumed", all.consumed, all.consumed_error, saving(&all, &invested)),
        // An annuity of 0.5, paid today and every third year.
        (
            "assessments",
            all.assessments,
            all.assessments_error,
            (-0.5 / (-3.0 * DISCOUNT_RATE).exp_m1(), 0.0),
        ),
        ("targeting", all.targeting, all.targeting_error, saving(&free, &exact)),
        ("delay", all.delay, all.delay_error, saving(&exact, &weekly)),
        ("shape", all.shape, all.shape_error, (weekly.total, weekly.total_error)),
    ] {
        let room = 4.0 * error.hypot(own_error) + 1e-9;
        // A part that is lost in its error would agree with anything.
        let agrees = (part - expected).abs() <= room && room < 0.5 * expected.abs();
        assert!(agrees, "{name}: {part}, not {expected} ± {room}");
    }
}

#[test]
fn a_list_of_scenarios_comes_to_the_sum_of_its_parts() {
    let (paper, keys) = (Scenario::default(), "payments_per_year = 1\ntop_up_to = 24");
    let law = paper.sources()[0].law.clone();
    let flood = SharedEvent::new("flood", 0.3, law.clone()).unwrap();
    let cohort_at = |loss_rate, capitals: &[f64]| {
        let own = paper.clone().with_losses(loss_rate, law.clone()).unwrap();
        cohort(
            &with_programme(&own.with_shared_events(vec![flood.clone()]).unwrap(), keys),
            capitals,
        )
    };
    let cohorts = [cohort_at(0.2, &[10.0]), cohort_at(1.0, &[18.0, 22.0, 40.0])];
    let settings = Settings { plan: Plan::new(2, 400, &[10.0], 1).unwrap(), ..settings(0.01) };
    let [both, calm, risky] = [&cohorts[..], &cohorts[..1], &cohorts[1..]]
        .map(|cohorts| appraise(cohorts, 2, &settings, &|_, _| true).unwrap());
    type WithError = fn(&Appraisals) -> (f64, f64);
    let figures: [WithError; 7] = [
        |it| (it.optimal.cost, 0.0),
        |it| (it.unaided.years_poor, 0.0),
        |it| (it.frontier[it.frontier.len() - 1].least_cost, 0.0),
        |it| (it.programmes[0].cost, it.programmes[0].cost_error),
        |it| (it.programmes[0].years_poor, it.programmes[0].years_poor_error),
        |it| (it.programmes[0].groups[0].cost, it.programmes[0].groups[0].cost_error),
        // The same floods strike both, so their bad years coincide.
        |it| {
            let bad_year = it.programmes[0].years[1].reserve[0];
            (bad_year.transfers, bad_year.standard_error)
        },
    ];
    for figure in figures {
        let [both, calm, risky] = [&both, &calm, &risky].map(figure);
        assert_within_four(both.0, calm.0 + risky.0, both.1.hypot(calm.1).hypot(risky.1));
    }
}

#[test]
fn a_frequent_top_up_to_the_optimal_threshold_tends_to_the_optimum() {
    let found = [1, 12, 100].map(|payments| {
        let keys = format!("payments_per_year = {payments}\ntop_up_to = 26.664698");
        appraised(&with_programme(&Scenario::default(), &keys), &[20.0], &settings(0.01))
            .programmes
            .remove(0)
    });
    // Waiting is cheap but leaves households poor, so the gap that closes is at equal years poor.
    assert!(found.array_windows().all(|[a, b]| b.excess.total < 0.3 * a.excess.total), "{found:?}");
    assert!(found[2].years_poor < 0.02 && found[2].excess.total < 0.01 * found[2].cost);
    assert_within_four(found[2].cost, 53.195728, found[2].cost_error);
}

#[test]
fn a_benefit_of_nothing_is_no_help() {
    let herds = programme_case("herds-unaided");
    let paper = with_programme(&Scenario::default(), "payments_per_year = 0.4\nbenefit = 0");
    for (scenario, capitals) in [(&herds.scenario, [3.0, 15.0]), (&paper, [25.0, 60.0])] {
        let found = appraised(scenario, &capitals, &settings(0.005));
        let (programme, process) = (&found.programmes[0], scenario.process().unwrap());
        assert_eq!((programme.cost, programme.inclusion_error), (0.0, None));
        assert_within_four(
            programme.years_poor,
            found.unaided.years_poor,
            programme.years_poor_error,
        );
        assert_within_four(programme.least_cost, 0.0, programme.least_cost_error);

        let mut population =
            Histogram::new(&process, &Strategy::new(process.floor(), Vec::new()).unwrap());
        capitals.iter().for_each(|&capital| population.add(0, capital, 1.0));
        let projection = project(&process, &population, &settings(0.1).plan, &|_, _| true).unwrap();
        for (year, expected) in programme.years.iter().zip(&projection.total.years) {
            assert_within_four(
                year.share_poor,
                expected.share_poor_unaided,
                year.share_poor_error.hypot(3e-4),
            );
            assert_within_four(
                year.poverty_gap,
                expected.poverty_gap_unaided,
                year.poverty_gap_error.hypot(3e-4),
            );
        }
    }
}

/// Everyone gets 1 for each drought, so a year's bill is a Poisson count, whatever capital does.
#[test]
fn the_bad_years_of_relief_for_everyone_are_poisson_quantiles() {
    let drought =
        "[[losses.shared]]\nname = 'drought'\nrate = 0.3\nremaining = { law = 'beta', alpha = 3 }";
    let scenario = Scenario::from_toml(&format!("{}\n{drought}", Scenario::default())).unwrap();
    let keys =
        "payments_per_year = 2\nbenefit = 0\nemergencies = [{ event = 'drought', benefit = 1 }]";
    let settings =
        Settings { plan: Plan::new(2, 4000, &[2.0, 10.0, 100.0], 1).unwrap(), ..settings(0.01) };
    let [one, two] = [1, 2].map(|threads| {
        let pool = ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| {
            appraised(&with_programme(&scenario, keys), &[30.0], &settings).programmes.remove(0)
        })
    });
    assert_eq!(one, two);
    assert_within_four(one.cost, 0.15 / 0.05_f64.exp_m1(), one.cost_error);
    for year in one.years {
        assert_within_four(year.transfers, 0.3, year.transfers_error);
        // More than none comes in 26% of years, more than one in 3.7%, and more than two in 0.36%.
        for (reserve, count) in year.reserve.iter().zip([0.0, 1.0, 2.0]) {
            assert_within_four(reserve.transfers, count, reserve.standard_error);
        }
    }
}

#[test]
fn tuning_finds_fewer_years_poor_for_the_same_money() {
    let case = programme_case("flat-with-errors");
    // Heavy discounting makes lives short, and so quick to simulate.
    let rate = size(1.0, case.scenario.discount_rate());
    let scenario = case.scenario.to_builder().discount_rate(rate).build().unwrap();
    let tuning = Settings { tune: true, ..settings(0.004) };
    let given = appraised(&scenario, &case.capitals(), &tuning).programmes.remove(0);
    let most = size(given.years_poor - 4.0 * given.years_poor_error, 6450.0);
    let budget = size(given.cost + 4.0 * given.cost_error, case.cost);
    let tuned = given.tuned.unwrap();
    assert!(tuned.years_poor <= most && tuned.cost <= given.cost, "{tuned:?}, {most}");

    let mut draft = cashfloor_model::Draft::from(&scenario);
    draft.set_number("programmes[0].eligible_below", tuned.eligible_below.unwrap()).unwrap();
    draft.set_number("programmes[0].benefit", tuned.benefit.unwrap()).unwrap();
    let fresh = Settings { plan: Plan::new(1, 0, &[], 99).unwrap(), ..settings(0.002) };
    let again =
        appraised(&draft.scenario().unwrap(), &case.capitals(), &fresh).programmes.remove(0);
    assert!(again.years_poor <= most && again.cost <= budget + 2.0 * again.cost_error, "{again:?}");
}
