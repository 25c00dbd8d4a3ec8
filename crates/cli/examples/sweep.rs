//! Shows how the cost moves with the loss rate.

use cashfloor::{Answer, Error, Format, Scenario, SweepRequest};

fn main() -> Result<(), Error> {
    let request = SweepRequest::default().vary(["losses.rate=0.5:2:4"]).at(30.0);
    let answer = cashfloor::sweep(&Scenario::default(), &request)?;
    print!("{}", answer.render(Format::Csv));

    // More losses can only cost more.
    assert!(answer.passed() && answer.rows.len() == 4);
    assert!(answer.rows.is_sorted_by_key(|row| row.cost_at_floor));
    Ok(())
}
