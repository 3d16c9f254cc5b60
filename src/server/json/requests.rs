//! JSON requests as gRPC ones.

use std::io::Read;
use std::time::Duration;

use bytes::Bytes;
use flate2::read::MultiGzDecoder;
use futures_util::{StreamExt, stream};
use http::header::CONTENT_ENCODING;
use http::request::Parts;
use http::{HeaderMap, Version};
use http_body::Frame;
use http_body_util::{Full, StreamBody};
use prost::Message;
use prost_reflect::{DynamicMessage, MessageDescriptor};
use serde_json::{Map, Value};
use tonic::Status;
use tonic::body::Body;

use super::envelopes::{self, Envelope, Envelopes};
use super::instants::{self, Dated, Zones};
use crate::instance::echo;
use crate::server::intake::{GZIP_GROWTH, Intake, SILENCE};
use crate::server::status;
use crate::server::traffic::Charge;

pub(super) async fn whole(
    headers: &HeaderMap,
    body: Body,
    kind: MessageDescriptor,
    intake: &Intake,
    zones: &Zones,
    call: &Charge,
) -> Result<Body, Status> {
    let mut charge = call.another(0);
    let limit = intake.request_bytes;
    let json = intake.read_whole(body, &mut charge).await?;
    let message = match headers.get(CONTENT_ENCODING).map(|it| it.as_bytes()) {
        None | Some(b"identity") if json.len() > limit => Err(status::too_large(limit)),
        None | Some(b"identity") => intake.transcode(json.len(), || encode(&json, kind)).await,
        Some(b"gzip") => intake.transcode(limit, || encode(&unpack(&json, limit)?, kind)).await,
        Some(_) => Err(status::malformed("its content-encoding is not gzip")),
    };
    Ok(Body::new(Full::new(message?.checked(zones).await?)))
}

pub(super) fn stream(
    head: &Parts,
    body: Body,
    kind: MessageDescriptor,
    intake: &Intake,
    zones: Zones,
    call: &Charge,
) -> Body {
    let patience = if head.version == Version::HTTP_2 { Duration::MAX } else { SILENCE };
    let is_gzip = head.headers.get("connect-content-encoding").is_some_and(|encoding| encoding == "gzip");
    let state = (Envelopes::new(body, intake.request_bytes, patience, call), kind, intake.clone(), zones);
    let frames = stream::try_unfold(state, move |(mut envelopes, kind, intake, zones)| async move {
        let Some(Envelope { message, is_compressed }) = envelopes.next().await? else { return Ok::<_, Status>(None) };
        let limit = intake.request_bytes;
        let message = match (is_compressed, is_gzip) {
            (false, _) => intake.transcode(message.len(), || encode(&message, kind.clone())).await?,
            (true, true) => {
                let most = (message.len() * GZIP_GROWTH).min(limit);
                intake.transcode(most, || encode(&unpack(&message, limit)?, kind.clone())).await?
            }
            (true, false) => return Err(status::malformed("its connect-content-encoding is not gzip")),
        };
        Ok(Some((Frame::data(message.checked(&zones).await?), (envelopes, kind, intake, zones))))
    });
    Body::new(StreamBody::new(frames.fuse()))
}

/// A watch by its URL. The id of the last event that the caller has seen comes before what the URL says.
pub(super) fn query(head: &Parts, kind: MessageDescriptor) -> Result<Body, Status> {
    let pairs = form_urlencoded::parse(head.uri.query().unwrap_or_default().as_bytes());
    let json_name =
        |name: &str| kind.get_field_by_name(name).map_or(name.to_owned(), |field| field.json_name().to_owned());
    let mut fields: Map<_, _> = pairs.map(|(name, value)| (json_name(&name), Value::from(value))).collect();
    if let Some(id) = head.headers.get("last-event-id").filter(|id| !id.is_empty()) {
        let id = String::from_utf8_lossy(id.as_bytes());
        let unknown = || status::malformed(&format!("Last-Event-ID {} is not the id of an event", echo(&id)));
        let (uid, revision) = id.rsplit_once(':').ok_or_else(unknown)?;
        fields.extend([("instanceUid".to_owned(), uid.into()), ("afterRevision".to_owned(), revision.into())]);
    }
    Ok(Body::new(Full::new(encode(Value::Object(fields).to_string().as_bytes(), kind)?.message)))
}

fn unpack(packed: &[u8], limit: usize) -> Result<Vec<u8>, Status> {
    let mut json = Vec::new();
    MultiGzDecoder::new(packed)
        .take(limit as u64 + 1)
        .read_to_end(&mut json)
        .map_err(|error| status::malformed(&error.to_string()))?;
    if json.len() > limit { Err(status::too_large(limit)) } else { Ok(json) }
}

struct Encoded {
    message: Bytes,
    dated: Option<Dated>,
}

impl Encoded {
    async fn checked(self, zones: &Zones) -> Result<Bytes, Status> {
        if let Some(dated) = self.dated {
            zones.check(dated).await?;
        }
        Ok(self.message)
    }
}

/// No body at all is an empty object, and some tools begin with a byte-order mark.
fn encode(json: &[u8], kind: MessageDescriptor) -> Result<Encoded, Status> {
    let json = json.strip_prefix("\u{feff}".as_bytes()).unwrap_or(json);
    let refusal = match encode_strictly(if json.is_empty() { b"{}" } else { json }, kind.clone()) {
        Ok(message) => return Ok(Encoded { message, dated: None }),
        Err(refusal) => refusal,
    };
    let Ok(mut request) = serde_json::from_slice(json) else { return Err(refusal) };
    let Some(dated) = instants::to_seconds(&mut request, &kind)? else { return Err(refusal) };
    let json = request.to_string();
    drop(request);
    Ok(Encoded { message: encode_strictly(json.as_bytes(), kind)?, dated: Some(dated) })
}

/// As proto3 defines JSON. An unknown field is refused.
fn encode_strictly(json: &[u8], kind: MessageDescriptor) -> Result<Bytes, Status> {
    let mut reader = serde_json::Deserializer::from_slice(json);
    let mut track = serde_path_to_error::Track::new();
    let message = DynamicMessage::deserialize(kind, serde_path_to_error::Deserializer::new(&mut reader, &mut track));
    let message = message.map_err(|error| match track.path() {
        path if path.iter().len() == 0 => status::malformed(&error.to_string()),
        path => status::malformed(&format!("{path}: {error}")),
    })?;
    reader.end().map_err(|error| status::malformed(&error.to_string()))?;
    Ok(envelopes::wrap(0, &message.encode_to_vec()))
}
