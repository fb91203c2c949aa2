//! A buffer that formats numbers without the cost of `fmt`.

use std::io::{self, BufWriter, Write};

const BUFFER_BYTES: usize = 1 << 16;

pub(super) struct Output<'a>(BufWriter<&'a mut dyn Write>);

impl<'a> Output<'a> {
    pub(super) fn new(destination: &'a mut dyn Write) -> Self {
        Self(BufWriter::with_capacity(BUFFER_BYTES, destination))
    }

    #[inline]
    pub(super) fn put(&mut self, bytes: impl AsRef<[u8]>) -> io::Result<()> {
        self.0.write_all(bytes.as_ref())
    }

    /// `prefix`, then a whole number.
    #[inline]
    pub(super) fn integer(&mut self, prefix: &str, value: usize) -> io::Result<()> {
        self.put(prefix)?;
        self.put(itoa::Buffer::new().format(value))
    }

    /// `prefix`, then the fewest digits that read back as the same `f64`; never `-0.0`.
    #[inline]
    pub(super) fn real(&mut self, prefix: &str, value: f64) -> io::Result<()> {
        self.put(prefix)?;
        self.put(zmij::Buffer::new().format(value + 0.0))
    }

    /// A line of `prefix` and three exact coordinates.
    pub(super) fn coordinates(&mut self, prefix: &str, [x, y, z]: [f64; 3]) -> io::Result<()> {
        self.real(prefix, x)?;
        self.real(" ", y)?;
        self.real(" ", z)?;
        self.put("\n")
    }

    /// A line of `keyword` and numbers for which the digits of an `f32` are enough.
    pub(super) fn singles(&mut self, keyword: &str, values: &[f64]) -> io::Result<()> {
        self.put(keyword)?;
        for &value in values {
            self.put(" ")?;
            self.put(zmij::Buffer::new().format(value as f32 + 0.0))?;
        }
        self.put("\n")
    }

    /// Lets `write!` be used.
    pub(super) fn write_fmt(&mut self, arguments: std::fmt::Arguments<'_>) -> io::Result<()> {
        self.0.write_fmt(arguments)
    }

    pub(super) fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

/// A name that stays one name on its line: no line breaks, comment signs or line continuations.
pub(super) fn one_line(name: &str) -> String {
    let harmful = |c: char| c.is_control() || matches!(c, '#' | '\\' | '\u{2028}' | '\u{2029}');
    match name.trim() {
        "" => "part".into(),
        name => name.replace(harmful, "_"),
    }
}
