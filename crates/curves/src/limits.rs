//! The most that is accepted. Past a limit, an operation is refused with an error that names it.

/// The degree of a curve or a patch.
pub const DEGREE: usize = 31;

/// The turns of a [`Helix`](crate::Helix).
pub const HELIX_TURNS: usize = 10_000;
