//! The steps of an order on the command line: typed, or copied from another order.

use anyhow::{Result, ensure};
use clap::Args;

use crate::client::Remote;
use crate::flags::{Usage, Values};
use crate::instance::{JobUpdate, Step, echo};

#[derive(Args)]
#[group(skip)]
pub(super) struct Routing {
    /// In a plant, one step; give them in sequence. Such as Saw=1h, or 20:Mill=3h,wait=1d,family=steel,on=big
    #[arg(long, value_name = "[ID:]CENTRE=DURATION,…", group = "Work")]
    route: Vec<String>,
    /// In a plant, the steps of this open order
    #[arg(long, value_name = "ORDER", group = "Work", conflicts_with = "route")]
    like: Option<String>,
}

impl Routing {
    /// Empty if neither flag is given.
    pub async fn steps(&self, remote: &Remote) -> Result<Vec<Step>> {
        let values = Values::of(remote.info());
        let Some(model) = &self.like else {
            return Ok(self.route.iter().map(|text| typed(text, &values)).collect::<Result<_, _>>()?);
        };
        let steps = remote.job(model).await?.job.job.steps;
        ensure!(!steps.is_empty(), Usage("--like is only for a plant".into()));
        Ok(steps.into_iter().map(Step::afresh).collect())
    }
}

/// What a new routing would drop of the floor's reports and the foreman's pins.
pub(super) async fn warnings(remote: &Remote, update: &JobUpdate) -> Result<Vec<String>> {
    if update.steps.is_empty() {
        return Ok(Vec::new());
    }
    let has_id = |id: &str, (step, position): (&Step, usize)| match step.id.as_str() {
        "" => position.to_string() == id,
        own => own == id,
    };
    let mut warnings = Vec::new();
    for old in remote.job(&update.id).await?.job.job.steps {
        if !old.is_waiting() || update.steps.iter().zip(1..).any(|new| has_id(&old.id, new)) {
            continue;
        }
        if old.has_begun() {
            warnings.push(format!("the new routing leaves out step {}, which is half made", echo(&old.id)));
        } else if old.is_pinned() {
            warnings.push(format!("the new routing leaves out step {}, which is pinned", echo(&old.id)));
        }
    }
    Ok(warnings)
}

fn typed(text: &str, values: &Values) -> Result<Step, Usage> {
    let malformed =
        || Usage(format!("--route: write {} as [ID:]CENTRE=DURATION, then any of ,wait= ,family= ,on=", echo(text)));
    let (place, rest) = text.split_once('=').ok_or_else(malformed)?;
    let (id, centre) = place.split_once(':').unwrap_or(("", place));
    let mut parts = rest.split(',');
    let length = values.duration("--route", parts.next().unwrap_or_default())?;
    let mut step = Step::new(centre.trim(), length).with_id(id.trim());
    for part in parts {
        match part.split_once('=').map(|(key, value)| (key.trim(), value.trim())) {
            Some(("wait", wait)) => step.wait = values.elapsed("--route", wait)?,
            Some(("family", family)) => family.clone_into(&mut step.family),
            Some(("on", machine)) => step.machines.push(machine.to_owned()),
            _ => return Err(malformed()),
        }
    }
    Ok(step)
}
