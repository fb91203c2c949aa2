/// The index nearest to `place`, sooner than a cast gives it. For a place that is negative, huge or
/// not a number it is any index, so the caller must check what it finds there.
#[inline(always)]
pub fn guess_index(place: f64) -> usize {
    /// Adding this leaves the nearest integer in the low bits.
    const ROUNDER: f64 = (3_u64 << 51) as f64;
    (place + ROUNDER).to_bits() as u32 as usize
}
