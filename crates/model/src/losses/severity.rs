//! What one loss takes after insurance, when it may come from any of several sources.

use crate::losses::density::Density;
use crate::losses::density::Side::{self, Above, Below};
use crate::losses::law::merge_atoms;
use crate::{Cover, Insurance, Law};

/// The household's own losses, or one shared event.
#[derive(Debug, Clone, Copy)]
pub struct Source<'a> {
    /// Losses a year.
    pub rate: f64,
    /// The law of Z.
    pub law: &'a Law,
    /// q: what an index contract pays for a unit of capital, whatever was lost.
    pub payout: f64,
}

/// A continuous part of a [`Severity`].
#[derive(Debug, Clone, Copy)]
pub struct Continuous {
    /// The law of Z.
    pub density: Density,
    /// The probability that a loss comes from this part.
    pub probability: f64,
    /// As in [`Source`].
    pub payout: f64,
}

/// The mixture of some sources' laws, under one contract.
#[derive(Debug, Clone)]
pub struct Severity {
    /// `(−ln W, probability)`, with the cover already applied, in no order.
    pub atoms: Vec<(f64, f64)>,
    /// The continuous parts, to which the cover has yet to be applied.
    pub continuous: Vec<Continuous>,
    /// The contract.
    pub insurance: Insurance,
}

impl Severity {
    /// Mixes `sources` in proportion to their rates. A single one may have the rate 0.
    pub fn new(sources: &[Source<'_>], insurance: Insurance) -> Self {
        let total: f64 = sources.iter().map(|source| source.rate).sum();
        let (mut atoms, mut continuous) = (Vec::new(), Vec::new());
        for &Source { rate, law, payout } in sources {
            let share = if sources.len() == 1 { 1.0 } else { rate / total };
            if share == 0.0 {
                continue;
            }
            let jump = |z| insurance.log_loss(with_payout(z, payout));
            atoms.extend(law.atoms().iter().map(|&(z, p)| (jump(z), share * p)));
            continuous.extend(law.densities().iter().map(|&(density, p)| Continuous {
                density,
                probability: share * p,
                payout,
            }));
        }
        Self { atoms, continuous, insurance }
    }

    pub(crate) fn uninsured(law: &Law) -> Self {
        Self::new(&[Source { rate: 1.0, law, payout: 0.0 }], Insurance::NONE)
    }

    /// The largest jump that a continuous part can cause.
    pub(crate) fn largest(&self) -> f64 {
        match self.insurance.effective_cover() {
            Cover::None => f64::INFINITY,
            Cover::Index => self.continuous.iter().map(Continuous::largest).fold(0.0, f64::max),
            // No loss that the household keeps is larger than the retention.
            Cover::Proportional | Cover::ExcessOfLoss | Cover::TotalLoss => {
                -(-self.insurance.retention()).ln_1p()
            }
        }
    }

    /// Where the cover cuts continuous parts off, rising, each with its share of those parts.
    pub(crate) fn cuts(&self) -> Vec<(f64, f64)> {
        let mut cuts = match self.insurance.effective_cover() {
            Cover::None => Vec::new(),
            Cover::Index => {
                let total: f64 = self.continuous.iter().map(|part| part.probability).sum();
                let cut = |part: &Continuous| (part.largest(), part.probability / total);
                self.continuous.iter().map(cut).collect()
            }
            Cover::Proportional | Cover::ExcessOfLoss | Cover::TotalLoss => {
                vec![(self.largest(), 1.0)]
            }
        };
        cuts.retain(|cut| cut.0 > 0.0 && cut.0.is_finite());
        merge_atoms(&mut cuts);
        cuts
    }

    /// Every atom of −ln W, in no order: the laws' own, and any that the cover makes.
    pub(crate) fn all_atoms(&self) -> Vec<(f64, f64)> {
        let capped = match self.insurance.effective_cover() {
            Cover::ExcessOfLoss => Some((self.largest(), self.chance(Below, -self.largest()))),
            Cover::None | Cover::Proportional | Cover::TotalLoss | Cover::Index => None,
        };
        self.atoms.iter().rev().copied().chain(capped).collect()
    }

    /// The continuous part of P(−ln W > t), for t up to [`Self::largest`].
    pub(crate) fn continuous_tail(&self) -> impl Fn(f64) -> f64 {
        let (cover, retention) = (self.insurance.effective_cover(), self.insurance.retention());
        let [beyond, within] = [Below, Above].map(|side| self.chance(side, -self.largest()));
        move |t| match cover {
            Cover::None => self.chance(Below, -t),
            Cover::Index => self.continuous.iter().map(|part| part.tail(t)).sum(),
            Cover::Proportional => self.chance(Below, ln_z_before_sharing(t, retention)),
            Cover::ExcessOfLoss | Cover::TotalLoss if within < beyond => {
                within - self.chance(Above, -t)
            }
            Cover::ExcessOfLoss | Cover::TotalLoss => self.chance(Below, -t) - beyond,
        }
    }

    /// The continuous part of P(Z ≤ z), or of P(Z > z).
    fn chance(&self, side: Side, ln_z: f64) -> f64 {
        let part = |part: &Continuous| part.probability * part.density.chance(side, ln_z);
        self.continuous.iter().map(part).fold(0.0, |sum, part| sum + part)
    }
}

impl Continuous {
    /// The payout is left even if all else is lost.
    fn largest(&self) -> f64 {
        0.0 - self.payout.ln()
    }

    /// Its part of P(Z + q < e^(−t)).
    fn tail(&self, t: f64) -> f64 {
        let (room, loss) = (self.largest() - t, self.payout - (-t).exp_m1());
        // z = e^(−t) − q, in whichever form does not cancel.
        let ln_z = match room {
            ..=0.0 => return 0.0,
            f64::INFINITY => -t,
            _ if loss < 0.5 => (-loss).ln_1p(),
            _ => (-(-room).exp_m1()).ln() - t,
        };
        self.probability * self.density.chance(Below, ln_z)
    }
}

/// min(1, z + q). A payout that makes a loss good does so exactly, whatever binary makes of the sum.
fn with_payout(z: f64, payout: f64) -> f64 {
    if payout > 0.0 && z + payout >= 1.0 - 2.0 * f64::EPSILON { 1.0 } else { z + payout }
}

/// ln Z, given that W = 1 − η(1 − Z) is e^(−t).
fn ln_z_before_sharing(t: f64, retention: f64) -> f64 {
    let loss = -(-t).exp_m1() / retention;
    if loss < 0.5 || retention < 0.5 {
        (-loss.min(1.0)).ln_1p()
    } else {
        (((-t).exp() - (1.0 - retention)) / retention).max(0.0).ln()
    }
}
