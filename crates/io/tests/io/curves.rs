use spokeshave_io::{Document, MeshFormat, WriteMesh, WriteOptions};
use spokeshave_math::{Bounds3, Point3};
use spokeshave_tessellate::MeshOptions;

use crate::{model, refusal};

/// The points of the one line in the OBJ form of a shape, in the line's order.
fn line_of(shape: &str) -> Vec<Point3> {
    let scene = Document::from_bytes(model(shape).as_bytes())
        .unwrap()
        .tessellate(&MeshOptions::new(0.01))
        .unwrap();
    let mut bytes = Vec::new();
    scene.write_to(&mut bytes, MeshFormat::Obj, &WriteOptions::default()).unwrap();
    let text = String::from_utf8(bytes).unwrap();
    let numbers = |key: &str| -> Vec<Vec<f64>> {
        let rows = text.lines().filter_map(|line| line.strip_prefix(key));
        rows.map(|row| row.split_whitespace().map(|word| word.parse().unwrap()).collect()).collect()
    };
    let (vertices, lines) = (numbers("v "), numbers("l "));
    assert_eq!(lines.len(), 1);
    assert!(lines[0][..vertices.len()].iter().zip(1..).all(|(&index, i)| index == f64::from(i)));
    lines[0].iter().map(|&index| Point3::from_slice(&vertices[index as usize - 1])).collect()
}

#[test]
fn a_closed_polyline_comes_out_as_one_line_that_returns_to_its_start() {
    let line = line_of(
        r#"{"type": "polyline", "points": [[0, 0], [2, 0], [2, 1]], "closed": true, "transform": [{"translate": [0, 0, 3]}]}"#,
    );
    assert_eq!(
        line,
        [[0.0, 0.0, 3.0], [2.0, 0.0, 3.0], [2.0, 1.0, 3.0], [0.0, 0.0, 3.0]].map(Point3::from)
    );
}

#[test]
fn a_rational_quarter_circle_comes_out_in_order_and_within_the_tolerance() {
    let arc = r#""points": [[50, 0, 0], [50, 50, 0], [0, 50, 0]], "weights": [1, 1, 2]"#;
    for kind in [r#""bezier""#, r#""bspline", "degree": 2, "knots": [3, 3, 3, 7, 7, 7]"#] {
        let line = line_of(&format!(r#"{{"type": {kind}, {arc}}}"#));
        // The sagitta calls for 40 segments.
        assert!((41..=43).contains(&line.len()));
        for pair in line.windows(2) {
            assert!(pair[0].y < pair[1].y && (pair[1].coords.norm() - 50.0).abs() < 1e-12);
            assert!(pair[0].lerp(&pair[1], 0.5).coords.norm() >= 49.99);
        }
    }
}

#[test]
fn a_curve_has_tight_bounds_and_no_volume() {
    let text = model(r#"{"type": "bezier", "points": [[0, 0], [1, 2], [2, 0]]}"#);
    let info = Document::from_bytes(text.as_bytes()).unwrap().info().remove(0);
    assert_eq!((info.kind.to_string(), info.valid, info.volume), ("curve".into(), true, None));
    assert_eq!(info.bounds, Some(Bounds3::new([0.0; 3], [2.0, 1.0, 0.0])));
    assert!((info.length.unwrap() - (5_f64.sqrt() + 2_f64.asinh() / 2.0)).abs() < 1e-12);
}

#[test]
fn bad_curves_are_refused_with_the_place() {
    for (shape, words) in [
        (
            r#"{"type": "bspline", "degree": 1, "points": [[0, 0], [1, 1]], "knots": [0, 1, 0.5, 2]}"#,
            "knot 2 is 0.5",
        ),
        (r#"{"type": "bezier", "points": [[0, 0], [1, 1]], "weights": [1, -1]}"#, "weight 1"),
        (r#"{"type": "polyline", "points": [[0, 0, 0], [1, 1]]}"#, "points[1]"),
        (r#"{"type": "polyline", "points": []}"#, "at least 2 points"),
    ] {
        let message = refusal(&model(shape));
        assert!(message.contains(words), "{message}");
    }
}
