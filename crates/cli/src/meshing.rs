//! The options of every command that meshes.

use spokeshave::draw::Subject;
use spokeshave::prelude::{Document, MeshOptions, Scene};

use crate::commands::{Outcome, Result};
use crate::console::Console;
use crate::input::Input;

/// The default tolerance, as a share of the diagonal of the model's bounds.
const RELATIVE_TOLERANCE: f64 = 1e-3;

#[derive(Debug, clap::Args)]
pub(crate) struct Meshing {
    /// The farthest that the mesh may lie from the shape [default: 1/1000 of the bounding diagonal]
    #[arg(long, value_name = "LENGTH", value_parser = length, allow_negative_numbers = true)]
    tolerance: Option<f64>,

    /// The most that the normal may turn along one mesh edge inside a smooth face
    #[arg(long, value_name = "DEGREES", default_value = "30", value_parser = degrees, allow_negative_numbers = true)]
    angle: f64,
}

pub(crate) struct Meshed {
    pub(crate) scene: Scene,
    /// For each instance, the place of its part in the document.
    parts: Vec<usize>,
    pub(crate) tolerance: f64,
    pub(crate) outcome: Outcome,
}

impl Meshed {
    /// The scene, with the solids of the document that it was made from.
    pub(crate) fn subject<'a>(&'a self, document: &'a Document) -> Subject<'a> {
        let mut subject = Subject::from(&self.scene);
        for (instance, &part) in self.scene.instances().iter().zip(&self.parts) {
            if let Some(solid) = document.parts()[part].shape().as_solid() {
                subject = subject.with_solid(instance.mesh(), solid);
            }
        }
        subject
    }
}

impl Meshing {
    pub(crate) fn run(
        &self,
        document: &Document,
        input: &Input,
        console: &Console,
    ) -> Result<Meshed> {
        self.run_at(RELATIVE_TOLERANCE, document, input, console)
    }

    /// As [`run`](Self::run), with another share of the diagonal as the default tolerance.
    pub(crate) fn run_at(
        &self,
        share: f64,
        document: &Document,
        input: &Input,
        console: &Console,
    ) -> Result<Meshed> {
        let tolerance = self.tolerance.unwrap_or_else(|| share * document.bounds().diagonal());
        let options = MeshOptions::new(tolerance).with_angle(self.angle.to_radians());
        mesh(document, options, input, console)
    }
}

/// Meshes a document, and prints what `--keep-going` left out.
pub(crate) fn mesh(
    document: &Document,
    options: MeshOptions,
    input: &Input,
    console: &Console,
) -> Result<Meshed> {
    let (file, tolerance) = (input.path.display(), options.tolerance());
    let partial = document.tessellate_partially(&options.with_monitor(console.monitor()));
    for failure in &partial.failures {
        if !input.keep_going {
            return Err(format!("{file}: {failure}").into());
        }
        console.missing(format_args!("{file}: {failure}"));
    }
    if partial.scene.instances().is_empty() {
        return Err(format!("{file}: no part could be meshed").into());
    }
    let outcome = Outcome::with_missing(document.failures().len() + partial.failures.len());
    Ok(Meshed { scene: partial.scene, parts: partial.parts, tolerance, outcome })
}

pub(crate) fn length(text: &str) -> Result<f64, String> {
    match text.parse::<f64>() {
        Ok(value) if value > 0.0 && value.is_finite() => Ok(value),
        _ if text.contains(',') => Err("write decimals with a point, not a comma".into()),
        _ => Err("expected a number above zero".into()),
    }
}

pub(crate) fn degrees(text: &str) -> Result<f64, String> {
    let value = length(text)?;
    if value <= 180.0 { Ok(value) } else { Err("expected at most 180".into()) }
}
