//! A client whose daemon is this process, so that a call can do just what a command does.

use std::convert::Infallible;

use http::{Request, Response, Uri};
use hyper::body::Incoming;
use hyper::server::conn::http2;
use hyper_util::rt::{TokioExecutor, TokioIo};
use tonic::body::Body;
use tonic::transport::Endpoint;
use tower::ServiceExt;

use super::access::Caller;
use crate::client::Client;

const BUFFER_BYTES: usize = 256 << 10;

/// All its calls are made as `caller`. The connection ends when the client is dropped.
pub(super) fn client<S>(service: S, caller: Caller) -> Client
where
    S: tower::Service<Request<Incoming>, Response = Response<Body>, Error = Infallible> + Clone + Send + 'static,
    S::Future: Send,
{
    let connect = tower::service_fn(move |_: Uri| {
        let (near, far) = tokio::io::duplex(BUFFER_BYTES);
        let (service, caller) = (service.clone(), caller.clone());
        let answer = hyper::service::service_fn(move |mut request: Request<Incoming>| {
            request.extensions_mut().insert(caller.clone());
            service.clone().oneshot(request)
        });
        tokio::spawn(http2::Builder::new(TokioExecutor::new()).serve_connection(TokioIo::new(far), answer));
        std::future::ready(Ok::<_, Infallible>(TokioIo::new(near)))
    });
    Client::in_process(Endpoint::from_static("http://localhost").connect_with_connector_lazy(connect))
}
