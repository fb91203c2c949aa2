use spokeshave_brep::BrepError;
use spokeshave_curves::CurveError;
use spokeshave_math::internal::text::place;
use spokeshave_math::{Cancelled, Point3};
use spokeshave_modeling::ModelingError;

use crate::FaceOrigin;

/// Why a boolean gave no result. It never gives one that it could not validate.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum BooleanError {
    /// The monitor asked to stop.
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
    /// An operand encloses nothing.
    #[error(
        "operand {operand} is an open sheet, and a boolean needs closed solids; close its gaps, or sew it to the rest"
    )]
    #[non_exhaustive]
    OpenOperand {
        /// Its place among the operands, from 0.
        operand: usize,
    },
    /// Two faces meet in a way that could not be worked out.
    #[error(
        "{} and {} meet near {} in a way that could not be resolved: {reason}; \
         make them coincide exactly there, or move them clearly apart",
        faces[0], faces[1], place(near)
    )]
    #[non_exhaustive]
    Unresolved {
        /// The two faces.
        faces: [FaceOrigin; 2],
        /// A point near the trouble.
        near: Point3,
        /// What went wrong there.
        reason: String,
    },
    /// The half-space beside a plane could not be made.
    #[error(transparent)]
    Modeling(#[from] ModelingError),
    /// A solid could not be made.
    #[error(transparent)]
    Brep(#[from] BrepError),
    /// A curve could not be made.
    #[error(transparent)]
    Curve(#[from] CurveError),
}
