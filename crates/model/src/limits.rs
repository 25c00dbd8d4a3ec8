//! How large a scenario may be. A later release may raise these.

use std::ops::RangeInclusive;

use crate::{Error, ErrorKind};

/// Bytes in a scenario file.
pub const SCENARIO_BYTES: usize = 64 << 20;
/// Values in all the discrete laws of a scenario, components and shared events included.
pub const ATOMS: usize = 1_000_000;
/// Income tiers.
pub const TIERS: usize = 64;
/// Points of a growth table.
pub const GROWTH_POINTS: usize = 64;
/// Bands of a strategy.
pub const BANDS: usize = 256;
/// Components of a mixture, those of nested mixtures included.
pub const COMPONENTS: usize = 256;
/// Mixtures within mixtures.
pub const MIXTURE_DEPTH: usize = 8;
/// Shared events.
pub const SHARED_EVENTS: usize = 256;
/// Continuous laws in a scenario, components and shared events included.
pub const DENSITIES: usize = 1024;
/// Programmes.
pub const PROGRAMMES: usize = 16;
/// Emergencies of one programme.
pub const EMERGENCIES: usize = 16;
/// Characters in the name of a shared event or a programme.
pub const NAME_LENGTH: usize = 200;
/// Characters in the name of a unit or a currency, which has to fit beside an axis.
pub const UNIT_LENGTH: usize = 40;

/// The numbers that a key may take, and the words for them.
pub(crate) struct Allowed(RangeInclusive<f64>, &'static str);

// The outer bounds keep every product and ratio that the solvers form far from overflow.
pub(crate) const MONEY: Allowed = Allowed(1e-30..=1e30, "a positive amount (1e-30 to 1e30)");
pub(crate) const GAIN: Allowed =
    Allowed(1e-30..=1e30, "a finite amount: 0, or 1e-30 to 1e30 in size");
/// Of the slopes of a growth table, which are yearly rates.
pub(crate) const STEEPEST: f64 = 1e6;
pub(crate) const AMOUNT: Allowed = Allowed(0.0..=1e30, "an amount of 0 or more (up to 1e30)");
pub(crate) const WORTH: Allowed = Allowed(0.0..=1e6, "0 or more (up to 1e6)");
pub(crate) const AVERSION: Allowed = Allowed(1.0..=10.0, "from 1 to 10");
pub(crate) const RATE: Allowed = Allowed(1e-9..=1e6, "a positive yearly rate (1e-9 to 1e6)");
pub(crate) const SHARE: Allowed = Allowed(0.0..=1.0, "a share from 0 to 1");
pub(crate) const PAYMENTS: Allowed = Allowed(0.01..=365.0, "from 0.01 to 365");
pub(crate) const SPREAD: Allowed = Allowed(0.0..=5.0, "a standard deviation from 0 to 5");
pub(crate) const CONSUMED: Allowed = Allowed(0.0..=1.0 - 1e-9, "a share from 0 to below 1");
pub(crate) const INVESTED: Allowed = Allowed(1e-9..=1.0, "a share above 0 (1e-9) and at most 1");
pub(crate) const LOADING: Allowed = Allowed(0.0..=1e6, "0 or more (up to 1e6)");
pub(crate) const WEIGHT: Allowed = Allowed(0.0..=1e300, "a finite weight, 0 or more");
pub(crate) const SHAPE: Allowed = Allowed(1e-3..=1e6, "a positive shape (0.001 to 1e6)");
/// Beyond this the continued fraction of the incomplete beta function is cut short.
pub(crate) const SMALLER_SHAPE: Allowed =
    Allowed(0.0..=3000.0, "at most 3000 when the other shape is above 3000");
pub(crate) const MBBEFD_B: Allowed = Allowed(1e-30..=1e30, "a positive number (1e-30 to 1e30)");
pub(crate) const MBBEFD_G: Allowed = Allowed(1.0..=1e15, "1 or more (up to 1e15)");

impl Allowed {
    pub(crate) fn check_or_zero(&self, key: &str, value: f64) -> Result<f64, Error> {
        if value == 0.0 { Ok(0.0) } else { self.check(key, value) }
    }

    pub(crate) fn check(&self, key: &str, value: f64) -> Result<f64, Error> {
        if self.0.contains(&value) {
            Ok(value + 0.0) // −0 becomes 0
        } else {
            Err(self.refusal(key, value))
        }
    }

    pub(crate) fn refusal(&self, key: &str, value: f64) -> Error {
        Error::invalid(key, format!("{value:?}"), self.1)
    }
}

pub(crate) fn at_most(
    key: &str,
    what: &'static str,
    count: usize,
    limit: usize,
) -> Result<(), Error> {
    if count > limit {
        return Err(Error::new(key, ErrorKind::TooLarge { what, limit }));
    }
    Ok(())
}

pub(crate) fn check_name(name: &str) -> Result<(), Error> {
    check_label("name", name, NAME_LENGTH)
}

/// Text that is shown to a reader, in the terminal or in XML, which forbids U+FFFE and U+FFFF.
pub(crate) fn check_label(key: &str, text: &str, longest: usize) -> Result<(), Error> {
    at_most(key, "characters", text.chars().count(), longest)?;
    let is_unprintable = |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}');
    if text.trim().is_empty() || text.contains(is_unprintable) {
        return Err(Error::invalid(key, format!("{text:?}"), "some text, on one line"));
    }
    Ok(())
}
