//! What every target asks of a reader: no input makes it panic, hang or exhaust the memory, and
//! what it accepts can be measured and written.

use spokeshave_io::{Document, DocumentFormat, ReadError, ReadOptions};

/// Reads `bytes` as a file of this name.
pub fn read(name: &str, bytes: &[u8]) {
    let options = ReadOptions::default().with_file_name(name).with_keep_going(true);
    exercise(Document::from_bytes_with(bytes, &options));
}

/// Uses the outcome of reading.
pub fn exercise(read: Result<Document, ReadError>) {
    let document = match read {
        Ok(document) => document,
        Err(error) => return assert!(!error.to_string().is_empty()),
    };
    assert!(!document.bounds().diagonal().is_nan());
    _ = document.to_bytes(DocumentFormat::Step);
    if let Ok(saved) = document.to_bytes(DocumentFormat::Solid) {
        let copy = Document::from_bytes(&saved).expect("what was saved can be read");
        assert_eq!(copy.parts().len(), document.parts().len());
    }
}
