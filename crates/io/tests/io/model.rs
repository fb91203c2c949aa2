use approx::assert_abs_diff_eq;
use spokeshave_io::{Document, ReadErrorKind, ReadOptions};
use spokeshave_math::Point3;

use crate::{as_people_save, model, refusal};

const NAMED: &str = r##"// A comment, with a "quote.
{"version": 1.0, /* another */ "parts": [
  {"name": "Größe // \u00e9\"", "color": "#8899AA", "shape": {"type": "box", "size": [1, 2e0, 3,],},},
]}
"##;

#[test]
fn encodings_line_endings_comments_and_trailing_commas_change_nothing() {
    for bytes in as_people_save(NAMED) {
        let document = Document::from_bytes(&bytes).unwrap();
        let part = &document.parts()[0];
        assert_eq!((part.name(), document.notes()), ("Größe // é\"", &[][..]));
        assert_eq!(part.material().unwrap().color().rgb(), [0x88, 0x99, 0xaa]);
        assert_eq!(document.bounds().max, Point3::new(1.0, 2.0, 3.0));
    }
}

#[test]
fn transforms_apply_first_to_last() {
    let shape = r#"{"type": "box", "size": [1, 2, 3], "transform": [{"translate": [1, 0, 0]},
        {"rotate": {"axis": [0, 0, 2], "degrees": 90}}, {"scale": [1, 10, 1]}, {"mirror": [0, 0, 1]}, {"scale": 2}]}"#;
    let info = Document::from_bytes(model(shape).as_bytes()).unwrap().info().remove(0);
    assert_abs_diff_eq!(info.centroid.unwrap(), Point3::new(-2.0, 30.0, -3.0), epsilon = 1e-9);
    assert_abs_diff_eq!(info.volume.unwrap(), 480.0, epsilon = 1e-9);
}

#[test]
fn a_misspelt_name_gives_its_place_and_the_nearest_known_one() {
    assert_eq!(
        refusal(&model(r#"{"type": "sphere", "raduis": 1}"#)),
        "line 2, column 20: parts[0].shape.raduis (in \"part 1\"): unknown field \"raduis\"; \
         the nearest is \"radius\" (known: radius, type, transform)"
    );
    assert!(refusal(&model(r#"{"type": "Cilinder"}"#)).contains("the nearest is \"cylinder\""));
    assert!(refusal(&model(r#"{"tpye": "box"}"#)).contains("the nearest is \"type\""));
}

#[test]
fn bad_values_are_refused_with_the_cause() {
    let cases = [
        (r#"{"type": "sphere", "radius": -1}"#, "column 30: parts[0].shape.radius"),
        (r#"{"type": "sphere", "radius": NaN}"#, "expected a finite number, but found \"NaN\""),
        (r#"{"type": "sphere", "radius": 1e999}"#, "expected a finite number"),
        (r#"{"type": "sphere", "radius": "2"}"#, "expected a number, but found the text \"2\""),
        (r#"{"type": "sphere", "radius": 1,5}"#, "write decimals with a point"),
        (r#"{"type": "sphere", "radius": 1, "radius": 2}"#, "given twice"),
        (r#"{"type": "sphere"}"#, "the field \"radius\" is missing"),
        (r#"{"type": “sphere”}"#, "plain double quotes"),
        (r#"{"type": "box", "size": [1, 2]}"#, "expected a list of 3 numbers"),
        (r#"{"type": "sphere", "radius": 1, "transform": [{"scale": 0}]}"#, "transform[0]"),
        (r#"{"type": "sphere", "radius": 1, "transform": [{"mirror": [0, 0, 0]}]}"#, "zero vector"),
        (r#"{"type": "extrude", "profile": "M 0 0 H 1 V 1", "height": 1}"#, "is open between"),
        (r#"{"type": "revolve", "profile": "M -1 0 H 1 V 1 Z"}"#, "crosses the axis"),
        (
            r#"{"type": "bezier_patch", "points": [[[0, 0, 0], [0, 1, 0]], [[1, 0, 0]]]}"#,
            "line 2, column 1",
        ),
    ];
    for (shape, expected) in cases {
        let message = refusal(&model(shape));
        assert!(message.contains(expected), "{message}");
    }
    assert!(refusal(r#"{"version": 2, "layers": []}"#).contains("of version 2, and"));
}

#[test]
fn a_file_cut_off_anywhere_is_refused() {
    let text = NAMED.trim_end();
    for (end, _) in text.char_indices() {
        refusal(&text[..end]);
    }
}

#[test]
fn deep_nesting_is_refused_before_the_stack_runs_out() {
    let error = Document::from_bytes(model(&"[".repeat(1_000_000)).as_bytes()).unwrap_err();
    assert!(matches!(error.kind(), ReadErrorKind::Limit { .. }), "{error}");
}

#[test]
fn keeping_going_lists_each_failed_part_with_its_line() {
    let text = r#"{"version": 1, "parts": [
        {"name": "a", "shape": {"type": "ball"}},
        {"name": "b", "shape": {"type": "sphere", "radius": 1}},
        {"name": "c", "colour": "red"}]}"#;
    let options = ReadOptions::default().with_keep_going(true);
    let document = Document::from_bytes_with(text.as_bytes(), &options).unwrap();
    let failed: Vec<_> =
        document.failures().iter().map(|f| (f.part().unwrap(), f.place().unwrap().line)).collect();
    assert_eq!((document.parts()[0].name(), &failed[..]), ("b", &[("a", 2), ("c", 4)][..]));
}
