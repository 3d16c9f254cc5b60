//! Faults in flags.

/// A fault in the arguments that only a command itself can see.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub(crate) struct Usage(pub String);

/// Blames `flag` for a value that could not be read.
pub(crate) fn blame<T>(flag: &str, read: Result<T, String>) -> Result<T, Usage> {
    read.map_err(|problem| Usage(format!("{flag}: {problem}")))
}
