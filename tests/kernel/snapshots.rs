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
        insta::assert_snapshot!(path.file_stem().unwrap().to_str().unwrap(), scene.summary());
    }
}

#[test]
fn two_meshes_of_one_solid_are_as_near_as_their_tolerances_add_up_to() {
    let bar = Solid::cylinder(1.5, 30.0).unwrap().translated([9.0, 0.0, -15.0]).unwrap();
    let part = Solid::torus(10.0, 3.0).unwrap().difference(&bar).unwrap();
    let [coarse, fine] = [0.05, 0.01].map(|to| part.tessellate(&MeshOptions::new(to)).unwrap());
    let found = coarse.compare(&fine, coarse.error_bound() + fine.error_bound()).unwrap();
    assert!(found.is_within() && found.distance().start > 0.02, "{found}");
}
