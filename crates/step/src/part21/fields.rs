//! The attributes of an entity, read one after another.

use super::cursor::Cursor;
use super::{Entity, string};
use crate::error::{Result, StepReadError, StepReadErrorKind};

#[derive(Clone, Copy)]
pub(crate) struct Fields<'a> {
    owner: Entity<'a>,
    cursor: Cursor<'a>,
}

impl<'a> Fields<'a> {
    pub(super) fn new(owner: Entity<'a>, at: usize) -> Self {
        Self { owner, cursor: Cursor { text: owner.file.text, at } }
    }

    #[cold]
    fn expected(&self, what: &'static str) -> StepReadError {
        self.owner.error_at(self.cursor.at, self.cursor.surprise(what))
    }

    /// Reads one value and the comma after it.
    #[inline]
    fn value<T>(
        &mut self,
        what: &'static str,
        read: impl FnOnce(&mut Cursor<'a>) -> Option<T>,
    ) -> Result<T> {
        let mut cursor = self.cursor;
        match read(&mut cursor) {
            Some(value) if cursor.eat(b',') || cursor.peek() == Some(b')') => {
                self.cursor = cursor;
                Ok(value)
            }
            _ => Err(self.expected(what)),
        }
    }

    /// Whether the attributes, or the list that is being read, end here.
    pub(crate) fn is_done(&mut self) -> bool {
        self.cursor.peek() == Some(b')')
    }

    pub(crate) fn is_reference(&mut self) -> bool {
        self.cursor.peek() == Some(b'#')
    }

    /// Passes an attribute that is omitted or derived, or missing at the end.
    pub(crate) fn omitted(&mut self) -> bool {
        let omitted = self.cursor.eat(b'$') || self.cursor.eat(b'*') || self.is_done();
        self.cursor.eat(b',') || omitted
    }

    pub(crate) fn skip(&mut self) -> Result<()> {
        self.value("a value", Cursor::end_value)
    }

    pub(crate) fn after(mut self, count: usize) -> Result<Self> {
        (0..count).try_for_each(|_| self.skip())?;
        Ok(self)
    }

    pub(crate) fn entity(&mut self) -> Result<Entity<'a>> {
        let at = self.cursor.at;
        let number = self.value("a reference", Cursor::reference)?;
        let dangling = || self.owner.error_at(at, StepReadErrorKind::Dangling(number));
        self.owner.file.find(number).ok_or_else(dangling)
    }

    pub(crate) fn optional_entity(&mut self) -> Result<Option<Entity<'a>>> {
        if self.omitted() { Ok(None) } else { self.entity().map(Some) }
    }

    /// A finite number, bare or typed as in `LENGTH_MEASURE(1.)`.
    pub(crate) fn real(&mut self) -> Result<f64> {
        self.value("a number", |cursor| {
            let mut word = cursor.word();
            if cursor.eat(b'(') {
                word = cursor.word();
                cursor.eat(b')').then_some(())?;
            }
            // Fortran writes the exponent of a double with a D.
            let number = word.parse().or_else(|_| word.replace(['D', 'd'], "E").parse());
            number.ok().filter(|number: &f64| number.is_finite())
        })
    }

    pub(crate) fn count(&mut self) -> Result<usize> {
        self.value("a whole number", |cursor| cursor.word().trim_end_matches('.').parse().ok())
    }

    /// A logical value. Unknown and omitted count as true.
    pub(crate) fn flag(&mut self) -> Result<bool> {
        if self.omitted() {
            return Ok(true);
        }
        self.value(".T. or .F.", |cursor| match cursor.word().as_bytes() {
            [b'.', b'T' | b't' | b'U' | b'u', ..] => Some(true),
            [b'.', b'F' | b'f', ..] => Some(false),
            _ => None,
        })
    }

    /// An enumeration in capitals and without its dots; empty if omitted.
    pub(crate) fn enumeration(&mut self) -> Result<String> {
        if self.omitted() {
            return Ok(String::new());
        }
        self.value("an enumeration", |cursor| {
            Some(cursor.word().strip_prefix('.')?.strip_suffix('.')?.to_ascii_uppercase())
        })
    }

    /// A string, decoded and trimmed; empty if omitted.
    pub(crate) fn text(&mut self) -> Result<String> {
        if self.omitted() {
            return Ok(String::new());
        }
        let read = |cursor: &mut Cursor<'a>| (cursor.peek()? == b'\'').then(|| cursor.string())?;
        Ok(string::decode(self.value("a string", read)?.trim_ascii()))
    }

    /// Calls `read` for each member of a list. An omitted list is empty.
    pub(crate) fn each(&mut self, mut read: impl FnMut(&mut Self) -> Result<()>) -> Result<()> {
        if !self.cursor.eat(b'(') {
            return if self.omitted() { Ok(()) } else { Err(self.expected("a list")) };
        }
        while !self.is_done() {
            read(self)?;
        }
        self.value("a comma after the list", |cursor| cursor.eat(b')').then_some(()))
    }

    pub(crate) fn list<T>(
        &mut self,
        mut read: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        let mut all = Vec::new();
        self.each(|fields| read(fields).map(|member| all.push(member)))?;
        Ok(all)
    }

    pub(crate) fn entities(&mut self) -> Result<Vec<Entity<'a>>> {
        self.list(Self::entity)
    }
}
