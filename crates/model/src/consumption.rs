//! What the government credits for consumption above basic needs.

use crate::Error;
use crate::limits::{AVERSION, WORTH};

/// The worth of consumption C: `weight`·n·u(C/n) a year, where n is basic needs and
/// u(t) = (t^(1−ε) − 1)/(1 − ε), or ln t when the aversion ε is 1.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Consumption {
    weight: f64,
    aversion: f64,
}

impl Consumption {
    /// The aversion must be from 1 to 10: below 1 the worth can be infinite.
    pub fn new(weight: f64, aversion: f64) -> Result<Self, Error> {
        Ok(Self {
            weight: WORTH.check("weight", weight)?,
            aversion: AVERSION.check("aversion", aversion)?,
        })
    }

    /// w: the public money that one unit of consumption at the floor is worth.
    pub fn weight(&self) -> f64 {
        self.weight
    }

    /// ε: how fast that worth falls as consumption rises.
    pub fn aversion(&self) -> f64 {
        self.aversion
    }
}
