use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};

use crate::WriteError;

/// Saves any bytes, such as a picture's, as the other files are saved: whole or not at all.
pub fn save_bytes(path: impl AsRef<Path>, bytes: impl AsRef<[u8]>) -> Result<(), WriteError> {
    let path = path.as_ref();
    AtomicFile::create(path)
        .and_then(|mut file| file.write_all(bytes.as_ref()).and_then(|()| file.commit()))
        .map_err(|cause| WriteError::at(path, cause))
}

/// A file that is written whole or not at all.
///
/// Bytes go, unbuffered, to a hidden file beside the destination, and [`commit`](Self::commit)
/// renames that. Dropped before then, it leaves the destination as it was. A symbolic link is
/// followed and permissions are kept. A pipe or a device is written directly.
#[derive(Debug)]
pub(crate) struct AtomicFile {
    file: File,
    draft: Draft,
}

/// The hidden file and its destination. Removes the hidden file when dropped.
#[derive(Debug)]
struct Draft(Option<(PathBuf, PathBuf)>);

impl AtomicFile {
    /// Starts a file that is to stand at `path`.
    pub(crate) fn create(path: impl AsRef<Path>) -> io::Result<Self> {
        static DRAFTS: AtomicU64 = AtomicU64::new(0);

        let path = path.as_ref();
        let existing = fs::metadata(path).ok();
        let destination = match &existing {
            Some(metadata) if !metadata.is_file() => {
                return Ok(Self {
                    file: File::options().write(true).open(path)?,
                    draft: Draft(None),
                });
            }
            Some(metadata) if metadata.permissions().readonly() => {
                return Err(io::Error::new(ErrorKind::PermissionDenied, "the file is read-only"));
            }
            Some(_) => fs::canonicalize(path)?,
            None => path.to_owned(),
        };
        loop {
            let (process, number) = (std::process::id(), DRAFTS.fetch_add(1, Ordering::Relaxed));
            let hidden = destination.with_file_name(format!(".spokeshave-{process}-{number}.tmp"));
            let file = match File::create_new(&hidden) {
                Err(error) if error.kind() == ErrorKind::AlreadyExists => continue,
                other => other?,
            };
            if let Some(metadata) = existing {
                // Some file systems have no permissions to set, and are no worse for it.
                file.set_permissions(metadata.permissions()).ok();
            }
            return Ok(Self { file, draft: Draft(Some((hidden, destination))) });
        }
    }

    /// Puts the file in place, over any that was there.
    pub(crate) fn commit(self) -> io::Result<()> {
        let Self { file, mut draft } = self;
        drop(file);
        if let Some((hidden, destination)) = &draft.0 {
            fs::rename(hidden, destination)?;
        }
        draft.0 = None;
        Ok(())
    }
}

impl Write for AtomicFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        if let Some((hidden, _)) = &self.0 {
            fs::remove_file(hidden).ok();
        }
    }
}
