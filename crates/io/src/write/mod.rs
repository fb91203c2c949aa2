//! Files out: meshes and scenes for viewers and printers, and documents with their exact geometry.

mod document;
#[cfg(feature = "fs")]
pub(crate) mod drawing;
mod error;
mod glb;
mod item;
mod obj;
mod off;
mod output;
mod ply;
mod stl;
mod three_mf;

use std::fmt;
use std::io::Write;
use std::path::Path;

use spokeshave_mesh::{Mesh, Scene};
use spokeshave_step::LengthUnit;

pub use self::document::DocumentFormat;
pub use self::error::WriteError;
use self::item::Item;
use self::output::Output;

/// A file format for meshes.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum MeshFormat {
    /// Bare triangles; `f32` unless written as text.
    Stl,
    /// Wavefront OBJ: named parts, normals, (u, v) and polylines, with materials in an MTL file.
    Obj,
    /// Stanford PLY: shared `f64` points and coloured triangles.
    Ply,
    /// Object File Format: shared points and coloured triangles, as text.
    Off,
    /// Binary glTF 2.0, in metres with +Y up: instances, normals, materials and polylines.
    Glb,
    /// 3D Manufacturing Format: instances, names and colours.
    ThreeMf,
}

impl MeshFormat {
    /// Every format.
    pub const ALL: &[Self] =
        &[Self::Stl, Self::Obj, Self::Ply, Self::Off, Self::Glb, Self::ThreeMf];

    /// The usual file extension, without the dot.
    pub fn extension(self) -> &'static str {
        match self {
            Self::Stl => "stl",
            Self::Obj => "obj",
            Self::Ply => "ply",
            Self::Off => "off",
            Self::Glb => "glb",
            Self::ThreeMf => "3mf",
        }
    }

    /// The format that a path's extension names, in any letter case.
    pub fn from_path(path: impl AsRef<Path>) -> Result<Self, WriteError> {
        error::format_of(
            path.as_ref(),
            Self::ALL.iter().map(|&format| (format.extension(), format)),
        )
    }

    /// Whether it can hold the polylines of curves.
    pub fn holds_curves(self) -> bool {
        matches!(self, Self::Obj | Self::Glb)
    }
}

impl fmt::Display for MeshFormat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.extension().to_uppercase())
    }
}

/// Choices in writing a file. A format ignores those that do not concern it.
#[derive(Debug, Clone, Default)]
pub struct WriteOptions {
    ascii: bool,
    edges: bool,
    step_unit: LengthUnit,
    step_name: Option<String>,
}

impl WriteOptions {
    /// Writes STL and PLY as text. Text STL keeps every digit of an `f64`.
    #[must_use]
    pub fn with_ascii(self, ascii: bool) -> Self {
        Self { ascii, ..self }
    }

    /// Also writes the edges between faces as lines, in the formats that hold curves.
    #[must_use]
    pub fn with_edges(self, edges: bool) -> Self {
        Self { edges, ..self }
    }

    /// Sets the unit in which a STEP file states its lengths. The shapes keep their size.
    #[must_use]
    pub fn with_step_unit(self, step_unit: LengthUnit) -> Self {
        Self { step_unit, ..self }
    }

    /// Sets the name in a STEP file's header, and of its assembly. A file that is saved by its
    /// path is otherwise named for that.
    #[must_use]
    pub fn with_step_name(self, step_name: impl Into<String>) -> Self {
        Self { step_name: Some(step_name.into()), ..self }
    }
}

/// What a format could not keep.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct WriteReport {
    /// The farthest that a point moved in being stored as `f32`; 0 where `f64` is stored.
    pub rounding: f64,
    /// The names of the parts whose curves were left out, as the format holds triangles only.
    pub omitted_curves: Vec<String>,
}

/// Writes a [`Mesh`] or a [`Scene`] as a mesh file.
pub trait WriteMesh: item::Items {
    /// Writes one file's bytes to `out`, through a buffer. OBJ goes without its materials, which
    /// need a second file.
    fn write_to(
        &self,
        mut out: impl Write,
        format: MeshFormat,
        options: &WriteOptions,
    ) -> Result<WriteReport, WriteError> {
        write(&self.items(), format, options, None, &mut out)
    }

    /// The bytes that [`write_to`](Self::write_to) gives with the default options.
    fn to_bytes(&self, format: MeshFormat) -> Result<Vec<u8>, WriteError> {
        let mut bytes = Vec::new();
        self.write_to(&mut bytes, format, &WriteOptions::default())?;
        Ok(bytes)
    }

    /// Saves in the format that the extension names. The file is written whole or not at all.
    #[cfg(feature = "fs")]
    fn save(&self, path: impl AsRef<Path>) -> Result<WriteReport, WriteError> {
        self.save_with(path, &WriteOptions::default())
    }

    /// As [`save`](Self::save), with options.
    #[cfg(feature = "fs")]
    fn save_with(
        &self,
        path: impl AsRef<Path>,
        options: &WriteOptions,
    ) -> Result<WriteReport, WriteError> {
        save(&self.items(), path.as_ref(), options)
    }
}

impl WriteMesh for Mesh {}
impl WriteMesh for Scene {}

/// `library` is the name, without its extension, of the MTL file that an OBJ file refers to.
fn write(
    items: &[Item<'_>],
    format: MeshFormat,
    options: &WriteOptions,
    library: Option<&str>,
    destination: &mut dyn Write,
) -> Result<WriteReport, WriteError> {
    let mut report = WriteReport::default();
    let mut items = items.to_vec();
    if !format.holds_curves() {
        let has_curves =
            |item: &&Item<'_>| item.polylines(&WriteOptions::default()).next().is_some();
        report.omitted_curves = items.iter().filter(has_curves).map(|i| i.name.into()).collect();
        items.retain(|item| !item.mesh.triangles().is_empty());
        if items.is_empty() && !report.omitted_curves.is_empty() {
            return Err(WriteError::OnlyCurves(format));
        }
    }
    let has_instances = matches!(format, MeshFormat::Glb | MeshFormat::ThreeMf);
    if !has_instances && item::counts(&items).1 > crate::limits::WRITTEN_TRIANGLES {
        return Err(WriteError::TooManyTriangles { limit: crate::limits::WRITTEN_TRIANGLES });
    }
    let out = &mut Output::new(destination);
    match format {
        MeshFormat::Stl if options.ascii => stl::write_text(&items, out)?,
        MeshFormat::Stl => report.rounding = stl::write_binary(&items, out)?,
        MeshFormat::Obj => obj::write(&items, options, library, out)?,
        MeshFormat::Ply => ply::write(&items, options, out)?,
        MeshFormat::Off => off::write(&items, out)?,
        MeshFormat::Glb => report.rounding = glb::write(&items, options, out)?,
        MeshFormat::ThreeMf => three_mf::write(&items, out)?,
    }
    out.flush()?;
    Ok(report)
}

#[cfg(feature = "fs")]
fn save(
    items: &[Item<'_>],
    path: &Path,
    options: &WriteOptions,
) -> Result<WriteReport, WriteError> {
    use crate::atomic::AtomicFile;

    let at = WriteError::at;
    let format = MeshFormat::from_path(path)?;
    let (mut library, mut companions) = (None, Vec::new());
    if format == MeshFormat::Obj && item::has_materials(items) {
        let stem = obj::library_name(&path.file_stem().unwrap_or_default().to_string_lossy());
        for (name, bytes) in obj::library_files(items, &stem) {
            let path = path.with_file_name(name);
            let mut file = AtomicFile::create(&path).map_err(|error| at(&path, error))?;
            file.write_all(&bytes).map_err(|error| at(&path, error))?;
            companions.push((path, file));
        }
        library = Some(stem);
    }
    let mut file = AtomicFile::create(path).map_err(|error| at(path, error))?;
    let report = match write(items, format, options, library.as_deref(), &mut file) {
        Err(WriteError::Io(error)) => Err(at(path, error)),
        other => other,
    }?;
    // The file that refers to the others takes its place last.
    for (path, file) in companions.into_iter().chain([(path.into(), file)]) {
        file.commit().map_err(|error| at(&path, error))?;
    }
    Ok(report)
}
