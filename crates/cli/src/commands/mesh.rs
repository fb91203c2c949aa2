use std::path::PathBuf;

use clap::builder::{PathBufValueParser, TypedValueParser};
use spokeshave::prelude::{MeshFormat, WriteMesh, WriteOptions};

use super::{Outcome, Result, counted, figure};
use crate::console::Console;
use crate::input::Input;
use crate::meshing::{Meshed, Meshing};

/// Rounding below this share of the tolerance is not worth a warning.
const NOTICEABLE_ROUNDING: f64 = 0.01;

const EXAMPLES: &str = "\
Examples:
  spokeshave mesh bracket.json -o bracket.stl
  spokeshave mesh bracket.step -o bracket.glb --tolerance 0.01 --edges
  spokeshave mesh bracket.step -o bracket.3mf --angle 10 --keep-going";

/// Write a mesh that lies within a tolerance of the shape
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Arguments {
    #[command(flatten)]
    input: Input,

    /// The file to write: .stl, .obj, .ply, .off, .glb or .3mf
    #[arg(long, short, value_name = "OUT", value_hint = clap::ValueHint::FilePath, value_parser = mesh_path())]
    output: PathBuf,

    #[command(flatten)]
    meshing: Meshing,

    /// Write STL and PLY as text
    #[arg(long)]
    ascii: bool,

    /// Also write the edges between faces as lines, in OBJ and GLB
    #[arg(long)]
    edges: bool,
}

fn mesh_path() -> impl TypedValueParser<Value = PathBuf> {
    PathBufValueParser::new().try_map(|path| MeshFormat::from_path(&path).map(|_| path))
}

impl Arguments {
    pub(super) fn run(self, console: &Console) -> Result<Outcome> {
        self.input.check_distinct_from(&self.output)?;
        let document = self.input.open(console)?;
        let Meshed { scene, tolerance, outcome, .. } =
            self.meshing.run(&document, &self.input, console)?;
        let options = WriteOptions::default().with_ascii(self.ascii).with_edges(self.edges);
        let report = scene.save_with(&self.output, &options)?;

        let (file, reached) = (self.output.display(), scene.error_bound() + report.rounding);
        for name in &report.omitted_curves {
            console.warning(format_args!(
                "{file}: the curves of {name:?} are left out; OBJ and GLB hold curves"
            ));
        }
        if report.rounding > NOTICEABLE_ROUNDING * tolerance && reached > tolerance {
            console.warning(format_args!(
                "{file}: 32-bit coordinates move points by up to {}, so the tolerance of {} may not hold; \
                 OBJ, PLY, OFF, 3MF and text STL (--ascii) keep every digit",
                figure(report.rounding, 3),
                figure(tolerance, 3),
            ));
        }
        console.status(format_args!(
            "{file}: {}, {}, within {} mm",
            counted(scene.instances().len(), "part", "parts"),
            counted(scene.triangle_count(), "triangle", "triangles"),
            figure(reached, 3),
        ));
        Ok(outcome)
    }
}
