//! When should a government top up a poor household's capital, by how much, and at what cost?
//!
//! Each command of the program is a function from a [`Scenario`] and a request to an [`Answer`],
//! which has typed fields, displays as the program's text, and serialises as its JSON.
//!
//! ```
//! use cashfloor::{Answer, Scenario, SolveRequest};
//!
//! let scenario = Scenario::builder().poverty_line(10.0).discount_rate(0.08).build()?;
//! let answer = cashfloor::solve(&scenario, &SolveRequest::default().at([10.0, 30.0]))?;
//! assert!(answer.passed() && answer.strategy.threshold() > 10.0);
//! println!("{answer}");
//! # Ok::<(), cashfloor::Error>(())
//! ```
//!
//! | Question | Function |
//! |---|---|
//! | When to transfer, how much, and at what cost? | [`solve`] |
//! | What does this strategy cost? What do other policies? | [`evaluate`], [`compare`] |
//! | Which insurance is best? | [`design`], [`design_by_wealth`] |
//! | How do the results move with the inputs? | [`sweep`] |
//! | Which loss law fits these records? | [`fit`] |
//! | How does capital grow in this panel, and does the model fit? | [`calibrate`] |
//! | What does a programme cost? | [`population`], [`report`] |
//! | What is each year's budget and reserve, and who is poor? | [`project`] |
//! | How does a real programme compare with the best possible? | [`appraise`] |
//! | Do independent methods agree? | [`closed_form`], [`simulate`], [`validate`] |
//!
//! The default feature `gsl` links the GNU Scientific Library, which is under GPL-3. Every function
//! works without it.

#[doc(inline)]
pub use cashfloor_core::*;

#[doc(hidden)]
pub mod program;

#[cfg(doctest)]
#[doc = include_str!("../../../docs/reference/rust.md")]
struct LibraryPage;
