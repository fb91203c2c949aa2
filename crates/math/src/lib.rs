//! The vocabulary that every Spokeshave crate shares: points and vectors, [`Interval`]s,
//! [`Bounds`], [`Frame`]s, affine [`Transform`]s, the modelling [`tolerance`], and a [`Monitor`]
//! for long work.
//!
//! Lengths are millimetres and angles are radians throughout.

mod bounds;
mod error;
mod frame;
#[doc(hidden)]
pub mod internal;
mod interval;
mod monitor;
pub mod tolerance;
mod transform;

pub use bounds::{Bounds, Bounds2, Bounds3};
pub use error::ValueError;
pub use frame::Frame;
pub use interval::Interval;
pub use monitor::{Cancelled, Monitor, Progress};
pub use nalgebra;
pub use transform::{Transform, Transform2, Transform3};

/// A position in `D` dimensions.
pub type Point<const D: usize> = nalgebra::Point<f64, D>;
/// A position in the plane, or a pair of surface parameters (u, v).
pub type Point2 = Point<2>;
/// A position in space.
pub type Point3 = Point<3>;
/// A displacement in `D` dimensions.
pub type Vector<const D: usize> = nalgebra::SVector<f64, D>;
/// A displacement in the plane.
pub type Vector2 = Vector<2>;
/// A displacement in space.
pub type Vector3 = Vector<3>;
/// A square matrix.
pub type Matrix<const D: usize> = nalgebra::SMatrix<f64, D, D>;
/// A 3 by 3 matrix.
pub type Matrix3 = Matrix<3>;
