//! A solve under a smooth law, beside Chebyshev collocation in NumPy (C) and compiled (D).

use std::hint::black_box;

use anyhow::{Context, Result, ensure};
use cashfloor_analysis::Sweep;
use cashfloor_ide_solver::internal::avoid_avx512;
use cashfloor_ide_solver::{Options, solve};
use cashfloor_model::{Draft, Law, Scenario};

use super::Target::{AtLeast, Shown};
use super::compiled::{Share, Tables};
use super::library::whole_solve;
use super::python::Python;
use super::{Scorecard, least_times, milliseconds, pools};

/// Python and Rust take turns, as the jobs of `least_times` do.
const TURNS: usize = 8;
/// Baseline C runs through the same rates.
const SWEPT: &str = "losses.rate=0.5:1.5:200";

/// Returns the time of C in the default scenario.
pub(super) fn measure(scorecard: &mut Scorecard, python: &Python) -> Result<f64> {
    let beta = ("Beta(1.25, 1)", "beta", Law::beta(1.25, 1.0)?);
    let default = one_law(scorecard, python, beta, |(_, ln_z)| (1.25 * ln_z).exp())?;
    let kumaraswamy = ("Kumaraswamy(3, 4)", "kumaraswamy", Law::kumaraswamy(3.0, 4.0)?);
    one_law(scorecard, python, kumaraswamy, |(z, _)| 1.0 - (1.0 - z.powi(3)).powi(4))?;
    Ok(default)
}

fn one_law(
    scorecard: &mut Scorecard,
    python: &Python,
    (name, argument, law): (&str, &str, Law),
    cdf: impl Fn(Share) -> f64,
) -> Result<f64> {
    let (scenario, options) = (Scenario::default().with_losses(1.0, law)?, Options::default());
    let (cost, tables) = (solve(&scenario.process()?, &options)?.cost_at_floor(), Tables::new());
    let check = |other: f64| {
        ensure!((other / cost - 1.0).abs() < 1e-8, "a baseline has another cost");
        Ok(())
    };
    let mut compiled =
        || check(black_box(&tables).cost_at_floor(&cdf).context("D found no threshold")?);
    let ([one_thread, _], points) = (pools()?, SWEPT.parse::<cashfloor_analysis::Axis>()?);
    // Each sweep starts from nothing.
    let sweep = || {
        Sweep::new(Draft::from(&scenario), vec![points.clone()])?.run(&options, |row| {
            ensure!(row.outcome?.accuracy().converged(), "the tolerance was missed");
            Ok(())
        })
    };
    let mut least = [f64::INFINITY; 7];
    for _ in 0..TURNS {
        let [c, c_point] = python.chebyshev_baseline(argument)?;
        check(c.value)?;
        let ours = |avoid| -> Result<[f64; 2]> {
            avoid_avx512(avoid);
            let [whole] = least_times(2000, [&mut || whole_solve(&scenario, &options)])?;
            let [swept] = least_times(10, [&mut || one_thread.install(sweep)])?;
            Ok([whole, swept / points.count() as f64])
        };
        let ([narrow, narrow_point], [whole, point]) = (ours(true)?, ours(false)?);
        let [d] = least_times(2000, [&mut compiled])?;
        let times = [c.seconds, c_point.seconds, d, whole, point, narrow, narrow_point];
        least = std::array::from_fn(|i| least[i].min(times[i]));
    }
    let [c, c_point, d, whole, point, narrow, narrow_point] = least;
    for (measure, ours, theirs, times) in [
        (&format!("A whole solve at 1e-8 with {name}: times faster than C")[..], whole, c, 3.0),
        ("The same with AVX2 alone", narrow, c, 3.0),
        ("A point of a sweep with that law: times faster than C's", point, c_point, 5.0),
        ("The same with AVX2 alone", narrow_point, c_point, 5.0),
    ] {
        let measured = format!("{}; C {}", milliseconds(ours), milliseconds(theirs));
        scorecard.record(measure, measured, theirs / ours, AtLeast(times));
    }
    scorecard.record(
        "That whole solve: times D",
        format!("D {}", milliseconds(d)),
        whole / d,
        Shown,
    );
    Ok(c)
}
