//! Input past a limit is refused with that limit.

use std::path::Path;

use spokeshave_io::{Document, MeshFormat, ReadErrorKind, WriteError, WriteMesh, limits};
use spokeshave_tessellate::MeshOptions;

use crate::{model, refusal};

const CUBE: &str = r#"{"type": "box", "size": [1, 1, 1]}"#;

/// Opens the last of a chain of files, each made by `around` from an import of the one before.
fn chain(folder: &Path, first: &str, levels: usize, around: impl Fn(&str) -> String) -> String {
    std::fs::write(folder.join("0.json"), model(first)).unwrap();
    for level in 1..=levels {
        let import = format!(r#"{{"type": "import", "path": "{}.json"}}"#, level - 1);
        std::fs::write(folder.join(format!("{level}.json")), model(&around(&import))).unwrap();
    }
    match Document::open(folder.join(format!("{levels}.json"))) {
        Ok(document) => format!("volume {:.3}", document.solids().unwrap()[0].volume()),
        Err(error) => error.to_string(),
    }
}

fn nested(shape: &str, levels: usize) -> String {
    format!("{}{shape}{}", r#"{"type": "union", "shapes": ["#.repeat(levels), "]}".repeat(levels))
}

#[test]
fn a_diamond_of_imports_is_read_up_to_the_limit() {
    let folder = tempfile::tempdir().unwrap();
    let twice = |import: &str| format!(r#"{{"type": "union", "shapes": [{import}, {import}]}}"#);
    assert_eq!(chain(folder.path(), CUBE, 12, twice), "volume 1.000");
    assert!(chain(folder.path(), CUBE, 16, twice).ends_with("10000 imports, which is the limit"));
}

#[test]
fn copies_of_an_imported_shape_are_counted_before_they_are_made() {
    let folder = tempfile::tempdir().unwrap();
    let prism = r#"{"type": "prism", "sides": 998, "radius": 1, "height": 1}"#;
    let part = Document::from_bytes(model(prism).as_bytes()).unwrap().into_parts().remove(0);
    let many = Document::from_iter(vec![part; limits::COPIED_FACES / 1000 + 2]);
    many.save(folder.path().join("many.solid")).unwrap();
    let message =
        chain(folder.path(), r#"{"type": "import", "path": "many.solid"}"#, 0, str::to_owned);
    assert!(message.contains("faces in copies of imported shapes"), "{message}");
}

#[test]
fn nesting_is_counted_through_imports_and_the_deepest_fits_a_small_stack() {
    let deepest = || {
        let folder = tempfile::tempdir().unwrap();
        assert_eq!(chain(folder.path(), &nested(CUBE, 125), 0, str::to_owned), "volume 1.000");
        assert_eq!(chain(folder.path(), CUBE, 16, |import| nested(import, 5)), "volume 1.000");
        let message = chain(folder.path(), CUBE, 16, |import| nested(import, 120));
        assert!(message.contains("more than 256 levels of nesting"), "{message}");
    };
    std::thread::Builder::new().stack_size(1 << 20).spawn(deepest).unwrap().join().unwrap();
}

#[test]
fn a_count_in_a_header_is_not_trusted() {
    let ply = "ply\nformat binary_little_endian 1.0\nelement vertex 4000000000000\n\
        property float x\nproperty float y\nproperty float z\nend_header\n";
    assert!(refusal(ply).contains("cut off"));
    assert!(refusal("OFF\n4000000000000 4000000000000 0\n0 0 0\n").contains("another vertex"));
    assert!(refusal("OFF BINARY\n\x7f\x7f\x7f\x7f\x7f\x7f\x7f\x7f\0\0\0\0").contains("cut off"));
    assert!(refusal("1000000\n3 3\n0 0 0\n").contains("the file ends"));
    assert!(refusal("1000001\n3 3\n0 0 0\n").contains("more than 1000000 patches"));
}

#[test]
fn a_polygon_with_too_many_corners_is_refused_in_every_format() {
    let count = limits::POLYGON_CORNERS + 1;
    for text in [
        format!("v 0 0 0\nf{}", " 1".repeat(count)),
        format!("OFF\n1 1 0\n0 0 0\n{count}{}", " 0".repeat(count)),
        format!("solid\nfacet outer loop\n{}", "vertex 0 0 0\n".repeat(count)),
    ] {
        let error = Document::from_bytes(text.as_bytes()).unwrap_err();
        assert!(matches!(error.kind(), ReadErrorKind::Limit { what: "corners of a polygon", .. }));
    }
}

#[test]
fn weights_and_strengths_that_are_far_apart_are_refused() {
    let patch = r#"{"type": "bezier_patch", "points": [[[0, 0, 0], [0, 1, 0]], [[1, 0, 0], [1, 1, 0]]],
        "weights": [[1, 1], [1, 1e-9]]}"#;
    assert!(refusal(&model(patch)).contains("ratio of two weights"));
    let blobs = r#"{"type": "blobs", "threshold": 1e-7,
        "blobs": [{"kernel": "soft", "center": [0, 0, 0], "strength": 1, "radius": 1}]}"#;
    assert!(refusal(&model(blobs)).contains("times the threshold"));
}

#[test]
fn instances_are_counted_before_they_are_written_out_in_full() {
    let ball = model(r#"{"type": "sphere", "radius": 1}"#);
    let ball = Document::from_bytes(ball.as_bytes()).unwrap().into_parts().remove(0);
    let scene =
        Document::from_iter(vec![ball; 30_000]).tessellate(&MeshOptions::new(5e-4)).unwrap();
    assert!(scene.triangle_count() > limits::WRITTEN_TRIANGLES);
    assert!(matches!(scene.to_bytes(MeshFormat::Off), Err(WriteError::TooManyTriangles { .. })));
}

#[test]
fn too_many_blobs_or_material_files_are_refused() {
    let blobs = "0,".repeat(limits::BLOBS + 1);
    let blobs = format!(r#"{{"type": "blobs", "threshold": 1, "blobs": [{blobs}]}}"#);
    assert!(refusal(&model(&blobs)).contains("more than 200000 blobs"));
    let names = String::from_iter((0..=limits::MATERIAL_FILES).map(|n| format!("mtllib {n}\n")));
    assert!(refusal(&format!("v 0 0 0\n{names}")).contains("more than 1000 MTL files"));
}
