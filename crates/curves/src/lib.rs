//! Curves in the plane and in space.

mod bernstein;
mod bezier;
mod circle;
mod curve;
mod ellipse;
mod error;
mod kind;
mod knots;
mod line;
mod nurbs;
mod parametric;
mod segment;

pub use bezier::Bezier;
pub use circle::Circle;
pub use curve::{Curve, Curve2, Curve3};
pub use ellipse::Ellipse;
pub use error::CurveError;
pub use knots::{Knots, MAX_DEGREE};
pub use line::Line;
pub use nurbs::Nurbs;
pub use parametric::{ClosestPoint, CurveDerivatives, DerivativeBounds, Parametric};
