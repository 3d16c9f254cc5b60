//! gRPC responses as JSON: one object, Connect's stream, or server-sent events.

use std::time::Duration;

use bytes::Bytes;
use futures_util::stream::{self, Stream, StreamExt};
use http::Response;
use http::header::{CACHE_CONTROL, HeaderValue};
use http_body::Frame;
use http_body_util::StreamBody;
use prost_reflect::{DynamicMessage, MessageDescriptor};
use serde_json::json;
use tonic::Status;
use tonic::body::Body;

use super::envelopes::{self, Envelope, Envelopes};
use super::errors;
use super::outline::Outline;
use crate::server::intake::Intake;
use crate::server::status;
use crate::server::text::text;
use crate::server::traffic::Charge;

pub(super) const STREAM: &str = "application/connect+json";
const END_OF_STREAM: u8 = 2;

/// Writes one message in some form. It is told whether that is the first.
type Writer = fn(MessageDescriptor, Bytes, bool) -> Option<Vec<u8>>;

pub(super) struct Responses {
    envelopes: Envelopes,
    kind: MessageDescriptor,
    intake: Intake,
    is_first: bool,
}

impl Responses {
    pub fn new(body: Body, kind: MessageDescriptor, intake: &Intake, call: &Charge) -> Self {
        Self {
            envelopes: Envelopes::new(body, usize::MAX, Duration::MAX, call),
            kind,
            intake: intake.clone(),
            is_first: true,
        }
    }

    pub async fn single(mut self) -> Result<Response<Body>, Status> {
        let write = |kind, message, _| Outline::of(kind, message)?.into_json();
        Ok(text("application/json", self.next(write).await?.unwrap_or_default()))
    }

    /// All chunks as one object, which is sent as they come. If they fail, it is cut off, and so is no JSON.
    pub async fn joined(mut self) -> Result<Response<Body>, Status> {
        let first = self.next(write_part).await?;
        let end = |failure: Option<Status>| failure.map_or(Ok(Bytes::from_static(b"]}")), Err);
        Ok(streamed("application/json", first, self.rest(write_part, end)))
    }

    pub fn stream(self) -> Response<Body> {
        let write = |kind, message, _| Some(envelopes::wrap(0, &Outline::of(kind, message)?.into_json()?).into());
        streamed(STREAM, None, self.rest(write, |failure| Ok(end_of_stream(failure.as_ref()))))
    }

    pub async fn events(mut self) -> Result<Response<Body>, Status> {
        let first = self.next(write_event).await?;
        let end = |failure: Option<Status>| {
            let event = match failure {
                Some(status) => format!("event: error\ndata: {}\n\n", errors::describe(&status)),
                None => String::new(),
            };
            Ok(event.into())
        };
        Ok(streamed("text/event-stream", first, self.rest(write_event, end)))
    }

    async fn next(&mut self, write: Writer) -> Result<Option<Bytes>, Status> {
        let translate = |status| status::translate(status, self.intake.request_bytes);
        let Some(Envelope { message: encoded, .. }) = self.envelopes.next().await.map_err(translate)? else {
            return Ok(None);
        };
        let bytes = encoded.len();
        let is_first = std::mem::take(&mut self.is_first);
        let transcode = || write(self.kind.clone(), encoded, is_first);
        let json = self.intake.transcode(bytes, transcode).await;
        json.map(|json| Some(json.into())).ok_or_else(|| Status::internal("the answer cannot be written as JSON"))
    }

    /// The messages that are left, and then what `end` makes of the call's failure, if it has one.
    fn rest(
        self,
        write: Writer,
        end: fn(Option<Status>) -> Result<Bytes, Status>,
    ) -> impl Stream<Item = Result<Bytes, Status>> {
        stream::unfold(Some(self), move |responses| async move {
            let mut responses = responses?;
            Some(match responses.next(write).await {
                Ok(Some(json)) => (Ok(json), Some(responses)),
                ended => (end(ended.err()), None),
            })
        })
    }
}

pub(super) fn end_of_stream(failure: Option<&Status>) -> Bytes {
    let end = failure.map_or(json!({}), |status| json!({ "error": errors::describe(status) }));
    envelopes::wrap(END_OF_STREAM, end.to_string().as_bytes())
}

fn streamed(
    content_type: &'static str,
    first: Option<Bytes>,
    rest: impl Stream<Item = Result<Bytes, Status>> + Send + 'static,
) -> Response<Body> {
    let frames = stream::iter(first.map(Ok)).chain(rest).map(|part| part.map(Frame::data));
    let mut response = text(content_type, "").map(|_| Body::new(StreamBody::new(frames.fuse())));
    response.headers_mut().insert(CACHE_CONTROL, HeaderValue::from_static("no-store"));
    response
}

/// The first chunk opens the object and its one list. Each chunk adds its items to that.
fn write_part(kind: MessageDescriptor, chunk: Bytes, is_first: bool) -> Option<Vec<u8>> {
    let list = kind.fields().find(|field| field.is_list())?;
    let mut chunk = DynamicMessage::decode(kind, chunk).ok()?;
    let items = chunk.take_field(&list);
    let mut json = Vec::new();
    if is_first {
        serde_json::to_writer(&mut json, &chunk).ok()?;
        json.pop();
        let comma = if json.len() > 1 { "," } else { "" };
        json.extend(format!("{comma}\"{}\":[", list.json_name()).bytes());
    }
    for (at, item) in items.iter().filter_map(|items| items.as_list()).flatten().enumerate() {
        if at > 0 || !is_first {
            json.push(b',');
        }
        serde_json::to_writer(&mut json, &item.as_message()).ok()?;
    }
    Some(json)
}

/// An event has an id if a watch can resume after it, which it cannot within a snapshot.
fn write_event(kind: MessageDescriptor, response: Bytes, _: bool) -> Option<Vec<u8>> {
    let response = Outline::of(kind, response)?;
    let revision = response.decoded.get_field_by_name("revision")?.as_u64()?;
    let uid = response.decoded.get_field_by_name("instance_uid")?.as_str()?.to_owned();
    let id = if revision > 0 { format!("id: {uid}:{revision}\n") } else { String::new() };
    Some([id.as_bytes(), b"data: ", &response.into_json()?, b"\n\n"].concat())
}
