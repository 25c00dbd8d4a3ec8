//! The linear algebra that both discretisations have in common.

mod affine;
mod hessenberg;
pub(crate) mod superposition;

pub(crate) use affine::Affine;
pub(crate) use hessenberg::{Hessenberg, dot};
