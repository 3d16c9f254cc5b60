//! The token file: one JSON object a line, with each token's hash and never the token.
//!
//! A token is 256 random bits, so a plain SHA-256 keeps it safe, and comparing hashes leaks nothing.

use std::collections::HashMap;
use std::fs::{File, TryLockError};
use std::io::{Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow, ensure};
use ring::digest::{SHA256, digest};
use ring::rand::{SecureRandom, SystemRandom};
use serde::{Deserialize, Serialize};

use crate::instance::check_name;
use crate::lock::lock;

/// The file is read again when what is known is older than this. For a token that is not known it
/// is read sooner, so that a new one works at once.
const MAX_AGE: Duration = Duration::from_millis(500);
const MAX_AGE_FOR_UNKNOWN_TOKEN: Duration = Duration::from_millis(2);

/// Each allows all that those before it do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Access {
    Read,
    /// To report what has happened at a machine.
    Floor,
    Write,
}

/// A misspelt field is an error, since it could be a limit that was meant to hold.
#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Grant {
    pub name: Arc<str>,
    pub access: Access,
    /// Absent for all instances.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub instances: Option<Vec<String>>,
    pub sha256: String,
}

pub(crate) struct Tokens {
    path: PathBuf,
    known: Mutex<Known>,
}

struct Known {
    read_at: Instant,
    text: Option<String>,
    by_hash: HashMap<String, Arc<Grant>>,
}

pub(super) fn hash(secret: &str) -> String {
    hex::encode(digest(&SHA256, secret.as_bytes()))
}

impl Tokens {
    pub fn open(path: &Path) -> Result<Self> {
        let by_hash = index(read_tokens(path)?.into_iter());
        Ok(Self {
            path: path.to_owned(),
            known: Mutex::new(Known { read_at: Instant::now(), text: Some(String::new()), by_hash }),
        })
    }

    pub(super) fn find(&self, hash: &str) -> Option<Arc<Grant>> {
        let mut known = lock(&self.known);
        let max_age = if known.by_hash.contains_key(hash) { MAX_AGE } else { MAX_AGE_FOR_UNKNOWN_TOKEN };
        if known.read_at.elapsed() >= max_age {
            self.read_again(&mut known);
        }
        known.by_hash.get(hash).cloned()
    }

    /// What cannot be read grants nothing.
    fn read_again(&self, known: &mut Known) {
        let file = File::open(&self.path).ok();
        // On Windows, a file cannot be read while an edit has locked it. What is known holds until that is over.
        if let Some(Err(TryLockError::WouldBlock)) = file.as_ref().map(File::try_lock_shared) {
            return;
        }
        let text = file.and_then(|file| std::io::read_to_string(file).ok());
        let complain = |problem: &str| tracing::error!(file = %self.path.display(), "{problem}");
        match &text {
            Some(text) if known.text.as_ref() != Some(text) || text.is_empty() => {
                known.by_hash =
                    index(parse(text).filter_map(|grant| grant.inspect_err(|error| complain(&error.to_string())).ok()));
            }
            None if known.text.is_some() => {
                complain("cannot read the token file, so no token is valid");
                known.by_hash.clear();
            }
            _ => {}
        }
        known.read_at = Instant::now();
        known.text = text;
    }
}

fn index(grants: impl Iterator<Item = Grant>) -> HashMap<String, Arc<Grant>> {
    let entry = |grant: Grant| {
        let sha256 = grant.sha256.to_lowercase();
        (sha256.clone(), Arc::new(Grant { sha256, ..grant }))
    };
    grants.map(entry).collect()
}

fn parse(text: &str) -> impl Iterator<Item = Result<Grant>> {
    let lines = text.trim_start_matches('\u{feff}').lines().map(str::trim).zip(1..);
    lines.filter(|(line, _)| !line.is_empty() && !line.starts_with('#')).map(|(line, number)| {
        // The parser's message may quote the line, and someone may have pasted a secret there.
        let grant = serde_json::from_str::<Grant>(line).ok().filter(|grant| check_name("name", &grant.name).is_ok());
        grant.ok_or_else(|| anyhow!("line {number} is not a token's entry; make entries with `dueline token add`"))
    })
}

pub(crate) fn read_tokens(path: &Path) -> Result<Vec<Grant>> {
    let read = || {
        let file = File::open(path)?;
        // This waits for an edit. Where there are no locks, there is none to wait for.
        _ = file.lock_shared();
        parse(&std::io::read_to_string(file)?).collect::<Result<_>>()
    };
    read().with_context(|| format!("cannot read the token file {}", path.display()))
}

/// Adds an entry, and returns the token. This is the only time that anyone sees it.
pub(crate) fn add_token(path: &Path, name: &str, access: Access, instances: Option<Vec<String>>) -> Result<String> {
    check_name("a token's name", name)?;
    let mut random = [0; 32];
    SystemRandom::new().fill(&mut random).map_err(|_| anyhow!("the system gives no random numbers"))?;
    let secret = format!("dueline_{}", hex::encode(random));
    let grant = serde_json::to_string(&Grant { name: name.into(), access, instances, sha256: hash(&secret) })?;
    edit(path, true, |text| {
        ensure!(!text.lines().any(|line| is_for(line, name)), "there is a token \"{name}\" already; remove it first");
        Ok(format!("{text}{}{grant}\n", if text.is_empty() || text.ends_with('\n') { "" } else { "\n" }))
    })?;
    Ok(secret)
}

pub(crate) fn remove_token(path: &Path, name: &str) -> Result<()> {
    edit(path, false, |text| {
        ensure!(text.lines().any(|line| is_for(line, name)), "there is no token \"{name}\"");
        // Blanking the entry moves no other, so a daemon that reads meanwhile loses none.
        let blank =
            |line: &str| if is_for(line, name) { format!("{}\n", " ".repeat(line.len() - 1)) } else { line.to_owned() };
        Ok(text.split_inclusive('\n').map(blank).collect())
    })
}

fn is_for(line: &str, name: &str) -> bool {
    parse(line).flatten().any(|grant| *grant.name == *name)
}

/// Changes the file in place, which keeps its owner and mode. It never gets shorter.
fn edit(path: &Path, create: bool, change: impl FnOnce(&str) -> Result<String>) -> Result<()> {
    let edit = || {
        let mut options = File::options();
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
        let mut file = options.read(true).write(true).create(create).open(path)?;
        file.lock()?;
        let mut text = String::new();
        file.read_to_string(&mut text)?;
        parse(&text).try_for_each(|grant| grant.map(drop))?;
        let changed = change(&text)?;
        file.rewind()?;
        file.write_all(changed.as_bytes())?;
        anyhow::Ok(file.sync_all()?)
    };
    edit().with_context(|| format!("cannot change the token file {}", path.display()))
}

#[test]
fn tokens_hold_while_their_file_is_being_edited() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("tokens.jsonl");
    let secret = add_token(&path, "erp", Access::Write, None).unwrap();
    let tokens = Tokens::open(&path).unwrap();
    let is_valid = || {
        let known = &mut lock(&tokens.known);
        tokens.read_again(known);
        known.by_hash.contains_key(&hash(&secret))
    };

    let editor = File::options().write(true).open(&path).unwrap();
    editor.lock().unwrap();
    editor.set_len(0).unwrap();
    assert!(is_valid());
    editor.unlock().unwrap();
    assert!(!is_valid());
}
