//! How a request is declared: a field is one line, which gives its setter, default and name.

pub(crate) mod capitals;
pub(crate) mod choice;
pub(crate) mod table;

use std::path::{Path, PathBuf};

use crate::options::capitals::Capitals;
use crate::survey::input::TableInput;

/// What the setter of a field of type `T` takes: a `T`, or a plainer form of one. `None` leaves a
/// field that has a default as it is.
pub trait Setting<T> {
    #[doc(hidden)]
    fn assign(self, field: &mut T);
}

macro_rules! settings {
    ($([$($generics:tt)*] $from:ty => $field:ty, $convert:expr;)*) => {$(
        impl<$($generics)*> Setting<$field> for $from {
            fn assign(self, field: &mut $field) {
                *field = $convert(self);
            }
        }
    )*};
}

settings! {
    [T] T => T, std::convert::identity;
    [T] T => Option<T>, Some;
    [T, U: Into<T>, const N: usize] [U; N] => Vec<T>, |list: Self| list.map(U::into).into();
    [] &str => String, String::from;
    [] &str => Option<String>, |text| Some(String::from(text));
    [] f64 => Capitals, Capitals::from;
    [] &str => Capitals, Capitals::from;
    [] &[f64] => Capitals, |list: Self| list.iter().copied().collect();
    [T: Into<Capitals>] Vec<T> => Capitals, Capitals::from_iter;
    [T: Into<Capitals>, const N: usize] [T; N] => Capitals, Capitals::from_iter;
    [] &str => Option<TableInput>, |path| Some(PathBuf::from(path).into());
    [] &Path => Option<TableInput>, |path| Some(PathBuf::from(path).into());
    [] PathBuf => Option<TableInput>, |path| Some(TableInput::from(path));
}

impl<T> Setting<T> for Option<T> {
    fn assign(self, field: &mut T) {
        if let Some(value) = self {
            *field = value;
        }
    }
}

/// Declares a request. The groups after `with` add the fields that several commands share.
macro_rules! request {
    ($(#[$doc:meta])* $name:ident with [at $($group:ident)*] { $($field:tt)* }) => {
        request! { $(#[$doc])* $name with [$($group)*] { $($field)*
            /// The levels of capital to report; by default the poverty line, the strategy's edges
            /// and a few above.
            at: $crate::options::capitals::Capitals,
        } }
    };
    ($(#[$doc:meta])* $name:ident with [tolerance $($group:ident)*] { $($field:tt)* }) => {
        request! { $(#[$doc])* $name with [$($group)*] { $($field)*
            /// The largest error in cost, relative to the cost at the floor: 1e-11 to 1e-2, and by
            /// default 1e-8.
            tolerance: f64 = cashfloor_ide_solver::Options::default().tolerance(),
        } }
        impl $name {
            /// Options whose error estimate covers all of `capitals`.
            fn solver(
                &self,
                capitals: &[f64],
            ) -> Result<cashfloor_ide_solver::Options, $crate::error::Error> {
                use cashfloor_ide_solver::Options;
                let options = Options::default().with_tolerance(self.tolerance)?;
                Ok(capitals.iter().copied().fold(options, Options::covering))
            }
        }
    };
    ($(#[$doc:meta])* $name:ident with [strategy $($group:ident)*] { $($field:tt)* }) => {
        request! { $(#[$doc])* $name with [$($group)*] { $($field)*
            /// Lifts capital below the trigger to this level; by default the trigger, or the floor.
            threshold: Option<f64>,
            /// Waits until capital is below this level; by default the threshold.
            trigger: Option<f64>,
            /// Leaves capital below this level poor, which needs `poverty.price`; by default 0.
            cutoff: Option<f64>,
            /// Also lifts the capital within each of these bands to its target.
            band: Vec<cashfloor_model::Band>,
        } }
        impl $name {
            /// The strategy that is given, if any is.
            fn strategy(
                &self,
                process: &cashfloor_model::Process,
            ) -> Result<Option<cashfloor_model::Strategy>, $crate::error::Error> {
                let level = self.threshold.or(self.trigger);
                if level.is_none() && self.cutoff.is_none() && self.band.is_empty() {
                    return Ok(None);
                }
                let threshold = level.unwrap_or(process.floor());
                let strategy = cashfloor_model::Strategy::with_trigger(
                    self.cutoff.unwrap_or(0.0),
                    self.trigger.unwrap_or(threshold),
                    threshold,
                    self.band.clone(),
                )?;
                Ok(Some(process.admit(&strategy)?))
            }
        }
    };
    ($(#[$doc:meta])* $name:ident with [sampling $($group:ident)*] { $($field:tt)* }) => {
        request! { $(#[$doc])* $name with [strategy seed monitor $($group)*] { $($field)*
            /// Finds the best threshold by simulation alone, with a 99% interval.
            optimize: bool,
            /// Paths from each capital, by default 200,000; with a precision, the least number.
            paths: Option<u64>,
            /// Runs until each standard error is at most this share of the cost at the floor.
            precision: Option<f64>,
            /// How paths are turned into an estimate; by default with control variates.
            #[serde(deserialize_with = "crate::options::choice::deserialize")]
            estimator: Option<cashfloor_montecarlo::Estimator>,
        } }
        impl $name {
            fn sampling(
                &self,
                process: &cashfloor_model::Process,
            ) -> Result<$crate::commands::sampling::Sampling, $crate::error::Error> {
                let mut options = self.monitor.simulation(self.seed);
                options = options.with_estimator(self.estimator.unwrap_or_default());
                if let Some(paths) = self.paths {
                    options = options.with_paths(paths)?;
                }
                if let Some(precision) = self.precision {
                    options = options.with_precision(precision)?;
                }
                let given = self.strategy(process)?;
                $crate::commands::sampling::Sampling::new(process, options, given, self.optimize)
            }
        }
    };
    ($(#[$doc:meta])* $name:ident with [survey $($group:ident)*] { $($field:tt)* }) => {
        request! { $(#[$doc])* $name with [table $($group)*] { $($field)*
            /// The survey, with capital in the unit of the poverty line.
            households: Option<$crate::survey::input::TableInput>,
            /// Its column of capital; by default `capital`, or the only column.
            capital_column: Option<String>,
            /// Its column of the households that each row stands for; by default each is one.
            weight_column: Option<String>,
            /// Its column of household sizes. The scenario then describes one person: capital is
            /// divided by the size, and the weight is multiplied by it.
            size_column: Option<String>,
            /// Its column of labels, for each of which the totals are also given.
            by: Option<String>,
            /// What to do with negative capital; by default it is refused.
            #[serde(deserialize_with = "crate::options::choice::deserialize")]
            negative: Option<$crate::survey::Negative>,
            /// The most that the programme may be expected to cost, discounted. The scenario's
            /// `poverty.price` is then the highest that this affords.
            budget: Option<f64>,
        } }
        impl $name {
            /// The survey, if one is given.
            fn survey(&self) -> Result<Option<$crate::survey::Survey<'_>>, $crate::error::Error> {
                let columns =
                    [&self.capital_column, &self.weight_column, &self.size_column, &self.by];
                if self.households.is_none() && columns.iter().any(|name| name.is_some()) {
                    let fact = "a column is named, but there is no survey";
                    return Err($crate::error::Error::bad_input(fact).advise("; give {households}"));
                }
                Ok(self.households.as_ref().map(|input| $crate::survey::Survey {
                    input,
                    capital_column: self.capital_column.as_deref(),
                    weight_column: self.weight_column.as_deref(),
                    size_column: self.size_column.as_deref(),
                    by: self.by.as_deref(),
                    negative: self.negative.unwrap_or_default(),
                    is_scaled: !self.scale.is_empty(),
                    options: self.reader(),
                }))
            }
        }
    };
    ($(#[$doc:meta])* $name:ident with [table $($group:ident)*] { $($field:tt)* }) => {
        request! { $(#[$doc])* $name with [$($group)*] { $($field)*
            /// The table's decimal mark, where its cells do not show it.
            #[serde(deserialize_with = "crate::options::choice::deserialize")]
            decimal: Option<cashfloor_table::DecimalMark>,
            /// The sheet of a workbook; by default the one that has the columns.
            sheet: Option<String>,
            /// Codes that mean "not known", such as `-99`. A row with one is skipped.
            #[serde(deserialize_with = "crate::options::table::codes")]
            missing: Vec<String>,
            /// Factors for columns that hold percentages, thousands or the like.
            #[serde(deserialize_with = "crate::options::table::scales")]
            scale: Vec<$crate::options::table::Scale>,
            /// Reads a dash as 0, and not as "not known".
            dash_as_zero: bool,
            /// Rows to leave out, such as totals, by the numbers that messages give them.
            skip_rows: Vec<u64>,
            /// Rows that are records, although they look like totals or the like.
            keep_rows: Vec<u64>,
        } }
        impl $name {
            fn reader(&self) -> cashfloor_table::Options {
                use cashfloor_table::Options;
                let mark = self.decimal.into_iter();
                let options = mark.fold(Options::default(), Options::with_decimal_mark);
                let options = options
                    .with_missing(&self.missing)
                    .with_dash_as_zero(self.dash_as_zero)
                    .with_skipped_rows(self.skip_rows.iter().copied())
                    .with_kept_rows(self.keep_rows.iter().copied());
                let options = self.scale.iter().fold(options, |options, scale| {
                    options.with_scale(&scale.column, scale.factor)
                });
                self.sheet.as_deref().into_iter().fold(options, Options::with_sheet)
            }
        }
    };
    ($(#[$doc:meta])* $name:ident with [seed $($group:ident)*] { $($field:tt)* }) => {
        request! { $(#[$doc])* $name with [$($group)*] { $($field)*
            /// The seed of the random numbers; by default 1.
            seed: u64 = 1,
        } }
    };
    ($(#[$doc:meta])* $name:ident with [monitor $($group:ident)*] { $($field:tt)* }) => {
        request! { $(#[$doc])* $name with [$($group)*] { $($field)*
            /// Hears of progress, and may cancel the call.
            #[serde(skip)]
            monitor: $crate::monitor::Monitor,
        } }
    };
    ($(#[$doc:meta])* $name:ident with [] { $(
        $(#[doc = $about:literal])+ $(#[serde($($serde:tt)*)])?
        $field:ident: $type:ty $(= $default:expr)?,
    )* }) => {
        $(#[$doc])*
        ///
        /// Start from `default()` and use the setters, or deserialise it from a map of their names.
        /// The command checks the values.
        #[derive(Debug, Clone, serde::Deserialize)]
        #[serde(default, deny_unknown_fields)]
        pub struct $name {
            $($(#[serde($($serde)*)])? $field: $type,)*
        }

        impl Default for $name {
            fn default() -> Self {
                Self { $($field: request!(@or_default $($default)?),)* }
            }
        }

        impl $name {
            /// The fields, for tests that a front end has them all.
            #[doc(hidden)]
            pub const FIELDS: &'static [&'static str] = &[$(stringify!($field)),*];

            $(
                $(#[doc = $about])+
                #[must_use]
                pub fn $field(mut self, $field: impl $crate::options::Setting<$type>) -> Self {
                    $crate::options::Setting::assign($field, &mut self.$field);
                    self
                }
            )*
        }
    };
    (@or_default) => { Default::default() };
    (@or_default $default:expr) => { $default };
}

pub(crate) use request;
