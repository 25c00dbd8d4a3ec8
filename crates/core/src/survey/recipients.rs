//! Whom a programme is for: one household, or a survey.

use cashfloor_analysis::Error as AnalysisError;
use cashfloor_model::Scenario;

use crate::error::Error;
use crate::options::set_from::SetFrom;
use crate::survey::{Per, Survey};

#[derive(Clone, Copy)]
pub(crate) enum Recipients<'a> {
    /// One household, with this capital.
    Household(f64),
    Survey(&'a Survey<'a>),
}

pub(crate) fn own_capitals() -> Error {
    Error::bad_input("a survey has its own capitals")
        .advise("; {at} cannot be used with {households}")
}

impl<'a> Recipients<'a> {
    /// The survey, or else a household `at` one capital, or else one at the poverty line.
    pub(crate) fn new(
        scenario: &Scenario,
        at: &[f64],
        survey: Option<&'a Survey<'a>>,
    ) -> Result<Self, Error> {
        match (at, survey) {
            ([], Some(survey)) => Ok(Self::Survey(survey)),
            ([], None) => Ok(Self::Household(scenario.household().poverty_line())),
            (&[x], None) => Ok(Self::Household(AnalysisError::check_amount("capital", x)?)),
            (_, None) => Err(Error::bad_input("a projection starts from one capital or a survey")
                .advise("; give one level in {at}, or give {households}")),
            (_, Some(_)) => Err(own_capitals()),
        }
    }

    /// That of the one household.
    pub(crate) fn capital(self) -> Option<f64> {
        match self {
            Self::Household(capital) => Some(capital),
            Self::Survey(_) => None,
        }
    }

    /// The column that groups the survey.
    pub(crate) fn by(self) -> Option<&'a str> {
        match self {
            Self::Household(_) => None,
            Self::Survey(survey) => survey.by,
        }
    }

    /// The scenario keys that each household sets for itself.
    pub(crate) fn set_from(self) -> &'a [SetFrom] {
        match self {
            Self::Household(_) => &[],
            Self::Survey(survey) => survey.set_from,
        }
    }

    pub(crate) fn per(self) -> Per {
        match self {
            Self::Household(_) => Per::Household,
            Self::Survey(survey) => survey.per(),
        }
    }
}
