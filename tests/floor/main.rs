//! The rules of the floor, as scripts that can be read from top to bottom.
//!
//! Each file in `scripts/` is a session with one embedded instance after another. A line that begins with `>`
//! is a command, and the lines below it are its answer. Lines that begin with `#` are comments.
//! `commands.rs` has the writes, `answers.rs` the questions, and `plants.rs` what only a plant takes.
//!
//! After a change of the rules, `UPDATE_EXPECT=1 cargo test --test floor` rewrites the answers. Read the
//! difference before you commit it.

mod answers;
mod commands;
mod line;
mod plants;
mod session;

use std::fs;
use std::path::Path;

use session::Session;

#[test]
fn every_script_gets_its_answers() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/floor/scripts");
    let scripts: Vec<_> = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    assert!(!scripts.is_empty());
    for path in scripts {
        let script = fs::read_to_string(&path).unwrap();
        expect_test::expect_file![path].assert_eq(&transcript(&script));
    }
}

/// Runs a script, and returns it with the actual answers in place of the recorded ones.
fn transcript(script: &str) -> String {
    let mut session = Session::default();
    let mut lines = Vec::new();
    for line in script.lines() {
        if let Some(command) = line.strip_prefix("> ") {
            lines.push(line.to_owned());
            lines.extend(session.run(command).into_iter().map(|answer| format!("  {answer}")));
        } else if line.is_empty() || line.starts_with('#') {
            lines.push(line.to_owned());
        }
    }
    lines.join("\n") + "\n"
}
