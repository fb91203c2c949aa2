use spokeshave_math::tolerance::ROUNDING;
use spokeshave_math::{Frame, Point3, ValueError, Vector3};

/// The plane Ax + By + Cz + D = 0 of a polygon. (A, B, C) is its unit normal by the right-hand
/// rule, so the left side is negative inside and positive outside.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct PolygonPlane {
    center: Point3,
    normal: Vector3,
    area: f64,
}

impl PolygonPlane {
    /// The plane through the mean of the corners on which their shadow is largest (Newell's
    /// method), which suits concave and nearly flat polygons. There is none if that has no area.
    pub fn through(corners: impl IntoIterator<Item = impl Into<Point3>>) -> Option<Self> {
        let mut corners = corners.into_iter().map(Into::into);
        let first: Point3 = corners.next()?;
        let [mut previous, mut sum, mut twice] = [Vector3::zeros(); 3];
        let (mut count, mut noise) = (1.0, 0.0);
        for offset in corners.map(|corner| corner - first) {
            twice += previous.cross(&offset);
            noise += ROUNDING * previous.norm() * offset.norm();
            (previous, sum, count) = (offset, sum + offset, count + 1.0);
        }
        let length = twice.norm();
        (length > noise).then(|| Self {
            center: first + sum / count,
            normal: twice / length,
            area: length / 2.0,
        })
    }

    /// A, B, C and D.
    pub fn coefficients(&self) -> [f64; 4] {
        let normal = self.normal;
        [normal.x, normal.y, normal.z, -normal.dot(&self.center.coords)].map(|value| value + 0.0)
    }

    /// The unit normal, which points to where the corners are seen to run counter-clockwise.
    pub fn normal(&self) -> Vector3 {
        self.normal
    }

    /// The area of the polygon's shadow on the plane.
    pub fn area(&self) -> f64 {
        self.area
    }

    /// Ax + By + Cz + D.
    pub fn signed_distance(&self, point: impl Into<Point3>) -> f64 {
        (point.into() - self.center).dot(&self.normal)
    }

    /// Whether a point lies behind the plane.
    pub fn is_inside(&self, point: impl Into<Point3>) -> bool {
        self.signed_distance(point) < 0.0
    }

    /// How far the farthest of some points is from it.
    pub(super) fn warp(&self, points: impl Iterator<Item = Point3>) -> f64 {
        points.map(|point| self.signed_distance(point).abs()).fold(0.0, f64::max)
    }

    pub(crate) fn frame(&self) -> Result<Frame, ValueError> {
        Frame::from_z(self.center, self.normal)
    }
}
