//! Quadrics and patches as solids, sheets and meshes.

use std::f64::consts::{PI, TAU};

use approx::assert_relative_eq;
use spokeshave::prelude::*;
use spokeshave::surfaces::{
    Bend, Extruded, Parameter, QuadricKind, SecondDerivatives, Sphere, Torus,
};
use spokeshave::tessellate::tessellate_surface;

use crate::blobs::samples;

fn shape(text: &str) -> Result<Solid, String> {
    let model = format!(r#"{{"version": 1, "parts": [{{"shape": {text}}}]}}"#);
    let document = Document::from_bytes(model.as_bytes()).map_err(|error| error.to_string())?;
    Ok(document.parts()[0].shape().as_solid().unwrap().clone())
}

#[test]
fn capped_quadrics_have_their_volumes() {
    use QuadricKind::*;
    for (text, kind, volume) in [
        (r#"{"type": "ellipsoid", "radii": [3, 2, 0.5]}"#, Ellipsoid, 4.0 * PI),
        (r#"{"type": "paraboloid", "radii": [3, 2], "height": 5}"#, EllipticParaboloid, 15.0 * PI),
        // The cross-section at z is π a b (z²/c² ± 1).
        (
            r#"{"type": "hyperboloid_of_one_sheet", "radii": [3, 1, 2], "bottom": -1, "top": 2}"#,
            HyperboloidOfOneSheet,
            3.0 * PI * (3.0 + 9.0 / 12.0),
        ),
        (
            r#"{"type": "hyperboloid_of_two_sheets", "radii": [1, 1, 2], "top": 4}"#,
            HyperboloidOfTwoSheets,
            PI * (56.0 / 12.0 - 2.0),
        ),
        (
            r#"{"type": "cone", "radius": 1, "height": 3, "transform": [{"scale": [2, 1, 1]}]}"#,
            EllipticCone,
            2.0 * PI,
        ),
    ] {
        let solid = shape(text).unwrap();
        assert!(solid.validate().is_valid(), "{text}");
        assert_relative_eq!(solid.volume(), volume, max_relative = 1e-8);
        assert!(solid.faces().any(|face| face.surface().to_quadric().unwrap().kind() == kind));
        assert!(solid.tessellate(&MeshOptions::new(0.01)).unwrap().is_closed());
    }
}

#[test]
fn each_quadrics_mesh_is_within_the_tolerance_of_its_equation() {
    use QuadricKind::*;
    let frame = Frame::new([1.0, 2.0, 3.0], [1.0, 1.0, 2.0], [1.0, 0.0, 0.0]).unwrap();
    let kinds = [
        Ellipsoid,
        EllipticParaboloid,
        HyperbolicParaboloid,
        EllipticCone,
        HyperboloidOfOneSheet,
        HyperboloidOfTwoSheets,
        EllipticCylinder,
        HyperbolicCylinder,
        ParabolicCylinder,
    ];
    for (kind, tolerance) in kinds.into_iter().flat_map(|kind| [(kind, 0.05), (kind, 0.004)]) {
        let quadric = Quadric::new(kind, frame, [2.0, 1.0, 1.5]).unwrap();
        for piece in quadric.pieces(3.0).unwrap() {
            let mesh = Solid::sheet_over(piece.surface, &piece.region)
                .unwrap()
                .tessellate(&MeshOptions::new(tolerance))
                .unwrap();
            for point in samples(&mesh) {
                // The equation changes sign within the tolerance, along its gradient.
                let way = quadric.gradient(point).try_normalize(1e-9).unwrap_or(frame.x());
                let step = -way * tolerance.copysign(quadric.value(point));
                assert!(
                    (1..=4).any(|i| quadric.value(point)
                        * quadric.value(point + step * f64::from(i) / 4.0)
                        <= 1e-15),
                    "{kind}"
                );
            }
        }
    }
}

#[test]
fn a_periodic_cubic_extruded_as_a_sheet_has_no_crack() {
    let ring = Nurbs::periodic(
        3,
        vec![[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [-1.0, 0.0, 0.0], [0.0, -1.0, 0.0]],
    )
    .unwrap();
    let region = Bounds2::from_intervals([ring.knots().domain(), Interval::UNIT]);
    let (tube, options) = (Extruded::new(ring, [0.0, 0.0, 1.0]).unwrap(), MeshOptions::new(0.002));
    let alone = tessellate_surface(&tube, &region, &options).unwrap();
    for mesh in [alone, Solid::sheet_over(tube, &region).unwrap().tessellate(&options).unwrap()] {
        let topology = mesh.topology();
        assert_eq!((topology.euler_characteristic(), topology.boundary_loops()), (0, 2));
    }
}

/// The graph of a Gaussian spike, of which the sides and the centre show nothing.
struct Spike;

impl Spike {
    const FALLOFF: f64 = 400.0;
    const AT: Point2 = Point2::new(0.37, 0.61);
}

impl ParametricSurface for Spike {
    fn domain(&self) -> Bounds2 {
        Bounds2::new([-1.0; 2], [1.0; 2])
    }

    fn second_derivatives(&self, uv: Point2) -> SecondDerivatives {
        let (rate, height) = (
            (Self::AT - uv) * 2.0 * Self::FALLOFF,
            0.2 * (-Self::FALLOFF * (uv - Self::AT).norm_squared()).exp(),
        );
        let up = Vector3::z() * height;
        SecondDerivatives {
            point: Point3::new(uv.x, uv.y, height),
            du: Vector3::x() + up * rate.x,
            dv: Vector3::y() + up * rate.y,
            duu: up * (rate.x * rate.x - 2.0 * Self::FALLOFF),
            duv: up * (rate.x * rate.y),
            dvv: up * (rate.y * rate.y - 2.0 * Self::FALLOFF),
        }
    }

    fn bend(&self, region: &Bounds2) -> Bend {
        let q = Self::FALLOFF * region.distance_to(Self::AT).powi(2);
        let most = 0.2 * Self::FALLOFF * 4.0 * (q + 1.0) * (-q).exp();
        Bend { uu: most, uv: most, vv: most }
    }
}

#[test]
fn an_applications_own_surface_keeps_its_spike() {
    let mesh = tessellate_surface(&Spike, &Spike.domain(), &MeshOptions::new(0.002)).unwrap();
    assert!(mesh.error_bound() <= 0.002 && mesh.bounds().max.z >= 0.198);
    assert_eq!((mesh.topology().euler_characteristic(), mesh.edges().len()), (1, 4));
    for point in samples(&mesh) {
        assert!((Spike.point(Spike.parameters_near(point, point.xy())) - point).norm() <= 0.002);
    }
}

#[test]
fn a_surface_on_its_own_closes_at_seams_and_poles() {
    let (ball, ring) =
        (Sphere::new(Frame::WORLD, 2.0).unwrap(), Torus::new(Frame::WORLD, 3.0, 1.0).unwrap());
    let options = MeshOptions::new(0.005);
    for (surface, genus, volume) in
        [(Surface::from(ball), 0, 32.0 * PI / 3.0), (ring.into(), 1, 3.0 * TAU * PI)]
    {
        let mesh = tessellate_surface(&surface, &surface.domain(), &options).unwrap();
        assert!(
            mesh.is_closed()
                && mesh.topology().genus() == Some(genus)
                && mesh.error_bound() <= 0.005
        );
        assert!((mesh.volume() - volume).abs() <= 0.005 * mesh.area());
        assert!(surface.period(Parameter::U).is_some_and(|period| {
            tessellate_surface(&surface, &Bounds2::new([0.0; 2], [2.0 * period, 1.0]), &options)
                .is_err()
        }));
    }
}

#[test]
fn the_model_file_has_every_kind_of_patch() {
    let line =
        |a: [f64; 3], b: [f64; 3]| format!(r#"{{"type": "polyline", "points": [{a:?}, {b:?}]}}"#);
    let corners = [[0.0, 0.0, 0.0], [2.0, 0.0, 0.0], [2.0, 3.0, 0.0], [0.0, 3.0, 0.0]];
    let sides = [0, 1, 2, 3].map(|i| line(corners[i], corners[(i + 1) % 4]));
    let net = "[[[0, 0, 0], [0, 3, 0]], [[2, 0, 0], [2, 3, 0]]]";
    let all = |tangent: [i32; 3]| format!("{:?}", [[tangent; 2]; 2]);
    let tube = [[0, 0], [1, 0], [1, 1], [0, 1]]
        .map(|[x, y]| [[x, y, 0].map(f64::from), [x.into(), y.into(), 1.5]]);
    for text in [
        format!(r#"{{"type": "coons_patch", "curves": [{}]}}"#, sides.join(",")),
        format!(
            r#"{{"type": "ruled_surface", "curves": [{}, {}]}}"#,
            sides[0],
            line(corners[3], corners[2])
        ),
        format!(r#"{{"type": "interpolated_surface", "points": {net}}}"#),
        format!(
            r#"{{"type": "hermite_patch", "points": {net}, "u_tangents": {}, "v_tangents": {}}}"#,
            all([1, 0, 0]),
            all([0, 4, 0])
        ),
        format!(r#"{{"type": "periodic_surface", "degrees": [1, 1], "points": {tube:?}}}"#),
        format!(
            r#"{{"type": "quadric", "coefficients": [1, 1, 0, 0, 0, 0, 0, 0, 0, -1], "reach": {}}}"#,
            1.5 / PI
        ),
    ] {
        let sheet = shape(&text).unwrap();
        assert!(sheet.validate().is_valid(), "{text}");
        assert_relative_eq!(sheet.area(), 6.0, max_relative = 1e-8);
    }
    let refusal =
        shape(r#"{"type": "quadric", "coefficients": [1, 1, 0, 0, 0, 0, 0, 0, 0, 0], "reach": 1}"#);
    assert!(refusal.unwrap_err().contains("this quadric (line) has no area"));
}

/// Some of these have a point land on the meridian of an edge to a pole, or an edge between poles.
#[test]
fn faces_with_poles_mesh_at_every_coarseness() {
    let bowl =
        Profile::from_svg("M 0 0 C 3 0 5 2 5 6 V 8 H 0 Z").unwrap().revolve(std::f64::consts::TAU);
    let sheet = Solid::hyperboloid_of_two_sheets([3.0, 3.0, 2.0], 9.0);
    let (disc, block) =
        (Solid::ellipsoid([10.0, 30.0, 1.0]).unwrap(), Solid::cuboid([9.0, 8.0, 5.0]).unwrap());
    for solid in [bowl.unwrap(), sheet.unwrap(), disc.union(&block).unwrap()] {
        for tolerance in [0.03, 0.0886, 0.3, 0.42, 1.0] {
            crate::closed_mesh(&solid, &MeshOptions::new(tolerance));
        }
    }
}
