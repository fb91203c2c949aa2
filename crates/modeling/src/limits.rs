//! The most that is accepted. Past a limit, an operation is refused with an error that names it.

/// The sides of a [prism](crate::Primitives::prism).
pub const PRISM_SIDES: usize = 10_000;

/// The commands in the [path data](crate::Profile::from_svg) of a profile, counting repeats that omit the letter.
pub const PATH_COMMANDS: usize = 1_000_000;

/// The Bézier pieces along one smooth part of a [sweep](crate::Profile::sweep).
pub const SWEEP_PIECES: usize = 100_000;
