use serde_json::{Value, json};

use crate::{CUBE, Folder};

/// The parts that `info --json` prints, with figures rounded to nine places.
fn parts(shapes: &[&str]) -> Value {
    fn round(value: &mut Value) {
        match value {
            Value::Number(n) if n.is_f64() => {
                *value = json!((n.as_f64().unwrap() * 1e9).round() / 1e9);
            }
            Value::Array(items) => items.iter_mut().for_each(round),
            Value::Object(fields) => fields.values_mut().for_each(round),
            _ => {}
        }
    }
    let run = Folder::with_shapes(shapes).run("info model.json --json");
    assert_eq!((run.status, &*run.stderr), (0, ""));
    let mut printed: Value = serde_json::from_str(&run.stdout).unwrap();
    round(&mut printed);
    printed["parts"].take()
}

#[test]
fn a_unit_cube_has_every_documented_field() {
    let expected = json!([{"name": "part 1", "kind": "solid", "valid": true, "problems": [],
        "vertices": 8, "edges": 12, "faces": 6, "loops": 6, "shells": 1, "genus": 0,
        "volume": 1.0, "area": 6.0, "centroid": [0.5, 0.5, 0.5],
        "bounds": [[0.0, 0.0, 0.0], [1.0, 1.0, 1.0]]}]);
    assert_eq!(parts(&[CUBE]), expected);
}

#[test]
fn a_sheet_has_an_area_and_no_volume() {
    let patch = r#"{"type": "bezier_patch", "points": [[[0,0,0], [0,3,0]], [[2,0,0], [2,3,0]]]}"#;
    let sheet = &parts(&[patch])[0];
    assert_eq!((&sheet["kind"], &sheet["area"]), (&json!("sheet"), &json!(6.0)));
    assert_eq!(sheet.get("volume"), Some(&Value::Null));
}

#[test]
fn the_text_for_people_gives_units() {
    let run = Folder::with_shapes(&[CUBE]).run("info model.json");
    assert!(run.stdout.starts_with("part 1: valid solid\n"), "{}", run.stdout);
    assert!(run.stdout.contains("  volume    1 mm³\n"), "{}", run.stdout);
}
