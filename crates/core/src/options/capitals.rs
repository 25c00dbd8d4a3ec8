//! The levels of capital that a result reports.

use cashfloor_analysis::internal::Values;
use cashfloor_model::{Process, Strategy};
use serde::Deserialize;

use crate::error::Error;
use crate::render::ranges::ranges;

/// Levels of capital: numbers, or text such as `10,20:100:5`, where `FROM:TO:COUNT` is a range that
/// includes both its ends.
#[derive(Debug, Clone, Default, PartialEq, Deserialize)]
#[serde(transparent)]
pub struct Capitals(Given);

#[derive(Debug, Clone, PartialEq, Deserialize)]
#[serde(untagged, expecting = "capital must be a number, a text such as \"20:100:5\", or a list")]
enum Given {
    Number(f64),
    Text(String),
    List(Vec<Given>),
}

impl Default for Given {
    fn default() -> Self {
        Self::List(Vec::new())
    }
}

impl Capitals {
    /// The most levels that ranges may bring a list to.
    pub const MAX_LEVELS: u64 = 100_000;

    /// `capital`, if it can be a level.
    #[doc(hidden)]
    pub fn check(capital: f64) -> Result<f64, Error> {
        if (0.0..=f64::MAX).contains(&capital) {
            return Ok(capital);
        }
        Err(Error::bad_input(format!(
            "capital {capital} is not allowed; it must be a finite number, 0 or more"
        )))
    }

    /// The levels, in the order given.
    pub fn levels(&self) -> Result<Vec<f64>, Error> {
        let mut levels = Vec::new();
        self.0.append_to(&mut levels).map_err(|error| error.advise(" (in {at})"))?;
        Ok(levels)
    }
}

impl Given {
    fn append_to(&self, levels: &mut Vec<f64>) -> Result<(), Error> {
        match self {
            &Self::Number(capital) => Capitals::check(capital).map(|capital| levels.push(capital)),
            Self::Text(text) => text.split(',').try_for_each(|part| append_part(part, levels)),
            Self::List(list) => list.iter().try_for_each(|given| given.append_to(levels)),
        }
    }
}

fn append_part(part: &str, levels: &mut Vec<f64>) -> Result<(), Error> {
    let values = Values::parse(part).map_err(|reason| {
        Error::bad_input(format!(
            "{part:?} is neither a finite capital, 0 or more, nor FROM:TO:COUNT: {reason}"
        ))
    })?;
    let (count, limit) = (values.count(), Capitals::MAX_LEVELS);
    if count > 1 && count > limit.saturating_sub(levels.len() as u64) {
        return Err(Error::bad_input(format!("too many levels of capital; the limit is {limit}")));
    }
    (0..count).try_for_each(|i| Given::Number(values.value(i)).append_to(levels))
}

impl From<f64> for Capitals {
    fn from(capital: f64) -> Self {
        Self(Given::Number(capital))
    }
}

impl From<&str> for Capitals {
    fn from(text: &str) -> Self {
        Self(Given::Text(text.to_owned()))
    }
}

impl From<String> for Capitals {
    fn from(text: String) -> Self {
        Self(Given::Text(text))
    }
}

impl<T: Into<Capitals>> FromIterator<T> for Capitals {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        Self(Given::List(items.into_iter().map(|item| item.into().0).collect()))
    }
}

/// The ceiling, unless it is so far out that showing it would crowd out the rule.
pub(crate) fn near_ceiling(process: &Process) -> Option<f64> {
    const MOST_FLOORS: f64 = 10.0;
    process.growth_law().ceiling().filter(|&ceiling| ceiling <= MOST_FLOORS * process.floor())
}

/// The `given` levels, or else some that show the strategy: the poverty line, the floor, each edge,
/// any ceiling, and a few above.
pub(crate) fn or_default(given: &[f64], process: &Process, strategy: &Strategy) -> Vec<f64> {
    if !given.is_empty() {
        return given.to_vec();
    }
    let line = process.scenario().household().poverty_line();
    let above = [1.5, 2.0, 3.0, 5.0]
        .map(|multiple| multiple * line * (process.floor() / line).floor().max(1.0));
    let edges = strategy.lifts().flat_map(|(from, until, to)| [from, until, to]);
    // Where some of the poor are not lifted to the floor, one household in each of their ranges shows
    // what that means.
    let floor = process.floor();
    let ranges = ranges(process, strategy).into_iter().filter(|range| range.from < floor);
    let poor = ranges.map(|range| 0.5 * (range.from + range.until.min(floor)));
    let poor = poor.filter(|&capital| strategy.target(capital) < floor);
    let landmarks = [line, floor].into_iter().chain(near_ceiling(process));
    let mut capitals: Vec<f64> =
        poor.chain(landmarks).chain(above).chain(edges).filter(|&capital| capital > 0.0).collect();
    capitals.sort_by(f64::total_cmp);
    capitals.dedup();
    capitals
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_and_ranges_mix() {
        let levels = |text| Capitals::from(text).levels();
        assert_eq!(levels("10, 20:100:5,7").unwrap(), [10.0, 20.0, 40.0, 60.0, 80.0, 100.0, 7.0]);
        assert_eq!(levels("0.4:0:5").unwrap(), [0.4, 0.3, 0.2, 0.1, 0.0]);
        assert_eq!(levels("0:1:1e5").unwrap().len(), 100_000);
        for bad in ["", "1:2", "1:2:1", "1:2:2.5", "-1:2:4", "nan", "1,0:1:1e5", "0:1:1e300"] {
            assert!(levels(bad).is_err(), "{bad}");
        }
    }
}
