//! How capital grows between losses.

mod household;
mod law;
mod net;
mod table;

pub use household::{Household, Tier};
pub use law::{Growth, GrowthPiece};
pub use net::Drag;
pub(crate) use net::net_growth;
pub use table::GrowthTable;
