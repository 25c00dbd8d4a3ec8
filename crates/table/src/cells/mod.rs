//! What a cell means: a number under one decimal mark, or "not known".

mod date;
mod decimal;
mod digits;
mod missing;
mod notation;
mod number;

pub(crate) use self::decimal::Numbers;
pub(crate) use self::missing::{Absence, Codes, same_but_for_case};
pub use self::notation::{Cell, Notation};
pub use self::number::DecimalMark;
pub(crate) use self::number::Reading;
