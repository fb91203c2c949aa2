use spokeshave_math::{Bounds3, Point3, Vector3};

use crate::Mesh;

impl Mesh {
    /// The box around all points.
    pub fn bounds(&self) -> Bounds3 {
        self.points.iter().copied().collect()
    }

    /// The total area of the triangles.
    pub fn area(&self) -> f64 {
        let doubled = self.triangle_positions().map(|[a, b, c]| (b - a).cross(&(c - a)).norm());
        doubled.fold(0.0, |sum, area| sum + area) / 2.0
    }

    /// The volume inside the triangles: negative if they face inward, and without meaning unless
    /// the mesh is [closed](Self::is_closed).
    pub fn volume(&self) -> f64 {
        self.moments().0
    }

    /// The centre of the [`volume`](Self::volume), or `None` where that is zero.
    pub fn centroid(&self) -> Option<Point3> {
        let (volume, moment) = self.moments();
        (volume != 0.0).then(|| self.points[0] + moment / volume)
    }

    /// The volume and its first moment about the first point. Tetrahedra with their apex on the
    /// mesh, not at the origin, lose no digits to the mesh's distance from the origin.
    fn moments(&self) -> (f64, Vector3) {
        let (mut volume, mut moment) = (0.0, Vector3::zeros());
        for corners in self.triangle_positions() {
            let [a, b, c] = corners.map(|corner| corner - self.points[0]);
            let sixfold = a.dot(&(b - a).cross(&(c - a)));
            volume += sixfold;
            moment += (a + b + c) * sixfold;
        }
        (volume / 6.0, moment / 24.0)
    }
}
