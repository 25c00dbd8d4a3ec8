//! Finds the optimal strategy, and sets it beside topping up only to the floor.

use cashfloor::{Answer, Error, EvaluateRequest, Scenario, SolveRequest};

fn main() -> Result<(), Error> {
    let scenario = Scenario::builder().poverty_line(10.0).discount_rate(0.08).build()?;
    let optimal = cashfloor::solve(&scenario, &SolveRequest::default().at("10:50:5"))?;
    println!("{optimal}");

    let floor_rule = cashfloor::evaluate(&scenario, &EvaluateRequest::default().threshold(10.0))?;
    assert!(optimal.passed() && !floor_rule.accuracy.optimal);
    assert!(optimal.points.iter().all(|point| point.cost < floor_rule.cost(point.capital)));
    Ok(())
}
