//! Why a solve could not be done.

/// The numbers of nodes that may be asked for.
pub(crate) const NODES: std::ops::RangeInclusive<usize> = 16..=50_000;

/// Why a solve gave no result.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The tolerance is out of range.
    #[error("tolerance {0:e} is not allowed; it must be from 1e-11 to 1e-2")]
    Tolerance(f64),
    /// The number of nodes is out of range.
    #[error("{0} nodes are not allowed; the number must be from {min} to {max}", min = NODES.start(), max = NODES.end())]
    Nodes(usize),
    /// The strategy does not suit the process.
    #[error(transparent)]
    Strategy(#[from] cashfloor_model::Error),
    /// A projection is out of range.
    #[doc(hidden)]
    #[error("{reason}")]
    Projection {
        /// The option or scenario key at fault.
        option: &'static str,
        /// Why.
        reason: String,
    },
    /// The caller asked to stop.
    #[error("interrupted")]
    Interrupted,
    /// The discrete equations had no finite solution.
    #[error(
        "the discrete equations are singular near {ratio:e} times the capital at which growth starts"
    )]
    #[non_exhaustive]
    Singular {
        /// Where, as capital over that at which growth starts, or over the floor if all capital grows.
        ratio: f64,
    },
}
