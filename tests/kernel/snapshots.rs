//! A summary of the mesh of every example model. `INSTA_UPDATE=always cargo test` renews them.

use std::path::Path;

use spokeshave::prelude::*;

#[test]
fn example_models_are_valid_and_mesh_as_before() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/models");
    for entry in folder.read_dir().unwrap() {
        let path = entry.unwrap().path();
        let document = Document::open(&path).unwrap();
        assert!(document.info().iter().all(|part| part.valid), "{path:?}");
        let scene = document.tessellate(&MeshOptions::new(0.05)).unwrap();
        let parts =
            scene.iter().map(|(part, mesh)| format!("== {}\n{}", part.name(), mesh.summary()));
        let summaries: String = parts.collect();
        insta::assert_snapshot!(path.file_stem().unwrap().to_str().unwrap(), summaries);
    }
}
