//! One request's way: where it is from, who sent it, and which service it is for.

use std::sync::Arc;
use std::time::Instant;

use http::header::{CACHE_CONTROL, HeaderValue};
use http::{Method, Request, Response, StatusCode};
use hyper::body::Incoming;
use tonic::body::Body;
use tonic::codec::CompressionEncoding;
use tonic::{Code, Status};
use tonic_health::ServingStatus;
use tonic_health::server::HealthReporter;
use tonic_web::GrpcWebLayer;
use tower::Layer;

use super::access::Caller;
use super::config::Config;
use super::deadline::{self, Deadline};
use super::files::{Files, PlainFiles};
use super::generated::DESCRIPTORS;
use super::generated::scheduler_service_server::{SERVICE_NAME, SchedulerServiceServer};
use super::intake::{self, Intake, Service};
use super::json::Json;
use super::metrics::Metrics;
use super::protocol::{self, Protocol};
use super::rpc::{Rpc, Shape};
use super::scheduler::Scheduler;
use super::traffic::{Account, Charge, Traffic};
use super::{board, cors, guard, status};
use crate::daemon::Daemon;

/// The largest request to the health and reflection services, which take only names.
const SMALL_REQUEST_BYTES: usize = 16 << 10;

pub(super) struct Routes {
    pub daemon: Arc<Daemon>,
    pub config: Config,
    pub traffic: Arc<Traffic>,
    intake: Intake,
    json: Json,
    files: Files,
    scheduler: Service,
    web_scheduler: Service,
    health: Service,
    reflection_v1: Service,
    reflection_v1alpha: Service,
    reporter: HealthReporter,
    metrics: Metrics,
}

impl Routes {
    pub async fn new(daemon: Arc<Daemon>, config: Config) -> anyhow::Result<Self> {
        let request_bytes = config.request_bytes;
        let files = Files::new(&daemon.limits);
        let scheduler =
            SchedulerServiceServer::new(Scheduler { daemon: Arc::clone(&daemon), request_bytes, files: files.clone() })
                .max_decoding_message_size(request_bytes)
                .accept_compressed(CompressionEncoding::Gzip);
        let scheduler = deadline::for_streams(Service::new(scheduler));
        let (reporter, health) = tonic_health::server::health_reporter();
        let reflection = || {
            tonic_reflection::server::Builder::configure()
                .register_encoded_file_descriptor_set(DESCRIPTORS)
                .register_encoded_file_descriptor_set(tonic_health::pb::FILE_DESCRIPTOR_SET)
        };
        // However little memory there is, a few requests of the largest size can get through.
        let traffic = Traffic::new(daemon.limits.traffic_bytes().max(4 * config.request_bytes).max(16 << 20));
        let intake = Intake::new(request_bytes, traffic.limit);
        // The web layer refuses plain HTTP/1.1, so it goes on the gRPC services only.
        let routes = Self {
            web_scheduler: Service::new(GrpcWebLayer::new().layer(scheduler.clone())),
            scheduler,
            json: Json::new(intake.clone(), Arc::clone(&daemon))?,
            files,
            health: Service::new(GrpcWebLayer::new().layer(health.max_decoding_message_size(SMALL_REQUEST_BYTES))),
            reflection_v1: Service::new(reflection().build_v1()?.max_decoding_message_size(SMALL_REQUEST_BYTES)),
            reflection_v1alpha: Service::new(
                reflection().build_v1alpha()?.max_decoding_message_size(SMALL_REQUEST_BYTES),
            ),
            metrics: Metrics::new(&daemon),
            intake,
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

    /// What the health service says, for a probe that speaks only HTTP.
    fn health_page(&self) -> Response<Body> {
        let is_serving = *self.daemon.writable().borrow() && !self.daemon.stopping().is_cancelled();
        let (status, words) =
            if is_serving { (StatusCode::OK, "SERVING\n") } else { (StatusCode::SERVICE_UNAVAILABLE, "NOT_SERVING\n") };
        let mut response = super::text::text("text/plain; charset=utf-8", words);
        *response.status_mut() = status;
        response.headers_mut().insert(CACHE_CONTROL, HeaderValue::from_static("no-store"));
        response
    }

    /// A connection that was not `admitted` is over the limit.
    pub async fn answer(&self, request: Request<Incoming>, account: &Arc<Account>, admitted: bool) -> Response<Body> {
        let began = Instant::now();
        let rpc = Rpc::of(request.uri().path());
        let protocol = Protocol::of(&request);
        let origin = cors::allowed_origin(&request, &self.config.allowed_hosts);
        let (code, mut response) = if let Err(status) = guard::check(&request, &self.config) {
            (status.code(), protocol.forbid(status))
        } else if origin.is_some()
            && let Some(response) = cors::preflight(&request)
        {
            (Code::Ok, response)
        } else if !admitted {
            (Code::ResourceExhausted, protocol.refuse(self.daemon.limits.max_connections().1.into()))
        } else {
            match self.route(request.map(Body::new), rpc, &protocol, account).await {
                Ok(response) => (Code::Ok, response),
                Err(status) => (status.code(), protocol.refuse(status)),
            }
        };
        if let Some(rpc) = rpc
            && !matches!(protocol, Protocol::Plain)
        {
            self.metrics.count(rpc, code, began.elapsed());
        }
        if rpc.is_some() && !matches!(protocol, Protocol::Grpc) {
            // nginx would otherwise hold back a stream until its buffer is full.
            response.headers_mut().insert("x-accel-buffering", HeaderValue::from_static("no"));
        }
        if let Some(origin) = origin {
            cors::allow(&mut response, origin);
        }
        response
    }

    async fn route(
        &self,
        mut request: Request<Body>,
        rpc: Option<Rpc>,
        protocol: &Protocol,
        account: &Arc<Account>,
    ) -> Result<Response<Body>, Status> {
        let caller = Caller::identify(self.config.tokens.as_ref(), request.headers());
        let (service, shape) = match (protocol::service_of(&request), protocol) {
            (SERVICE_NAME, _) => {
                request.extensions_mut().insert(caller?);
                let service = match protocol {
                    Protocol::Plain => return Ok(protocol::unknown_content_type()),
                    Protocol::GrpcWeb(_) => &self.web_scheduler,
                    Protocol::Grpc | Protocol::Json(_) => &self.scheduler,
                };
                // The service itself answers that an unknown call does not exist.
                (service, rpc.map_or(Shape::OneRequest, Rpc::shape))
            }
            (protocol::FILES, _) => return Box::pin(self.plain_files(request, caller?, account)).await,
            (_, Protocol::Json(_)) => return Err(status::no_such_call()),
            ("grpc.health.v1.Health", _) => (&self.health, Shape::OneRequest),
            ("grpc.reflection.v1.ServerReflection", _) => (caller.map(|_| &self.reflection_v1)?, Shape::RequestStream),
            ("grpc.reflection.v1alpha.ServerReflection", _) => {
                (caller.map(|_| &self.reflection_v1alpha)?, Shape::RequestStream)
            }
            _ if !matches!(*request.method(), Method::GET | Method::HEAD) => {
                return Err(Status::unimplemented("no such service"));
            }
            ("metrics", _) => return caller.map(|_| self.metrics.scrape(&self.daemon, self.traffic.used())),
            ("health", _) => return Ok(self.health_page()),
            ("openapi.json", _) => return Ok(self.json.description()),
            _ => return board::file(&request),
        };
        let call = account.open_call();
        let deadline = Deadline::of(request.headers());
        if let Some(deadline) = deadline {
            request.extensions_mut().insert(deadline);
        }
        if shape == Shape::Download {
            request.extensions_mut().insert(Arc::clone(account));
        }
        let answer = async {
            match protocol {
                // Boxed, so that no gRPC call carries room for it.
                Protocol::Json(form) => {
                    Box::pin(self.json.call(request, *form, &call, |it| self.call(service, shape, it, &call))).await
                }
                _ => self.call(service, shape, request, &call).await,
            }
        };
        let response = match deadline {
            Some(deadline) => Box::pin(deadline.limit(answer)).await,
            None => answer.await,
        };
        Ok(response?.map(|body| call.cover(body)))
    }

    async fn plain_files(
        &self,
        request: Request<Body>,
        caller: Caller,
        account: &Arc<Account>,
    ) -> Result<Response<Body>, Status> {
        let call = account.open_call();
        let Self { files, daemon, intake, json, .. } = self;
        let response = PlainFiles { files, daemon, intake, json, caller, account, call: &call }.answer(request).await?;
        Ok(response.map(|body| call.cover(body)))
    }

    /// Makes a gRPC call. One that fails before its first response is an error.
    async fn call(
        &self,
        service: &Service,
        shape: Shape,
        request: Request<Body>,
        call: &Charge,
    ) -> Result<Response<Body>, Status> {
        let response = match shape {
            Shape::RequestStream => intake::call_with_stream(service, request, call).await,
            Shape::OneRequest | Shape::Download => self.intake.call(service, request, call).await?,
        };
        let Some(failure) = Status::from_header_map(response.headers()).filter(|status| status.code() != Code::Ok)
        else {
            return Ok(response);
        };
        // Rebuilt, so that it does not carry the response's other headers as its metadata.
        let failure = Status::with_details(failure.code(), failure.message(), failure.details().to_vec().into());
        Err(status::translate(failure, self.config.request_bytes))
    }
}
