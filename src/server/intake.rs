//! Taking in a call's request, in bounded memory and without holding up other calls.

use std::convert::Infallible;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use bytes::Bytes;
use futures_util::{FutureExt, stream};
use http::{Request, Response, Version};
use http_body::Frame;
use http_body_util::{BodyExt, Full, StreamBody};
use tokio::sync::{OwnedSemaphorePermit, Semaphore};
use tokio::time::timeout;
use tonic::body::Body;
use tonic::{Code, Status};
use tower::ServiceExt;
use tower::util::BoxCloneSyncService;

use super::status;
use super::traffic::Charge;
use crate::daemon::offload;
use crate::lock::lock;

pub(super) type Service = BoxCloneSyncService<Request<Body>, Response<Body>, Infallible>;

/// A request whose sender falls silent for this long in the middle of it is given up.
pub(super) const SILENCE: Duration = Duration::from_millis(if cfg!(test) { 10 } else { 30_000 });

/// A request can take about this many times its size once it is decoded.
const DECODING_GROWTH: usize = 24;

/// The same for a message on its way from JSON or to it.
const TRANSCODING_GROWTH: usize = 64;

/// gzip can unpack to so many times its size.
pub(super) const GZIP_GROWTH: usize = 1032;

/// A request up to this size is quick to decode.
const SMALL_BYTES: usize = 16 << 10;

#[derive(Clone)]
pub(super) struct Intake {
    pub request_bytes: usize,
    /// The memory that large requests may take between their decoding and their answer. A permit is one KiB.
    room: Arc<Semaphore>,
    room_kib: usize,
}

/// The bytes of a stream of requests that have arrived since its handler last took any.
#[derive(Clone)]
pub(super) struct Buffered(Arc<Mutex<Charge>>);

impl Intake {
    pub fn new(request_bytes: usize, room_bytes: usize) -> Self {
        let room_kib = (room_bytes >> 10).min(u32::MAX as usize);
        Self { request_bytes, room: Arc::new(Semaphore::new(room_kib)), room_kib }
    }

    /// Makes a call that has one request, once all of that has arrived.
    pub async fn call(
        &self,
        service: &Service,
        request: Request<Body>,
        call: &Charge,
    ) -> Result<Response<Body>, Status> {
        let (head, body) = request.into_parts();
        let mut charge = call.another(0);
        let whole = self.read_whole(body, &mut charge).await?;
        let is_compressed = head.headers.get("grpc-encoding").is_some_and(|encoding| encoding != "identity");
        let bytes = if is_compressed { (whole.len() * GZIP_GROWTH).min(self.request_bytes) } else { whole.len() };
        let answer = service.clone().oneshot(Request::from_parts(head, Body::new(Full::new(whole))));
        if bytes <= SMALL_BYTES {
            charge.add(bytes * DECODING_GROWTH);
            let Ok(response) = answer.await;
            return Ok(response);
        }

        let room = self.reserve(bytes * DECODING_GROWTH).await;
        // A write stays in memory though its caller goes away. So this task is not the caller's.
        let large_call = tokio::spawn(async move {
            let mut answer = std::pin::pin!(answer);
            let _held = (room, charge);
            // The first poll decodes the request.
            let Ok(response) = match offload(|| answer.as_mut().now_or_never()).await {
                Some(refused) => refused,
                None => answer.await,
            };
            response
        });
        large_call.await.map_err(|_| crate::daemon::Error::ShuttingDown.into())
    }

    /// Runs `work` on a message of so many bytes. For a large one, it waits for room and a thread.
    pub async fn transcode<T>(&self, bytes: usize, work: impl FnOnce() -> T) -> T {
        if bytes <= SMALL_BYTES {
            return work();
        }
        let _room = self.reserve(bytes * TRANSCODING_GROWTH).await;
        offload(work).await
    }

    async fn reserve(&self, bytes: usize) -> Option<OwnedSemaphorePermit> {
        Arc::clone(&self.room).acquire_many_owned((bytes >> 10).min(self.room_kib) as u32).await.ok()
    }

    pub async fn read_whole(&self, mut body: Body, charge: &mut Charge) -> Result<Bytes, Status> {
        // gRPC-Web may come in base64. The exact limit is checked on the message within.
        let limit = self.request_bytes / 3 * 4 + 64;
        let mut frames = Vec::new();
        let mut bytes = 0;
        while let Some(frame) = next_frame(&mut body, SILENCE).await {
            let Ok(data) = frame?.into_data() else { continue };
            bytes += data.len();
            if bytes > limit {
                return Err(status::too_large(self.request_bytes));
            }
            charge.add(size_of::<Bytes>() + data.len());
            frames.push(data);
        }
        Ok(if frames.len() == 1 { frames.swap_remove(0) } else { frames.concat().into() })
    }
}

/// Makes a call that has a stream of requests. Its handler finds a [`Buffered`] in the extensions.
pub(super) async fn call_with_stream(service: &Service, mut request: Request<Body>, call: &Charge) -> Response<Body> {
    let buffered = Buffered(Arc::new(Mutex::new(call.another(0))));
    request.extensions_mut().insert(buffered.clone());
    // HTTP/2 has pings to tell a quiet peer from a dead one.
    let patience = if request.version() == Version::HTTP_2 { Duration::MAX } else { SILENCE };
    let counted = |body| {
        let frames = stream::unfold((body, buffered), move |(mut body, buffered)| async move {
            let frame = next_frame(&mut body, patience).await?;
            lock(&buffered.0).add(frame.as_ref().ok().and_then(Frame::data_ref).map_or(0, Bytes::len));
            Some((frame, (body, buffered)))
        });
        Body::new(StreamBody::new(futures_util::StreamExt::fuse(frames)))
    };
    let Ok(response) = service.clone().oneshot(request.map(counted)).await;
    response
}

impl Buffered {
    /// The handler has taken what has arrived, and holds so many bytes in its place.
    pub fn exchange_for(&self, bytes: usize) -> Charge {
        let mut buffered = lock(&self.0);
        buffered.clear();
        buffered.another(bytes)
    }

    /// A charge to the same connection.
    pub fn charge(&self, bytes: usize) -> Charge {
        lock(&self.0).another(bytes)
    }
}

pub(super) async fn next_frame(body: &mut Body, patience: Duration) -> Option<Result<Frame<Bytes>, Status>> {
    // Most requests are there already, and need no timer.
    if let Some(ready) = body.frame().now_or_never() {
        return ready;
    }
    let silent =
        || status::status(Code::DeadlineExceeded, "REQUEST_INCOMPLETE", "the rest of the request did not come");
    timeout(patience, body.frame()).await.unwrap_or_else(|_| Some(Err(silent())))
}

#[tokio::test]
async fn half_a_request_is_given_up() {
    use futures_util::StreamExt;
    let half = stream::iter([Ok::<_, Status>(Frame::data(Bytes::from("half")))]).chain(stream::pending());
    let traffic = super::traffic::Traffic::new(1 << 20);
    let mut charge = traffic.open_account().open_call();
    let read = Intake::new(1000, 0).read_whole(Body::new(StreamBody::new(half)), &mut charge).await;
    assert_eq!(read.unwrap_err().code(), Code::DeadlineExceeded);
}
