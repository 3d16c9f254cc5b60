//! The deadline that a caller sets for its call.

use std::time::Duration;

use futures_util::stream;
use http::{HeaderMap, Request, Response};
use http_body::Frame;
use http_body_util::{BodyExt, StreamBody};
use tokio::time::{Instant, timeout_at};
use tonic::body::Body;
use tonic::{Code, Status};
use tower::ServiceExt;

use super::intake::Service;
use super::status::status;

#[derive(Clone, Copy)]
pub(super) struct Deadline(Instant);

impl Deadline {
    /// By gRPC's header or by Connect's. One that makes no sense is no deadline.
    pub fn of(headers: &HeaderMap) -> Option<Self> {
        let (count, unit) = match headers.get("grpc-timeout") {
            Some(value) => value.to_str().ok()?.split_at_checked(value.len().checked_sub(1)?)?,
            None => (headers.get("connect-timeout-ms")?.to_str().ok()?, "m"),
        };
        let unit = match unit {
            "H" => Duration::from_secs(3600),
            "M" => Duration::from_secs(60),
            "S" => Duration::from_secs(1),
            "m" => Duration::from_millis(1),
            "u" => Duration::from_micros(1),
            "n" => Duration::from_nanos(1),
            _ => return None,
        };
        Instant::now().checked_add(unit.checked_mul(count.parse().ok()?)?).map(Self)
    }

    pub async fn limit<T>(self, call: impl Future<Output = Result<T, Status>>) -> Result<T, Status> {
        timeout_at(self.0, call).await.unwrap_or_else(|_| Err(exceeded()))
    }

    /// A gRPC response that ends at the deadline, at the latest.
    fn cut(self, body: Body) -> Body {
        let frames = stream::unfold(Some(body), move |body| async move {
            let mut body = body?;
            match timeout_at(self.0, body.frame()).await {
                Ok(frame) if Instant::now() < self.0 || frame.as_ref()?.as_ref().is_ok_and(Frame::is_trailers) => {
                    Some((frame?, Some(body)))
                }
                _ => {
                    let mut trailers = HeaderMap::new();
                    Some((exceeded().add_header(&mut trailers).map(|()| Frame::trailers(trailers)), None))
                }
            }
        });
        Body::new(StreamBody::new(futures_util::StreamExt::fuse(frames)))
    }
}

/// The same service, whose streams end at the [`Deadline`] in a request's extensions.
pub(super) fn for_streams(service: Service) -> Service {
    Service::new(tower::service_fn(move |request: Request<Body>| {
        let deadline = request.extensions().get::<Deadline>().copied();
        let answer = service.clone().oneshot(request);
        async move {
            let response: Response<Body> = answer.await?;
            // A status in the headers means that the call has ended already.
            Ok(match deadline {
                Some(deadline) if !response.headers().contains_key(Status::GRPC_STATUS) => {
                    response.map(|body| deadline.cut(body))
                }
                _ => response,
            })
        }
    }))
}

fn exceeded() -> Status {
    status(
        Code::DeadlineExceeded,
        "DEADLINE_EXCEEDED",
        "the call's deadline has passed; a write may have happened all the same",
    )
}
