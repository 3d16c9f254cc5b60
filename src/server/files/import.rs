//! ImportOrders: a request as the flags of `dueline import`, and its result or its questions as a response.

use std::path::Path;

use anyhow::ensure;
use clap::Parser;
use clap::error::ErrorKind;
use tonic::{Code, Status};

use crate::client::{self, Client};
use crate::flags::{self, Usage, Written};
use crate::import::{Import, Options, Outcome, Source};
use crate::orders::{self, OrderFile, Preview, Question};
use crate::proto::{self, ImportOrdersRequest, ImportOrdersResponse};
use crate::server::status;
use crate::{daemon, instance};

/// Each is held in memory as a copy, with its calendar.
const MAX_CENTRES: usize = 1000;
const MAX_FLAGS: usize = 1000;
const FLAG_BYTES: usize = 64 << 10;
/// So that the response stays within what clients take.
const MAX_NOTES: usize = 200;
const NOTE_BYTES: usize = 4 << 10;

#[derive(Parser)]
#[command(no_binary_name = true, disable_help_flag = true)]
struct Arguments {
    #[command(flatten)]
    written: Written,
    #[command(flatten)]
    options: Options,
    #[arg(long, allow_negative_numbers = true)]
    start: Option<String>,
}

/// The file may unpack to `limit` MiB.
pub(super) async fn run(
    request: ImportOrdersRequest,
    client: Client,
    limit: u16,
) -> Result<ImportOrdersResponse, Status> {
    let invalid = |problem: String| Status::from(daemon::Error::from(instance::Error::invalid("flags", problem)));
    let flag_bytes: usize = request.flags.iter().map(|flag| flag.name.len() + flag.value.len()).sum();
    if request.flags.len() > MAX_FLAGS || flag_bytes > FLAG_BYTES {
        return Err(invalid(format!("must be at most {MAX_FLAGS}, with {FLAG_BYTES} bytes in all")));
    }
    let as_argument = |flag: &proto::Flag| match flag.value.as_str() {
        "" => format!("--{}", flag.name),
        value => format!("--{}={value}", flag.name),
    };
    let filters: Vec<_> = request.flags.iter().filter(|flag| flag.name == "where").cloned().collect();
    let mut response = ImportOrdersResponse::default();
    let mut warnings = Vec::new();
    let done = match Arguments::try_parse_from(request.flags.iter().map(as_argument)) {
        Ok(arguments) => import(request, arguments, client, limit, &mut response).await.map(|found| warnings = found),
        Err(error) if error.kind() == ErrorKind::UnknownArgument => {
            return Err(invalid(format!("has an {}", flags::cause(&error))));
        }
        Err(error) => Err(Usage(flags::cause(&error)).into()),
    };
    let questions = done.map_or_else(questions_in, |()| Ok(Vec::new()))?;
    let encode = |questions: Vec<Question>| questions.into_iter().map(|it| encode_question(it, &filters)).collect();
    Ok(ImportOrdersResponse { questions: encode(questions), warnings: encode(warnings), ..response })
}

/// Fills in the response as far as it gets, and returns the warnings.
async fn import(
    request: ImportOrdersRequest,
    Arguments { written, options, start }: Arguments,
    client: Client,
    limit: u16,
    response: &mut ImportOrdersResponse,
) -> anyhow::Result<Vec<Question>> {
    let mut flags = written.parse()?;
    flags.mapping.daemon_limit = Some(limit);
    response.mapping = written.to_toml();
    let default_instance = Path::new(&request.file_name).file_stem().map(|stem| stem.to_string_lossy().into_owned());
    let (bytes, lookup_bytes) = (request.file, Some(request.lookup_file).filter(|file| !file.is_empty()));
    let source = Source { flags, start, title: String::new(), default_instance, bytes, lookup_bytes };
    let sheet = source.sheet()?;
    response.preview = Some(encode_preview(sheet.preview(&source.flags.mapping)));
    let file = OrderFile::open(sheet, &source.flags.mapping)?;
    ensure!(
        file.centres("").len() <= MAX_CENTRES,
        "the file names more than {MAX_CENTRES} work centres; use `dueline import`"
    );
    let import = Import::read(&source, file, &options, client).await?;
    response.account.clone_from(&import.orders.account.lines);
    let (outcomes, notes) = import.rehearse().await?.send(request.validate_only, &|| ()).await?;
    response.instances = outcomes.into_iter().map(encode_outcome).collect();
    let more = notes.len().checked_sub(MAX_NOTES + 1).map(|more| format!("and {} more notes", more + 1));
    response.notes = notes.into_iter().take(MAX_NOTES).map(shortened).chain(more).collect();
    Ok(import.orders.warnings)
}

/// What a planner can settle is a question. What the daemon refuses for reasons of its own stays an error.
fn questions_in(error: anyhow::Error) -> Result<Vec<Question>, Status> {
    let is_about_the_file = |code: i32| [Code::InvalidArgument, Code::FailedPrecondition].contains(&code.into());
    match error.downcast_ref::<client::Error>() {
        Some(client::Error::Refused(refusal)) if is_about_the_file(refusal.code) => {}
        Some(other) => return Err(status::passed_on(other)),
        None => {}
    }
    let Some(orders::Error(questions)) = error.downcast_ref() else {
        return Ok(vec![Question::new(format!("{error:#}"))]);
    };
    // The context of a question names its work centre, if it has one.
    let centre =
        error.chain().next().filter(|_| error.chain().count() > 1).map(ToString::to_string).filter(|it| !it.is_empty());
    let named = |question: &Question| match &centre {
        Some(centre) => Question { text: format!("{centre}: {}", question.text), ..question.clone() },
        None => question.clone(),
    };
    Ok(questions.iter().map(named).collect())
}

/// An answer replaces all flags of its names, so one that adds a filter must repeat the `filters` so far.
fn encode_question(question: Question, filters: &[proto::Flag]) -> proto::Question {
    let answers = question.answers.into_iter().map(|answer| {
        let kept = filters.iter().filter(|_| answer.flags.iter().any(|(name, _)| *name == "where")).cloned();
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
    proto::ImportedInstance {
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
