//! Plumbing for the other Spokeshave crates. It is no part of the API, and may change in
//! any release.

mod banded;
pub mod check;
mod guess;
pub mod quadrature;
pub mod roots;
mod sets;
pub mod text;

pub use banded::{Banded, BandedFactors};
pub use guess::guess_index;
pub use sets::Sets;
