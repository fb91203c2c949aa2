use std::path::PathBuf;

use clap::builder::{PathBufValueParser, TypedValueParser};
use spokeshave::step::{LengthUnit, WriteOptions};

use super::{Outcome, Result, counted, has_extension, write_whole};
use crate::console::Console;
use crate::input::Input;

/// Write solids and sheets with their exact geometry
#[derive(Debug, clap::Args)]
pub(crate) struct Arguments {
    #[command(flatten)]
    input: Input,

    /// The file to write: .step, .stp or .solid
    #[arg(long, short, value_name = "OUT", value_parser = exact_path())]
    output: PathBuf,

    /// The unit in which a STEP file states its lengths; the shapes keep their size
    #[arg(long, value_enum, default_value = "mm")]
    unit: Unit,
}

#[derive(Debug, Clone, Copy, clap::ValueEnum)]
enum Unit {
    Mm,
    Cm,
    M,
    #[value(alias = "in")]
    Inch,
    #[value(alias = "ft")]
    Foot,
}

fn exact_path() -> impl TypedValueParser<Value = PathBuf> {
    PathBufValueParser::new().try_map(|path| {
        let extension = path.extension().unwrap_or_default();
        let is_known =
            ["step", "stp", "solid"].iter().any(|known| extension.eq_ignore_ascii_case(known));
        if is_known {
            Ok(path)
        } else {
            Err("expected .step, .stp or .solid; `spokeshave mesh` writes meshes")
        }
    })
}

impl Arguments {
    pub(super) fn run(self, console: &Console) -> Result<Outcome> {
        self.input.check_distinct_from(&self.output)?;
        let (document, file) = (self.input.open(console)?, self.output.display());
        let (exact, others): (Vec<_>, Vec<_>) =
            document.parts().iter().partition(|part| part.shape().as_brep().is_some());
        for part in &others {
            let message =
                format!("{file}: {:?} is no solid or sheet, and cannot be written", part.name());
            if !self.input.keep_going {
                return Err(message.into());
            }
            console.missing(message);
        }
        let unit = match self.unit {
            Unit::Mm => LengthUnit::Millimetre,
            Unit::Cm => LengthUnit::Centimetre,
            Unit::M => LengthUnit::Metre,
            Unit::Inch => LengthUnit::Inch,
            Unit::Foot => LengthUnit::Foot,
        };
        let name = self.output.file_stem().unwrap_or_default().to_string_lossy();
        let options = WriteOptions::default().with_unit(unit).with_name(name);
        let mut bytes = Vec::new();
        if has_extension(&self.output, "solid") {
            document.write_solid(&mut bytes).map_err(|error| format!("{file}: {error}"))?;
        } else {
            bytes = document.to_step(&options).map_err(|error| format!("{file}: {error}"))?.into();
        }
        write_whole(&self.output, &bytes)?;
        console.status(format_args!("{file}: {}", counted(exact.len(), "part", "parts")));
        Ok(Outcome::with_missing(document.failures().len() + others.len()))
    }
}
