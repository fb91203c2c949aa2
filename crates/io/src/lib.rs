//! Files in and out: a [`Document`] is what a model file or a patch file holds, and [`WriteMesh`]
//! writes meshes as STL, OBJ, PLY, OFF, GLB and 3MF.
//!
//! ```
//! use spokeshave_io::{Document, MeshFormat, WriteMesh, WriteOptions};
//! use spokeshave_tessellate::MeshOptions;
//!
//! let model = r#"{"version": 1, "parts": [{"shape": {"type": "box", "size": [1, 2, 3]}}]}"#;
//! let scene = Document::from_bytes(model.as_bytes())?.tessellate(&MeshOptions::new(0.01))?;
//! let mut stl = Vec::new();
//! scene.write_to(&mut stl, MeshFormat::Stl, &WriteOptions::default())?;
//! assert_eq!(stl.len(), 84 + 12 * 50);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#[cfg(feature = "fs")]
mod atomic;
mod blob_info;
mod document;
mod info;
pub mod limits;
mod meshing;
mod model;
mod patches;
mod polygons;
mod read;
mod saved;
mod shape;
mod step;
mod write;

#[cfg(feature = "fs")]
pub use atomic::AtomicFile;
pub use document::{Document, Note, NoteKind, Part};
pub use info::{PartInfo, ShapeKind};
pub use meshing::{PartError, PartialScene};
pub use read::{Place, ReadError, ReadErrorKind, ReadOptions};
pub use shape::{Shape, ShapeError};
pub use write::{MeshFormat, WriteError, WriteMesh, WriteOptions, WriteReport};
