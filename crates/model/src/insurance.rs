//! Microinsurance contracts.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use crate::Error;
use crate::error::not_one_of;
use crate::limits::{LOADING, MONEY, SHARE};

/// What the household keeps of a loss of the share u.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Cover {
    /// All of it.
    None,
    /// retention × u.
    Proportional,
    /// min(u, retention).
    ExcessOfLoss,
    /// u if it is at most the retention, and otherwise nothing.
    TotalLoss,
    /// In a [shared event](crate::SharedEvent), u less a payout of (index − retention)⁺, which does
    /// not depend on u; any excess is consumed. Otherwise all of it.
    Index,
}

/// [`Cover`] for the other crates to match on. It is exhaustive, so a new cover stops them compiling
/// until each has said what to do with it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum CoverKind {
    None,
    Proportional,
    ExcessOfLoss,
    TotalLoss,
    Index,
}

impl Cover {
    /// The covers that pay on the household's own loss, and so suit any scenario.
    pub const INSURED: &'static [Self] = &[Self::Proportional, Self::ExcessOfLoss, Self::TotalLoss];

    /// The name in a scenario file.
    pub fn name(self) -> &'static str {
        match self {
            Self::None => "none",
            Self::Proportional => "proportional",
            Self::ExcessOfLoss => "excess-of-loss",
            Self::TotalLoss => "total-loss",
            Self::Index => "index",
        }
    }

    /// The same cover, for an exhaustive match.
    #[doc(hidden)]
    #[inline]
    pub fn kind(self) -> CoverKind {
        match self {
            Self::None => CoverKind::None,
            Self::Proportional => CoverKind::Proportional,
            Self::ExcessOfLoss => CoverKind::ExcessOfLoss,
            Self::TotalLoss => CoverKind::TotalLoss,
            Self::Index => CoverKind::Index,
        }
    }
}

impl fmt::Display for Cover {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Cover {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let all = || Self::INSURED.iter().copied().chain([Self::Index, Self::None]);
        all()
            .find(|cover| cover.name() == name)
            .ok_or_else(|| not_one_of("cover", name, &all().map(Self::name).collect::<Vec<_>>()))
    }
}

impl Serialize for Cover {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}

impl<'de> Deserialize<'de> for Cover {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(de::Error::custom)
    }
}

/// A contract: a cover, how much of it, its price, and the part of that which the state pays.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Insurance {
    cover: Cover,
    retention: f64,
    loading: f64,
    subsidy: f64,
    subsidy_up_to: Option<f64>,
}

impl Insurance {
    /// No insurance.
    pub const NONE: Self = Self {
        cover: Cover::None,
        retention: 1.0,
        loading: 0.0,
        subsidy: 0.0,
        subsidy_up_to: None,
    };

    /// A contract whose premium is 1 + `loading` times its expected claims. A `retention` of 1 is
    /// no cover, and 0 is the most: full cover, unless it is on an index.
    pub fn new(cover: Cover, retention: f64, loading: f64) -> Result<Self, Error> {
        Ok(Self {
            cover,
            retention: SHARE.check("retention", retention)?,
            loading: LOADING.check("loading", loading)?,
            ..Self::NONE
        })
    }

    /// The same contract, if the state pays this `share` of the premium on a household's capital
    /// `up_to` some level.
    pub fn with_subsidy(self, share: f64, up_to: f64) -> Result<Self, Error> {
        Ok(Self {
            subsidy: SHARE.check("subsidy", share)?,
            subsidy_up_to: Some(MONEY.check("subsidy_up_to", up_to)?),
            ..self
        })
    }

    /// Another contract with this one's subsidy.
    #[doc(hidden)]
    pub fn replaced(&self, cover: Cover, retention: f64, loading: f64) -> Result<Self, Error> {
        let Self { subsidy, subsidy_up_to, .. } = *self;
        Ok(Self { subsidy, subsidy_up_to, ..Self::new(cover, retention, loading)? })
    }

    /// σ: the state's share of the premium.
    pub fn subsidy(&self) -> f64 {
        self.subsidy
    }

    /// The most capital of one household on which the state pays that share, if it is stated.
    pub fn subsidy_up_to(&self) -> Option<f64> {
        self.subsidy_up_to
    }

    /// The kind of cover.
    pub fn cover(&self) -> Cover {
        self.cover
    }

    /// η, l or L, according to the cover.
    pub fn retention(&self) -> f64 {
        self.retention
    }

    /// γ: the insurer's mark-up on expected claims.
    pub fn loading(&self) -> f64 {
        self.loading
    }

    /// The loading at which to price other contracts: this one's, or the paper's 0.5 if none is stated.
    #[doc(hidden)]
    pub fn market_loading(&self) -> f64 {
        let contract = Self { subsidy: 0.0, subsidy_up_to: None, ..*self };
        if contract == Self::NONE { 0.5 } else { self.loading }
    }

    /// The cover in effect: none, if the retention is 1.
    #[doc(hidden)]
    pub fn effective_cover(&self) -> Cover {
        if self.retention == 1.0 { Cover::None } else { self.cover }
    }

    /// −ln W, where W is the share left after the claim on a loss that left the share `z`.
    /// An index payout is no claim on the loss: `z` must include it.
    #[doc(hidden)]
    pub fn log_loss(&self, z: f64) -> f64 {
        let loss = 1.0 - z;
        match self.effective_cover() {
            Cover::Proportional => -(-self.retention * loss).ln_1p(),
            Cover::ExcessOfLoss if loss >= self.retention => -(-self.retention).ln_1p(),
            // A loss of exactly the retention is kept, though in binary 1 − 0.7 exceeds 0.3.
            Cover::TotalLoss if loss > self.retention + f64::EPSILON => 0.0,
            Cover::None | Cover::ExcessOfLoss | Cover::TotalLoss | Cover::Index => 0.0 - z.ln(),
        }
    }
}
