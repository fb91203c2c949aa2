use spokeshave_curves::*;
use spokeshave_math::*;

#[track_caller]
fn assert_refused<T: std::fmt::Debug>(result: Result<T, impl ToString>, words: &str) {
    let message = result.unwrap_err().to_string();
    assert!(message.contains(words), "{message}");
}

#[test]
fn bad_lists_are_refused_with_the_index() {
    let points = vec![[0.0, 0.0], [1.0, 1.0], [2.0, 0.0]];
    assert_refused(Knots::new(1, vec![0.0, 0.0, 2.0, 1.0, 3.0, 3.0]), "knot 3 is 1.0");
    assert_refused(Knots::new(1, vec![0.0, 0.0, f64::NAN, 1.0]), "knot 2 must be finite");
    assert_refused(Knots::new(1, vec![0.0, 0.0, 1.0, 1.0, 2.0, 2.0]), "knot 3 repeats");
    assert_refused(Knots::new(1, vec![0.0, 1.0, 1.0, 2.0]), "range [1, 1]");
    assert_refused(Knots::clamped_uniform(usize::MAX, 3), "degree must be from 1 to 31");
    assert_refused(Knots::clamped_uniform(3, 3), "at least 4 points");
    assert_refused(
        Nurbs::new(Knots::clamped_uniform(1, 4).unwrap(), points.clone()),
        "must be 5 knots",
    );
    assert_refused(Bezier::new(vec![[0.0, 0.0], [f64::INFINITY, 0.0]]), "point 1 must be finite");
    assert_refused(Bezier::new(vec![[0.0, 0.0]]), "at least 2 points");
    assert_refused(
        Bezier::rational(points.clone(), vec![1.0, -1.0, 1.0]),
        "weight 1 must not be negative",
    );
    assert_refused(Bezier::rational(points.clone(), vec![1.0]), "must be 3 weights");
    assert_refused(Nurbs::interpolate(points.clone(), 3, &Spacing::Chordal), "at least 4 points");
    assert_refused(
        Nurbs::interpolate(points.clone(), 2, &Spacing::Given(vec![0.0, 1.0, 1.0])),
        "parameter 2",
    );
    assert_refused(
        Nurbs::periodic(2, points).unwrap().with_point(5, [0.0, 0.0]),
        "no control point 5",
    );
}

#[test]
fn shapes_without_extent_are_refused() {
    assert_refused(Line::through([1.0, 1.0], [1.0, 1.0]), "zero vector");
    assert_refused(Circle::in_frame(&Frame::WORLD, 0.0), "radius must be positive");
    assert_refused(Circle::arc_through([0.0, 0.0], [1.0, 1.0], [3.0, 3.0]), "not in one line");
    assert_refused(Ellipse::new([0.0, 0.0], [1.0, 1.0], [2.0, 2.0]), "must not be parallel");
    assert_refused(Hyperbola::in_frame(&Frame::WORLD, 1.0, 1.0, Interval::new(0.0, 1e3)), "finite");
    assert_refused(
        Helix::new(&Frame::WORLD, 1.0, 1.0, 1e9),
        &format!("at most {} turns", spokeshave_curves::limits::HELIX_TURNS),
    );
}

#[test]
fn every_kind_refuses_bad_ranges_and_maps_and_survives_bad_parameters() {
    for curve in crate::random::Random(0).space_curves() {
        for (start, end) in [(0.5, 0.5), (1.0, 0.0), (f64::NAN, 1.0), (0.0, f64::INFINITY)] {
            assert_refused(curve.trimmed(Interval::new(start, end)), "parameter range");
        }
        if let Some(period) = curve.period() {
            assert_refused(curve.trimmed(Interval::new(0.0, 1.01 * period)), "one period");
        }
        assert_refused(curve.transformed(&Transform3::stretching([1.0, 0.0, 1.0])), "flattens");
        assert_refused(
            curve
                .transformed(&Transform3::scaling(1e30))
                .and_then(|c| c.transformed(&Transform3::scaling(1e30))),
            "finite",
        );
        assert_refused(curve.intersect(&curve, f64::NAN), "tolerance");
        assert!(curve.point(f64::NAN).x.is_nan());
        assert!(curve.domain().contains(curve.closest_point([f64::NAN; 3]).parameter));
    }
}

#[test]
fn loading_runs_the_constructors_checks() {
    let load = serde_json::from_str::<Curve2>;
    let spline = r#"{"knots": {"degree": 1, "values": [0, 0, 1, 2, 2]}, "points": [[0, 0], [1, 1], [2, 0]]}"#;
    let [polyline, bezier, hermite] =
        ["polyline", "bezier", "hermite_spline"].map(|kind| format!(r#"{{"{kind}": {spline}}}"#));
    assert_eq!(load(&polyline).unwrap().end(), Point2::new(2.0, 0.0));
    assert_refused(load(&bezier), "one span");
    assert_refused(load(&hermite), "join C1");
    let helix = r#"{"helix": {"center": [0, 0], "semi_diameters": [[1, 0], [0, 1]], "advance": [1, 1], "domain": {"start": 0, "end": 1}}}"#;
    assert_refused(load(helix), "parallel");
}
