use std::cmp::Ordering;

use approx::assert_abs_diff_eq;
use spokeshave_math::{Frame, Point3, Transform3, Vector3};
use spokeshave_surfaces::QuadricKind::{self, *};
use spokeshave_surfaces::{ParametricSurface, Plane, Quadric, Ray};

use crate::laws::frame;
use crate::{Random, samples};

/// Each kind, the coefficients of x², y², z², z and 1 in an equation of it, and its pieces.
const KINDS: [(QuadricKind, [f64; 5], usize); 17] = [
    (Sphere, [2.0, 2.0, 2.0, 0.0, -3.0], 1),
    (Ellipsoid, [1.0, 2.0, 3.0, 0.0, -3.0], 1),
    (EllipticParaboloid, [1.0, 2.0, 0.0, 3.0, 1.0], 1),
    (HyperbolicParaboloid, [1.0, -2.0, 0.0, 3.0, 1.0], 1),
    (EllipticCone, [-1.0, 2.0, 3.0, 0.0, 0.0], 2),
    (HyperboloidOfOneSheet, [1.0, -2.0, 3.0, 0.0, -3.0], 1),
    (HyperboloidOfTwoSheets, [1.0, -2.0, -3.0, 0.0, -3.0], 2),
    (EllipticCylinder, [1.0, 0.0, 3.0, 0.0, -3.0], 1),
    (HyperbolicCylinder, [1.0, 0.0, -3.0, 0.0, 2.0], 2),
    (ParabolicCylinder, [0.0, 2.0, 0.0, 1.0, 2.0], 1),
    (CrossingPlanes, [0.0, 2.0, -1.0, 0.0, 0.0], 2),
    (ParallelPlanes, [0.0, 2.0, 0.0, 0.0, -1.0], 2),
    (DoublePlane, [0.0, 2.0, 0.0, 0.0, 0.0], 1),
    (QuadricKind::Plane, [0.0, 0.0, 0.0, 2.0, 1.0], 1),
    (Line, [1.0, 2.0, 0.0, 0.0, 0.0], 0),
    (Point, [1.0, 2.0, 3.0, 0.0, 0.0], 0),
    (Empty, [1.0, 2.0, 0.0, 0.0, 1.0], 0),
];

fn upright([a, b, c, j, k]: [f64; 5]) -> Quadric {
    Quadric::from_coefficients([a, b, c, 0.0, 0.0, 0.0, 0.0, 0.0, j, k]).unwrap()
}

#[test]
fn every_kind_is_recognised_in_any_position_and_keeps_its_polynomial() {
    let mut random = Random(1);
    for (kind, standard, _) in KINDS {
        for round in 0..40 {
            let factor = [1.0, -1e-6, 1e5, -1.0][round % 4];
            let motion = Transform3::rotation(random.vector(), 2.0)
                .then(&Transform3::translation(random.vector() * 20.0));
            let moved = upright(standard.map(|x| x * factor)).transformed(&motion).unwrap();
            let again = Quadric::from_coefficients(moved.coefficients()).unwrap();
            assert_eq!((moved.kind(), again.kind()), (kind, kind));
            let (p, [a, b, c, j, k]) = (Point3::from(random.vector()), standard);
            let (value, slope) = (
                a * p.x * p.x + b * p.y * p.y + c * p.z * p.z + j * p.z + k,
                Vector3::new(2.0 * a * p.x, 2.0 * b * p.y, 2.0 * c * p.z + j),
            );
            assert_abs_diff_eq!(again.value(motion.point(p)) / factor, value, epsilon = 1e-9);
            assert_abs_diff_eq!(
                again.gradient(motion.point(p)) / factor,
                motion.vector(slope),
                epsilon = 1e-9
            );
            assert_eq!(again.side(motion.point(p)), (value * factor).total_cmp(&0.0));
        }
    }
    assert!(Quadric::from_coefficients([0.0; 10]).is_err());
    assert!(Quadric::new(Sphere, Frame::WORLD, [1.0, 1.0, 2.0]).is_err());
}

#[test]
fn pieces_and_their_nurbs_satisfy_the_equation_and_lead_back_to_it() {
    for (kind, standard, count) in KINDS {
        let quadric = upright(standard).transformed(&frame().placement()).unwrap();
        let pieces = quadric.pieces(3.0).unwrap();
        assert_eq!(pieces.len(), count, "{kind}");
        for piece in pieces {
            let (nurbs, back) = (piece.to_nurbs().unwrap(), piece.surface.to_quadric().unwrap());
            assert!(
                back.kind() == kind
                    || back.kind() == QuadricKind::Plane && kind.to_string().contains("plane"),
                "{kind}"
            );
            for uv in samples(&piece.region, 5) {
                let (point, normal) = (piece.surface.point(uv), piece.surface.normal(uv).unwrap());
                for value in
                    [quadric.value(point), quadric.value(nurbs.point(uv)), back.value(point)]
                {
                    assert_abs_diff_eq!(value, 0.0, epsilon = 1e-10);
                }
                if let Some(outward) =
                    quadric.gradient(point).try_normalize(1e-6).filter(|_| kind != CrossingPlanes)
                {
                    assert_abs_diff_eq!(
                        normal,
                        if piece.reversed { -outward } else { outward },
                        epsilon = 1e-9
                    );
                }
            }
        }
    }
}

#[test]
fn sections_are_the_conics_of_the_textbook() {
    let cut = |standard, origin: [f64; 3], normal: [f64; 3]| {
        let quadric = upright(standard).transformed(&frame().placement()).unwrap();
        let plane = Plane::new(
            Frame::from_z(origin, normal).unwrap().transformed(&frame().placement()).unwrap(),
        );
        let curves = quadric.section(&plane, 5.0).unwrap();
        for point in curves.iter().flat_map(|curve| curve.domain().steps(7).map(|t| curve.point(t)))
        {
            assert!(quadric.value(point).abs() < 1e-9 && plane.signed_distance(point).abs() < 1e-9);
        }
        curves.iter().map(|curve| curve.kind_name()).collect::<Vec<_>>().join(" ")
    };
    let (cone, tower, saddle) =
        ([1.0, 1.0, -1.0, 0.0, 0.0], [1.0, 1.0, -1.0, 0.0, -1.0], [1.0, -1.0, 0.0, -1.0, 0.0]);
    assert_eq!(cut(cone, [0.0, 0.0, 2.0], [0.0, 0.0, 1.0]), "circle");
    assert_eq!(cut(cone, [0.0, 0.0, 2.0], [0.0, 0.5, 1.0]), "ellipse");
    assert_eq!(cut(cone, [0.0, 0.0, 2.0], [0.0, 1.0, 1.0]), "parabola");
    assert_eq!(cut(cone, [0.0, 0.0, 2.0], [0.0, 2.0, 1.0]), "hyperbola hyperbola");
    assert_eq!(cut(cone, [0.0; 3], [0.0, 1.0, 1.0]), "line");
    assert_eq!(cut(cone, [0.0; 3], [0.0, 0.0, 1.0]), "");
    assert_eq!(cut(tower, [1.0, 0.0, 0.0], [1.0, 0.0, 0.0]), "line line");
    assert_eq!(cut(tower, [0.0; 3], [0.0, 1.0, 1.0]), "line line");
    assert_eq!(cut(saddle, [1.0, 0.0, 0.0], [1.0, 1.0, 0.0]), "line");
    assert_eq!(cut(saddle, [1.0, 0.0, 0.0], [1.0, 0.0, 0.0]), "parabola");
    assert_eq!(cut([1.0, 2.0, 3.0, 0.0, -3.0], [0.0, 0.0, 1.0], [0.0, 0.0, 1.0]), "");
    assert_eq!(cut([1.0, 2.0, 3.0, 0.0, -3.0], [0.0, 0.0, 0.5], [1.0, 1.0, 1.0]), "ellipse");
}

#[test]
fn rays_cross_touch_and_lie_in_quadrics() {
    let hits = |standard, origin: [f64; 3], way: [f64; 3]| -> Vec<f64> {
        upright(standard)
            .ray_hits(&Ray::new(origin, way).unwrap())
            .iter()
            .map(|hit| hit.distance)
            .collect()
    };
    let egg = [0.25, 1.0, 1.0, 0.0, -1.0];
    assert_eq!(hits(egg, [-1e9, 0.0, 0.0], [1.0, 0.0, 0.0]), [1e9 - 2.0, 1e9 + 2.0]);
    assert_eq!(hits(egg, [-5.0, 1.0, 0.0], [1.0, 0.0, 0.0]), [5.0]);
    assert_eq!(hits([1.0, 1.0, 0.0, -1.0, 0.0], [2.0, 0.0, 0.0], [0.0, 0.0, 1.0]), [4.0]);
    assert!(hits([1.0, 1.0, -1.0, 0.0, -1.0], [1.0, 0.0, 0.0], [0.0, 1.0, 1.0]).is_empty());
    assert_eq!(upright(egg).side([2.0 * 0.6, 0.8, 0.0]), Ordering::Equal);
}
