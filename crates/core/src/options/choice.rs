//! The words for options that take one of a few values.

use cashfloor_analysis::Family;
use cashfloor_ide_solver::Method;
use cashfloor_montecarlo::Estimator;
use cashfloor_table::DecimalMark;

use crate::answer::Format;
use crate::survey::Negative;

/// A type whose values a user names by a word.
pub trait Choice: Copy + Send + Sync + 'static {
    /// Every value, with its word and any explanation.
    fn choices() -> Vec<(Self, &'static str, Option<&'static str>)>;

    /// The value called `word`.
    fn named(word: &str) -> Result<Self, String> {
        let choices = Self::choices();
        choices.iter().find(|choice| choice.1 == word).map(|choice| choice.0).ok_or_else(|| {
            let words: Vec<_> = choices.iter().map(|choice| choice.1).collect();
            format!("{word:?} is not allowed; it must be one of {}", words.join(", "))
        })
    }
}

macro_rules! choices {
    ($($type:ty => $choices:expr;)*) => {$(
        impl Choice for $type {
            fn choices() -> Vec<(Self, &'static str, Option<&'static str>)> {
                Vec::from_iter($choices)
            }
        }
    )*};
}

const FIRST_ORDER: &str = "The monotone first-order scheme alone; it gives two or three digits";

choices! {
    Method => [
        (Self::Collocation, "collocation", Some("Adaptive piecewise polynomials")),
        (Self::FiniteDifference, "finite-difference", Some(FIRST_ORDER)),
    ];
    Estimator => [
        (Self::Controlled, "controlled", Some("With control variates and roulette")),
        (Self::Plain, "plain", Some("From the sampled transfers alone")),
    ];
    DecimalMark => [
        (Self::Point, "point", Some("As in 1,234.5")),
        (Self::Comma, "comma", Some("As in 1.234,5")),
    ];
    Negative => [
        (Self::Refuse, "refuse", Some("Stop, and name the row")),
        (Self::Zero, "zero", Some("Count it as 0; debts are not paid off")),
        (Self::Skip, "skip", Some("Leave the household out")),
    ];
    Family => Self::PARAMETRIC.iter().chain(&[Self::Empirical]).map(|&it| (it, it.name(), None));
    Format => [(Self::Text, "text", None), (Self::Json, "json", None), (Self::Csv, "csv", None)];
}
