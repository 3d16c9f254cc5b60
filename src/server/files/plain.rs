//! `/files/…`: ImportOrders and ExportPlan with the file as the body, for scripts that have only curl.

use std::sync::Arc;

use bytes::Bytes;
use futures_util::{StreamExt, TryStreamExt, stream};
use http::header::{CONTENT_DISPOSITION, CONTENT_ENCODING, HeaderValue};
use http::{Method, Request, Response, StatusCode};
use http_body::Frame;
use http_body_util::StreamBody;
use percent_encoding::percent_decode_str;
use tonic::body::Body;
use tonic::{Code, Status};

use super::{Files, Local};
use crate::daemon::{Daemon, Error, Live};
use crate::flags::Values;
use crate::instance::{self, echo};
use crate::notation::Edge;
use crate::proto::{ExportPlanRequest, Flag, ImportOrdersRequest, Info, PlanFormat};
use crate::server::access::{Access, Caller};
use crate::server::intake::Intake;
use crate::server::json::Json;
use crate::server::status::{self, status};
use crate::server::text::text;
use crate::server::traffic::{Account, Charge};

const CSV: &str = "text/csv; charset=utf-8";
const XLSX: &str = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet";

/// One request to these routes, and all that it takes to answer it.
pub(in crate::server) struct PlainFiles<'a> {
    pub files: &'a Files,
    pub daemon: &'a Arc<Daemon>,
    pub intake: &'a Intake,
    pub json: &'a Json,
    pub caller: Caller,
    pub account: &'a Arc<Account>,
    pub call: &'a Charge,
}

/// The names and values of a URL's query.
type Query = Vec<(String, String)>;

impl PlainFiles<'_> {
    pub async fn answer(self, request: Request<Body>) -> Result<Response<Body>, Status> {
        let path = request.uri().path().strip_prefix("/files/").unwrap_or_default();
        let (route, name) = path.split_once('/').unwrap_or((path, ""));
        let name = percent_decode_str(name).decode_utf8_lossy().into_owned();
        let query = form_urlencoded::parse(request.uri().query().unwrap_or_default().as_bytes()).into_owned().collect();
        match (route, request.method()) {
            ("orders", &Method::POST | &Method::PUT) => self.import(name, query, request).await,
            ("plan", &Method::GET) => self.export(&name, query, false).await,
            ("completed", &Method::GET) => self.export(&name, query, true).await,
            _ => Err(status(
                Code::Unimplemented,
                "NO_SUCH_CALL",
                "POST or PUT to /files/orders, or GET /files/plan/NAME.xlsx or /files/completed/NAME.xlsx",
            )),
        }
    }

    async fn import(self, file_name: String, query: Query, request: Request<Body>) -> Result<Response<Body>, Status> {
        self.caller.may_somewhere(Access::Write)?;
        if request.headers().get(CONTENT_ENCODING).is_some_and(|encoding| encoding != "identity") {
            return Err(status::malformed("send the file as it is, with no content-encoding"));
        }
        let content_type = request.headers().get(http::header::CONTENT_TYPE).map(HeaderValue::as_bytes);
        if content_type.is_some_and(|kind| kind.starts_with(b"multipart/form-data")) {
            return Err(status::malformed("send the file as the whole body, as `curl --upload-file` does"));
        }
        let mut charge = self.call.another(0);
        let file = self.intake.read_whole(request.into_body(), &mut charge).await?;
        if file.len() > self.intake.request_bytes {
            return Err(status::too_large(self.intake.request_bytes));
        }

        let mut import = ImportOrdersRequest { file: file.into(), file_name, ..ImportOrdersRequest::default() };
        for (name, value) in query {
            match name.as_str() {
                "dry-run" => import.validate_only = switch(&name, &value)?,
                "mapping" => import.mapping = value,
                _ => import.flags.push(Flag { name, value }),
            }
        }
        let target = Local { daemon: Arc::clone(self.daemon), caller: self.caller };
        let answer = self.files.import(import, target).await?;
        let mut response = self.json.whole("ImportOrdersResponse", &answer)?;
        if !answer.questions.is_empty() {
            *response.status_mut() = StatusCode::UNPROCESSABLE_ENTITY;
        }
        Ok(response)
    }

    async fn export(self, file_name: &str, query: Query, completed: bool) -> Result<Response<Body>, Status> {
        let (name, format, content_type) = match file_name.rsplit_once('.') {
            Some((name, "csv")) => (name, PlanFormat::Csv, CSV),
            Some((name, "xlsx")) => (name, PlanFormat::Xlsx, XLSX),
            _ => return Err(status::malformed("after the instance's name, write .csv or .xlsx")),
        };
        self.caller.may(Access::Read, name)?;
        let values = self.daemon.read(name, |live: &Live| Ok(Values::of(&Info::read(Some(live.describe()))?))).await?;
        let time = |name: &str, text: &str, edge| values.time(name, text, edge).map_err(|it| status::malformed(&it.0));

        let mut export = ExportPlanRequest { instance: name.to_owned(), completed, ..ExportPlanRequest::default() };
        export.set_format(format);
        let mut may_be_incomplete = false;
        for (name, value) in &query {
            match name.as_str() {
                "from" if completed => export.since = Some(time(name, value, Edge::Start)?),
                "to" if completed => export.until = Some(time(name, value, Edge::End)?),
                "incomplete" if completed => may_be_incomplete = switch(name, value)?,
                _ => return Err(status::malformed(&format!("its query has an unknown name, {}", echo(name)))),
            }
        }
        let mut chunks = self.files.export(export, Arc::clone(self.daemon), self.account).await?;
        let first = chunks.try_next().await?.unwrap_or_default();
        // A download has no place for a warning that anyone would see.
        if let Some(until) = first.incomplete_until
            && !may_be_incomplete
        {
            let problem = format!(
                "must be after {}, as only the last 10,000 completions are kept; or add `incomplete` to the query",
                values.units.time(until)
            );
            return Err(Error::from(instance::Error::invalid("from", problem)).into());
        }
        let frames = stream::iter([Ok(first)]).chain(chunks).map_ok(|chunk| Frame::data(Bytes::from(chunk.content)));
        let mut response = text(content_type, "").map(|_| Body::new(StreamBody::new(frames)));
        response.headers_mut().insert(CONTENT_DISPOSITION, HeaderValue::from_static("attachment"));
        Ok(response)
    }
}

fn switch(name: &str, value: &str) -> Result<bool, Status> {
    if value.is_empty() { Ok(true) } else { Err(status::malformed(&format!("{name} takes no value"))) }
}
