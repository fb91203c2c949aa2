//! Bytes in: which format they are in, and the [`Document`] that they hold.

mod error;
mod import;
mod text;

use std::borrow::Cow;
use std::cell::Cell;
use std::path::{Path, PathBuf};

use spokeshave_brep::FacetOptions;
use spokeshave_math::Monitor;

pub use self::error::{Place, ReadError, ReadErrorKind};
pub(crate) use self::import::Importer;
use crate::{Document, NoteKind, limits, model, patches, polygons};

/// Every format that can be read. Where several recognise a file, the extension decides, and then
/// this order.
const READERS: &[Reader] = &[
    model::READER,
    crate::step::READER,
    crate::saved::READER,
    polygons::STL,
    polygons::PLY,
    polygons::OFF,
    polygons::OBJ,
    patches::READER,
];

/// One input format.
pub(crate) struct Reader {
    /// What a file of it is called, in the plural.
    pub(crate) name: &'static str,
    /// In lower case, without the dot.
    pub(crate) extensions: &'static [&'static str],
    /// Whether a file looks like one, from all its bytes or from its first lines as text.
    pub(crate) recognises: fn(bytes: &[u8], head: &str) -> bool,
    pub(crate) read: fn(&Input<'_>) -> Result<Document, ReadError>,
}

fn known_formats() -> String {
    let describe =
        |reader: &Reader| format!("{} (.{})", reader.name, reader.extensions.join(", ."));
    READERS.iter().map(describe).collect::<Vec<_>>().join(", ")
}

/// Choices in reading a file.
#[derive(Debug, Clone, Default)]
pub struct ReadOptions {
    keep_going: bool,
    monitor: Monitor,
    facets: FacetOptions,
    file_name: Option<PathBuf>,
}

impl ReadOptions {
    /// Lists a part or face that cannot be read in [`Document::failures`], and reads the rest.
    #[must_use]
    pub fn with_keep_going(self, keep_going: bool) -> Self {
        Self { keep_going, ..self }
    }

    /// Sets how the polygons of an OBJ, STL, PLY or OFF file become faces.
    #[must_use]
    pub fn with_facets(self, facets: FacetOptions) -> Self {
        Self { facets, ..self }
    }

    /// Names bytes from memory as their path would: for messages, for a part that has no name of
    /// its own, and for the format where the content leaves doubt. It lets no file be opened.
    #[must_use]
    pub fn with_file_name(self, file_name: impl Into<PathBuf>) -> Self {
        Self { file_name: Some(file_name.into()), ..self }
    }

    /// Reports progress to `monitor`, which may cancel.
    #[must_use]
    pub fn with_monitor(self, monitor: Monitor) -> Self {
        Self { monitor, ..self }
    }
}

/// A file as a [`Reader`] gets it.
pub(crate) struct Input<'a> {
    pub(crate) bytes: &'a [u8],
    /// What it is called, if that is known.
    path: Option<&'a Path>,
    pub(crate) importer: Importer,
    options: &'a ReadOptions,
    legacy: Cell<Option<Place>>,
}

impl<'a> Input<'a> {
    /// The file as text: decoded, with `\n` between lines.
    pub(crate) fn text(&self) -> Result<Cow<'a, str>, ReadError> {
        let decoded = text::decode(self.bytes)?;
        self.legacy.set(decoded.legacy);
        Ok(decoded.text)
    }

    /// Its first lines as text, even if it is binary.
    pub(crate) fn head(&self) -> String {
        text::head(self.bytes)
    }

    /// The text of a file that it names, relative to its own folder, if that can be read.
    #[cfg(feature = "fs")]
    pub(crate) fn text_beside(&self, name: &str) -> Option<String> {
        let path = self.importer.beside(name).filter(|path| path.is_file())?;
        Some(text::decode(&contents(&path).ok()?).ok()?.text.into_owned())
    }

    #[cfg(not(feature = "fs"))]
    pub(crate) fn text_beside(&self, _name: &str) -> Option<String> {
        None
    }

    pub(crate) fn facet_options(&self) -> &FacetOptions {
        &self.options.facets
    }

    /// The name for the only part of a file that names none.
    pub(crate) fn stem(&self) -> Cow<'a, str> {
        self.path.and_then(Path::file_stem).map_or("part".into(), |stem| stem.to_string_lossy())
    }

    /// Whether a part or face that cannot be read goes into [`Document::failures`].
    pub(crate) fn keeps_going(&self) -> bool {
        self.options.keep_going
    }

    pub(crate) fn monitor(&self) -> &Monitor {
        &self.options.monitor
    }

    /// Reports progress, and fails if the caller cancels.
    pub(crate) fn report(
        &self,
        stage: &'static str,
        done: usize,
        total: usize,
    ) -> Result<(), ReadError> {
        self.options.monitor.report(stage, done, total).map_err(|_| ReadErrorKind::Cancelled.into())
    }
}

impl Document {
    /// Reads a file of any known format. Where the extension is missing or wrong, the content decides.
    #[cfg(feature = "fs")]
    pub fn open(path: impl AsRef<Path>) -> Result<Self, ReadError> {
        Self::open_with(path, &ReadOptions::default())
    }

    /// As [`open`](Self::open), with options.
    #[cfg(feature = "fs")]
    pub fn open_with(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self, ReadError> {
        let path = path.as_ref();
        let bytes = contents(path).map_err(|error| error.in_file(Some(path)))?;
        read(&bytes, Some(path), options, Importer::new(Some(path), options))
    }

    /// Reads the contents of a file of any known format. It opens no other file, so a model's
    /// `import` is refused and the materials of an OBJ file are left out.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, ReadError> {
        Self::from_bytes_with(bytes, &ReadOptions::default())
    }

    /// As [`from_bytes`](Self::from_bytes), with options.
    pub fn from_bytes_with(bytes: &[u8], options: &ReadOptions) -> Result<Self, ReadError> {
        read(bytes, options.file_name.as_deref(), options, Importer::new(None, options))
    }
}

fn too_large() -> ReadError {
    ReadErrorKind::Limit { what: "bytes", limit: limits::FILE_BYTES }.into()
}

#[cfg(feature = "fs")]
fn contents(path: &Path) -> Result<Vec<u8>, ReadError> {
    use std::io::Read;

    let file = std::fs::File::open(path).map_err(ReadError::io)?;
    let (length, most) = (file.metadata().map_or(0, |m| m.len()), limits::FILE_BYTES as u64);
    if length > most {
        return Err(too_large());
    }
    // A pipe has no length, so the limit is put on the reading too.
    let mut bytes = Vec::new();
    bytes.try_reserve_exact(length as usize).map_err(|error| ReadError::io(error.into()))?;
    file.take(most + 1).read_to_end(&mut bytes).map_err(ReadError::io)?;
    Ok(bytes)
}

/// The text of a file, if it begins as a model file does.
#[cfg(feature = "fs")]
fn model_text(path: &Path) -> Option<String> {
    use std::io::Read;

    let mut start = Vec::new();
    std::fs::File::open(path).ok()?.take(text::HEAD_BYTES as u64).read_to_end(&mut start).ok()?;
    let is_named = path.extension().is_some_and(|found| found.eq_ignore_ascii_case("json"));
    (is_named || (model::READER.recognises)(&start, &text::head(&start))).then_some(())?;
    Some(text::decode(&contents(path).ok()?).ok()?.text.into_owned())
}

fn read(
    bytes: &[u8],
    path: Option<&Path>,
    options: &ReadOptions,
    importer: Importer,
) -> Result<Document, ReadError> {
    let input = Input { bytes, path, importer, options, legacy: Cell::new(None) };
    let document = reader_for(&input).and_then(|reader| (reader.read)(&input));
    let document =
        document.map_err(|error| match (input.legacy.get(), error.place(), error.kind()) {
            // In some code pages, a letter's second byte looks like a backslash or a bracket.
            (Some(legacy), Some(place), ReadErrorKind::Syntax(message))
                if legacy.line == place.line =>
            {
                ReadError::syntax(format!("{message}; this line is not UTF-8, which may be why"))
                    .at(place)
            }
            _ => error,
        });
    let mut document = document.map_err(|error| error.in_file(path))?;
    document.failures = document.failures.into_iter().map(|error| error.in_file(path)).collect();
    if let Some(Place { line, .. }) = input.legacy.get() {
        let message = format!("line {line} is not UTF-8, and was read as Windows-1252");
        document.note(NoteKind::Assumed, message + "; save it as UTF-8 if names look wrong");
    }
    document.notes.extend(input.importer.into_notes());
    Ok(document)
}

fn reader_for(input: &Input<'_>) -> Result<&'static Reader, ReadError> {
    if input.bytes.len() > limits::FILE_BYTES {
        return Err(too_large());
    }
    let head = text::head(input.bytes);
    let extension = input.path.and_then(Path::extension).unwrap_or_default();
    let named =
        READERS.iter().find(|r| r.extensions.iter().any(|e| extension.eq_ignore_ascii_case(e)));
    if let Some(reader) =
        named.into_iter().chain(READERS).find(|r| (r.recognises)(input.bytes, &head))
    {
        Ok(reader)
    } else if head.trim().is_empty() && input.text()?.trim().is_empty() {
        Err(ReadErrorKind::Empty.into())
    } else {
        // The reader that the extension names can say best what is wrong.
        Ok(named.ok_or(ReadErrorKind::UnknownFormat)?)
    }
}

/// The most characters of a user's text that a message repeats.
pub(crate) const QUOTED_CHARACTERS: usize = 40;

/// A user's text for a message: in quotes, escaped, and cut short if it is long.
pub(crate) fn quoted(text: &str) -> String {
    match text.char_indices().nth(QUOTED_CHARACTERS) {
        Some((end, _)) => format!("{:?}...", &text[..end]),
        None => format!("{text:?}"),
    }
}
