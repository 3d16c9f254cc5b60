//! JSON over HTTP, by the Connect protocol.
//!
//! A request is turned into a gRPC one, and the answer back, by the proto's descriptors alone. So a new call
//! needs no code here, and tokens and limits are those of gRPC.

mod envelopes;
mod errors;
mod instants;
mod openapi;
mod outline;
mod requests;
mod responses;

use std::sync::Arc;

use bytes::Bytes;
use http::header::{CONTENT_TYPE, HeaderValue};
use http::{Method, Request, Response};
use prost_reflect::{DescriptorPool, DynamicMessage, MethodDescriptor, ServiceDescriptor};
use tonic::Status;
use tonic::body::Body;

use super::access::Caller;
use super::generated::DESCRIPTORS;
use super::generated::scheduler_service_server::SERVICE_NAME;
use super::intake::Intake;
use super::status;
use super::text::text;
use super::traffic::Charge;
use crate::daemon::Daemon;
use instants::Zones;
use responses::Responses;

/// The one stream that can be had as a whole, and the one that can be had as events.
const WHOLE_STREAM: &str = "GetSchedule";
const EVENT_STREAM: &str = "Watch";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    /// One JSON object each way.
    Whole,
    /// Connect's streams.
    Stream,
    /// A GET, answered with server-sent events.
    Events,
}

pub(super) struct Json {
    service: ServiceDescriptor,
    intake: Intake,
    description: Bytes,
    daemon: Arc<Daemon>,
}

impl Json {
    pub fn new(intake: Intake, daemon: Arc<Daemon>) -> anyhow::Result<Self> {
        let service = DescriptorPool::decode(DESCRIPTORS)?.get_service_by_name(SERVICE_NAME);
        let service = service.ok_or_else(|| anyhow::anyhow!("the descriptors lack {SERVICE_NAME}"))?;
        let content_type =
            |method: &_| if form_of(method, false) == Form::Whole { "application/json" } else { responses::STREAM };
        let description = openapi::describe(&service, content_type, EVENT_STREAM).to_string().into();
        Ok(Self { service, intake, description, daemon })
    }

    /// The API's description in OpenAPI. It holds no data, so it is public.
    pub fn description(&self) -> Response<Body> {
        text("application/json", self.description.clone())
    }

    /// A message of the type `name`, as the answer to a call would have it.
    pub fn whole(&self, name: &str, message: &impl prost::Message) -> Result<Response<Body>, Status> {
        let kind = self.service.parent_file().messages().find(|kind| kind.name() == name);
        let json = kind.and_then(|kind| {
            let message = DynamicMessage::decode(kind, &message.encode_to_vec()[..]).ok()?;
            serde_json::to_vec(&message).ok()
        });
        Ok(text("application/json", json.ok_or_else(|| Status::internal("the answer cannot be written as JSON"))?))
    }

    /// `grpc` makes the call.
    pub async fn call<F: Future<Output = Result<Response<Body>, Status>>>(
        &self,
        request: Request<Body>,
        form: Form,
        charge: &Charge,
        grpc: impl FnOnce(Request<Body>) -> F,
    ) -> Result<Response<Body>, Status> {
        let (mut head, body) = request.into_parts();
        let name = head.uri.path().rsplit('/').next().unwrap_or_default();
        let method = self.service.methods().find(|method| method.name() == name).ok_or_else(status::no_such_call)?;
        check_form(&method, form)?;
        let caller = head.extensions.get::<Caller>().cloned().ok_or_else(|| Status::internal("there is no caller"))?;
        let zones = Zones { daemon: Arc::clone(&self.daemon), caller };
        let body = match form {
            Form::Whole => requests::whole(&head.headers, body, method.input(), &self.intake, &zones, charge).await?,
            Form::Stream => requests::stream(&head, body, method.input(), &self.intake, zones, charge),
            Form::Events => requests::query(&head, method.input())?,
        };
        head.method = Method::POST;
        head.headers.clear();
        head.headers.insert(CONTENT_TYPE, HeaderValue::from_static("application/grpc"));
        let answer = grpc(Request::from_parts(head, body)).await?.into_body();
        let responses = Responses::new(answer, method.output(), &self.intake, charge);
        match form {
            Form::Whole if method.is_server_streaming() => responses.joined().await,
            Form::Whole => responses.single().await,
            Form::Stream => Ok(responses.stream()),
            Form::Events => responses.events().await,
        }
    }
}

pub(super) fn refuse(status: &Status, form: Form) -> Response<Body> {
    match form {
        Form::Stream => text(responses::STREAM, responses::end_of_stream(Some(status))),
        Form::Whole | Form::Events => errors::response(status),
    }
}

/// The form of a POST to this method. Where there are two, `prefers_stream` decides.
fn form_of(method: &MethodDescriptor, prefers_stream: bool) -> Form {
    let is_whole = !method.is_server_streaming() || method.name() == WHOLE_STREAM && !prefers_stream;
    if is_whole { Form::Whole } else { Form::Stream }
}

fn check_form(method: &MethodDescriptor, form: Form) -> Result<(), Status> {
    let name = method.name();
    let of_post = form_of(method, form == Form::Stream);
    if form == of_post || (form == Form::Events && name == EVENT_STREAM) {
        return Ok(());
    }
    let advice = match of_post {
        Form::Whole => "send a POST with \"content-type: application/json\"",
        _ if name == EVENT_STREAM => "use Connect's streams, or a GET with ?instance=NAME for server-sent events",
        _ => "use Connect's streams, with \"content-type: application/connect+json\"",
    };
    Err(status::malformed(&format!("for {name}, {advice}")))
}
