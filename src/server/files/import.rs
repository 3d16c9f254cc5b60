//! ImportOrders: a request as the flags of `dueline import`, and its result or its questions as a response.

use std::path::Path;

use tonic::Status;

use super::target::{self, Local};
use crate::flags::{Arity, Flags, Usage, Written};
use crate::import::{Error, Fault, FileFlags, Import, ImportFlags, Outcome, Source};
use crate::instance::echo;
use crate::orders::{Exceptions, OrderFile, Preview, Question};
use crate::proto::{self, ImportOrdersRequest, ImportOrdersResponse};
use crate::server::status;
use crate::{daemon, instance};

/// Each is held in memory as a copy, with its calendar.
const MAX_CENTRES: usize = 1000;
const MAX_FLAGS: usize = 1000;
const FLAG_BYTES: usize = 64 << 10;
/// So that the response stays within what clients take.
const MAX_NOTES: usize = 200;
const MAX_REMOVED: usize = 1000;
const NOTE_BYTES: usize = 4 << 10;

/// The file may unpack to `limit` MiB.
pub(super) async fn run(
    request: ImportOrdersRequest,
    target: Local,
    limit: u16,
) -> Result<ImportOrdersResponse, Status> {
    check_names(&request.flags).map_err(|problem| daemon::Error::from(instance::Error::invalid("flags", problem)))?;
    let filters: Vec<_> = request.flags.iter().filter(|flag| flag.name == "where").cloned().collect();
    let encode = |questions: Vec<Question>| questions.into_iter().map(|it| encode_question(it, &filters)).collect();
    let mut response = ImportOrdersResponse::default();
    match import(request, target, limit, &mut response).await {
        Ok(warnings) => response.warnings = encode(warnings),
        Err(error) => response.questions = encode(questions_in(error)?),
    }
    Ok(response)
}

/// A flag that does not exist is the fault of the program that sent it, and no question for a planner.
fn check_names(flags: &[proto::Flag]) -> Result<(), String> {
    let bytes: usize = flags.iter().map(|flag| flag.name.len() + flag.value.len()).sum();
    if flags.len() > MAX_FLAGS || bytes > FLAG_BYTES {
        return Err(format!("must be at most {MAX_FLAGS}, with {FLAG_BYTES} bytes in all"));
    }
    let known = ImportFlags::table();
    match flags.iter().find(|flag| known.iter().all(|known| known.name != flag.name)) {
        Some(unknown) => Err(format!("has an unknown flag, {}", echo(&unknown.name))),
        None => Ok(()),
    }
}

/// A switch has an empty value, and no other flag has.
fn written(flags: Vec<proto::Flag>) -> Result<Written, Usage> {
    let switches: Vec<_> = ImportFlags::table().into_iter().filter(|flag| flag.arity == Arity::Switch).collect();
    for proto::Flag { name, value } in &flags {
        match (switches.iter().any(|switch| switch.name == name), value.is_empty()) {
            (true, false) => return Err(Usage(format!("--{name} takes no value"))),
            (false, true) => return Err(Usage(format!("--{name} needs a value"))),
            (true, true) | (false, false) => {}
        }
    }
    Ok(Written(flags.into_iter().map(|flag| (flag.name, flag.value)).collect()))
}

/// Fills in the response as far as it gets, and returns the warnings.
async fn import(
    request: ImportOrdersRequest,
    target: Local,
    limit: u16,
    response: &mut ImportOrdersResponse,
) -> Result<Vec<Question>, Error<target::Error>> {
    let written = written(request.flags)?;
    let mut flags: ImportFlags = written.parse()?;
    flags.reading.file.mapping.limit_size(limit);
    response.mapping = written.to_toml::<FileFlags>();
    let source = Source {
        flags: flags.reading.file.clone(),
        start: flags.reading.start.clone(),
        title: String::new(),
        default_instance: Path::new(&request.file_name).file_stem().map(|stem| stem.to_string_lossy().into_owned()),
        now: target.daemon.clock.seconds(),
        bytes: request.file,
        lookup_bytes: if request.lookup_file.is_empty() { None } else { Some(request.lookup_file) },
    };
    let sheet = source.sheet()?;
    response.preview = Some(encode_preview(sheet.preview(&source.flags.mapping)));
    let file = source.blame(OrderFile::open(sheet, &source.flags.mapping))?;
    if file.centres("").len() > MAX_CENTRES {
        let text = format!("the file names more than {MAX_CENTRES} work centres; use `dueline import`");
        return Err(Fault::about("", Question::new(text)).into());
    }
    let import = Import::read(&source, file, &flags, target).await?;
    response.account.clone_from(&import.orders.account.lines);
    let rehearsed = import.rehearse().await?;
    let warnings = rehearsed.warnings();
    let (outcomes, notes) = rehearsed.send(request.validate_only, &|| ()).await?;
    response.instances = outcomes.into_iter().map(encode_outcome).collect();
    let more = notes.len().checked_sub(MAX_NOTES + 1).map(|more| format!("and {} more notes", more + 1));
    response.notes = notes.into_iter().take(MAX_NOTES).map(shortened).chain(more).collect();
    Ok(warnings)
}

/// What a planner can settle is a question. What the daemon refuses for reasons of its own stays an error.
fn questions_in(error: Error<target::Error>) -> Result<Vec<Question>, Status> {
    let (context, cause) = match error {
        Error::Fault(Fault::Usage(Usage(text))) => return Ok(vec![Question::new(text)]),
        Error::Fault(Fault::Questions { subject, questions }) if subject.is_empty() => return Ok(questions.0),
        Error::Fault(Fault::Questions { subject, questions }) => {
            let named = |question: Question| Question { text: format!("{subject}: {}", question.text), ..question };
            return Ok(questions.0.into_iter().map(named).collect());
        }
        Error::Unread(cause) => (String::new(), cause),
        Error::CutOff { instance, cause } => (format!("the import stopped at {instance}: "), cause),
    };
    match cause {
        target::Error::Refused(error) if status::is_about_the_request(&error) => {
            Ok(vec![Question::new(format!("{context}{error}"))])
        }
        target::Error::Refused(error) => Err(error.into()),
        target::Error::Forbidden(status) => Err(status),
    }
}

/// An answer replaces all flags of its names, so one that adds a filter must repeat the `filters` so far.
fn encode_question(question: Question, filters: &[proto::Flag]) -> proto::Question {
    let answers = question.answers.into_iter().map(|answer| {
        let adds_filter = answer.flags.iter().any(|(name, _)| *name == "where");
        let kept = if adds_filter { filters } else { &[] }.iter().cloned();
        let own =
            answer.flags.iter().map(|(name, value)| proto::Flag { name: (*name).to_owned(), value: value.clone() });
        proto::Answer { flags: kept.chain(own).collect(), label: answer.label }
    });
    proto::Question { text: shortened(question.text), answers: answers.collect() }
}

fn shortened(text: String) -> String {
    if text.len() <= NOTE_BYTES { text } else { format!("{}…", &text[..text.floor_char_boundary(NOTE_BYTES)]) }
}

fn encode_preview(preview: Preview) -> proto::FilePreview {
    let columns = preview.columns.into_iter().map(|column| proto::FileColumn {
        number: column.number,
        name: column.name,
        reference: column.reference,
        roles: column.roles.into_iter().map(str::to_owned).collect(),
        unit: column.unit.unwrap_or_default().to_owned(),
    });
    proto::FilePreview {
        sheet: preview.sheet.unwrap_or_default(),
        sheets: preview.sheets,
        header_row: preview.header_row,
        columns: columns.collect(),
        rows: preview.rows.into_iter().map(|(number, cells)| proto::FileRow { number, cells }).collect(),
        lookup_columns: preview.lookup_columns,
    }
}

fn encode_outcome(outcome: Outcome) -> proto::ImportedInstance {
    let Exceptions { removed_promises, removed_others, .. } = outcome.exceptions;
    proto::ImportedInstance {
        removed_promise_count: removed_promises.len() as u64,
        removed: removed_promises.into_iter().chain(removed_others).take(MAX_REMOVED).collect(),
        completed_count: outcome.completed as u64,
        name: outcome.name,
        created: outcome.created,
        added_count: outcome.added as u64,
        updated_count: outcome.updated as u64,
        removed_count: outcome.removed as u64,
        accepted_count: outcome.after.accepted as u64,
        rejected_count: outcome.after.rejected as u64,
        previous_accepted_count: outcome.before.accepted as u64,
        previous_rejected_count: outcome.before.rejected as u64,
    }
}
