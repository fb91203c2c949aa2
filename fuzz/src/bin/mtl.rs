//! MTL, which is read only as a file beside an OBJ file.
#![no_main]

use std::{env, fs, process};

const OBJ: &str = "mtllib input.mtl\nusemtl material0\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n";

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let folder = env::temp_dir().join(format!("spokeshave-fuzz-{}", process::id()));
    fs::create_dir_all(&folder).unwrap();
    fs::write(folder.join("input.obj"), OBJ).unwrap();
    fs::write(folder.join("input.mtl"), bytes).unwrap();
    spokeshave_fuzz::exercise(spokeshave_io::Document::open(folder.join("input.obj")));
    fs::remove_dir_all(folder).unwrap();
});
