//! Which law `fit` writes, and what the user must hear about it.

use cashfloor_analysis::internal::{Appraisal, Gap};
use cashfloor_analysis::{Family, Fit, LossRecords};

use crate::error::Error;
use crate::message::{Severity, Warning};
use crate::render;

/// At least one fit, best first. A family that fails is only a warning if another succeeds.
pub(super) fn rank(
    losses: &LossRecords,
    only: Option<Family>,
    warnings: &mut Vec<Warning>,
) -> Result<Vec<Fit>, Error> {
    let mut fits = Vec::new();
    for fit in only.map_or_else(|| losses.rank(), |family| vec![losses.fit(family)]) {
        match fit.map_err(Error::from) {
            Err(error) if !fits.is_empty() => {
                warnings.push(Warning::new(Severity::Caution, error.into_message()));
            }
            other => fits.push(other?),
        }
    }
    Ok(fits)
}

/// The law to write, and why it is not the first of `ranking`. A law that the user `named` is the only
/// one there, and is always taken.
pub(super) fn choose(
    losses: &LossRecords,
    ranking: &[Fit],
    appraisal: &Appraisal,
    named: bool,
    warnings: &mut Vec<Warning>,
) -> Result<(Fit, Option<String>), Error> {
    let place = if named { Some(0) } else { appraisal.choice };
    let fit = place.map_or_else(|| losses.fit(Family::Empirical), |i| Ok(ranking[i].clone()))?;
    let reason = (place != Some(0)).then(|| {
        let first = difference(ranking[0].family, &appraisal.verdicts[0].gap);
        match place {
            Some(_) => format!("the best by AIC is too far from the records: {first}"),
            None => format!("no family reproduces what drives the records' cost: {first}"),
        }
    });
    let far = place.map(|i| &appraisal.verdicts[i]).filter(|verdict| !verdict.close());
    let far = far.map(|verdict| {
        let excuse = appraisal.choice.map_or("", |_| ", which sampling error could explain");
        Warning::caution(difference(fit.family, &verdict.gap) + excuse)
            .advise("; {law=empirical} uses the records themselves")
    });
    // For the other laws, which nobody will use, the table says it.
    let leading = |other: &&Fit| [ranking[0].family, fit.family].contains(&other.family);
    let bounded = ranking.iter().filter(leading).filter(|fit| fit.at_bound).map(|fit| {
        Warning::caution(format!(
            "the search for {}'s parameters stopped at a bound, so their values mean little",
            fit.family
        ))
    });
    warnings.extend(bounded.chain(far));
    Ok((fit, reason))
}

fn difference(family: Family, gap: &Gap) -> String {
    if gap.fitted.is_infinite() {
        return format!("under {family} the scenario cannot be solved");
    }
    let [fitted, recorded] = [gap.fitted, gap.recorded].map(|value| render::significant(value, 3));
    format!("under {family} the {} is {fitted}, against the records' {recorded}", gap.measure)
}
