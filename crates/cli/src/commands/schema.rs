use spokeshave::io::MODEL_SCHEMA;

use super::{Outcome, Result};
use crate::console::Console;

const EXAMPLES: &str = r#"Examples:
  spokeshave schema > model.schema.json

Then begin a model file beside it with {"$schema": "model.schema.json", "version": 1, ..."#;

/// Print a JSON Schema with which an editor checks and completes model files
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Arguments {}

impl Arguments {
    pub(super) fn run(self, console: &Console) -> Result<Outcome> {
        console.result(MODEL_SCHEMA)?;
        Ok(Outcome::Complete)
    }
}
