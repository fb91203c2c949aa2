use serde::{Deserialize, Serialize};

use crate::internal::check;
use crate::tolerance::{ANGULAR, ROUNDING};
use crate::{Matrix3, Point3, Transform3, ValueError, Vector3};

/// An origin with three right-handed, orthonormal axes: where a shape stands and how it is turned.
///
/// ```
/// use spokeshave_math::{Frame, Point3};
///
/// let frame = Frame::new([1.0, 0.0, 0.0], [0.0, 0.0, 2.0], [0.0, 1.0, 0.0])?;
/// assert_eq!(frame.to_world(Point3::new(1.0, 1.0, 1.0)), Point3::new(0.0, 1.0, 1.0));
/// # Ok::<(), spokeshave_math::ValueError>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Stored", into = "Stored")]
pub struct Frame {
    origin: Point3,
    x: Vector3,
    y: Vector3,
    z: Vector3,
}

impl Frame {
    /// The frame of the coordinates themselves.
    pub const WORLD: Self = Self {
        origin: Point3::new(0.0, 0.0, 0.0),
        x: Vector3::new(1.0, 0.0, 0.0),
        y: Vector3::new(0.0, 1.0, 0.0),
        z: Vector3::new(0.0, 0.0, 1.0),
    };

    /// The frame whose z axis lies along `z` and whose x axis is as close to `x` as it can be.
    pub fn new(
        origin: impl Into<Point3>,
        z: impl Into<Vector3>,
        x: impl Into<Vector3>,
    ) -> Result<Self, ValueError> {
        let origin = check::point("the origin", origin.into())?;
        let z = check::direction("the z axis", z.into())?;
        let mut x = check::direction("the x axis", x.into())?;
        if x.dot(&z).abs() > ROUNDING {
            let parallel = ValueError::Parallel { name: "the x and z axes" };
            let y = z.cross(&x).try_normalize(ANGULAR).ok_or(parallel)?;
            x = y.cross(&z).normalize();
        }
        Ok(Self { origin, x, y: z.cross(&x), z })
    }

    /// A frame whose z axis lies along `z`. Its x axis is as close as it can be to the world axis
    /// that is furthest from `z`.
    pub fn from_z(origin: impl Into<Point3>, z: impl Into<Vector3>) -> Result<Self, ValueError> {
        let z = z.into();
        Self::new(origin, z, Vector3::ith(z.iamin(), 1.0))
    }

    /// The origin.
    #[inline]
    pub fn origin(&self) -> Point3 {
        self.origin
    }

    /// The unit x axis.
    #[inline]
    pub fn x(&self) -> Vector3 {
        self.x
    }

    /// The unit y axis.
    #[inline]
    pub fn y(&self) -> Vector3 {
        self.y
    }

    /// The unit z axis.
    #[inline]
    pub fn z(&self) -> Vector3 {
        self.z
    }

    /// The point that has the given coordinates in this frame.
    #[inline]
    pub fn to_world(&self, local: Point3) -> Point3 {
        self.origin + self.vector_to_world(local.coords)
    }

    /// The coordinates of a point in this frame.
    #[inline]
    pub fn to_local(&self, world: Point3) -> Point3 {
        self.vector_to_local(world - self.origin).into()
    }

    /// The vector that has the given coordinates in this frame.
    #[inline]
    pub fn vector_to_world(&self, local: Vector3) -> Vector3 {
        self.x * local.x + self.y * local.y + self.z * local.z
    }

    /// The coordinates of a vector in this frame.
    #[inline]
    pub fn vector_to_local(&self, world: Vector3) -> Vector3 {
        Vector3::new(world.dot(&self.x), world.dot(&self.y), world.dot(&self.z))
    }

    /// The rigid motion that takes the world frame to this one.
    pub fn placement(&self) -> Transform3 {
        Transform3::from_parts(Matrix3::from_columns(&[self.x, self.y, self.z]), self.origin.coords)
    }

    /// The frame at the image of the origin, along the images of the z and x axes. It stays
    /// right-handed, so under a mirror its y axis is opposite to the image of the old one.
    pub fn transformed(&self, transform: &Transform3) -> Result<Self, ValueError> {
        Self::new(transform.point(self.origin), transform.vector(self.z), transform.vector(self.x))
    }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Stored {
    origin: Point3,
    z: Vector3,
    x: Vector3,
}

impl From<Frame> for Stored {
    fn from(Frame { origin, z, x, .. }: Frame) -> Self {
        Self { origin, z, x }
    }
}

impl TryFrom<Stored> for Frame {
    type Error = ValueError;

    fn try_from(Stored { origin, z, x }: Stored) -> Result<Self, ValueError> {
        Self::new(origin, z, x)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_frame_is_saved_and_loaded_bit_for_bit() {
        let frame = Frame::new([1.0, 2.0, 3.0], [0.3, -0.7, 0.2], [1.0, 1.0, 1.0]).unwrap();
        let text = serde_json::to_string(&frame).unwrap();
        assert_eq!(serde_json::from_str::<Frame>(&text).unwrap(), frame);
    }

    #[test]
    fn parallel_axes_are_refused() {
        let error = Frame::new([0.0; 3], [1.0, 1.0, 0.0], [-2.0, -2.0, 0.0]).unwrap_err();
        assert!(matches!(error, ValueError::Parallel { .. }));
    }
}
