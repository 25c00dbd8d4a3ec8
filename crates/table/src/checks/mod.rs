//! Rows whose numbers can be read, but should be doubted: totals, moved cells and codes like 9999.

mod doubt;
mod shift;
mod totals;
mod undeclared;

pub use self::doubt::Doubt;
pub(crate) use self::doubt::SKIP_OR_KEEP;
pub(crate) use self::shift::Shifts;
pub(crate) use self::totals::Totals;
pub(crate) use self::undeclared::Undeclared;
