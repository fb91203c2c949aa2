//! Files that a file names.

use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicUsize;
use std::sync::{Arc, Mutex, PoisonError};

use spokeshave_math::Monitor;

use super::ReadOptions;
use crate::{Note, Part, ReadError, ReadErrorKind};

/// Opens the files that one file imports.
#[derive(Debug, Default)]
#[cfg_attr(not(feature = "fs"), expect(dead_code, reason = "no file can be opened"))]
pub(crate) struct Importer {
    /// That file, last, after those through which it was imported. Empty for bytes from memory.
    chain: Vec<PathBuf>,
    /// How many files have been imported for the outermost one.
    count: Arc<AtomicUsize>,
    options: ReadOptions,
    notes: Mutex<Vec<Note>>,
}

impl Importer {
    pub(super) fn new(path: Option<&Path>, options: &ReadOptions) -> Self {
        let chain = path.map(Path::to_owned).into_iter().collect();
        Self { chain, options: options.clone().with_keep_going(false), ..Self::default() }
    }

    pub(crate) fn monitor(&self) -> &Monitor {
        &self.options.monitor
    }

    /// The notes of the files that were imported.
    pub(super) fn into_notes(self) -> Vec<Note> {
        self.notes.into_inner().unwrap_or_else(PoisonError::into_inner)
    }

    #[cfg(not(feature = "fs"))]
    pub(crate) fn open(&self, _path: &str) -> Result<Vec<Part>, ReadError> {
        Err(ReadErrorKind::Invalid("importing needs the feature \"fs\"".into()).into())
    }

    /// The parts of the file at `path`, which is relative to the importing file.
    #[cfg(feature = "fs")]
    pub(crate) fn open(&self, path: &str) -> Result<Vec<Part>, ReadError> {
        use crate::limits::{IMPORT_DEPTH, IMPORTS};

        let invalid = |message: &str| ReadError::from(ReadErrorKind::Invalid(message.into()));
        let Some(folder) = self.chain.last().and_then(|file| file.parent()) else {
            return Err(invalid("a model that was not opened by its path cannot import files"));
        };
        // A model written on Windows should open anywhere.
        let path = folder.join(path.replace('\\', "/"));
        let located = |error: ReadError| error.in_file(Some(&path));
        let real = path.canonicalize().map_err(|error| located(ReadError::io(error)))?;
        if self.chain.iter().any(|file| file.canonicalize().is_ok_and(|file| file == real)) {
            return Err(located(invalid("the file imports itself, directly or through others")));
        } else if !real.is_file() {
            return Err(located(invalid("this is not a file")));
        } else if self.chain.len() > IMPORT_DEPTH {
            return Err(ReadErrorKind::Limit { what: "nested imports", limit: IMPORT_DEPTH }.into());
        } else if self.count.fetch_add(1, std::sync::atomic::Ordering::Relaxed) >= IMPORTS {
            return Err(ReadErrorKind::Limit { what: "imports", limit: IMPORTS }.into());
        }
        let inner = Self {
            chain: [&self.chain[..], std::slice::from_ref(&path)].concat(),
            count: Arc::clone(&self.count),
            ..Self::new(None, &self.options)
        };
        let bytes = super::contents(&path).map_err(located)?;
        let document = super::read_with(&bytes, Some(&path), &self.options, inner)?;
        let mut notes = self.notes.lock().unwrap_or_else(PoisonError::into_inner);
        notes.extend(document.notes().iter().map(|note| note.of_file(&path)));
        Ok(document.into_parts())
    }
}
