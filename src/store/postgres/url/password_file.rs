//! libpq's password file, with lines of `host:port:database:user:password`.

use std::path::{Path, PathBuf};

use super::parameters::Parameters;

pub(super) fn look_up(parameters: &Parameters, host: &str, port: u16) -> Option<Vec<u8>> {
    let path = parameters.get("passfile").map(PathBuf::from).or_else(usual_path)?;
    let text = read_if_private(&path)?;
    let user = parameters.get("user").map(str::to_owned).or_else(|| whoami::username().ok())?;
    let host = if host.starts_with('/') { "localhost" } else { host };
    let port = port.to_string();
    let wanted = [host, &port, parameters.get("dbname").unwrap_or(&user), &user];
    text.lines().filter(|line| !line.starts_with('#')).map(fields).find_map(|fields| {
        let matches = wanted.iter().zip(&fields).all(|(wanted, field)| field == "*" || field == wanted);
        if matches { fields.into_iter().nth(4).map(String::into_bytes) } else { None }
    })
}

fn usual_path() -> Option<PathBuf> {
    if cfg!(windows) {
        Some(dirs::config_dir()?.join("postgresql").join("pgpass.conf"))
    } else {
        Some(dirs::home_dir()?.join(".pgpass"))
    }
}

fn read_if_private(path: &Path) -> Option<String> {
    #[cfg(unix)]
    if std::os::unix::fs::MetadataExt::mode(&path.metadata().ok()?) & 0o077 != 0 {
        tracing::warn!("{} is not used, because others may read it; chmod it to 0600", path.display());
        return None;
    }
    std::fs::read_to_string(path).ok()
}

/// A backslash takes the next character as it is.
fn fields(line: &str) -> Vec<String> {
    let mut fields = Vec::new();
    let mut field = String::new();
    let mut letters = line.chars();
    while let Some(letter) = letters.next() {
        match letter {
            ':' => fields.push(std::mem::take(&mut field)),
            '\\' => field.extend(letters.next()),
            _ => field.push(letter),
        }
    }
    fields.push(field);
    fields
}
