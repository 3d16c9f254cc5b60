//! Runs every `console` block of the README and the docs, and compares what it prints.
//!
//! Each page gets a daemon and a folder of its own, with `examples/` in it. A line `...` stands
//! for any lines. A `watch` keeps running beside the commands after it, as in a second terminal.

use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::Stdio;
use std::sync::mpsc;

use crate::support::{BINARY, Daemon, PATIENCE, isolated};

/// Each command of a page, with the lines that it should print.
fn transcript(page: &str) -> Vec<(String, Vec<&str>)> {
    let mut steps = Vec::<(String, Vec<&str>)>::new();
    for block in page.split("```console\n").skip(1) {
        for line in block.lines().take_while(|line| *line != "```") {
            match (line.strip_prefix("$ "), steps.last_mut()) {
                (Some(command), _) => steps.push((command.to_owned(), Vec::new())),
                (None, Some((command, _))) if command.ends_with('\\') => *command += &format!("\n{line}"),
                (None, step) => step.expect("a console block begins with a command").1.push(line),
            }
        }
    }
    steps
}

fn matches(expected: &[&str], printed: &[&str]) -> bool {
    match expected {
        [] => printed.is_empty(),
        ["...", rest @ ..] => (0..=printed.len()).any(|skipped| matches(rest, &printed[skipped..])),
        [first, rest @ ..] => printed.first() == Some(first) && matches(rest, &printed[1..]),
    }
}

/// Returns how many commands it ran.
pub fn follow(page: &Path, daemon: &Daemon) -> usize {
    let text = std::fs::read_to_string(page).unwrap();
    let steps = transcript(&text);
    std::os::unix::fs::symlink(Path::new(env!("CARGO_MANIFEST_DIR")).join("examples"), daemon.path("examples"))
        .unwrap();
    let path = format!("{}:{}", Path::new(BINARY).parent().unwrap().display(), std::env::var("PATH").unwrap());

    let mut watches = Vec::new();
    for (command, expected) in &steps {
        let mut shell = isolated("sh");
        shell.env("PATH", &path).env("DUELINE_SERVER", &daemon.address).current_dir(&daemon.folder).arg("-c");
        if command.starts_with("dueline watch") && !command.contains("--until") {
            let mut watch = Stopped(shell.arg(format!("exec {command}")).stdout(Stdio::piped()).spawn().unwrap());
            let (output, (sender, lines)) = (BufReader::new(watch.0.stdout.take().unwrap()), mpsc::channel());
            std::thread::spawn(move || output.lines().map_while(Result::ok).try_for_each(|line| sender.send(line)));
            assert_eq!(lines.recv_timeout(PATIENCE).unwrap(), expected[0], "{}: {command}", page.display());
            watches.push((watch, lines, &expected[1..]));
        } else {
            let printed =
                String::from_utf8(shell.arg(format!("exec 2>&1; {command}")).output().unwrap().stdout).unwrap();
            assert!(
                matches(expected, &printed.lines().collect::<Vec<_>>()),
                "{}:\n$ {command}\n{printed}",
                page.display()
            );
        }
    }
    for (_watch, lines, expected) in watches {
        for line in expected {
            assert_eq!(lines.recv_timeout(PATIENCE).unwrap(), *line, "{}", page.display());
        }
    }
    steps.len()
}

struct Stopped(std::process::Child);

impl Drop for Stopped {
    fn drop(&mut self) {
        _ = self.0.kill();
        _ = self.0.wait();
    }
}

#[test]
fn the_readme_is_true() {
    assert!(follow(&Path::new(env!("CARGO_MANIFEST_DIR")).join("README.md"), &Daemon::start(&[])) > 3);
}

#[test]
fn the_docs_are_true() {
    let pages =
        std::fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("docs")).unwrap().map(|page| page.unwrap().path());
    let commands: usize = pages
        .filter(|page| page.extension().is_some_and(|kind| kind == "md"))
        .map(|page| follow(&page, &Daemon::start(&[])))
        .sum();
    assert!(commands > 10);
}
