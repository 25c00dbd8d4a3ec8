//! Fits a loss law to records, and costs a survey under it. Both tables are synthetic.

use cashfloor::{Answer, Error, Family, FitRequest, PopulationRequest, Scenario, TableInput};

const LOSSES: &str = "loss\n0\n0.1\n0.45\n0\n0.3\n0.7\n0.2\n0.55\n";
const SURVEY: &str = "capital,weight\n12,100\n25,300\n80,50\n";

fn main() -> Result<(), Error> {
    // A path would do as well as a reader.
    let losses = TableInput::from_reader("losses", LOSSES.as_bytes())?;
    let request = FitRequest::default().file(losses).law(Family::Beta).years_per_row(1.0);
    let scenario = cashfloor::fit(&Scenario::default(), &request)?.scenario()?;
    assert_eq!(scenario.loss_rate(), 6.0 / 8.0);

    let survey = TableInput::from_reader("survey", SURVEY.as_bytes())?;
    let request = PopulationRequest::default().households(survey).weight_column("weight");
    let budget = cashfloor::population(&scenario, &request)?;
    println!("{budget}");

    // The poorest are 8 short of the poverty line.
    assert!(budget.passed() && budget.totals.immediate_transfers >= 100.0 * 8.0);
    Ok(())
}
