//! `pin`, `unpin` and `freeze`: what a foreman fixes in a plant.

use anyhow::Result;
use clap::Args;

use super::connect::Writing;
use crate::flags::Values;
use crate::instance::{self, Command, StepRef};
use crate::notation::Edge;

fn step(text: &str) -> Result<StepRef, &'static str> {
    text.rsplit_once(':').map(|(job, step)| StepRef::new(job, step)).ok_or("write it as ORDER:STEP")
}

/// Fix what a machine of a plant does next; this replaces its pins
#[derive(Args)]
#[command(after_help = "Example:\n  dueline pin shop --machine Mill-1 --step A17:20 --step B4:10")]
pub(super) struct Pin {
    #[command(flatten)]
    writing: Writing,
    /// The machine
    #[arg(long, value_name = "NAME")]
    machine: String,
    /// A step to do; give them in running order
    #[arg(long, value_name = "ORDER:STEP", value_parser = step, required = true)]
    step: Vec<StepRef>,
}

impl Pin {
    pub async fn run(self) -> Result<()> {
        self.writing.send(|_| Ok(Command::Pin(instance::Pin::new(self.machine, self.step)))).await
    }
}

/// Leave a machine's list to the planner again
#[derive(Args)]
#[command(after_help = "Example:\n  dueline unpin shop --machine Mill-1")]
pub(super) struct Unpin {
    #[command(flatten)]
    writing: Writing,
    /// The machine
    #[arg(long, value_name = "NAME")]
    machine: String,
}

impl Unpin {
    pub async fn run(self) -> Result<()> {
        self.writing.send(|_| Ok(Command::Pin(instance::Pin::new(self.machine, Vec::new())))).await
    }
}

/// Pin every step of a plant that starts before a time
#[derive(Args)]
#[command(after_help = "Example:\n  dueline freeze shop --until 16:00")]
pub(super) struct Freeze {
    #[command(flatten)]
    writing: Writing,
    /// Such as the end of the shift
    #[arg(long, value_name = "TIME", allow_negative_numbers = true)]
    until: String,
}

impl Freeze {
    pub async fn run(self) -> Result<()> {
        self.writing.send(|values: &Values| Ok(Command::Freeze(values.time("--until", &self.until, Edge::End)?))).await
    }
}
