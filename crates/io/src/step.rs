//! STEP files as documents.

use std::sync::Arc;

use spokeshave_step::{Model, Repair, RepairKind, WriteError, WriteOptions};

use crate::read::{Input, Reader};
use crate::{Document, NoteKind, Part, Place, ReadError, ReadErrorKind, Shape};

pub(crate) const READER: Reader = Reader {
    name: "STEP",
    extensions: &["step", "stp"],
    recognises: |_, head| spokeshave_step::is_step(head),
    read,
};

fn read(input: &Input<'_>) -> Result<Document, ReadError> {
    let options = spokeshave_step::ReadOptions::default()
        .with_keep_going(input.keeps_going())
        .with_monitor(input.monitor().clone());
    // The reader takes CRLF as it is, which spares a copy of most files.
    let text = match str::from_utf8(input.bytes) {
        Ok(text) if text.contains('\n') && spokeshave_step::is_step(text) => text.into(),
        _ => input.text()?,
    };
    let Model { bodies, instances, repairs, skipped, failures, .. } =
        spokeshave_step::read(&text, &options)?;
    let stem = input.stem();
    let shapes = bodies.into_iter().map(|body| {
        let named = body.faces.into_iter().filter(|face| !face.name.is_empty());
        (Arc::new(Shape::from(body.solid)), named.map(|face| (face.face, face.name)).collect())
    });
    let shapes: Vec<(_, Arc<[_]>)> = shapes.collect();
    let parts = instances.into_iter().map(|instance| {
        let name = if instance.name.is_empty() { stem.to_string() } else { instance.name };
        let (shape, face_names) = shapes[instance.body].clone();
        Part::instance(name, shape)
            .with_placement(instance.placement)
            .with_material(instance.material)
            .with_face_names(face_names)
    });
    let mut document: Document = parts.collect();
    document.failures = failures.into_iter().map(ReadError::from).collect();
    for alike in repairs.chunk_by(|a, b| a.kind == b.kind) {
        document.note(note_kind(alike[0].kind), summary(alike));
    }
    if !skipped.is_empty() {
        let types: Vec<_> =
            skipped.iter().map(|(name, count)| format!("{name} ({count})")).collect();
        document.note(NoteKind::Skipped, format!("not read: {}", types.join(", ")));
    }
    Ok(document)
}

fn note_kind(kind: RepairKind) -> NoteKind {
    match kind {
        RepairKind::UnitAssumed => NoteKind::Assumed,
        RepairKind::StyleIgnored | RepairKind::NotPlaced | RepairKind::NoShape => NoteKind::Skipped,
        _ => NoteKind::Repaired,
    }
}

/// Repairs of one kind, with their first few entities.
fn summary(alike: &[Repair]) -> String {
    const SHOWN: usize = 5;
    let shown: Vec<_> =
        alike.iter().take(SHOWN).map(|repair| format!("#{}", repair.entity)).collect();
    let rest = match alike.len() - shown.len() {
        0 => String::new(),
        more => format!(" and {more} more"),
    };
    format!("{}: {}{rest}", alike[0].kind, shown.join(", "))
}

impl From<spokeshave_step::ReadError> for ReadError {
    fn from(cause: spokeshave_step::ReadError) -> Self {
        use spokeshave_step::ReadErrorKind as Kind;
        let mut error = match *cause.kind() {
            Kind::Syntax { .. } | Kind::CutOff => Self::syntax(cause.kind().to_string()),
            Kind::Limit { what, limit, .. } => ReadErrorKind::Limit { what, limit }.into(),
            _ => Self::operation(cause.kind().clone()),
        };
        if let Some((line, column)) = cause.line().zip(cause.column()) {
            error = error.at(Place { line, column });
        }
        if let Some(part) = cause.part().filter(|part| !part.is_empty()) {
            error = error.of_part(part.into());
        }
        error.within(cause.context().unwrap_or_default())
    }
}

impl Document {
    /// The solids and sheets as the text of a STEP file. Parts for which [`Shape::as_brep`] gives
    /// nothing are left out.
    pub fn to_step(&self, options: &WriteOptions) -> Result<String, WriteError> {
        let parts = self.parts().iter().filter_map(|part| {
            let written = spokeshave_step::Part::new(part.name(), part.shape().as_brep()?)
                .with_placement(*part.placement())
                .with_material(part.material())
                .with_face_names(part.face_names());
            Some(written)
        });
        spokeshave_step::write(&parts.collect::<Vec<_>>(), options)
    }
}
