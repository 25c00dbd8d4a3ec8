//! Random numbers that depend only on the seed, the path's number and the draw's number.
//!
//! Each path has its own SplitMix64 stream, whose state is a mere counter. So paths can run in any
//! lane of any thread, and two strategies can be run on the same losses.

/// Paths that advance together.
pub(crate) const LANES: usize = 64;

/// One number for each lane.
pub(crate) type Lanes<T = f64> = [T; LANES];

/// 2⁶⁴ over the golden ratio: the step of the counter.
const INCREMENT: u64 = 0x9e37_79b9_7f4a_7c15;

/// Advances a stream and returns its next word.
#[inline(always)]
pub(crate) fn word(stream: &mut u64) -> u64 {
    *stream = stream.wrapping_add(INCREMENT);
    let z = (*stream ^ (*stream >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    z ^ (z >> 31)
}

/// A uniform number strictly between 0 and 1.
#[inline(always)]
pub(crate) fn uniform(stream: &mut u64) -> f64 {
    f64::from_bits(1f64.to_bits() | word(stream) >> 12) - (1.0 - 0.5 * f64::EPSILON)
}

/// The `index`-th of the streams that descend from `parent`.
#[inline(always)]
pub(crate) fn child(mut parent: u64, index: u64) -> u64 {
    word(&mut word(&mut parent).wrapping_add(index.wrapping_mul(INCREMENT)))
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use super::*;

    #[test]
    fn a_stream_is_splitmix64() {
        let (mut stream, mut library) =
            (42, rand_xoshiro::SplitMix64::from_seed(42_u64.to_le_bytes()));
        assert!((0..100).all(|_| word(&mut stream) == library.next_u64()));
    }
}
