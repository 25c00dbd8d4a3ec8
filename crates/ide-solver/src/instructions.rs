//! Which vector instructions the solver runs on.

use std::sync::atomic::{AtomicBool, Ordering};

use pulp::{Arch, WithSimd};

static AVOIDS_AVX512: AtomicBool = AtomicBool::new(false);

/// Has every solve run as on a processor without AVX-512, or no longer. It is for benchmarks.
pub fn avoid_avx512(avoid: bool) {
    AVOIDS_AVX512.store(avoid, Ordering::Relaxed);
}

/// Does the `work` on the widest instructions that there are.
#[inline(always)]
pub(crate) fn dispatch<W: WithSimd>(work: W) -> W::Output {
    let arch = match Arch::new() {
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        Arch::V4(simd) if AVOIDS_AVX512.load(Ordering::Relaxed) => Arch::V3(*simd),
        widest => widest,
    };
    arch.dispatch(work)
}
