use std::fmt;
use std::sync::Arc;

use spokeshave_brep::{FaceId, PolygonTables};
use spokeshave_math::Transform3;
use spokeshave_mesh::Material;

use crate::polygons::Source;
use crate::{ReadError, Shape};

/// What a file holds: its [`Part`]s, and what the reader has to say about them.
#[derive(Debug, Default)]
pub struct Document {
    pub(crate) parts: Vec<Part>,
    pub(crate) notes: Vec<Note>,
    pub(crate) failures: Vec<ReadError>,
}

impl Document {
    /// The parts, in the file's order. Each placed instance in an assembly is one.
    pub fn parts(&self) -> &[Part] {
        &self.parts
    }

    /// What was repaired, skipped or assumed in reading.
    pub fn notes(&self) -> &[Note] {
        &self.notes
    }

    /// What could not be read. Empty unless [`ReadOptions::with_keep_going`](crate::ReadOptions::with_keep_going) was set.
    pub fn failures(&self) -> &[ReadError] {
        &self.failures
    }

    /// Takes the parts.
    pub fn into_parts(self) -> Vec<Part> {
        self.parts
    }

    pub(crate) fn note(&mut self, kind: NoteKind, message: impl Into<String>) {
        self.notes.push(Note { kind, message: message.into() });
    }
}

impl FromIterator<Part> for Document {
    fn from_iter<I: IntoIterator<Item = Part>>(parts: I) -> Self {
        Self { parts: parts.into_iter().collect(), ..Self::default() }
    }
}

/// A named, placed [`Shape`]. Instances of one shape share it, and it is meshed once for all.
#[derive(Debug, Clone)]
pub struct Part {
    name: String,
    shape: Arc<Shape>,
    placement: Transform3,
    material: Option<Material>,
    face_names: Arc<[(FaceId, String)]>,
    pub(crate) source: Option<Arc<Source>>,
}

impl Part {
    /// The shape where it stands, with no material.
    pub fn new(name: impl Into<String>, shape: impl Into<Shape>) -> Self {
        Self::instance(name, Arc::new(shape.into()))
    }

    /// As [`new`](Self::new), for a shape that other parts have too.
    pub fn instance(name: impl Into<String>, shape: Arc<Shape>) -> Self {
        Self {
            name: name.into(),
            shape,
            placement: Transform3::identity(),
            material: None,
            face_names: Arc::default(),
            source: None,
        }
    }

    /// Sets the map from the shape's coordinates to the document's.
    #[must_use]
    pub fn with_placement(self, placement: Transform3) -> Self {
        Self { placement, ..self }
    }

    /// Sets the material of the faces that have none of their own.
    #[must_use]
    pub fn with_material(self, material: impl Into<Option<Material>>) -> Self {
        Self { material: material.into(), ..self }
    }

    /// Names some faces of its shape.
    #[must_use]
    pub fn with_face_names(self, face_names: impl Into<Arc<[(FaceId, String)]>>) -> Self {
        Self { face_names: face_names.into(), ..self }
    }

    pub(crate) fn with_source(self, source: Arc<Source>) -> Self {
        Self { source: Some(source), ..self }
    }

    /// The polygons that it was made of, if it comes from an OBJ, STL, PLY or OFF file.
    pub fn polygons(&self) -> Option<&PolygonTables> {
        self.source.as_ref().map(|source| &source.tables)
    }

    /// The faces of its shape that have a name.
    pub fn face_names(&self) -> &[(FaceId, String)] {
        &self.face_names
    }

    /// Its name, which need not be unique.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its shape, in the shape's own coordinates.
    pub fn shape(&self) -> &Arc<Shape> {
        &self.shape
    }

    /// The map from the shape's coordinates to the document's.
    pub fn placement(&self) -> &Transform3 {
        &self.placement
    }

    /// The material of the faces that have none of their own.
    pub fn material(&self) -> Option<&Material> {
        self.material.as_ref()
    }
}

/// Something that a reader did, and that the file's owner may want to know.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Note {
    kind: NoteKind,
    message: String,
}

/// What a [`Note`] is about.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum NoteKind {
    /// A fault in the file that was mended.
    Repaired,
    /// Something that was left out or left undone.
    Skipped,
    /// A choice that the file left open.
    Assumed,
}

impl Note {
    /// The same note, for the reader of a file that imports the one at `path`.
    #[cfg(feature = "fs")]
    pub(crate) fn of_file(&self, path: &std::path::Path) -> Self {
        Self { kind: self.kind, message: format!("{}: {}", path.display(), self.message) }
    }

    /// What it is about.
    pub fn kind(&self) -> NoteKind {
        self.kind
    }
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}
