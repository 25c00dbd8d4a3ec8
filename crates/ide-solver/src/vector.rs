//! Run-time dispatch to the processor's widest instructions.

/// Runs `work`, which must be `#[inline(always)]` to be compiled for each instruction set.
///
/// The bound matters: a closure that is not known to be `FnOnce` is called through a shim, which
/// is not inlined, and so gets none of those instructions.
#[inline(always)]
pub(crate) fn vectorised<T>(work: impl FnOnce() -> T) -> T {
    pulp::Arch::new().dispatch(work)
}
