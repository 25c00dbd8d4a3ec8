//! Quadrature of the jump integral.

mod kernel;
mod segment_tree;

pub(crate) use kernel::{Kernel, Window};
