use spokeshave_brep::BrepError;
use spokeshave_curves::CurveError;
use spokeshave_math::ValueError;
use spokeshave_surfaces::SurfaceError;

use crate::ProfileError;

/// Why a solid cannot be made.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum ModelingError {
    /// A size that vanishes beside the others.
    #[error(
        "{name} is {value:?}, too small to tell from zero in a shape of this size (the least is {least:.1e})"
    )]
    TooThin {
        /// What the size stands for.
        name: &'static str,
        /// The size.
        value: f64,
        /// The least that would do.
        least: f64,
    },
    /// A profile on both sides of the axis that it is to be revolved about.
    #[error(
        "the profile crosses the axis: its x runs from {} to {}, and must stay on one side of 0",
        *least_x as f32, *most_x as f32
    )]
    AcrossAxis {
        /// The profile's least x.
        least_x: f64,
        /// The profile's greatest x.
        most_x: f64,
    },
    /// An angle of revolution that is not above zero and at most a full turn.
    #[error("a revolution must be more than 0 and at most 360 degrees, but is {}", radians.to_degrees() as f32)]
    Angle {
        /// The angle.
        radians: f64,
    },
    /// Nothing to join.
    #[error("there are no patches")]
    NoPatches,
    /// A bad size or angle.
    #[error(transparent)]
    Value(#[from] ValueError),
    /// A profile that cannot be made.
    #[error(transparent)]
    Profile(#[from] ProfileError),
    /// A curve that cannot be made.
    #[error(transparent)]
    Curve(#[from] CurveError),
    /// A surface that cannot be made.
    #[error(transparent)]
    Surface(#[from] SurfaceError),
    /// Faces that do not fit together.
    #[error(transparent)]
    Brep(#[from] BrepError),
}

/// Refuses a size whose two ends could be taken for one point.
pub(crate) fn check_thickness(
    name: &'static str,
    value: f64,
    tolerance: f64,
) -> Result<(), ModelingError> {
    // Each end may be off by the tolerance, and so may what is compared with it.
    let least = 4.0 * tolerance;
    if value >= least { Ok(()) } else { Err(ModelingError::TooThin { name, value, least }) }
}
