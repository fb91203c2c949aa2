use std::f64::consts::TAU;

use spokeshave::draw::{Isoparametrics, LineKind, Stroke};
use spokeshave::mesh::{Occupancy, Octree, OctreeGrid};
use spokeshave::prelude::*;

use super::{block, picture, scene, window};

fn dashed(options: DrawOptions) -> DrawOptions {
    options.with_style(Style::HiddenLine).with_dashed(true)
}

/// The lengths in pixels of the strokes of one kind, shortest first.
fn lengths(drawing: &Drawing, kind: LineKind, hidden: bool) -> Vec<f64> {
    let length = |stroke: &Stroke| stroke.points().windows(2).map(|p| (p[1] - p[0]).norm()).sum();
    let chosen = drawing.strokes().iter().filter(|s| (s.kind(), s.is_hidden()) == (kind, hidden));
    let mut lengths: Vec<f64> = chosen.map(length).collect();
    lengths.sort_by(f64::total_cmp);
    lengths
}

#[track_caller]
fn assert_near(found: &[f64], expected: &[f64], pixels: f64) {
    let is_near = found.iter().zip(expected).all(|(a, b)| (a - b).abs() <= pixels);
    assert!(is_near && found.len() == expected.len(), "{found:?} is not {expected:?}");
}

#[test]
fn an_isometric_cube_has_nine_visible_and_three_hidden_edges_at_any_size_and_place() {
    for (corner, side) in [(0.0, 1.0), (1e3, 0.01), (-1e9, 1e5)] {
        let options = dashed(DrawOptions::default().with_size([200, 200]));
        let drawing = picture(block([corner; 3], [side; 3]), &options);
        assert_near(&lengths(&drawing, LineKind::Edge, false), &[90.0; 9], 1e-6);
        assert_near(&lengths(&drawing, LineKind::Edge, true), &[90.0; 3], 1e-6);
        assert_eq!(drawing.strokes().len(), 12);
    }
}

#[test]
fn the_outline_of_a_sphere_is_one_circle() {
    // From a distance d, a ball of radius r looks as large as a disc of radius r d / √(d² - r²).
    let near = Camera::look_at([0.0, -10.0, 0.0], [0.0; 3], Vector3::z(), TAU / 4.0).unwrap();
    let mut cases = [View::Isometric, View::Front, View::Top, View::Right]
        .map(|view| (window(view, [0.0; 3]), 60.0))
        .to_vec();
    for i in 0..20 {
        let camera =
            Camera::new([f64::from(i).cos(), f64::from(i).sin(), 0.2 * f64::from(i)], Vector3::z());
        let camera = camera.unwrap().with_window([0.0; 3], 20.0).unwrap();
        cases.push((window(View::Front, [0.0; 3]).with_camera(camera), 60.0));
    }
    cases.push((window(View::Front, [0.0; 3]).with_camera(near), 75.0));
    for (options, radius) in cases {
        let drawing = picture(Solid::sphere(6.0).unwrap(), &dashed(options));
        let total = lengths(&drawing, LineKind::Silhouette, false).iter().sum();
        assert_near(&[total], &[TAU * radius], 1.0);
        for stroke in drawing.strokes() {
            assert!(stroke.kind() == LineKind::Silhouette && !stroke.is_hidden());
            let middle = Point2::new(100.0, 100.0);
            assert!(stroke.points().iter().all(|p| ((p - middle).norm() - radius).abs() < 0.15));
        }
    }
}

#[test]
fn a_torus_seen_from_high_above_has_two_unbroken_outlines() {
    // The inner outline has no cusps while the sine of the elevation exceeds √(r / R).
    for (minor, rise) in [(2.0, 4.0), (2.0, 7.0), (0.6, 2.0), (0.6, 5.0), (0.2, 1.5), (0.2, 3.0)] {
        let camera = Camera::new([1.0, -2.3, rise], Vector3::z()).unwrap();
        let options = dashed(DrawOptions::default().with_camera(camera));
        let drawing = picture(Solid::torus(7.0, minor).unwrap(), &options);
        let is_loop = |stroke: &Stroke| {
            let points = stroke.points();
            !stroke.is_hidden() && (points[0] - points[points.len() - 1]).norm() < 0.01
        };
        assert_eq!(
            drawing.strokes().iter().map(is_loop).collect::<Vec<_>>(),
            [true; 2],
            "{minor} {rise}"
        );
    }
}

#[test]
fn a_cylinder_shows_two_silhouette_lines_and_no_seam() {
    // From the front, the seam lies on the outline.
    for (view, length) in [(View::Isometric, 100.0 * (2.0_f64 / 3.0).sqrt()), (View::Front, 100.0)]
    {
        let options = dashed(window(view, [0.0, 0.0, 5.0]));
        let drawing = picture(Solid::cylinder(4.0, 10.0).unwrap(), &options);
        assert_near(&lengths(&drawing, LineKind::Silhouette, false), &[length; 2], 0.1);
        for stroke in drawing.strokes().iter().filter(|stroke| stroke.kind() != LineKind::Edge) {
            assert!(stroke.points().iter().all(|p| ((p.x - 100.0).abs() - 40.0).abs() < 0.11));
        }
    }
}

#[test]
fn silhouettes_and_isoparametric_curves_of_a_cone_reach_its_apex() {
    let camera = Camera::new([1.0, -3.0, 0.0], Vector3::z()).unwrap();
    let options = dashed(window(View::Front, [0.0; 3]));
    let options = options.with_camera(camera.with_window([0.0; 3], 20.0).unwrap());
    let cone = Solid::cone(6.0, 0.0, 8.0).unwrap();
    let drawing = picture(cone.clone(), &options);
    assert_near(&lengths(&drawing, LineKind::Silhouette, false), &[100.0; 2], 0.15);

    let options = window(View::Top, [0.0; 3]).with_style(Style::Wireframe);
    let drawing = picture(cone, &options.with_isoparametrics(Isoparametrics::Count([6, 0])));
    let middle = Point2::new(100.0, 100.0);
    let rays = drawing
        .strokes()
        .iter()
        .filter(|stroke| stroke.points().iter().any(|p| (p - middle).norm() < 1e-6));
    assert_eq!(rays.count(), 7, "six and the seam");
}

#[test]
fn an_edge_is_split_where_it_passes_behind_another_part() {
    let options = dashed(window(View::Front, [0.0; 3]));
    let bar = block([-8.0, 5.0, -1.0], [16.0, 1.0, 2.0]);
    let post = block([-2.0, 0.0, -6.0], [3.0, 1.0, 12.0]);
    let scene = scene([Part::new("bar", bar), Part::new("post", post)], &options);
    let drawing = draw(&scene, &options).unwrap();
    // The back edges lie behind the front ones, and are not dashed a second time.
    assert_near(&lengths(&drawing, LineKind::Edge, true), &[30.0; 2], 1e-4);
    let visible = [20.0, 20.0, 30.0, 30.0, 60.0, 60.0, 70.0, 70.0, 120.0, 120.0];
    assert_near(&lengths(&drawing, LineKind::Edge, false), &visible, 1e-4);
}

#[test]
fn isoparametric_curves_stop_at_a_hole_and_can_be_hidden() {
    let hole = Profile::circle([5.0, 5.0], 2.0).unwrap();
    let plate = Profile::rectangle([10.0, 10.0]).unwrap().with_loops_of([hole]).unwrap();
    let options = dashed(window(View::Top, [5.0, 5.0, 0.0]));
    let options = options.with_isoparametrics(Isoparametrics::Count([1, 1]));
    let drawing = picture(plate.extrude(1.0).unwrap(), &options);
    // Those on the walls are seen edge-on, and those underneath are not seen.
    let mut found = lengths(&drawing, LineKind::Isoparametric, false);
    found.retain(|&length| length < 90.0);
    assert_near(&found, &[30.0; 4], 0.11);
}

#[test]
fn an_isoparametric_curve_bends_across_a_patch_that_is_flat() {
    // The middle control point pulls the middle of the curve u = 1/2 a quarter of its way.
    let row = |x: f64, pull: f64| {
        [[x, -8.0, 0.0], [x + pull, 0.0, 0.0], [x, 8.0, 0.0]].map(Point3::from).to_vec()
    };
    let patch = BezierPatch::new(vec![row(-8.0, 0.0), row(0.0, 4.0), row(8.0, 0.0)]).unwrap();
    let options = dashed(window(View::Top, [0.0; 3]));
    let options = options.with_isoparametrics(Isoparametrics::Count([1, 0]));
    let drawing = picture(Solid::sheet(patch).unwrap(), &options);
    let curve = drawing.strokes().iter().find(|s| s.kind() == LineKind::Isoparametric).unwrap();
    assert!(curve.points().len() > 5);
    for point in curve.points() {
        assert_near(&[point.x], &[110.0 - 10.0 * ((point.y - 100.0) / 80.0).powi(2)], 1e-6);
    }
}

#[test]
fn depth_cueing_fades_the_far_side() {
    let options = window(View::Front, [0.0; 3]).with_style(Style::DepthCue);
    let near = Part::new("near", block([-8.0, 0.0, 0.0], [4.0, 0.1, 4.0]));
    let far = Part::new("far", block([4.0, 50.0, 0.0], [4.0, 0.1, 4.0]));
    for stroke in draw(&scene([near, far], &options), &options).unwrap().strokes() {
        let is_far = stroke.points()[0].x > 100.0;
        assert!(if is_far { stroke.color().rgb()[0] > 200 } else { stroke.color().rgb()[0] < 50 });
    }
}

#[test]
fn an_octree_is_drawn_by_its_creases() {
    let grid = OctreeGrid::new(Bounds3::new([0.0; 3], [10.0; 3]), 2).unwrap();
    let mesh =
        Octree::from_fn(grid, |_| Occupancy::Full).unwrap().to_mesh(Occupancy::Full).unwrap();
    let drawing =
        draw(&Scene::from(mesh), &dashed(DrawOptions::default().with_size([200, 200]))).unwrap();
    let total = |hidden| lengths(&drawing, LineKind::Edge, hidden).iter().sum();
    assert_near(&[total(false), total(true)], &[9.0 * 90.0, 3.0 * 90.0], 1e-4);
}

#[test]
fn a_crease_angle_leaves_the_outline_of_a_faceted_drum() {
    let corner = |i: u8| (f64::from(i) * TAU / 24.0).sin_cos();
    let path: String =
        (0..24).map(corner).map(|(y, x)| format!(" {} {}", 4.0 * x, 4.0 * y)).collect();
    let drum = Profile::from_svg(&format!("M{path} Z")).unwrap().extrude(10.0).unwrap();
    let options = dashed(window(View::Front, [0.0, 0.0, 5.0])).with_crease_angle(0.5);
    let drawing = picture(drum, &options);
    assert_near(&lengths(&drawing, LineKind::Silhouette, false), &[100.0; 2], 1e-6);
    assert!(lengths(&drawing, LineKind::Edge, false).iter().all(|&length| length < 11.0));
}

#[test]
fn svg_of_a_stepped_block() {
    let step = Profile::from_svg("M 0 0 H 6 V 2 H 2 V 4 H 0 Z").unwrap().extrude(3.0).unwrap();
    let options = dashed(DrawOptions::default().with_size([400, 400]));
    let scene = scene([Part::new("step", step)], &options);
    insta::assert_snapshot!("sheet", draw_sheet(&scene, &options).unwrap().to_svg());
    let wireframe = options.with_style(Style::Wireframe).with_camera(View::Trimetric);
    insta::assert_snapshot!("wireframe", draw(&scene, &wireframe).unwrap().to_svg());
}
