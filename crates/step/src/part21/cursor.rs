//! Tokens. A line break means nothing in Part 21, and may stand even inside a number or a name.

use std::borrow::Cow;

use crate::StepReadErrorKind;

#[derive(Clone, Copy)]
pub(super) struct Cursor<'a> {
    pub(super) text: &'a str,
    pub(super) at: usize,
}

/// The bytes of names and numbers.
const IN_WORD: [bool; 256] = {
    let (mut table, mut byte) = ([false; 256], 0_u8);
    while byte < 128 {
        table[byte as usize] =
            byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'.' | b'+' | b'-' | b'!');
        byte += 1;
    }
    table
};

impl<'a> Cursor<'a> {
    #[inline]
    fn rest(&self) -> &'a [u8] {
        &self.text.as_bytes()[self.at..]
    }

    /// The next byte after white space and comments.
    #[inline]
    pub(super) fn peek(&mut self) -> Option<u8> {
        loop {
            match *self.text.as_bytes().get(self.at)? {
                0..=b' ' => self.at += 1,
                b'/' if self.rest().starts_with(b"/*") => self.skip_comment(),
                byte => return Some(byte),
            }
        }
    }

    fn skip_comment(&mut self) {
        let end = memchr::memmem::find(&self.rest()[2..], b"*/");
        self.at = end.map_or(self.text.len(), |end| self.at + end + 4);
    }

    #[inline]
    pub(super) fn eat(&mut self, byte: u8) -> bool {
        let found = self.peek() == Some(byte);
        self.at += usize::from(found);
        found
    }

    /// A name, a number or an enumeration; empty if none stands here.
    #[inline]
    pub(super) fn word(&mut self) -> Cow<'a, str> {
        self.peek();
        let (start, rest) = (self.at, self.rest());
        self.at += rest.iter().position(|&b| !IN_WORD[usize::from(b)]).unwrap_or(rest.len());
        match self.rest().first() {
            Some(b'\n' | b'\r') => self.broken_word(start),
            _ => self.text[start..self.at].into(),
        }
    }

    #[cold]
    fn broken_word(&mut self, start: usize) -> Cow<'a, str> {
        let goes_on = |b: &&u8| IN_WORD[usize::from(**b)] || matches!(b, b'\n' | b'\r');
        self.at += self.rest().iter().take_while(goes_on).count();
        self.text[start..self.at].replace(['\n', '\r'], "").into()
    }

    /// An entity's name, `#12`.
    #[inline]
    pub(super) fn reference(&mut self) -> Option<u64> {
        /// So many digits cannot overflow.
        const SAFE_DIGITS: usize = 19;
        self.eat(b'#').then_some(())?;
        let mut number = 0;
        for (length, &byte) in self.rest().iter().take(SAFE_DIGITS).enumerate() {
            match byte {
                b'0'..=b'9' => number = 10 * number + u64::from(byte - b'0'),
                b',' | b')' | b'=' | b' ' if length > 0 => {
                    self.at += length;
                    return Some(number);
                }
                _ => break,
            }
        }
        self.word().parse().ok()
    }

    /// The inside of the string that starts here, still encoded.
    pub(super) fn string(&mut self) -> Option<&'a str> {
        let start = self.at + 1;
        loop {
            self.at += 1;
            let Some(length) = memchr::memchr(b'\'', self.rest()) else {
                self.at = self.text.len();
                return None;
            };
            self.at += length + 1;
            let before = &self.text.as_bytes()[..self.at - 1];
            // `\S\'` is a section sign, but a folder named S may also end a string.
            if before.ends_with(b"\\S\\") && !matches!(self.rest().first(), Some(b',' | b')')) {
                self.at -= 1;
                continue;
            }
            let breaks = self.rest().iter().take_while(|b| matches!(b, b'\n' | b'\r')).count();
            if self.rest().get(breaks) != Some(&b'\'') {
                return Some(&self.text[start..self.at - 1]);
            }
            self.at += breaks;
        }
    }

    /// Moves past the next semicolon.
    pub(super) fn end_statement(&mut self) -> Option<()> {
        loop {
            self.at += memchr::memchr3(b';', b'\'', b'/', self.rest())?;
            match self.rest() {
                [b';', ..] => {
                    self.at += 1;
                    return Some(());
                }
                [b'\'', b'\'', b',', ..] => self.at += 3,
                [b'\'', ..] => _ = self.string()?,
                [b'/', b'*', ..] => self.skip_comment(),
                _ => self.at += 1,
            }
        }
    }

    /// Moves to the next comma or closing bracket that is not inside a list.
    pub(super) fn end_value(&mut self) -> Option<()> {
        if self.rest().starts_with(b"'',") {
            self.at += 2;
            return Some(());
        }
        let mut depth = 0_usize;
        loop {
            match self.peek()? {
                b',' | b')' if depth == 0 => return Some(()),
                b';' => return None,
                b'\'' => _ = self.string()?,
                byte => {
                    depth = depth + usize::from(byte == b'(') - usize::from(byte == b')');
                    self.at += 1;
                    self.at += self.rest().iter().take_while(|&&b| IN_WORD[usize::from(b)]).count();
                }
            }
        }
    }

    /// The fault of finding here something other than what was `expected`.
    #[cold]
    pub(super) fn surprise(mut self, expected: &'static str) -> StepReadErrorKind {
        const SHOWN: usize = 24;
        if self.peek().is_none() {
            return StepReadErrorKind::CutOff;
        }
        let rest = String::from_utf8_lossy(&self.rest()[..self.rest().len().min(SHOWN)]);
        let found = format!("{:?}", rest.lines().next().unwrap_or_default());
        StepReadErrorKind::Syntax { expected, found }
    }
}
