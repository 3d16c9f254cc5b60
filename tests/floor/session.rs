//! The instance that a script works on.

use dueline::instance::{Error, Instance};

use crate::line::{self, Line};
use crate::{answers, commands};

#[derive(Default)]
pub struct Session {
    instance: Option<Instance>,
}

impl Session {
    /// The lines of the answer.
    pub fn run(&mut self, text: &str) -> Vec<String> {
        self.try_run(text).unwrap_or_else(|refusal| vec![format!("refused: {refusal}")])
    }

    fn try_run(&mut self, text: &str) -> Result<Vec<String>, Error> {
        let line = Line::new(text);
        if line.word(0) == "new" {
            let (instance, _) = Instance::new(commands::settings(&line), Vec::new(), line.time("now").unwrap_or(0))?;
            self.instance = Some(instance);
            return Ok(Vec::new());
        }

        let instance = self.instance.as_mut().expect("a script begins with `new`");
        let event = match line.word(0) {
            "plan" => return Ok(answers::plan(instance)),
            "lists" => return Ok(answers::lists(instance)),
            "status" => return Ok(answers::status(instance)),
            "why" => return Ok(answers::reason(instance, line.word(1))),
            "quote" => return answers::quote(instance, &line),
            "next-change" => return Ok(answers::next_change(instance)),
            "follow" => instance.follow(line::time(line.word(1))),
            _ => {
                let command = commands::command(text);
                let preview = instance.preview(command.clone());
                let event = instance.apply(command);
                assert_eq!(preview, event, "the preview of `{text}`");
                Some(event?)
            }
        };
        Ok(event.map_or_else(Vec::new, |event| answers::event(instance, &event)))
    }
}
