//! What a file leaves open, with the flags that settle it. A terminal shows those as advice, and the board
//! as buttons.

use std::fmt;

/// Why a file cannot be read or written: one question a line.
#[derive(Debug, thiserror::Error)]
#[error("{}", .0.iter().map(Question::to_string).collect::<Vec<_>>().join("\n"))]
pub(crate) struct Error(pub Vec<Question>);

/// It is a fault if it stops the reading, and otherwise a warning.
#[derive(Clone, Debug)]
pub(crate) struct Question {
    pub text: String,
    pub answers: Vec<Answer>,
}

#[derive(Clone, Debug)]
pub(crate) struct Answer {
    /// What the flags mean here.
    pub label: String,
    /// Each by its name without dashes, with its value, which is empty for a switch.
    pub flags: Vec<(&'static str, String)>,
}

impl Error {
    pub(super) fn new(text: impl Into<String>) -> Self {
        Question::new(text).into()
    }
}

impl From<Question> for Error {
    fn from(question: Question) -> Self {
        Self(vec![question])
    }
}

impl From<crate::flags::Usage> for Error {
    fn from(usage: crate::flags::Usage) -> Self {
        Self::new(usage.0)
    }
}

impl From<crate::instance::Error> for Error {
    fn from(refusal: crate::instance::Error) -> Self {
        Self::new(refusal.to_string())
    }
}

impl Question {
    pub fn new(text: impl Into<String>) -> Self {
        Self { text: text.into(), answers: Vec::new() }
    }

    /// With one more answer.
    pub fn answer(self, flag: &'static str, value: impl Into<String>, label: &str) -> Self {
        self.answer_with([(flag, value.into())], label)
    }

    pub fn answer_with(mut self, flags: impl IntoIterator<Item = (&'static str, String)>, label: &str) -> Self {
        self.answers.push(Answer { label: label.to_owned(), flags: flags.into_iter().collect() });
        self
    }

    /// With an answer for each of a flag's values, which come with their meanings.
    pub fn choices(self, flag: &'static str, values: &[(&str, &str)]) -> Self {
        values.iter().fold(self, |question, &(value, label)| question.answer(flag, value, label))
    }
}

impl fmt::Display for Question {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.text)?;
        for (at, Answer { label, flags }) in self.answers.iter().enumerate() {
            out.write_str(match at {
                0 => "; give",
                _ if at + 1 == self.answers.len() => " or",
                _ => ",",
            })?;
            for (flag, value) in flags {
                write!(out, " --{flag}")?;
                if !value.is_empty() {
                    write!(out, " {}", for_shell(value))?;
                }
            }
            if flags.iter().all(|(_, value)| value != label) {
                write!(out, " ({label})")?;
            }
        }
        Ok(())
    }
}

/// Quoted so that a shell passes it on unchanged, whatever a file has put into it.
fn for_shell(value: &str) -> String {
    if value.chars().all(|letter| letter.is_alphanumeric() || "-_.,:/=".contains(letter)) {
        value.to_owned()
    } else if value.contains('\'') && !value.contains(['"', '$', '`', '\\', '!']) {
        format!("\"{value}\"")
    } else {
        format!("'{}'", value.replace('\'', r"'\''"))
    }
}

#[test]
fn advice_can_be_pasted_into_a_shell() {
    let question =
        Question::new("which").answer("id", "REQ'D", "a").answer("due", "$(x) 'y'", "b").answer("unit", "h", "h");
    assert_eq!(question.to_string(), r#"which; give --id "REQ'D" (a), --due '$(x) '\''y'\''' (b) or --unit h"#);
}
