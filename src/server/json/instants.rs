//! Times that a request writes as RFC 3339, where the proto has Unix seconds.
//!
//! On an instance that counts in ticks, such a time would be a huge number that nobody meant. So it is taken only
//! for an instance with a time zone.

use std::sync::Arc;

use jiff::Timestamp;
use prost_reflect::{FieldDescriptor, Kind, MessageDescriptor};
use serde_json::Value;
use tonic::Status;

use crate::daemon::{Daemon, Error};
use crate::instance::{self, check_name, echo};
use crate::server::access::{Access, Caller};

/// The names of the 64-bit fields that hold a time.
const TIMES: [&str; 12] = [
    "due",
    "first_due",
    "original_due",
    "release",
    "started",
    "clock",
    "time",
    "since",
    "until",
    "down_until",
    "start",
    "end",
];

/// What it takes to check that a request with times in RFC 3339 is for an instance with a time zone.
pub(super) struct Dated {
    /// The path of the first such time, which a refusal names.
    field: String,
    instance: String,
    /// For an instance that the request creates: whether it gets a time zone.
    has_zone: Option<bool>,
}

/// Puts Unix seconds in place of the request's times, if any is written so.
pub(super) fn to_seconds(request: &mut Value, kind: &MessageDescriptor) -> Result<Option<Dated>, Status> {
    let mut first = None;
    convert_message(request, kind, "", &mut first)?;
    let text = |names: [&str; 2]| names.iter().find_map(|name| request[name].as_str()).unwrap_or_default();
    let is_creation = kind.get_field_by_name("time_zone").is_some();
    Ok(first.map(|field| Dated {
        field,
        instance: text(["instance", "name"]).to_owned(),
        has_zone: if is_creation { Some(!text(["timeZone", "time_zone"]).is_empty()) } else { None },
    }))
}

fn convert_message(
    message: &mut Value,
    kind: &MessageDescriptor,
    path: &str,
    first: &mut Option<String>,
) -> Result<(), Status> {
    for (name, value) in message.as_object_mut().into_iter().flatten() {
        let Some(field) = kind.get_field_by_json_name(name).or_else(|| kind.get_field_by_name(name)) else { continue };
        let path = format!("{path}{}", field.name());
        match (field.kind(), value) {
            (Kind::Message(kind), Value::Array(items)) => {
                for (at, item) in items.iter_mut().enumerate() {
                    convert_message(item, &kind, &format!("{path}[{at}]."), first)?;
                }
            }
            (Kind::Message(kind), value) if !field.is_map() => {
                convert_message(value, &kind, &format!("{path}."), first)?
            }
            (Kind::Int64, value) => convert_number(value, &field, path, first)?,
            _ => {}
        }
    }
    Ok(())
}

fn convert_number(
    value: &mut Value,
    field: &FieldDescriptor,
    path: String,
    first: &mut Option<String>,
) -> Result<(), Status> {
    let Some(text) = value.as_str() else { return Ok(()) };
    if text.parse::<f64>().is_ok() {
        return Ok(());
    }
    if !TIMES.contains(&field.name()) {
        return Err(invalid(
            path,
            format!("must be a whole number, not {}; durations are in seconds or ticks", echo(text)),
        ));
    }
    let Ok(instant) = text.parse::<Timestamp>() else {
        let forms = "ticks, Unix seconds, or a time with its offset such as \"2027-03-02T12:00:00+01:00\"";
        return Err(invalid(path, format!("must be {forms}, not {}", echo(text))));
    };
    *value = instant.as_second().into();
    first.get_or_insert(path);
    Ok(())
}

fn invalid(field: String, problem: impl Into<String>) -> Status {
    Error::from(instance::Error::invalid(field, problem.into())).into()
}

/// Looks up the instances that one caller's requests name.
#[derive(Clone)]
pub(super) struct Zones {
    pub daemon: Arc<Daemon>,
    pub caller: Caller,
}

impl Zones {
    /// If there is no such instance, the call itself says so.
    pub async fn check(&self, Dated { field, instance, has_zone }: Dated) -> Result<(), Status> {
        let counts_ticks = match has_zone {
            Some(has_zone) => !has_zone,
            None if check_name("instance", &instance).is_err() => false,
            None => {
                self.caller.may(Access::Read, &instance)?;
                let listed = self.daemon.list("", Some(&[instance]), 1).await?;
                listed.first().is_some_and(|found| found.time_zone.is_empty() && !found.damaged)
            }
        };
        if counts_ticks {
            return Err(invalid(field, "must be a whole number of ticks, as the instance has no time zone"));
        }
        Ok(())
    }
}
