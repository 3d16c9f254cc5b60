//! `/metrics`: the calls that were served, and what the daemon counts.

use std::time::Duration;

use http::Response;
use prometheus_client::metrics::counter::Counter;
use prometheus_client::metrics::family::Family;
use prometheus_client::metrics::histogram::{Histogram, exponential_buckets};
use prometheus_client::registry::Registry;
use tonic::Code;
use tonic::body::Body;

use super::rpc::Rpc;
use super::text::text;
use crate::daemon::Daemon;

const CODES: &str = "OK CANCELLED UNKNOWN INVALID_ARGUMENT DEADLINE_EXCEEDED NOT_FOUND ALREADY_EXISTS \
                     PERMISSION_DENIED RESOURCE_EXHAUSTED FAILED_PRECONDITION ABORTED OUT_OF_RANGE UNIMPLEMENTED \
                     INTERNAL UNAVAILABLE DATA_LOSS UNAUTHENTICATED";

type Label = (&'static str, &'static str);

pub(super) struct Metrics {
    registry: Registry,
    calls: Family<[Label; 2], Counter>,
    seconds: Family<[Label; 1], Histogram>,
}

impl Metrics {
    pub fn new(daemon: &Daemon) -> Self {
        let mut metrics = Self {
            registry: Registry::with_prefix("dueline"),
            calls: Family::default(),
            seconds: Family::new_with_constructor(|| Histogram::new(exponential_buckets(1e-4, 2.0, 17))),
        };
        metrics.registry.register("calls", "Calls, by their status at the first response", metrics.calls.clone());
        metrics.registry.register("call_seconds", "Time until a call's first response", metrics.seconds.clone());
        daemon.register_metrics(&mut metrics.registry);
        metrics
    }

    pub fn count(&self, rpc: Rpc, code: Code, took: Duration) {
        let rpc = rpc.name();
        let code = CODES.split(' ').nth(code as usize).unwrap_or_default();
        self.calls.get_or_create(&[("rpc", rpc), ("code", code)]).inc();
        self.seconds.get_or_create(&[("rpc", rpc)]).observe(took.as_secs_f64());
        tracing::debug!(rpc, code, micros = took.as_micros() as u64, "served");
    }

    pub fn scrape(&self, daemon: &Daemon, traffic_bytes: usize) -> Response<Body> {
        daemon.measure(traffic_bytes);
        let mut page = String::new();
        // Writing to a string cannot fail.
        _ = prometheus_client::encoding::text::encode(&mut page, &self.registry);
        text("application/openmetrics-text; version=1.0.0; charset=utf-8", page)
    }
}
