//! The distance to one triangle, which may have no area.

use spokeshave_math::tolerance::RELATIVE;
use spokeshave_math::{Frame, Point3, Vector3};

use super::piece::Cut;

pub(super) struct Triangle {
    /// The longest side runs from the first to the second.
    pub(super) corners: [Point3; 3],
    /// The unit normal, unless it is so thin that its sides can stand for it.
    normal: Option<Vector3>,
}

impl Triangle {
    pub(super) fn new(mut corners: [Point3; 3]) -> Self {
        let squares = Vector3::from_fn(|i, _| (corners[(i + 1) % 3] - corners[i]).norm_squared());
        corners.rotate_left(squares.imax());
        let [a, b, c] = corners;
        Self { corners, normal: (a - c).cross(&(b - c)).try_normalize(RELATIVE * squares.max()) }
    }

    /// The start of each side, and the way to its end.
    fn sides(&self) -> [(Point3, Vector3); 3] {
        [0, 1, 2].map(|i| (self.corners[i], self.corners[(i + 1) % 3] - self.corners[i]))
    }

    /// The way along its longest side.
    pub(super) fn longest_side(&self) -> Vector3 {
        self.corners[1] - self.corners[0]
    }

    /// The middle of its longest side, which the two halves of a long quadrilateral share.
    pub(super) fn middle(&self) -> Point3 {
        self.corners[0] + self.longest_side() / 2.0
    }

    /// A frame that has an axis along its longest side, and one along its normal if it has one.
    pub(super) fn frame(&self) -> Option<Frame> {
        let (start, way) = (self.corners[0], self.longest_side());
        self.normal.map_or_else(|| Frame::from_z(start, way), |z| Frame::new(start, z, way)).ok()
    }

    pub(super) fn closest_point(&self, point: Point3) -> Point3 {
        let sides = self.sides();
        if let Some(normal) = self.normal
            && sides.iter().all(|(start, way)| way.cross(&(point - start)).dot(&normal) > 0.0)
        {
            return point - normal * normal.dot(&(point - self.corners[0]));
        }
        let on_sides = sides.map(|(start, way)| {
            let share = way.dot(&(point - start)) / way.norm_squared().max(f64::MIN_POSITIVE);
            start + way * share.clamp(0.0, 1.0)
        });
        let nearer = |a: Point3, b: Point3| {
            if (b - point).norm_squared() < (a - point).norm_squared() { b } else { a }
        };
        nearer(nearer(on_sides[0], on_sides[1]), on_sides[2])
    }

    pub(super) fn distance_to(&self, point: Point3) -> f64 {
        (self.closest_point(point) - point).norm()
    }

    /// The plane above which the height is the distance to the triangle, to first order at `point`.
    pub(super) fn slope_at(&self, point: Point3) -> Option<Cut> {
        let foot = self.closest_point(point);
        Some(Cut::new(foot, (point - foot).try_normalize(0.0)?))
    }

    /// The planes that stand square on its sides or, if it has no area, across its ends.
    pub(super) fn walls(&self) -> impl Iterator<Item = Cut> {
        let normal = self.normal;
        self.sides().into_iter().filter_map(move |(start, way)| {
            let outward = normal.map_or(way, |normal| way.cross(&normal));
            Some(Cut::new(start, outward.try_normalize(0.0)?))
        })
    }
}
