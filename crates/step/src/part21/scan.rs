//! The one pass over the whole text.

use std::borrow::Cow;
use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use super::cursor::Cursor;
use super::{Entity, File, Numbers, Part, Record, Type};
use crate::error::{Result, StepReadErrorKind};
use crate::limits;

const MAGIC: &str = "ISO-10303-21";

/// Whether a text begins as a STEP file does.
pub fn is_step(text: &str) -> bool {
    start_of(text).word().eq_ignore_ascii_case(MAGIC)
}

fn start_of(text: &str) -> Cursor<'_> {
    Cursor { text, at: text.len() - text.trim_start_matches('\u{feff}').len() }
}

struct Scanner<'a> {
    file: File<'a>,
    cursor: Cursor<'a>,
    /// The index of each type, under each spelling.
    spellings: FxHashMap<Cow<'a, str>, u32>,
}

impl<'a> File<'a> {
    pub(crate) fn scan(text: &'a str) -> Result<Self> {
        if text.len() > limits::TEXT_BYTES {
            return Err(
                StepReadErrorKind::Limit { what: "bytes", limit: limits::TEXT_BYTES }.into()
            );
        }
        let file = File {
            text,
            records: Vec::new(),
            parts: Vec::new(),
            types: Vec::new(),
            numbers: Numbers::Dense(Vec::new()),
            line_ends: OnceLock::new(),
        };
        let mut scanner = Scanner { file, cursor: start_of(text), spellings: FxHashMap::default() };
        scanner.statements()?;
        scanner.file.index_numbers()?;
        Ok(scanner.file)
    }

    fn index_numbers(&mut self) -> Result<()> {
        /// A table may have this many places for each entity.
        const SPARSEST: u64 = 16;
        let numbers = self.records.iter().map(|record| record.number).zip(0_u32..);
        let highest = numbers.clone().map(|(number, _)| number).max().unwrap_or(0);
        self.numbers = if highest / SPARSEST <= self.records.len() as u64 {
            let mut table = vec![u32::MAX; highest as usize + 1];
            numbers.clone().for_each(|(number, index)| table[number as usize] = index);
            Numbers::Dense(table)
        } else {
            let mut sorted: Vec<_> = numbers.clone().collect();
            sorted.sort_unstable();
            Numbers::Sorted(sorted)
        };
        for (number, index) in numbers {
            if self.find(number).is_some_and(|found| found.index != index) {
                return Err(Entity { file: self, index }.invalid("another entity has this number"));
            }
        }
        Ok(())
    }
}

impl Scanner<'_> {
    fn statements(&mut self) -> Result<()> {
        if !is_step(self.file.text) {
            return Err(self.file.error_at(0, self.cursor.surprise(MAGIC)));
        }
        let mut in_data = false;
        loop {
            let (next, start) = (self.cursor.peek(), self.cursor);
            if next == Some(b'#') && in_data {
                self.record().map_err(|expected| {
                    // What looks wrong in the last, unfinished statement is only cut short.
                    let is_last = { start }.end_statement().is_none();
                    let kind = if is_last {
                        StepReadErrorKind::CutOff
                    } else {
                        self.cursor.surprise(expected)
                    };
                    let mut error = self.file.error_at(start.at, kind);
                    error.0.entity = { start }.reference().map(|number| (number, String::new()));
                    error
                })?;
                continue;
            }
            let word = self.cursor.word().to_ascii_uppercase();
            if word == "END-ISO-10303-21" {
                return Ok(());
            } else if self.cursor.end_statement().is_none() {
                return Err(self.file.error_at(start.at, StepReadErrorKind::CutOff));
            } else if in_data && word != "ENDSEC" && next != Some(b';') {
                return Err(self.file.error_at(start.at, start.surprise("an entity or ENDSEC")));
            }
            in_data = word == "DATA" || in_data && word != "ENDSEC";
        }
    }

    /// Reads one entity, or says what was expected.
    fn record(&mut self) -> Result<(), &'static str> {
        let (start, first) = (self.cursor.at as u32, self.file.parts.len() as u32);
        let number = self.cursor.reference().ok_or("an entity number")?;
        self.cursor.eat(b'=').then_some(()).ok_or("an equals sign")?;
        if self.cursor.eat(b'(') {
            loop {
                self.part()?;
                while self.cursor.end_value().is_some() && self.cursor.eat(b',') {}
                self.cursor.eat(b')').then_some(()).ok_or("a closing bracket")?;
                if self.cursor.eat(b')') {
                    break;
                }
            }
        } else {
            self.part()?;
        }
        self.cursor.end_statement().ok_or("a semicolon")?;
        self.file.records.push(Record {
            number,
            start,
            parts: first..self.file.parts.len() as u32,
        });
        Ok(())
    }

    /// Reads a type's name and the bracket after it.
    fn part(&mut self) -> Result<(), &'static str> {
        let name = self.cursor.word();
        if name.is_empty() || !self.cursor.eat(b'(') {
            return Err("a type with its attributes in brackets");
        }
        let kind = self.spellings.get(&*name).copied().unwrap_or_else(|| {
            let (capitals, types) = (name.to_ascii_uppercase(), &mut self.file.types);
            let kind = *self.spellings.entry(capitals.clone().into()).or_insert_with(|| {
                types.push(Type { name: capitals, records: Vec::new(), was_read: false.into() });
                types.len() as u32 - 1
            });
            self.spellings.insert(name, kind);
            kind
        });
        self.file.types[kind as usize].records.push(self.file.records.len() as u32);
        self.file.parts.push(Part { kind, fields: self.cursor.at as u32 });
        Ok(())
    }
}
