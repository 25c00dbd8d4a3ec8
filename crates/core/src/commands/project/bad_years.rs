//! How `project` and `appraise` speak of bad-year bills.

use super::outlook::Reserve;
use crate::render::short;

/// A bill this close to the mean, relatively, differs from it only by rounding.
const SAME_BILL: f64 = 1e-9;

/// A figure of a [`Reserve`] that tables show.
#[derive(Clone, Copy)]
pub(crate) enum BadYear {
    Bill,
    MeanBeyond,
}

impl BadYear {
    pub(crate) fn heading(self, return_period: f64) -> String {
        let period = short(return_period, 6);
        match self {
            Self::Bill => format!("1 in {period}"),
            Self::MeanBeyond => format!("worst 1 in {period}"),
        }
    }

    /// The figure and its standard error.
    pub(crate) fn of(self, reserve: &Reserve) -> (f64, f64) {
        match self {
            Self::Bill => (reserve.transfers, reserve.standard_error),
            Self::MeanBeyond => (reserve.mean_beyond, reserve.mean_beyond_standard_error),
        }
    }
}

/// The return periods of `years`, each of which is its mean and its reserves. There are none if no bad
/// year differs from the mean, since they would then tell a reader nothing.
pub(crate) fn telling_periods<'a>(
    mut years: impl Iterator<Item = (f64, &'a [Reserve])>,
) -> Vec<f64> {
    let varies = |&(mean, reserves): &(f64, &[Reserve])| {
        reserves.iter().any(|reserve| (reserve.transfers - mean).abs() > SAME_BILL * mean)
    };
    years.find(varies).into_iter().flat_map(|year| year.1).map(|it| it.return_period).collect()
}

/// Which bills sit at a jump, of the reserves of the `years` from the first; `None` if none does.
pub(crate) fn jumps<'a>(years: impl Iterator<Item = &'a [Reserve]>) -> Option<String> {
    let years = Vec::from_iter(years);
    let places = years.first()?.iter().enumerate().filter_map(|(i, reserve)| {
        let at_jump = Vec::from_iter((1..=years.len()).filter(|year| years[year - 1][i].at_jump));
        let when = match at_jump[..] {
            [] => return None,
            [year] => format!("year {year}"),
            [first, .., last] if last - first < at_jump.len() => format!("years {first} to {last}"),
            [first, .., last] => format!("{} of the years {first} to {last}", at_jump.len()),
        };
        Some(format!("{} in {when}", BadYear::Bill.heading(reserve.return_period)))
    });
    let places = Vec::from_iter(places).join("; ");
    (!places.is_empty()).then(|| {
        format!(
            "The bad-year bill sits at a jump for {places}.\n\
             A slightly different rate of events would change it greatly; the mean of the worst years is steadier."
        )
    })
}
