use std::f64::consts::{FRAC_PI_4, PI};

use spokeshave_math::internal::check;
use spokeshave_math::{Frame, Point3, ValueError, Vector3};

/// A standard direction from which to look. Up is +z, or ±y from above and below.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum View {
    /// From -y.
    Front,
    /// From +y.
    Back,
    /// From -x.
    Left,
    /// From +x.
    Right,
    /// From +z.
    Top,
    /// From -z.
    Bottom,
    /// From the front, right and top, with all axes foreshortened alike.
    #[default]
    Isometric,
    /// With x and z foreshortened alike, and y to half of that.
    Dimetric,
    /// From 30° right of the front and 25° above it, with each axis foreshortened differently.
    Trimetric,
}

/// How rays through the picture run.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub enum Projection {
    /// Parallel, and square to the picture.
    #[default]
    Orthographic,
    /// Parallel and slanted, so that what faces the camera keeps its shape.
    Oblique {
        /// The direction in which depth recedes, counter-clockwise from the right.
        angle: f64,
        /// The drawn length of a unit of depth.
        ratio: f64,
    },
    /// Through an eye.
    Perspective {
        /// The angle that the picture's height spans at the eye.
        field_of_view: f64,
    },
}

impl Projection {
    /// Depth at 45° and full length.
    pub const CAVALIER: Self = Self::Oblique { angle: FRAC_PI_4, ratio: 1.0 };
    /// Depth at 45° and half length.
    pub const CABINET: Self = Self::Oblique { angle: FRAC_PI_4, ratio: 0.5 };
}

/// A direction of view and a [`Projection`]. It frames what it is shown, unless it has a window.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Camera {
    /// Right, up, and towards the eye.
    pub(crate) axes: Frame,
    pub(crate) projection: Projection,
    /// The point in the middle of the picture, and the length that its height spans there.
    pub(crate) window: Option<(Point3, f64)>,
}

impl Camera {
    /// An orthographic camera that lies in the direction `from` of the model.
    pub fn new(from: impl Into<Vector3>, up: impl Into<Vector3>) -> Result<Self, ValueError> {
        let from = check::direction("the direction of view", from.into())?;
        let right = check::direction("the up direction", up.into())?.cross(&from);
        if right.norm() <= spokeshave_math::tolerance::ANGULAR {
            return Err(ValueError::Parallel {
                name: "the direction of view and the up direction",
            });
        }
        let axes = Frame::new(Point3::origin(), from, right)?;
        Ok(Self { axes, projection: Projection::Orthographic, window: None })
    }

    /// A perspective camera at `eye`, with `target` in the middle of the picture.
    pub fn look_at(
        eye: impl Into<Point3>,
        target: impl Into<Point3>,
        up: impl Into<Vector3>,
        field_of_view: f64,
    ) -> Result<Self, ValueError> {
        let target = target.into();
        let from = eye.into() - target;
        Self::new(from, up)?
            .with_projection(Projection::Perspective { field_of_view })?
            .with_window(target, 2.0 * from.norm() * (field_of_view / 2.0).tan())
    }

    /// Sets the projection.
    pub fn with_projection(self, projection: Projection) -> Result<Self, ValueError> {
        match projection {
            Projection::Orthographic => {}
            Projection::Oblique { angle, ratio } => {
                check::finite("the angle of an oblique view", angle)?;
                check::positive("the ratio of an oblique view", ratio)?;
            }
            Projection::Perspective { field_of_view } => {
                if check::positive("the field of view", field_of_view)? >= PI {
                    let (name, expected) = ("the field of view in degrees", "below 180");
                    let value = field_of_view.to_degrees();
                    return Err(ValueError::OutOfRange { name, value, expected });
                }
            }
        }
        Ok(Self { projection, ..self })
    }

    /// Puts `center` in the middle of the picture, whose height spans the length `height` there.
    pub fn with_window(self, center: impl Into<Point3>, height: f64) -> Result<Self, ValueError> {
        let center = check::point("the centre of the window", center.into())?;
        let height = check::positive("the height of the window", height)?;
        Ok(Self { window: Some((center, height)), ..self })
    }
}

impl From<View> for Camera {
    fn from(view: View) -> Self {
        let ((turn, front), rise) = (30_f64.to_radians().sin_cos(), 25_f64.to_radians().tan());
        let z = [0.0, 0.0, 1.0];
        let (from, up) = match view {
            View::Front => ([0.0, -1.0, 0.0], z),
            View::Back => ([0.0, 1.0, 0.0], z),
            View::Left => ([-1.0, 0.0, 0.0], z),
            View::Right => ([1.0, 0.0, 0.0], z),
            View::Top => (z, [0.0, 1.0, 0.0]),
            View::Bottom => ([0.0, 0.0, -1.0], [0.0, -1.0, 0.0]),
            View::Isometric => ([1.0, -1.0, 1.0], z),
            // An axis is foreshortened to √(1 - d²): √8/3 for x and z, and √2/3 for y.
            View::Dimetric => ([1.0, -7_f64.sqrt(), 1.0], z),
            View::Trimetric => ([turn, -front, rise], z),
        };
        Self::new(from, up).expect("no standard view looks along its up direction")
    }
}

impl Default for Camera {
    fn default() -> Self {
        View::default().into()
    }
}
