//! `convert`, and the model file's `import`.

use crate::{CUBE, Folder};

fn volumes(folder: &Folder, file: &str) -> Vec<f64> {
    let run = folder.run(&format!("info {file} --json"));
    let report: serde_json::Value = serde_json::from_str(&run.stdout).expect(&run.stderr);
    let parts = report["parts"].as_array().unwrap();
    assert!(parts.iter().all(|part| part["valid"] == true));
    parts.iter().map(|part| (part["volume"].as_f64().unwrap() * 1e9).round() / 1e9).collect()
}

fn importing(fields: &str) -> String {
    format!(r#"{{"version": 1, "parts": [{{"shape": {{"type": "import", {fields}}}}}]}}"#)
}

#[test]
fn a_converted_model_can_be_measured_and_imported() {
    let slab = r#"{"type": "box", "size": [1, 2, 3], "transform": [{"translate": [5, 0, 0]}]}"#;
    let folder = Folder::with_shapes(&[CUBE, slab]);
    std::fs::create_dir(folder.path("sub")).unwrap();
    assert_eq!(folder.run("convert model.json -o sub/two.STP --unit inch").status, 0);
    assert_eq!(volumes(&folder, "sub/two.STP"), [1.0, 6.0]);

    folder.write("sub/both.json", importing(r#""path": "two.STP""#));
    folder
        .write("twice.json", importing(r#""path": "sub/both.json", "transform": [{"scale": 2}]"#));
    folder.write("one.json", importing(r#""path": "sub\\two.STP", "part": "part 2""#));
    assert_eq!(
        (volumes(&folder, "twice.json"), volumes(&folder, "one.json")),
        (vec![56.0], vec![6.0])
    );
}

#[test]
fn what_step_cannot_hold_is_refused_or_listed() {
    let folder =
        Folder::with_shapes(&[CUBE, r#"{"type": "polyline", "points": [[0, 0, 0], [1, 0, 0]]}"#]);
    assert_eq!(folder.run("convert model.json -o out.stl").status, 2);
    assert_eq!(folder.run("convert model.json -o out.step").status, 1);
    assert!(!folder.path("out.step").exists());
    let run = folder.run("convert model.json -o out.step --keep-going");
    assert!(
        run.status == 3 && run.stderr.contains("missing: out.step: \"part 2\""),
        "{}",
        run.stderr
    );
}

#[test]
fn imports_that_are_cyclic_too_deep_or_absent_are_refused() {
    let folder = Folder::with_shapes(&[CUBE]);
    for level in 0..20 {
        folder.write(
            &format!("{level}.json"),
            importing(&format!(r#""path": "{}.json""#, level + 1)),
        );
    }
    folder.write("a.json", importing(r#""path": "b.json""#));
    folder.write("b.json", importing(r#""path": "./a.json""#));
    for (file, cause) in
        [("a", "imports itself"), ("0", "more than 16 nested imports"), ("19", "20.json")]
    {
        let run = folder.run(&format!("info {file}.json"));
        assert!(run.status == 1 && run.stderr.contains(cause), "{}", run.stderr);
    }
}
