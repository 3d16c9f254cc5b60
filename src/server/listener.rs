//! Accepting connections, and making sure that each one ends.

use std::convert::Infallible;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use hyper_util::rt::{TokioExecutor, TokioIo, TokioTimer};
use hyper_util::server::conn::auto::Builder;
use socket2::{SockRef, TcpKeepalive};
use tokio::io::{AsyncRead, AsyncWrite};
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::Semaphore;
use tokio::time::{sleep, timeout};
use tokio_util::task::TaskTracker;

use super::routes::Routes;

/// A connection that makes no request for this long after it opens is closed.
const FIRST_REQUEST: Duration = Duration::from_secs(30);

/// A peer is pinged after this much silence, and has as long to answer.
const KEEPALIVE: Duration = Duration::from_secs(30);

/// With the five seconds between a quiet watch's responses, this stays within a minute.
#[cfg(target_os = "linux")]
const DEAD_PEER: Duration = Duration::from_secs(50);

/// So many connections over the limit are kept for so long, to be told why. Others are just closed.
const OVERFLOW: usize = 64;
const OVERFLOW_TIME: Duration = Duration::from_secs(1);

pub(super) async fn accept(listener: TcpListener, routes: &Arc<Routes>, connections: &TaskTracker) {
    let (limit, _) = routes.daemon.limits.max_connections();
    let room = Arc::new(Semaphore::new(limit));
    let overflow = Arc::new(Semaphore::new(OVERFLOW));
    loop {
        let socket = match listener.accept().await {
            Ok((socket, _)) => socket,
            // Most likely out of file descriptors, which trying again at once would not mend.
            Err(error) => {
                tracing::warn!(%error, "cannot accept a connection");
                sleep(Duration::from_millis(250)).await;
                continue;
            }
        };
        let place = Arc::clone(&room).try_acquire_owned();
        let admitted = place.is_ok();
        if let Ok(place) = place.or_else(|_| Arc::clone(&overflow).try_acquire_owned()) {
            let routes = Arc::clone(routes);
            connections.spawn(async move {
                open(socket, &routes, admitted).await;
                drop(place);
            });
        }
    }
}

async fn open(socket: TcpStream, routes: &Arc<Routes>, admitted: bool) {
    _ = tune(&socket);
    let Some(tls) = &routes.config.tls else { return serve_connection(socket, routes, admitted).await };
    let handshake = timeout(if admitted { FIRST_REQUEST } else { OVERFLOW_TIME }, tls.accept(socket));
    match routes.daemon.stopping().run_until_cancelled(handshake).await {
        Some(Ok(Ok(stream))) => serve_connection(stream, routes, admitted).await,
        Some(Ok(Err(error))) => tracing::debug!(%error, "a TLS handshake failed"),
        _ => {}
    }
}

/// HTTP/1.1 has no pings, so TCP itself must find out that a peer is gone.
fn tune(socket: &TcpStream) -> std::io::Result<()> {
    socket.set_nodelay(true)?;
    let socket = SockRef::from(socket);
    // This also ends a connection whose data is not acknowledged, or finds no room at the peer.
    #[cfg(target_os = "linux")]
    socket.set_tcp_user_timeout(Some(DEAD_PEER))?;
    socket.set_tcp_keepalive(&TcpKeepalive::new().with_time(KEEPALIVE).with_interval(Duration::from_secs(3)))
}

async fn serve_connection(
    stream: impl AsyncRead + AsyncWrite + Unpin + Send + 'static,
    routes: &Arc<Routes>,
    admitted: bool,
) {
    let mut http = Builder::new(TokioExecutor::new());
    http.http1().timer(TokioTimer::new()).header_read_timeout(FIRST_REQUEST);
    http.http2()
        .timer(TokioTimer::new())
        .keep_alive_interval(KEEPALIVE)
        .keep_alive_timeout(KEEPALIVE)
        .max_concurrent_streams(routes.config.streams_per_connection)
        // Deadlines that expire during a stall cancel many calls at once, which is no attack.
        .max_pending_accept_reset_streams(routes.config.streams_per_connection as usize)
        .initial_stream_window_size(512 << 10)
        // Far wider than a stream's window, so that a slowed stream stops no other. It also sets
        // how many small unread frames h2 bears, and most clients send one for each streamed job.
        .initial_connection_window_size(256 << 20);

    let account = routes.traffic.open_account();
    let has_spoken = AtomicBool::new(false);
    let service = hyper::service::service_fn(|request| {
        has_spoken.store(true, Relaxed);
        let routes = Arc::clone(routes);
        let account = Arc::clone(&account);
        async move { Ok::<_, Infallible>(routes.answer(request, &account, admitted).await) }
    });
    let mut connection = std::pin::pin!(http.serve_connection(TokioIo::new(stream), service));
    // A connection is closed if it is over the limit, or makes no first request in time.
    let should_close = async {
        sleep(if admitted { FIRST_REQUEST } else { OVERFLOW_TIME }).await;
        if admitted && has_spoken.load(Relaxed) {
            std::future::pending().await
        }
    };
    let grace = tokio::select! {
        biased;
        _ = &mut connection => return,
        () = account.overdrawn.cancelled() => return,
        () = routes.daemon.stopping().cancelled() => Duration::MAX,
        () = should_close => OVERFLOW_TIME,
    };
    connection.as_mut().graceful_shutdown();
    _ = timeout(grace, connection).await;
}

#[cfg(target_os = "linux")]
#[tokio::test]
async fn the_system_is_asked_to_drop_a_dead_peer() {
    // Loopback acknowledges everything, so the settings stand in for a peer that does not.
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let socket = TcpStream::connect(listener.local_addr().unwrap()).await.unwrap();
    tune(&socket).unwrap();
    let socket = SockRef::from(&socket);
    assert!(socket.keepalive().unwrap() && socket.tcp_user_timeout().unwrap().is_some_and(|it| it.as_secs() < 55));
}
