//! Curves as polylines. Dense samples of each curve are the independent witness.

use spokeshave_curves::*;
use spokeshave_math::*;
use spokeshave_tessellate::{Flattened, Flattening, MeshOptions, Tessellate, flatten};

fn bezier(points: &[[f64; 2]]) -> Curve3 {
    Curve::from(Bezier::new(points.to_vec()).unwrap()).placed(&Frame::WORLD)
}

/// A cusp, a loop, an S-bend, a line that doubles back, a teardrop, a spike, and the other kinds.
fn awkward_curves() -> Vec<Curve3> {
    let spike = (0..41).map(|i| [f64::from(i), if i == 13 { 5.0 } else { 0.0 }, 0.0]).collect();
    let square = vec![[0.0, 0.0, 0.0], [4.0, 0.0, 0.0], [4.0, 4.0, 1.0], [0.0, 4.0, 0.0]];
    vec![
        bezier(&[[0.0, 0.0], [9.0, 9.0], [0.0, 9.0], [9.0, 0.0]]),
        bezier(&[[0.0, 0.0], [15.0, 9.0], [-6.0, 9.0], [9.0, 0.0]]),
        bezier(&[[0.0, 0.0], [3.0, 9.0], [6.0, -9.0], [9.0, 0.0]]),
        bezier(&[[0.0, 0.0], [20.0, 0.0], [-15.0, 0.0], [4.0, 0.0]]),
        bezier(&[[0.0, 0.0], [9.0, 9.0], [-9.0, 9.0], [0.0, 0.0]]),
        Nurbs::new(Knots::clamped_uniform(3, 41).unwrap(), spike).unwrap().into(),
        Bezier::rational(square.clone(), vec![1.0, 1e4, 0.0, 1.0]).unwrap().into(),
        Nurbs::periodic(3, square.clone()).unwrap().into(),
        Polyline::closed(square).unwrap().into(),
        Ellipse::new([1e5; 3], [9.0, 0.0, 0.0], [1.0, 0.1, 0.0]).unwrap().into(),
        Hyperbola::in_frame(&Frame::WORLD, 1.0, 0.2, Interval::new(-3.0, 2.0)).unwrap().into(),
        Helix::new(&Frame::WORLD, 2.0, 1.0, 4.0).unwrap().into(),
        Circle::in_frame(&Frame::WORLD, 3.0).unwrap().into(),
        Line::through([0.0; 3], [1.0; 3]).unwrap().into(),
    ]
}

fn pieces(polyline: &Flattened<3>) -> impl Iterator<Item = (Interval, Curve3)> {
    let chord = |p: &[Point3]| Polyline::new(p.to_vec()).unwrap().into();
    polyline
        .parameters()
        .windows(2)
        .map(|t| Interval::new(t[0], t[1]))
        .zip(polyline.points().windows(2).map(chord))
}

fn sampled_error(curve: &Curve3, polyline: &Flattened<3>) -> f64 {
    let distances = pieces(polyline).flat_map(|(range, chord)| {
        range.steps(40).map(move |t| chord.closest_point(curve.point(t)).distance)
    });
    distances.fold(0.0, f64::max)
}

#[test]
fn every_method_keeps_its_error_bound_and_the_default_needs_the_fewest_segments() {
    for (curve, tolerance) in
        awkward_curves().iter().flat_map(|curve| [30.0, 0.3, 2e-3].map(|t| (curve, t)))
    {
        let [within, halved, equal, turning] = [
            Flattening::Within(tolerance),
            Flattening::Subdivision { flatness: tolerance, min_length: 0.0 },
            Flattening::EqualSteps(7),
            Flattening::Turning { angle: 0.3, min_length: tolerance },
        ]
        .map(|method| flatten(curve, method).unwrap());
        for polyline in [&within, &halved, &equal, &turning] {
            assert!(sampled_error(curve, polyline) <= polyline.error_bound() + 1e-10, "{curve:?}");
            assert!(polyline.parameters().is_sorted_by(|a, b| a < b));
            let points = polyline.points();
            assert_eq!(curve.is_closed(), points.len() > 3 && points.first() == points.last());
        }
        assert!(within.error_bound().max(halved.error_bound()) <= tolerance);
        assert!(within.points().len() <= halved.points().len() + 1, "{curve:?}");
        assert_eq!(equal.parameters(), curve.domain().steps(7).collect::<Vec<_>>());
    }
}

#[test]
fn the_tangent_turns_no_further_than_asked_along_a_segment() {
    for curve in awkward_curves() {
        let polyline =
            flatten(&curve, Flattening::Turning { angle: 0.2, min_length: 1e-3 }).unwrap();
        for (range, _) in pieces(&polyline).filter(|(_, chord)| chord.length() > 1e-3) {
            let tangents: Vec<_> =
                (1..20).map(|i| curve.tangent(range.at(f64::from(i) / 20.0)).unwrap()).collect();
            assert!(
                tangents.iter().all(|a| tangents.iter().all(|b| a.angle(b) <= 0.2)),
                "{curve:?}"
            );
        }
        assert!(polyline.points().len() < 150, "{curve:?}");
    }
}

#[test]
fn circles_get_the_segments_that_the_sagitta_calls_for_in_either_form() {
    for (radius, needed) in [(0.5, 16), (50.0, 158), (500.0, 497)] {
        let circle = Curve::from(Circle::in_frame(&Frame::WORLD, radius).unwrap());
        let count = |curve| flatten(&curve, Flattening::Within(0.01)).unwrap().points().len() - 1;
        assert!((needed..=needed + 1 + needed / 30).contains(&count(circle.to_nurbs().into())));
        assert_eq!(count(circle), needed);
    }
}

#[test]
fn subdivision_stops_at_the_minimum_length() {
    // Chords of a unit circle are 0.39 long in 16 steps and 0.77 in 8.
    let circle = Circle::in_frame(&Frame::WORLD, 1.0).unwrap().into();
    let polygon =
        flatten(&circle, Flattening::Subdivision { flatness: 1e-6, min_length: 0.5 }).unwrap();
    assert_eq!(polygon.points().len(), 17);
}

#[test]
fn a_mesh_of_a_polyline_keeps_its_points_and_closes_by_index() {
    let points =
        [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [2.0, 0.0, 0.0], [2.0, 1e-3, 0.0]].map(Point3::from);
    let mesh = Curve::from(Polyline::closed(points.to_vec()).unwrap())
        .tessellate(&MeshOptions::new(0.1))
        .unwrap();
    assert_eq!((mesh.points(), mesh.edges()[0].points()), (&points[..], &[0, 1, 2, 3, 0][..]));
    let circle = Curve::from(Circle::in_frame(&Frame::WORLD, 10.0).unwrap());
    assert_eq!(circle.tessellate(&MeshOptions::new(1.0)).unwrap().points().len(), 12);
}

#[test]
fn requests_that_cannot_be_met_are_refused() {
    let circle: Curve3 = Circle::in_frame(&Frame::WORLD, 1.0).unwrap().into();
    for (method, words) in [
        (Flattening::Within(f64::NAN), "finite"),
        (Flattening::Within(1e-12), "too fine"),
        (Flattening::EqualSteps(0), "positive"),
        (Flattening::EqualSteps(usize::MAX), &spokeshave_tessellate::limits::SEGMENTS.to_string()),
        (Flattening::Turning { angle: 0.0, min_length: 0.0 }, "the angle"),
        (Flattening::Subdivision { flatness: 1.0, min_length: -1.0 }, "minimum length"),
    ] {
        assert!(flatten(&circle, method).unwrap_err().to_string().contains(words), "{method:?}");
    }
}
