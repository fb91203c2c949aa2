//! The options of every command that meshes.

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
    pub(crate) tolerance: f64,
    pub(crate) outcome: Outcome,
}

impl Meshing {
    /// Meshes a document, and prints what `--keep-going` left out.
    pub(crate) fn run(
        &self,
        document: &Document,
        input: &Input,
        console: &Console,
    ) -> Result<Meshed> {
        let file = input.path.display();
        let tolerance =
            self.tolerance.unwrap_or_else(|| RELATIVE_TOLERANCE * document.bounds().diagonal());
        let options = MeshOptions::new(tolerance)
            .with_angle(self.angle.to_radians())
            .with_monitor(console.monitor());
        if !input.keep_going {
            let scene =
                document.tessellate(&options).map_err(|error| format!("{file}: {error}"))?;
            return Ok(Meshed { scene, tolerance, outcome: Outcome::Complete });
        }
        let partial = document.tessellate_partially(&options);
        for failure in &partial.failures {
            console.missing(format_args!("{file}: {failure}"));
        }
        if partial.scene.instances().is_empty() {
            return Err(format!("{file}: no part could be meshed").into());
        }
        let outcome = Outcome::with_missing(document.failures().len() + partial.failures.len());
        Ok(Meshed { scene: partial.scene, tolerance, outcome })
    }
}

fn length(text: &str) -> Result<f64, String> {
    match text.parse::<f64>() {
        Ok(value) if value > 0.0 && value.is_finite() => Ok(value),
        _ if text.contains(',') => Err("write decimals with a point, not a comma".into()),
        _ => Err("expected a number above zero".into()),
    }
}

fn degrees(text: &str) -> Result<f64, String> {
    let value = length(text)?;
    if value <= 180.0 { Ok(value) } else { Err("expected at most 180".into()) }
}
