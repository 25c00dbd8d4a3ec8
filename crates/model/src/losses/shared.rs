//! Events that strike every household at the same moment.

use crate::limits::{self, RATE, SHARE};
use crate::losses::jumps::Jumps;
use crate::losses::severity::Severity;
use crate::{Cover, Error, Insurance, Law};

/// An event, such as a drought, that strikes every household at once. Each draws its own loss.
///
/// ```
/// use cashfloor_model::{Law, Scenario, SharedEvent};
///
/// let drought = SharedEvent::new("drought", 0.25, Law::beta(2.0, 2.0)?)?;
/// let process = Scenario::default().with_shared_events(vec![drought])?.process()?;
/// assert_eq!(process.loss_rate(), 1.25);
/// # Ok::<(), cashfloor_model::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct SharedEvent {
    name: String,
    rate: f64,
    remaining: Law,
    index: Option<f64>,
}

impl SharedEvent {
    /// An event that comes `rate` times a year, and leaves a share drawn from `remaining`.
    pub fn new(name: impl Into<String>, rate: f64, remaining: Law) -> Result<Self, Error> {
        let name = name.into();
        limits::check_name(&name)?;
        Ok(Self { name, rate: RATE.check_or_zero("rate", rate)?, remaining, index: None })
    }

    /// The same event, in which an index contract reads the share `index` as lost.
    pub fn with_index(self, index: f64) -> Result<Self, Error> {
        Ok(Self { index: Some(SHARE.check("index", index)?), ..self })
    }

    /// What the user calls it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Events a year.
    pub fn rate(&self) -> f64 {
        self.rate
    }

    /// The law of the share that it leaves a household, before insurance.
    pub fn remaining(&self) -> &Law {
        &self.remaining
    }

    /// The share that an index contract reads as lost: the mean loss, unless another was stated.
    pub fn index(&self) -> f64 {
        self.index.unwrap_or_else(|| Jumps::new(&Severity::uninsured(&self.remaining)).mean_loss())
    }

    /// q: what `insurance` pays for a unit of capital in this event, whatever the household lost.
    pub(crate) fn payout(&self, insurance: &Insurance) -> f64 {
        match insurance.effective_cover() {
            Cover::Index => (self.index() - insurance.retention()).max(0.0),
            Cover::None | Cover::Proportional | Cover::ExcessOfLoss | Cover::TotalLoss => 0.0,
        }
    }

    pub(crate) fn stated_index(&self) -> Option<f64> {
        self.index
    }
}
