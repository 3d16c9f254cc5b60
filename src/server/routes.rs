//! One request's way: where it is from, who sent it, and which service it is for.

use std::sync::Arc;
use std::time::Instant;

use http::header::{CONTENT_TYPE, HeaderValue, WWW_AUTHENTICATE};
use http::{Method, Request, Response, StatusCode};
use hyper::body::Incoming;
use tonic::body::Body;
use tonic::{Code, Status};
use tonic_health::ServingStatus;
use tonic_health::server::HealthReporter;
use tonic_web::GrpcWebLayer;
use tower::Layer;

use super::access::Caller;
use super::generated::scheduler_service_server::{SERVICE_NAME, SchedulerServiceServer};
use super::intake::{self, Intake, Service};
use super::metrics::Metrics;
use super::scheduler::Scheduler;
use super::text::text;
use super::traffic::{Account, Traffic};
use super::{Config, DESCRIPTORS, board, guard, status};
use crate::daemon::Daemon;

/// Health and reflection are asked only for names.
const QUESTION_BYTES: usize = 16 << 10;

pub(super) struct Routes {
    pub daemon: Arc<Daemon>,
    pub config: Config,
    pub traffic: Arc<Traffic>,
    intake: Intake,
    scheduler: Service,
    health: Service,
    reflection_v1: Service,
    reflection_v1alpha: Service,
    reporter: HealthReporter,
    metrics: Metrics,
}

impl Routes {
    pub async fn new(daemon: Arc<Daemon>, config: Config) -> anyhow::Result<Self> {
        let scheduler = Scheduler { daemon: Arc::clone(&daemon), request_bytes: config.request_bytes };
        let scheduler = SchedulerServiceServer::new(scheduler).max_decoding_message_size(config.request_bytes);
        let (reporter, health) = tonic_health::server::health_reporter();
        let reflection = || {
            tonic_reflection::server::Builder::configure()
                .register_encoded_file_descriptor_set(DESCRIPTORS)
                .register_encoded_file_descriptor_set(tonic_health::pb::FILE_DESCRIPTOR_SET)
        };
        // However little memory there is, a few requests of the largest size can get through.
        let traffic = Traffic::new(daemon.limits.traffic_bytes().max(4 * config.request_bytes).max(16 << 20));
        // The web layer refuses plain HTTP/1.1, so it goes on the gRPC services only.
        let routes = Self {
            scheduler: Service::new(GrpcWebLayer::new().layer(scheduler)),
            health: Service::new(GrpcWebLayer::new().layer(health.max_decoding_message_size(QUESTION_BYTES))),
            reflection_v1: Service::new(reflection().build_v1()?.max_decoding_message_size(QUESTION_BYTES)),
            reflection_v1alpha: Service::new(reflection().build_v1alpha()?.max_decoding_message_size(QUESTION_BYTES)),
            metrics: Metrics::new(&daemon)?,
            intake: Intake::new(config.request_bytes, traffic.limit),
            traffic,
            reporter,
            daemon,
            config,
        };
        routes.set_health(true).await;
        Ok(routes)
    }

    /// Keeps the health service in step with the store.
    pub async fn report_health(&self) {
        let mut writable = self.daemon.writable();
        while writable.changed().await.is_ok() {
            let serving = *writable.borrow_and_update();
            self.set_health(serving).await;
        }
    }

    pub async fn set_health(&self, serving: bool) {
        let status = if serving { ServingStatus::Serving } else { ServingStatus::NotServing };
        for service in ["", SERVICE_NAME] {
            self.reporter.set_service_status(service, status).await;
        }
    }

    /// A connection that was not `admitted` is over the limit.
    pub async fn answer(&self, request: Request<Incoming>, account: &Arc<Account>, admitted: bool) -> Response<Body> {
        let (began, rpc) = (Instant::now(), self.metrics.rpc(request.uri().path()));
        let grpc_type = request
            .headers()
            .get(CONTENT_TYPE)
            .filter(|kind| kind.as_bytes().starts_with(b"application/grpc"))
            .cloned();
        let response = match guard::check(&request, &self.config) {
            Ok(()) => self
                .route(request.map(Body::new), account, admitted)
                .await
                .unwrap_or_else(|status| refuse(status, grpc_type)),
            Err(status) => forbid(&status),
        };
        if let Some(rpc) = rpc {
            self.metrics.count(rpc, code_of(&response), began.elapsed());
        }
        response
    }

    async fn route(
        &self,
        mut request: Request<Body>,
        account: &Arc<Account>,
        admitted: bool,
    ) -> Result<Response<Body>, Status> {
        if !admitted {
            return Err(self.daemon.limits.max_connections().1.into());
        }
        let caller = Caller::identify(self.config.tokens.as_ref(), request.headers());
        let service = match request.uri().path().split('/').nth(1).unwrap_or_default() {
            SERVICE_NAME => {
                request.extensions_mut().insert(caller?);
                &self.scheduler
            }
            "grpc.health.v1.Health" => &self.health,
            "grpc.reflection.v1.ServerReflection" => caller.map(|_| &self.reflection_v1)?,
            "grpc.reflection.v1alpha.ServerReflection" => caller.map(|_| &self.reflection_v1alpha)?,
            _ if !matches!(*request.method(), Method::GET | Method::HEAD) => {
                return Err(Status::unimplemented("no such service"));
            }
            "metrics" => return caller.map(|_| self.metrics.scrape(&self.daemon, self.traffic.used())),
            _ => return board::file(&request),
        };
        let call = account.open_call();
        let mut response =
            if ["/StreamJobs", "/ServerReflectionInfo"].iter().any(|rpc| request.uri().path().ends_with(rpc)) {
                intake::call_with_stream(service, request, &call).await
            } else {
                self.intake.call(service, request, &call).await?
            };
        if code_of(&response) != Code::Ok
            && let Some(status) = Status::from_header_map(response.headers())
        {
            let translated = status::translate(status, self.config.request_bytes);
            Status::with_details(translated.code(), translated.message(), translated.details().to_vec().into())
                .add_header(response.headers_mut())?;
        }
        Ok(response.map(|body| call.cover(body)))
    }
}

/// A call that fails before its first response has its status in the headers.
fn code_of(response: &Response<Body>) -> Code {
    response.headers().get(Status::GRPC_STATUS).map_or(Code::Ok, |code| Code::from_bytes(code.as_bytes()))
}

/// Says no in the caller's own protocol.
fn refuse(status: Status, grpc_type: Option<HeaderValue>) -> Response<Body> {
    if let Some(grpc_type) = grpc_type {
        let mut response = status.into_http();
        response.headers_mut().insert(CONTENT_TYPE, grpc_type);
        return response;
    }
    let mut response = text("text/plain; charset=utf-8", format!("{}\n", status.message()));
    *response.status_mut() = match status.code() {
        Code::Unauthenticated => {
            response.headers_mut().insert(WWW_AUTHENTICATE, HeaderValue::from_static("Bearer"));
            StatusCode::UNAUTHORIZED
        }
        Code::PermissionDenied => StatusCode::FORBIDDEN,
        Code::ResourceExhausted => StatusCode::SERVICE_UNAVAILABLE,
        Code::DeadlineExceeded => StatusCode::REQUEST_TIMEOUT,
        _ => StatusCode::NOT_FOUND,
    };
    response
}

/// A plain HTTP refusal that a gRPC client can read too.
fn forbid(status: &Status) -> Response<Body> {
    let mut response = refuse(status.clone(), None);
    _ = status.add_header(response.headers_mut());
    response
}
