//! How a request is declared, and the options that several commands share.

/// Declares a request. The groups after `with` add shared options; `monitor` comes last.
///
/// An option is its help, and then `name("PLACEHOLDER"): Type`. Its default is either `= value`, or
/// for a field that starts empty, `| "what holds then"`. `#[record(…)]` calls setters of its
/// [`OptionRecord`](super::record::OptionRecord).
macro_rules! request {
    ($(#[$doc:meta])* $name:ident with [at $($group:ident)*] { $($field:tt)* }) => {
        request! { $(#[$doc])* $name with [$($group)*] { $($field)*
            /// Capital levels to report, each a number or FROM:TO:COUNT.
            at("X,Y,…"): $crate::Capitals | "the poverty line, the strategy's edges and a few above",
        } }
    };
    ($(#[$doc:meta])* $name:ident with [tolerance $($group:ident)*] { $($field:tt)* }) => {
        request! { $(#[$doc])* $name with [solver $($group)*] { $($field)*
            /// Largest error in cost, relative to the cost at the floor: 1e-11 to 1e-2.
            tolerance("SHARE"): f64 = 1e-8,
        } }
    };
    ($(#[$doc:meta])* $name:ident with [solver $($group:ident)*] { $($field:tt)* }) => {
        request! { $(#[$doc])* $name with [$($group)*] { $($field)* } }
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
            /// Lift capital below the trigger to this level.
            threshold("Y"): Option<f64> | "the trigger, or else the floor",
            /// Wait until capital is below this level.
            trigger("X"): Option<f64> | "the threshold",
            /// Pay nothing below this capital, except within bands; needs poverty.price.
            cutoff("X"): Option<f64> | "0",
            /// Also lift capital from FROM up to TO, or only that below UNTIL.
            band("FROM[:UNTIL]:TO"): Vec<cashfloor_model::Band>,
        } }
        impl $name {
            /// The strategy that is given, if any is.
            fn strategy(
                &self,
                process: &cashfloor_model::Process,
            ) -> Result<Option<cashfloor_model::Strategy>, cashfloor_model::Error> {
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
        request! { $(#[$doc])* $name with [strategy seed $($group)*] { $($field)*
            /// Find the best threshold by simulation alone, with a 99% interval.
            optimize: bool,
            /// Paths from each capital; with `precision`, the least number.
            paths("N"): Option<u64> | "200000",
            /// Run until each standard error is at most this share of the cost at the floor.
            precision("SHARE"): Option<f64>,
            /// How paths are turned into an estimate.
            estimator("NAME"): Option<cashfloor_montecarlo::Estimator> | "controlled",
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
    ($(#[$doc:meta])* $name:ident with [contracts $($group:ident)*] { $($field:tt)* }) => {
        request! { $(#[$doc])* $name with [loading $($group)*] { $($field)*
            /// The covers to try: proportional, excess-of-loss, total-loss or index.
            cover("KIND"): Vec<cashfloor_model::Cover> | "all, index only if the scenario has shared events",
        } }
    };
    ($(#[$doc:meta])* $name:ident with [loading $($group:ident)*] { $($field:tt)* }) => {
        request! { $(#[$doc])* $name with [$($group)*] { $($field)*
            /// The insurer's mark-up on expected claims.
            loading("G"): Option<f64> | "the scenario's, or 0.5",
        } }
    };
    ($(#[$doc:meta])* $name:ident with [budget $($group:ident)*] { $($field:tt)* }) => {
        request! { $(#[$doc])* $name with [$($group)*] { $($field)*
            /// Use the highest poverty.price whose expected discounted cost is at most this.
            budget("B"): Option<f64>,
        } }
    };
    // A survey whose households may each have their own scenario.
    ($(#[$doc:meta])* $name:ident with [own_scenarios $($group:ident)*] { $($field:tt)* }) => {
        request! { $(#[$doc])* $name with [survey $($group)*] { $($field)*
            /// Give each household its own value of a numeric scenario key, from this column.
            #[record(needs("households"))]
            set_from("KEY=COLUMN"): Vec<$crate::SetFrom>,
        } }
        impl $name {
            /// The survey, if one is given, with the keys that it sets.
            fn own_survey(&self) -> Result<Option<$crate::survey::Survey<'_>>, $crate::error::Error> {
                if self.households.is_none() && !self.set_from.is_empty() {
                    return Err($crate::survey::none_given());
                }
                Ok(self.survey()?.map(|it| $crate::survey::Survey { set_from: &self.set_from, ..it }))
            }
        }
    };
    // The request declares `households` itself, since it says what the survey is for.
    ($(#[$doc:meta])* $name:ident with [survey $($group:ident)*] { $($field:tt)* }) => {
        request! { $(#[$doc])* $name with [columns $($group)*] { $($field)*
            /// Also give the totals for each value of this column.
            #[record(needs("households"))]
            by("COLUMN"): Option<String>,
        } }
        impl $name {
            /// The survey, if one is given.
            fn survey(&self) -> Result<Option<$crate::survey::Survey<'_>>, $crate::error::Error> {
                let columns =
                    [&self.capital_column, &self.weight_column, &self.size_column, &self.by];
                let is_described = columns.iter().any(|name| name.is_some())
                    || self.negative.is_some()
                    || !(self.id_column.0.is_empty() && self.r#where.is_empty());
                if self.households.is_none() && is_described {
                    return Err($crate::survey::none_given());
                }
                Ok(self.households.as_ref().map(|input| $crate::survey::Survey {
                    by: self.by.as_deref(),
                    ..self.survey_in(input)
                }))
            }
        }
    };
    // The request declares `panel` itself, and also takes `columns` or `survey`.
    ($(#[$doc:meta])* $name:ident with [panel $($group:ident)*] { $($field:tt)* }) => {
        request! { $(#[$doc])* $name with [$($group)*] { $($field)*
            /// The panel's column of time: years, or dates such as 2020-01-31.
            time_column("NAME"): Option<String> | "\"time\"",
        } }
        impl $name {
            /// The panel, if one is given.
            fn panel_survey(
                &self,
            ) -> Result<Option<$crate::survey::Survey<'_>>, $crate::error::Error> {
                if self.panel.is_none() && self.time_column.is_some() {
                    let fact = "a column is named, but there is no panel";
                    return Err($crate::error::Error::bad_input(fact).advise("; give {panel}"));
                }
                Ok(self.panel.as_ref().map(|input| $crate::survey::Survey {
                    time_column: self.time_column.as_deref().or(Some("time")),
                    ..self.survey_in(input)
                }))
            }
        }
    };
    // How any table of households is read, whether a survey or a panel.
    ($(#[$doc:meta])* $name:ident with [columns $($group:ident)*] { $($field:tt)* }) => {
        request! { $(#[$doc])* $name with [table $($group)*] { $($field)*
            /// The households' column of capital.
            capital_column("NAME"): Option<String> | "\"capital\", or the only column",
            /// The number of households that each row stands for.
            weight_column("NAME"): Option<String> | "1",
            /// The household's size. The scenario then describes one person: capital is divided by
            /// the size, and the weight is multiplied by it.
            size_column("NAME"): Option<String>,
            /// What to do with negative capital.
            negative("ACTION"): Option<$crate::Negative> | "refuse",
            /// The column that tells households apart, by numbers or by text. In a survey, rows with
            /// one id count once, and must agree.
            id_column("NAME"): $crate::Columns | "none in a survey, and \"household\" in a panel",
        } }
        impl $name {
            fn survey_in<'a>(&'a self, input: &'a $crate::TableInput) -> $crate::survey::Survey<'a> {
                $crate::survey::Survey {
                    input,
                    capital_column: self.capital_column.as_deref(),
                    weight_column: self.weight_column.as_deref(),
                    size_column: self.size_column.as_deref(),
                    by: None,
                    set_from: &[],
                    is_projected: false,
                    id_columns: &self.id_column.0,
                    may_lack_ids: false,
                    ignores_conditions: false,
                    time_column: None,
                    negative: self.negative.unwrap_or_default(),
                    is_scaled: !self.scale.is_empty(),
                    options: self.reader(),
                }
            }
        }
    };
    ($(#[$doc:meta])* $name:ident with [table $($group:ident)*] { $($field:tt)* }) => {
        request! { $(#[$doc])* $name with [$($group)*] { $($field)*
            /// The table's decimal mark, where its cells do not show it.
            decimal("MARK"): Option<cashfloor_table::DecimalMark>,
            /// The sheet of a workbook.
            sheet("NAME"): Option<String> | "the one that has the columns",
            /// The encoding of text, such as windows-1251, where the file does not state it.
            encoding("NAME"): Option<String> | "UTF-8, or else a guess",
            /// Use only the rows with this value, code or label. Values for one column are
            /// alternatives.
            r#where("COLUMN=VALUE"): Vec<$crate::Condition>,
            /// Codes that mean "not known", as in -99,9998, or for one column as in size=98,99; a row
            /// with one is skipped.
            #[record(kind($crate::options::record::Kind::Codes))]
            missing("CODES"): Vec<String>,
            /// Multiply a column, as in share=0.01 for percentages.
            scale("COLUMN=FACTOR"): Vec<$crate::Scale>,
            /// Read a dash as 0, and not as "not known".
            dash_as_zero: bool,
            /// Rows to leave out, such as totals, by the numbers that messages give them.
            skip_rows("ROWS"): Vec<u64>,
            /// Rows that are records, although they look like totals or the like.
            keep_rows("ROWS"): Vec<u64>,
        } }
        impl $name {
            fn reader(&self) -> cashfloor_table::Options {
                use cashfloor_table::Options;
                let mark = self.decimal.into_iter();
                let options = mark.fold(Options::default(), Options::with_decimal_mark);
                let options = options
                    .with_dash_as_zero(self.dash_as_zero)
                    .with_skipped_rows(self.skip_rows.iter().copied())
                    .with_kept_rows(self.keep_rows.iter().copied());
                let missing = self.missing.iter().map(String::as_str);
                let options = missing.fold(options, $crate::options::rows::with_missing);
                let options = self.r#where.iter().fold(options, |options, condition| {
                    options.with_condition(&condition.column, &condition.value)
                });
                let options = self.scale.iter().fold(options, |options, scale| {
                    options.with_scale(&scale.column, scale.factor)
                });
                let options = self.encoding.as_deref().into_iter().fold(options, Options::with_encoding);
                self.sheet.as_deref().into_iter().fold(options, Options::with_sheet)
            }
        }
    };
    ($(#[$doc:meta])* $name:ident with [seed $($group:ident)*] { $($field:tt)* }) => {
        request! { $(#[$doc])* $name with [$($group)*] { $($field)*
            /// Seed of any random numbers.
            #[record(kind($crate::options::record::Kind::Integer))]
            seed("N"): u64 = 1,
        } }
    };
    ($(#[$doc:meta])* $name:ident with [$($monitor:ident)?] { $(
        $(#[doc = $help:literal])+ $(#[record($($setter:ident($($argument:expr)?)),+)])?
        $field:ident $(($placeholder:literal))?: $type:ty $(| $unset:literal)? $(= $default:expr)?,
    )* }) => {
        $(#[$doc])*
        ///
        /// Start from `default()` and use the setters, or deserialise it from a map of their names.
        /// The command checks the values.
        #[derive(Debug, Clone)]
        pub struct $name {
            $($field: $type,)*
            $($monitor: $crate::Monitor,)?
        }

        impl Default for $name {
            fn default() -> Self {
                Self {
                    $($field: request!(@or_default $($default)?),)*
                    $($monitor: Default::default(),)?
                }
            }
        }

        impl $name {
            $(request! { @setter $field: $type,
                $($help,)+
                $(concat!("\n The default is `", stringify!($default), "`."),)?
                $(concat!("\n By default: ", $unset, "."),)?
            })*
            $(request! { @setter $monitor: $crate::Monitor,
                "Hears of progress, and may cancel the call.",
            })?
        }

        impl $crate::options::field::Request for $name {
            fn records(&self) -> Vec<$crate::options::record::OptionRecord> {
                vec![$($crate::options::record::OptionRecord::new(
                    stringify!($field),
                    concat!($($placeholder)?),
                    $crate::options::field::Field::kind(&self.$field),
                    concat!($($help, "\n"),+),
                )$(.default($default))?$(.default($unset))?$($(.$setter($($argument)?))+)?),*]
            }

            fn field(&mut self, name: &str) -> Option<&mut dyn $crate::options::field::Field> {
                $(if name == $crate::options::record::unraw(stringify!($field)) {
                    return Some(&mut self.$field);
                })*
                None
            }

            fn watch(&mut self, _monitor: &$crate::Monitor) {
                $(self.$monitor = _monitor.clone();)?
            }
        }

        impl<'de> serde::Deserialize<'de> for $name {
            fn deserialize<D: serde::Deserializer<'de>>(map: D) -> Result<Self, D::Error> {
                $crate::options::field::deserialize(map)
            }
        }
    };
    (@setter $field:ident: $type:ty, $($doc:expr,)+) => {
        $(#[doc = $doc])+
        #[must_use]
        pub fn $field(mut self, $field: impl $crate::Setting<$type>) -> Self {
            $crate::Setting::assign($field, &mut self.$field);
            self
        }
    };
    (@or_default) => { Default::default() };
    (@or_default $default:expr) => { $default };
}

pub(crate) use request;
