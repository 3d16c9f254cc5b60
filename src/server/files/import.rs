//! ImportOrders: a request as the flags of `dueline import`, and its result or its questions as a response.

use std::path::Path;

use prost::Message;
use tonic::Status;

use super::target::{self, Local};
use crate::flags::{Arity, Flags, Usage, Written};
use crate::import::{Error, Fault, Import, ImportFlags, Imported, Outcome, Source, choose};
use crate::instance::{Calendar, Machine, State, Status as Counts, WorkCentre, echo};
use crate::orders::{OrderFile, Preview, Question};
use crate::proto::{self, ImportOrdersRequest, ImportOrdersResponse};
use crate::server::status;
use crate::{daemon, instance};

/// An import holds a copy of each work centre in memory, with its calendar.
const MAX_CENTRES: usize = 1000;
const MAX_FLAGS: usize = 1000;
const FLAG_BYTES: usize = 64 << 10;
/// So that the response stays within what clients take.
const MAX_NOTES: usize = 200;
const MAX_REMOVED: usize = 1000;
const NOTE_BYTES: usize = 4 << 10;
const LIST_BYTES: usize = 1 << 20;

/// An answer replaces all flags of its names. So one that adds to these must repeat those that were given.
const ADDED_TO: [&str; 2] = ["where", "empty"];

/// The file may unpack to `limit` MiB.
pub(super) async fn run(
    request: ImportOrdersRequest,
    target: Local,
    limit: u16,
) -> Result<ImportOrdersResponse, Status> {
    check_names(&request.flags).map_err(|problem| daemon::Error::from(instance::Error::invalid("flags", problem)))?;
    if request.mapping.len() > FLAG_BYTES {
        let problem = format!("must be at most {FLAG_BYTES} bytes");
        return Err(daemon::Error::from(instance::Error::invalid("mapping", problem)).into());
    }
    let given: Vec<_> = request.flags.iter().filter(|flag| ADDED_TO.contains(&&*flag.name)).cloned().collect();
    let encode = |questions: Vec<Question>| questions.into_iter().map(|it| encode_question(it, &given)).collect();
    let mut response = ImportOrdersResponse::default();
    match import(request, target, limit, &mut response).await {
        Ok(Imported { outcomes, notes, warnings }) => {
            let mut room = LIST_BYTES;
            let notes = first_few(notes, "note");
            response.instances = outcomes.into_iter().map(|outcome| encode_outcome(outcome, &mut room)).collect();
            response.notes = notes.iter().map(|note| shortened(note.to_string())).collect();
            response.remarks = encode(notes);
            response.warnings = encode(first_few(warnings, "warning"));
        }
        Err(error) => response.questions = encode(questions_in(error)?),
    }
    Ok(response)
}

fn first_few(mut all: Vec<Question>, kind: &str) -> Vec<Question> {
    if all.len() > MAX_NOTES {
        let more = all.split_off(MAX_NOTES).len();
        all.push(Question::new(format!("and {more} more {kind}s")));
    }
    all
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

/// A switch has an empty value.
fn written(flags: Vec<proto::Flag>) -> Result<Written, Usage> {
    let known = ImportFlags::table();
    for proto::Flag { name, value } in &flags {
        match known.iter().find(|flag| flag.name == name).map(|flag| flag.arity) {
            Some(Arity::Switch) if !value.is_empty() => return Err(Usage(format!("--{name} takes no value"))),
            Some(Arity::Once | Arity::Repeated) if value.is_empty() => {
                return Err(Usage(format!("--{name} needs a value")));
            }
            _ => {}
        }
    }
    Ok(Written(flags.into_iter().map(|flag| (flag.name, flag.value)).collect()))
}

/// Fills in how the file was read, as far as it gets.
async fn import(
    request: ImportOrdersRequest,
    target: Local,
    limit: u16,
    response: &mut ImportOrdersResponse,
) -> Result<Imported, Error<target::Error>> {
    let unreadable = |error: toml::de::Error| Usage(format!("the mapping is not TOML: {}", error.message()));
    let mapping = request.mapping.parse().map_err(unreadable)?;
    let (mut flags, mapping) = choose::<ImportFlags>(written(request.flags)?, mapping)?;
    flags.reading.file.mapping.limit_size(limit);
    response.mapping = mapping;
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
    import.rehearse().await?.send(request.validate_only, &|| ()).await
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
        Error::Changed { expected, current, .. } => {
            return Err(daemon::Error::RevisionMismatch { expected, current }.into());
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

fn encode_question(question: Question, given: &[proto::Flag]) -> proto::Question {
    let answers = question.answers.into_iter().map(|answer| {
        let kept = given.iter().filter(|flag| answer.flags.iter().any(|(name, _)| *name == flag.name)).cloned();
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

/// `room` is the bytes that the response has left for lists. The removed jobs and the machines use it up, and are cut
/// short once it is gone.
fn encode_outcome(outcome: Outcome, room: &mut usize) -> proto::ImportedInstance {
    let mut fits = |bytes: usize| {
        *room = room.saturating_sub(bytes);
        *room > 0
    };
    let removed = outcome.exceptions.removed().take(MAX_REMOVED).take_while(|id| fits(id.len())).cloned().collect();
    let machines = outcome.settings.all_machines().into_iter();
    let machines = machines.map(|machine| proto::Machine::from(Machine { calendar: Calendar::default(), ..machine }));
    let machines = machines.take_while(|machine| fits(machine.encoded_len())).collect();
    let created = outcome.is_created();
    let centre = |centre| WorkCentre { calendar: Calendar::default(), ..centre }.into();
    let late_running = |counts: &Counts| {
        counts.running_jobs.iter().filter(|row| row.state == State::Running && row.finish > row.job.due).count() as u64
    };
    proto::ImportedInstance {
        removed_promise_count: outcome.exceptions.removed_promises.len() as u64,
        removed,
        machines,
        work_centres: outcome.settings.work_centres.into_iter().map(centre).collect(),
        late_running_count: late_running(&outcome.after),
        previous_late_running_count: late_running(&outcome.before),
        completed_count: outcome.completed as u64,
        name: outcome.name,
        revision: outcome.revision,
        created,
        added_count: outcome.added as u64,
        updated_count: outcome.updated as u64,
        removed_count: outcome.removed as u64,
        accepted_count: outcome.after.accepted as u64,
        rejected_count: outcome.after.rejected as u64,
        previous_accepted_count: outcome.before.accepted as u64,
        previous_rejected_count: outcome.before.rejected as u64,
    }
}
