//! Simulates one threshold in the default scenario, on one thread, and prints its cost there:
//!
//! `cargo run --release --example threshold -- 26.66 1000000`
//!
//! The benchmark builds this without vector instructions, to time the same code run scalar.

use std::error::Error;

use cashfloor_model::{Scenario, Strategy};
use cashfloor_montecarlo::{Options, simulate};

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [threshold, paths] = &arguments[..] else {
        return Err("give a threshold and a number of paths".into());
    };
    rayon::ThreadPoolBuilder::new().num_threads(1).build_global()?;
    let process = Scenario::default().process()?;
    let strategy = Strategy::new(threshold.parse()?, Vec::new())?;
    let options = Options::default().with_paths(paths.parse()?)?;
    let simulation = simulate(&process, &strategy, &[strategy.threshold()], &options)?;
    println!("{}", simulation.estimates()[0].cost());
    Ok(())
}
