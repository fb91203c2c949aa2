//! Every reader gives the same result for a file however people save it.

use std::path::Path;

use approx::assert_relative_eq;
use spokeshave_io::{Document, DocumentFormat, ReadOptions};
use spokeshave_mesh::Color;

use crate::as_people_save;

pub(crate) struct Sample {
    pub(crate) extension: &'static str,
    pub(crate) text: String,
    /// Whether the file names its part "Größe". Otherwise the part is named for the file.
    is_named: bool,
    is_red: bool,
    area: f64,
}

const MTL: &str = include_str!("samples/corner.mtl");

/// A file for each reader. Each has the number 1.5 in it.
pub(crate) fn samples() -> Vec<Sample> {
    // The corner that the plane through 1.5, 2 and 3 cuts off the axes, by de Gua's theorem.
    let corner = 1.5 + 2.25 + 3.0 + (1.5_f64 * 1.5 + 2.25 * 2.25 + 3.0 * 3.0).sqrt();
    let model = include_str!("samples/corner.json");
    let saved = Document::from_bytes(model.as_bytes()).unwrap().to_bytes(DocumentFormat::Solid);
    let saved = String::from_utf8(saved.unwrap()).unwrap();
    let table = [
        ("json", model, true, true, corner),
        ("json", include_str!("samples/profile.json"), true, false, 9.0),
        ("step", include_str!("samples/corner.step"), true, false, corner),
        ("solid", &saved, true, true, corner),
        ("bpt", include_str!("samples/flat.bpt"), false, false, 3.0),
        ("bpt", include_str!("samples/flat.newell"), false, false, 3.0),
        ("obj", include_str!("samples/corner.obj"), true, true, corner),
        ("stl", include_str!("samples/corner.stl"), true, false, corner),
        ("ply", include_str!("samples/corner.ply"), false, true, corner),
        ("off", include_str!("samples/corner.off"), false, true, corner),
    ];
    Vec::from(table.map(|(extension, text, is_named, is_red, area)| Sample {
        extension,
        text: text.replace("\r\n", "\n"),
        is_named,
        is_red,
        area,
    }))
}

impl Sample {
    #[track_caller]
    fn assert_read_from(&self, path: &Path, bytes: &[u8]) -> Document {
        std::fs::write(path, bytes).unwrap();
        let case = format!("{} as {:?}", path.display(), String::from_utf8_lossy(bytes));
        let document = Document::open(path).unwrap_or_else(|error| panic!("{error}\nin {case}"));
        let name = if self.is_named { "Größe".as_ref() } else { path.file_stem().unwrap() };
        assert_eq!(document.parts()[0].name(), name, "{case}");
        let [solid] = &document.solids().unwrap()[..] else { panic!("{case}") };
        assert_relative_eq!(solid.area(), self.area, max_relative = 1e-9);
        for face in solid.faces() {
            let color = face.material().map(|material| material.color());
            assert_eq!(color, self.is_red.then_some(Color::new(255, 0, 0)), "{case}");
        }
        document
    }
}

fn folder() -> tempfile::TempDir {
    let folder = tempfile::Builder::new().prefix("Straße 歯車 ").tempdir().unwrap();
    std::fs::write(folder.path().join("corner.mtl"), MTL).unwrap();
    folder
}

#[test]
fn encodings_line_endings_tabs_and_blank_lines_change_nothing() {
    let folder = folder();
    for sample in samples() {
        let path = folder.path().join(format!("歯車.{}", sample.extension));
        for (bytes, mtl) in as_people_save(&sample.text).iter().zip(as_people_save(MTL)) {
            std::fs::write(folder.path().join("corner.mtl"), mtl).unwrap();
            assert_eq!(sample.assert_read_from(&path, bytes).notes(), []);
        }
    }
}

#[test]
fn the_content_decides_where_the_extension_is_wrong_or_missing() {
    let (folder, samples) = (folder(), samples());
    for sample in &samples {
        let others = samples.iter().map(|other| other.extension).chain(["", "txt"]);
        for extension in others.chain([&*sample.extension.to_uppercase()]) {
            let path = folder.path().join("ä b").with_extension(extension);
            sample.assert_read_from(&path, sample.text.as_bytes());
        }
        let named = ReadOptions::default().with_file_name("upload.dat");
        let document = Document::from_bytes_with(sample.text.as_bytes(), &named).unwrap();
        assert_eq!(document.parts()[0].name(), if sample.is_named { "Größe" } else { "upload" });
    }
}

#[test]
fn a_legacy_code_page_is_read_with_a_note() {
    let folder = folder();
    for sample in samples().iter().filter(|sample| !sample.text.is_ascii()) {
        let latin_1 = Vec::from_iter(sample.text.chars().map(|c| c as u8));
        let document = sample.assert_read_from(&folder.path().join("old"), &latin_1);
        assert!(document.notes()[0].to_string().contains("Windows-1252"));
    }
}

/// A saved solid is left out: its checksum refuses any edit.
#[test]
fn exponents_are_read_and_a_decimal_comma_is_named() {
    let folder = folder();
    for sample in samples().iter().filter(|sample| sample.extension != "solid") {
        let path = folder.path().join("numbers").with_extension(sample.extension);
        for spelling in ["15e-1", "0.15E+01", "+1.50", ".15e1"] {
            sample.assert_read_from(&path, sample.text.replace("1.5", spelling).as_bytes());
        }
        std::fs::write(&path, sample.text.replace("1.5", "1,5")).unwrap();
        let message = Document::open(&path).expect_err(sample.extension).to_string();
        assert!(message.contains("comma") && message.contains("point"), "{message}");
    }
}

#[test]
fn a_decimal_comma_in_a_colour_is_named_too() {
    let folder = folder();
    std::fs::write(folder.path().join("corner.mtl"), MTL.replace("1.0", "1,0")).unwrap();
    for sample in samples().iter().filter(|sample| ["obj", "off"].contains(&sample.extension)) {
        let path = folder.path().join("colours");
        std::fs::write(&path, sample.text.replace("1.0", "1,0")).unwrap();
        let message = Document::open(&path).unwrap_err().to_string();
        assert!(message.contains("not a comma"), "{message}");
    }
}

#[test]
fn a_file_is_found_by_its_name_in_another_letter_case() {
    let (folder, samples) = (folder(), samples());
    let obj = samples.iter().find(|sample| sample.extension == "obj").unwrap();
    let text = obj.text.replace("corner.mtl", ".\\CORNER.MTL");
    obj.assert_read_from(&folder.path().join("a.obj"), text.as_bytes());
}

#[test]
fn a_name_that_matches_nothing_is_reported() {
    let folder = folder();
    let path = folder.path().join("a.obj");
    std::fs::write(&path, include_str!("samples/corner.obj").replace("#1", "#3")).unwrap();
    let note = Document::open(path).unwrap().notes()[0].to_string();
    assert_eq!(note, "the material \"Farbe #3 für Größe\" is in no MTL file");
    let ply = include_str!("samples/corner.ply").replace("vertex_indices", "corners");
    assert!(crate::refusal(&ply).contains("the list property vertex_indices"));
}
