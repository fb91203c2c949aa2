use clap::CommandFactory;
use clap_complete::Shell;

use super::{Outcome, Result};
use crate::console::Console;

const EXAMPLES: &str = "\
Examples:
  spokeshave completions bash > ~/.local/share/bash-completion/completions/spokeshave
  spokeshave completions zsh > ~/.zfunc/_spokeshave      (a folder in $fpath)
  spokeshave completions fish > ~/.config/fish/completions/spokeshave.fish
  spokeshave completions powershell >> $PROFILE";

/// Print a script with which a shell completes commands and options
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Arguments {
    /// The shell
    #[arg(value_enum, ignore_case = true)]
    shell: Shell,
}

impl Arguments {
    pub(super) fn run(self, console: &Console) -> Result<Outcome> {
        let (mut command, mut script) = (crate::Arguments::command(), Vec::new());
        clap_complete::generate(self.shell, &mut command, "spokeshave", &mut script);
        console.result(&String::from_utf8(script)?)?;
        Ok(Outcome::Complete)
    }
}
