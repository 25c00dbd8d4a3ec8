//! How poverty is measured.

use std::fmt;
use std::str::FromStr;

use crate::Error;
use crate::error::not_one_of;

/// What a year below the floor counts for. The *shortfall* is the share of the floor that a household
/// lacks. These are the measures of Foster, Greer and Thorbecke.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
#[non_exhaustive]
pub enum PovertyMeasure {
    /// 1, however small the shortfall is.
    #[default]
    Headcount,
    /// The shortfall.
    Gap,
    /// Its square, which weighs the poorest most.
    SquaredGap,
}

impl PovertyMeasure {
    const ALL: [Self; 3] = [Self::Headcount, Self::Gap, Self::SquaredGap];

    /// The name in a scenario file.
    pub fn name(self) -> &'static str {
        match self {
            Self::Headcount => "headcount",
            Self::Gap => "gap",
            Self::SquaredGap => "squared-gap",
        }
    }

    /// Its coefficients of 1, x and x², where the shortfall is a + b·x.
    pub(crate) fn of_line(self, [a, b]: [f64; 2]) -> [f64; 3] {
        match self {
            Self::Headcount => [1.0, 0.0, 0.0],
            Self::Gap => [a, b, 0.0],
            Self::SquaredGap => [a * a, 2.0 * a * b, b * b],
        }
    }
}

impl fmt::Display for PovertyMeasure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for PovertyMeasure {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let known = Self::ALL.into_iter().find(|measure| measure.name() == name);
        known.ok_or_else(|| not_one_of("measure", name, &Self::ALL.map(Self::name)))
    }
}
