//! The exact distance of a triangle from a surface that its corners lie on.

use spokeshave_math::{Vector2, Vector3};
use spokeshave_surfaces::{Cone, Cylinder, Sphere, Surface};

use super::site::Site;

/// The surfaces for which there is a formula. Each is convex, so a triangle lies inside it.
#[derive(Clone, Copy)]
pub(super) enum ClosedForm<'a> {
    Plane,
    Cylinder(&'a Cylinder),
    Cone(&'a Cone),
    Sphere(&'a Sphere),
}

impl<'a> ClosedForm<'a> {
    pub(super) fn of(surface: &'a Surface) -> Option<Self> {
        match surface {
            Surface::Plane(_) => Some(Self::Plane),
            Surface::Cylinder(cylinder) => Some(Self::Cylinder(cylinder)),
            Surface::Cone(cone) => Some(Self::Cone(cone)),
            Surface::Sphere(sphere) => Some(Self::Sphere(sphere)),
            _ => None,
        }
    }

    /// Holds for triangles that span less than half a turn about the axis.
    pub(super) fn deviation(self, sites: [&Site; 3]) -> f64 {
        let sides = [0, 1, 2].map(|i| (sites[i], sites[(i + 1) % 3]));
        match self {
            Self::Plane => 0.0,
            Self::Cylinder(cylinder) => {
                let widest = sides
                    .map(|(a, b)| (a.normal - b.normal).norm_squared())
                    .into_iter()
                    .fold(0.0, f64::max);
                cylinder.radius() * unit_sag(widest / 4.0)
            }
            // Depth below a cone grows linearly away from its axis, so it is greatest on a side.
            Self::Cone(cone) => {
                sides.map(|(a, b)| depth_in_cone(cone, a, b)).into_iter().fold(0.0, f64::max)
            }
            Self::Sphere(sphere) => {
                let sides = sides.map(|(a, b)| (b.point - a.point) / sphere.radius());
                sphere.radius() * unit_sag(enclosing_radius_squared(sides))
            }
        }
    }
}

/// The sag of a chord of the unit circle, from the square of half its length.
fn unit_sag(half_squared: f64) -> f64 {
    half_squared / (1.0 + (1.0 - half_squared).max(0.0).sqrt())
}

/// The squared radius of the smallest circle round a triangle with the given sides.
fn enclosing_radius_squared(sides: [Vector3; 3]) -> f64 {
    let [a, b, c] = sides.map(|side| side.norm_squared());
    let longest = a.max(b).max(c);
    if 2.0 * longest >= a + b + c {
        longest / 4.0
    } else {
        a * b * c / (4.0 * sides[0].cross(&sides[1]).norm_squared())
    }
}

/// How far below a cone the chord between two of its points dips.
fn depth_in_cone(cone: &Cone, a: &Site, b: &Site) -> f64 {
    let [p, q]: [Vector2; 2] = [a, b].map(|site| cone.frame().to_local(site.point).xy().coords);
    let (r, s) = (p.norm(), q.norm());
    // Seen along the axis, the dip is the greatest excess of the interpolated radius over the true
    // one. With g = r s - p·q, setting its derivative to zero gives this.
    let g = (r * s - p.dot(&q)).max(0.0);
    let dip = g / (r + s + (4.0 * r * s - 2.0 * g).max(0.0).sqrt());
    if dip > 0.0 { dip / cone.slope().hypot(1.0) } else { 0.0 }
}

#[cfg(test)]
mod tests {
    use spokeshave_math::{Frame, Point2};

    use super::*;
    use crate::face::{Gauge, Limits};

    #[test]
    fn each_formula_is_the_greatest_distance_that_dense_sampling_finds() {
        use spokeshave_surfaces::ParametricSurface;
        let surfaces: [Surface; 3] = [
            Cylinder::new(Frame::WORLD, 2.0).unwrap().into(),
            Cone::new(Frame::WORLD, 2.0, -1.5).unwrap().into(),
            Sphere::new(Frame::WORLD, 2.0).unwrap().into(),
        ];
        let triangles =
            [[[0.0, 0.0], [0.9, 0.1], [0.4, 0.8]], [[0.0, -1.0], [1.5, 1.2], [0.6, 0.3]]];
        for (surface, corners) in
            surfaces.iter().flat_map(|surface| triangles.map(|corners| (surface, corners)))
        {
            let gauge =
                Gauge::new(surface, Limits { tolerance: 0.1, angle: 1.0, shortest: 0.1 }, 1.0);
            let [a, b, c] = corners.map(|uv| gauge.site(uv.into(), None));
            let lattice = (0..=200)
                .flat_map(|i| (0..=200 - i).map(move |j| [i, j].map(|k| f64::from(k) / 200.0)));
            let sampled = lattice
                .map(|[s, t]| a.point + (b.point - a.point) * s + (c.point - a.point) * t)
                .map(|point| {
                    (surface.point(surface.parameters_near(point, Point2::origin())) - point).norm()
                })
                .fold(0.0, f64::max);
            let exact = ClosedForm::of(surface).unwrap().deviation([&a, &b, &c]);
            approx::assert_relative_eq!(exact, sampled, max_relative = 1e-4);
        }
    }
}
