//! The linear algebra that both discretisations have in common.

mod affine;
pub(crate) mod superposition;

pub(crate) use affine::{Affine, FORGOTTEN};
