//! Cases with answers in closed form.

use std::f64::consts::{FRAC_PI_2, PI};
use std::ops::ControlFlow;

use approx::assert_relative_eq;
use spokeshave_boolean::{Boolean, BooleanError, BooleanOptions, Operation, combine};
use spokeshave_brep::Solid;
use spokeshave_curves::Curve3;
use spokeshave_math::{Bounds2, Frame, Monitor, Transform3};
use spokeshave_mesh::{Color, Material};
use spokeshave_modeling::Primitives;
use spokeshave_surfaces::{ParametricSurface, Plane, Sphere, Surface};

fn block(size: [f64; 3], at: [f64; 3]) -> Solid {
    Solid::cuboid(size).unwrap().translated(at).unwrap()
}

/// A cylinder along z, centred on a point.
fn rod(radius: f64, length: f64, [x, y, z]: [f64; 3]) -> Solid {
    Solid::cylinder(radius, length).unwrap().translated([x, y, z - length / 2.0]).unwrap()
}

fn ball(radius: f64, at: [f64; 3]) -> Solid {
    Solid::sphere(radius).unwrap().translated(at).unwrap()
}

fn counts(solid: &Solid) -> [usize; 4] {
    [solid.vertices().len(), solid.edges().len(), solid.faces().len(), solid.shells().len()]
}

#[track_caller]
fn assert_volume(solid: &Solid, volume: f64) {
    assert_relative_eq!(solid.volume(), volume, max_relative = 1e-7);
}

#[test]
fn cubes_that_share_part_of_a_face_unite_into_one_shell() {
    let both = block([1.0; 3], [0.0; 3]).union(&block([1.0; 3], [0.1, 0.1, 1.0])).unwrap();
    assert_eq!(both.shells().len(), 1);
    assert_volume(&both, 2.0);
    assert_relative_eq!(both.area(), 10.38, max_relative = 1e-12);
}

#[test]
fn a_corner_cut_from_a_cube_leaves_nine_faces() {
    let rest = block([2.0; 3], [0.0; 3]).difference(&block([1.5; 3], [0.5; 3])).unwrap();
    assert_eq!(counts(&rest), [14, 21, 9, 1]);
    assert_volume(&rest, 4.625);
    assert_relative_eq!(rest.area(), 24.0, max_relative = 1e-12);
}

#[test]
fn flush_boxes_unite_into_six_faces() {
    for shift in [1.0, 0.4, 0.0] {
        let bar = block([1.0; 3], [0.0; 3]).union(&block([1.0; 3], [shift, 0.0, 0.0])).unwrap();
        assert_eq!(counts(&bar), [8, 12, 6, 1]);
        assert_volume(&bar, 1.0 + shift);
    }
}

#[test]
fn stacked_cylinders_unite_into_three_faces_wherever_their_seams_lie() {
    for turn in [0.0, 1.0, PI] {
        let top = rod(1.0, 2.0, [0.0, 0.0, 1.5]).rotated([0.0, 0.0, 1.0], turn).unwrap();
        let both = rod(1.0, 2.0, [0.0; 3]).union(&top).unwrap();
        assert_eq!(both.faces().len(), 3);
        assert_volume(&both, 3.5 * PI);
    }
}

#[test]
fn results_may_be_empty_or_have_voids_or_pieces() {
    let cube = block([4.0; 3], [-2.0; 3]);
    assert!(cube.difference(&cube).unwrap().is_empty());
    assert!(cube.intersection(&block([1.0; 3], [2.0, 0.0, 0.0])).unwrap().is_empty());
    assert_eq!(counts(&cube.union(&Solid::default()).unwrap()), [8, 12, 6, 1]);
    let hollow = cube.difference(&ball(1.0, [0.0; 3])).unwrap();
    assert_eq!(hollow.shells().filter(|shell| shell.volume() < Some(0.0)).count(), 1);
    assert_volume(&hollow, 64.0 - 4.0 / 3.0 * PI);
    assert_eq!(
        counts(&cube.difference(&block([1.0, 4.0, 4.0], [0.0, -2.0, -2.0])).unwrap()),
        [16, 24, 12, 2]
    );
}

#[test]
fn solids_that_touch_along_an_edge_keep_two_edges_there() {
    let both = block([1.0; 3], [0.0; 3]).union(&block([1.0; 3], [1.0, 1.0, 0.0])).unwrap();
    assert_eq!(counts(&both), [16, 24, 12, 2]);
    assert_volume(&both.difference(&rod(0.5, 4.0, [1.0, 1.0, 0.0])).unwrap(), 2.0 - PI / 8.0);
}

#[test]
fn a_hole_that_is_tangent_to_a_side_is_exact() {
    let drilled =
        block([4.0, 4.0, 1.0], [0.0; 3]).difference(&rod(1.0, 1.0, [2.0, 1.0, 0.5])).unwrap();
    assert_volume(&drilled, 16.0 - PI);
    assert_volume(
        &drilled.difference(&block([9.0; 3], [-1.0, -1.0, 0.5])).unwrap(),
        8.0 - PI / 2.0,
    );
}

#[test]
fn a_ball_that_fills_a_tube_parts_it_in_two() {
    let rest = rod(1.0, 4.0, [0.0; 3]).difference(&ball(1.0, [0.0; 3])).unwrap();
    assert_eq!((rest.shells().len(), rest.faces().len()), (2, 6));
    assert_volume(&rest, 4.0 * PI - 4.0 / 3.0 * PI);
}

#[test]
fn equal_cylinders_meet_in_ellipses_and_give_the_steinmetz_solids() {
    let along = |axis: [f64; 3]| rod(1.0, 4.0, [0.0; 3]).rotated(axis, FRAC_PI_2).unwrap();
    let two = along([1.0, 0.0, 0.0]).intersection(&along([0.0, 1.0, 0.0])).unwrap();
    assert!(two.edges().all(|edge| matches!(edge.curve(), Curve3::Ellipse(_))));
    assert_volume(&two, 16.0 / 3.0);
    assert_volume(
        &two.intersection(&along([0.0, 0.0, 1.0])).unwrap(),
        8.0 * (2.0 - 2.0_f64.sqrt()),
    );
}

#[test]
fn marching_passes_through_the_node_of_vivianis_curve() {
    for turn in [0.0, 0.7] {
        let drill = rod(0.5, 4.0, [0.0; 3])
            .rotated([0.0, 0.0, 1.0], turn)
            .unwrap()
            .translated([0.5, 0.0, 0.0])
            .unwrap();
        let window = ball(1.0, [0.0; 3])
            .rotated([1.0, 2.0, 3.0], turn)
            .unwrap()
            .intersection(&drill)
            .unwrap();
        assert_volume(&window, 2.0 * PI / 3.0 - 8.0 / 9.0);
    }
}

#[test]
fn a_loop_far_smaller_than_either_face_is_found() {
    // For a small depth d the lens is a paraboloid: π d² / √(k₁ k₂), with curvatures 1 + 1/2 and 1.
    let (depth, direction) = (1e-4, [0.6, 0.8, 0.0]);
    let lens = rod(2.0, 4.0, [0.0; 3])
        .intersection(&ball(1.0, direction.map(|x| x * (3.0 - depth))))
        .unwrap();
    assert_relative_eq!(lens.volume(), PI * depth * depth / 1.5_f64.sqrt(), max_relative = 1e-3);
}

#[test]
fn a_torus_splits_along_its_villarceau_circles() {
    let plane = Plane::new(Frame::from_z([0.0; 3], [0.3, 0.4, 0.75_f64.sqrt()]).unwrap());
    let halves = Solid::torus(2.0, 1.0).unwrap().split(&plane).unwrap();
    assert_volume(halves.below.solid(), 2.0 * PI * PI);
    assert_volume(halves.above.solid(), 2.0 * PI * PI);
}

#[test]
fn a_section_is_a_flat_sheet() {
    let washer = Solid::torus(2.0, 1.0)
        .unwrap()
        .section(&Plane::new(Frame::from_z([0.0, 0.0, 0.6], [0.0, 0.0, 1.0]).unwrap()))
        .unwrap();
    assert_eq!((washer.faces().len(), washer.loops().len(), washer.is_closed()), (1, 2, false));
    assert_relative_eq!(washer.area(), PI * (2.8 * 2.8 - 1.2 * 1.2), max_relative = 1e-9);
}

#[test]
fn splines_and_stretched_solids_are_operands_too() {
    let sphere = Surface::from(Sphere::new(Frame::WORLD, 1.0).unwrap());
    let spline = Solid::sheet(sphere.to_nurbs(&sphere.domain()).unwrap()).unwrap();
    // The napkin ring, of height 1.6.
    assert_volume(
        &spline
            .difference(&rod(0.6, 4.0, [0.0; 3]).rotated([1.0, 1.0, 0.0], 0.8).unwrap())
            .unwrap(),
        PI * 1.6_f64.powi(3) / 6.0,
    );
    let egg = ball(1.0, [0.0; 3]).transformed(&Transform3::stretching([1.0, 2.0, 3.0])).unwrap();
    let cap = egg.intersection(&block([9.0; 3], [0.5, -4.0, -4.0])).unwrap();
    assert!(cap.edges().any(|edge| matches!(edge.curve(), Curve3::Ellipse(_))));
    assert_volume(&cap, 6.0 * PI * 0.25 * 2.5 / 3.0);
}

#[test]
fn faces_keep_their_materials_and_know_their_origins() {
    let (left, mut right) = (block([1.0; 3], [0.0; 3]), block([1.0; 3], [1.0, 0.0, 0.0]));
    let top = right.faces().find(|face| face.bounds().min.z == 1.0).unwrap().id();
    let red = Material::from(Color::from_fractions([1.0, 0.0, 0.0]));
    right.set_material(top, Some(red.clone()));
    let both = combine(Operation::Union, [&left, &right], &BooleanOptions::default()).unwrap();
    let mut sources: Vec<_> =
        both.solid().faces().map(|face| both.origins(face.id()).len()).collect();
    sources.sort_unstable();
    assert_eq!(sources, [1, 1, 1, 1, 2, 2, 2]);
    let painted = both.solid().faces().find(|face| face.material() == Some(&red)).unwrap();
    assert_eq!(
        both.origins(painted.id())
            .iter()
            .map(|origin| (origin.operand, origin.face))
            .collect::<Vec<_>>(),
        [(1, top)]
    );
}

#[test]
fn many_tools_may_overlap_each_other() {
    let plate = block([12.0, 4.0, 1.0], [0.0; 3]);
    let tools: Vec<Solid> = (2..=10).map(|x| rod(1.0, 3.0, [f64::from(x), 2.0, 0.0])).collect();
    let slot = combine(
        Operation::Difference,
        [&plate].into_iter().chain(&tools),
        &BooleanOptions::default(),
    )
    .unwrap();
    let lens = 2.0 * PI / 3.0 - 0.75_f64.sqrt();
    assert_volume(slot.solid(), 48.0 - 9.0 * PI + 8.0 * lens);
    assert_eq!(slot.solid().genus(), 1);
}

#[test]
fn a_sheet_is_refused_and_a_monitor_can_cancel() {
    let sheet =
        Solid::sheet_over(Plane::new(Frame::WORLD), &Bounds2::new([0.0; 2], [1.0; 2])).unwrap();
    let cube = block([1.0; 3], [0.0; 3]);
    assert!(matches!(
        cube.union(&sheet).unwrap_err(),
        BooleanError::OpenOperand { operand: 1, .. }
    ));
    let impatient =
        BooleanOptions::default().with_monitor(Monitor::new(|_| ControlFlow::Break(())));
    assert!(matches!(
        combine(Operation::Union, [&cube, &cube], &impatient),
        Err(BooleanError::Cancelled(_))
    ));
}

#[test]
fn a_face_that_touches_itself_keeps_the_vertex_and_meshes() {
    use spokeshave_tessellate::{MeshOptions, Tessellate};
    // One side of the box is tangent to the inside of the ring, where another cuts a meridian.
    let ring = Solid::torus(2.0, 1.0).unwrap().rotated([0.0, 0.0, 1.0], -1.376).unwrap();
    let rest = ring.difference(&block([1.0, 1.0, 3.0], [-1.0, -2.0, -1.0])).unwrap();
    assert!(rest.tessellate(&MeshOptions::new(0.02)).unwrap().topology().open_edges().is_empty());
}

/// The curves of the edges in which a plane cuts a solid's curved face, and the part below.
fn cut(solid: &Solid, origin: [f64; 3], normal: [f64; 3]) -> (Vec<&'static str>, Solid) {
    let plane = Plane::new(Frame::from_z(origin, normal).unwrap());
    let below = solid.split(&plane).unwrap().below.into_solid();
    let in_plane = |curve: &Curve3| {
        curve.domain().steps(4).all(|t| plane.signed_distance(curve.point(t)).abs() < 1e-9)
    };
    let on_wall = below
        .edges()
        .filter(|edge| edge.faces().any(|face| !matches!(face.surface(), Surface::Plane(_))));
    let mut kinds: Vec<_> = on_wall
        .map(|edge| edge.curve())
        .filter(|curve| in_plane(curve))
        .map(Curve3::kind_name)
        .collect();
    kinds.dedup();
    (kinds, below)
}

#[test]
fn planes_cut_paraboloids_and_hyperboloids_in_exact_conics() {
    // Between z = x² + y² and z = x + 1 lies the volume π r⁴ / 2, with r² = 5 / 4.
    let bowl = Solid::paraboloid([2.0, 2.0], 4.0).unwrap();
    let (kinds, below) = cut(&bowl, [0.0, 0.0, 1.0], [-1.0, 0.0, 1.0]);
    assert_eq!(kinds, ["ellipse"]);
    assert_volume(&below, PI * 25.0 / 32.0);
    assert_eq!(cut(&bowl, [0.0, 0.5, 0.0], [0.0, 1.0, 0.0]).0, ["parabola"]);

    let tower = Solid::hyperboloid_of_one_sheet([1.0, 2.0, 1.0], (-1.0..=1.0).into()).unwrap();
    assert_eq!(cut(&tower, [0.0, 1.0, 0.0], [0.0, 1.0, 0.0]).0, ["hyperbola"]);
    // Through the centre, half of 2π (2 + 2/3) remains.
    let (kinds, below) = cut(&tower, [0.0; 3], [0.1, 0.2, 1.0]);
    assert_eq!(kinds, ["ellipse"]);
    assert_volume(&below, PI * 8.0 / 3.0);
    // A tangent plane holds two rulings.
    assert_eq!(cut(&tower, [0.0, 2.0, 0.0], [0.0, 1.0, 0.0]).0, ["line"]);
}
