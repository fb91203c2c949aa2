//! Documents as an application makes, saves and opens them.

use std::ops::ControlFlow;

use approx::assert_abs_diff_eq;
use spokeshave_brep::Solid;
use spokeshave_io::{
    Document, DocumentFormat, MeshFormat, Part, ReadErrorKind, ReadOptions, WriteError, WriteMesh,
    WriteOptions,
};
use spokeshave_math::{Monitor, Point3, Transform3};
use spokeshave_mesh::Color;
use spokeshave_modeling::Primitives;
use spokeshave_tessellate::MeshOptions;

use crate::model;

#[test]
fn names_colours_and_placements_survive_in_every_format() {
    let folder = tempfile::tempdir().unwrap();
    let brick =
        Part::new("brick", Solid::cuboid([2.0; 3]).unwrap()).with_color(Color::new(9, 8, 7));
    let moved = brick.clone().with_name("歯");
    let document = Document::from_iter([
        brick,
        moved.with_placement(Transform3::translation([5.0, 0.0, 0.0])),
    ]);
    for name in ["a.solid", "a.step", "a.STP"] {
        document.save(folder.path().join(name)).unwrap();
        let copy = Document::open(folder.path().join(name)).unwrap();
        assert_eq!(copy.part("歯").unwrap().material(), Some(&Color::new(9, 8, 7).into()));
        let center = copy.solids().unwrap()[1].bounds().center();
        assert_abs_diff_eq!(center, Point3::new(6.0, 1.0, 1.0), epsilon = 1e-12);
    }
    let refused = document.save(folder.path().join("a.stl")).unwrap_err().to_string();
    assert!(refused.ends_with("must be one of .solid, .step, .stp"), "{refused}");
}

#[test]
fn a_part_that_a_format_cannot_hold_is_an_error() {
    let curve = model(r#"{"type": "polyline", "points": [[0, 0], [1, 0]]}"#);
    let curve = Document::from_bytes(curve.as_bytes()).unwrap();
    let flat = Part::new("flat", Solid::sphere(1.0).unwrap());
    let flat = Document::from(flat.with_placement(Transform3::scaling(f64::NAN)));
    for &format in DocumentFormat::ALL {
        assert!(matches!(curve.to_bytes(format), Err(WriteError::NotSolid { .. })));
        assert!(matches!(flat.to_bytes(format), Err(WriteError::Placement { .. })));
    }
}

#[test]
fn faces_and_meshing_errors_of_a_step_part_name_their_entities() {
    let document = Document::from_bytes(include_bytes!("samples/corner.step")).unwrap();
    let part = &document.parts()[0];
    let faces = part.shape().as_solid().unwrap().faces();
    let entities = Vec::from_iter(faces.map(|face| part.step_entity(face.id()).unwrap()));
    assert_eq!(entities, [9, 12, 15, 18]);
    let error = document.tessellate(&MeshOptions::new(-1.0)).unwrap_err();
    assert!(error.to_string().starts_with("\"Größe\": #20: "), "{error}");
}

#[test]
fn a_name_stays_one_name_in_every_text_format() {
    let name = "a\nv 9 9 9\r\nendsolid x\nmtllib b \\\n<&\"'> # facet vertex\u{2028}歯";
    let document = Document::from(Part::new(name, Solid::cuboid([1.0; 3]).unwrap()));
    let scene = document.tessellate(&MeshOptions::new(1.0)).unwrap();
    for format in [MeshFormat::Stl, MeshFormat::Obj, MeshFormat::Ply, MeshFormat::Off] {
        let mut bytes = Vec::new();
        scene.write_to(&mut bytes, format, &WriteOptions::default().with_ascii(true)).unwrap();
        let copy = Document::from_bytes(&bytes).unwrap();
        assert_eq!((copy.parts().len(), copy.notes()), (1, &[][..]), "{format}");
        assert_eq!(copy.bounds(), document.bounds(), "{format}");
    }
    for &format in DocumentFormat::ALL {
        let copy = Document::from_bytes(&document.to_bytes(format).unwrap()).unwrap();
        assert_eq!(copy.parts()[0].name(), name);
    }
}

#[test]
fn cancelling_is_one_kind_of_error_in_every_reader_that_takes_long() {
    let stop = Monitor::new(|progress| match progress.stage {
        "building parts" => ControlFlow::Continue(()),
        _ => ControlFlow::Break(()),
    });
    let options = ReadOptions::default().with_keep_going(true).with_monitor(stop);
    let union = r#"{"type": "union", "shapes": [{"type": "sphere", "radius": 1}, {"type": "box", "size": [1, 1, 1]}]}"#;
    for text in
        [&model(union), include_str!("samples/corner.step"), include_str!("samples/corner.off")]
    {
        let error = Document::from_bytes_with(text.as_bytes(), &options).unwrap_err();
        assert!(matches!(error.kind(), ReadErrorKind::Cancelled), "{error}");
    }
}
