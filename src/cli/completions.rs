//! `completions`.

use std::io::Write;

use anyhow::Result;
use clap::{Args, CommandFactory};
use clap_complete::Shell;

/// Print a script that completes commands and flags in your shell
#[derive(Args)]
#[command(
    after_help = "Examples:\n  dueline completions bash > ~/.local/share/bash-completion/completions/dueline\n  \
    dueline completions zsh > ~/.zfunc/_dueline\n  dueline completions fish > ~/.config/fish/completions/dueline.fish"
)]
pub(super) struct Completions {
    /// Your shell
    shell: Shell,
}

impl Completions {
    pub fn run(self) -> Result<()> {
        // The generator would panic on a closed pipe.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut super::Arguments::command(), "dueline", &mut script);
        Ok(std::io::stdout().write_all(&script)?)
    }
}
