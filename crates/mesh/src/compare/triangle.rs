//! The distance to one triangle, which may have no area.

use rstar::{AABB, PointDistance, RTreeObject};
use spokeshave_math::tolerance::RELATIVE;
use spokeshave_math::{Point3, Vector3};

use super::piece::Cut;

pub(super) struct Triangle(pub(super) [Point3; 3]);

impl Triangle {
    /// The start of each side, and the way to its end.
    fn sides(&self) -> [(Point3, Vector3); 3] {
        [0, 1, 2].map(|i| (self.0[i], self.0[(i + 1) % 3] - self.0[i]))
    }

    /// The unit normal, unless it is so thin that its sides can stand for it.
    fn normal(&self) -> Option<Vector3> {
        let [a, b, c] = self.sides().map(|side| side.1);
        let longest = a.norm_squared().max(b.norm_squared()).max(c.norm_squared());
        a.cross(&b).try_normalize(RELATIVE * longest)
    }

    pub(super) fn closest_point(&self, point: Point3) -> Point3 {
        let sides = self.sides();
        if let Some(normal) = self.normal()
            && sides.iter().all(|(start, way)| way.cross(&(point - start)).dot(&normal) > 0.0)
        {
            return point - normal * normal.dot(&(point - self.0[0]));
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
        let normal = self.normal();
        self.sides().into_iter().filter_map(move |(start, way)| {
            let outward = normal.map_or(way, |normal| way.cross(&normal));
            Some(Cut::new(start, outward.try_normalize(0.0)?))
        })
    }
}

impl RTreeObject for Triangle {
    type Envelope = AABB<[f64; 3]>;

    fn envelope(&self) -> Self::Envelope {
        AABB::from_points(&self.0.map(Into::into))
    }
}

impl PointDistance for Triangle {
    fn distance_2(&self, &point: &[f64; 3]) -> f64 {
        (self.closest_point(point.into()) - Point3::from(point)).norm_squared()
    }
}
