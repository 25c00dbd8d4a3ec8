//! Questions about cashfloor's model that take many solves, or data.
//!
//! | Question | Start from |
//! |---|---|
//! | Do three methods agree? | [`validate`] |
//! | What do other policies cost? | [`Comparison`] |
//! | Which insurance is best? | [`design`] |
//! | How do the results move with the inputs? | [`Sweep`] |
//! | Which loss law fits these records? | [`LossRecords`] |
//! | What does a programme cost? | [`Programme`] |
//!
//! ```
//! use cashfloor_analysis::design;
//! use cashfloor_ide_solver::Options;
//! use cashfloor_model::{Cover, Scenario};
//!
//! let curve = design(&Scenario::default(), Cover::ExcessOfLoss, 4.5, 20.0, &Options::default())?;
//! assert!((curve.best().retention - 0.4774).abs() < 1e-4);
//! # Ok::<(), cashfloor_analysis::Error>(())
//! ```

mod appraise;
mod break_even;
mod calibrate;
mod compare;
mod design;
mod error;
mod fit;
mod funding;
mod population;
mod programme;
mod sweep;
mod validate;
mod values;
mod variation;

pub use compare::{Comparison, Costs};
pub use design::{Design, Offer, design};
pub use error::Error;
pub use fit::{Family, Fit, LossRecords};
pub use programme::{Budget, Payment, Programme};
pub use sweep::{Axis, Sweep, SweepRow};
pub use validate::{Check, Validation, validate};

/// What cashfloor's other crates need of this one. Not part of the stable interface.
#[doc(hidden)]
pub mod internal {
    pub mod appraise {
        pub use crate::appraise::{
            Appraisals, Burden, Cohort, Enrolment, Excess, GroupPart, LeastCost,
            ProgrammeAppraisal, ProgrammeYear, Settings, Tuned, appraise,
        };
    }

    pub mod calibrate {
        pub use crate::calibrate::{
            Backtest, Calibration, Finding, Gain, Move, Observation, Panel, calibrate,
        };
    }

    pub use crate::break_even::break_even_growth;
    pub use crate::design::{Payer, Tailored, design_for, design_uniform, tailor};
    pub use crate::fit::{
        Appraisal, BadPeriod, Bootstrap, Gap, Implication, Measures, RecordLayout, Verdict,
        with_all_losses,
    };
    pub use crate::funding::{Claims, Frontier, Funded};
    pub use crate::population::{Member, OwnKey, Population, Roll, Stratum};
    pub use crate::values::Values;
}
