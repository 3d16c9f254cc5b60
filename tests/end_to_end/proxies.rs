//! What stands between a client and the daemon: pages on other hosts, deadlines, proxies and full daemons.

use std::io::{Read, Write};
use std::net::TcpStream;

use dueline::client::{Client, Config};
use serde_json::json;

use crate::support::http::{self, SERVICE, envelope};
use crate::support::{Daemon, eventually};

#[test]
fn a_page_may_call_from_an_allowed_host_and_from_no_other() {
    let daemon = Daemon::start(&["--allow-host", "mes.example"]);
    let ask = |method: &str, origin: &str| {
        let headers = [&format!("origin: {origin}"), "content-type: application/json"];
        let answer = http::send(&daemon.address, &format!("{method} {SERVICE}/ListInstances"), &headers, "");
        (answer.status, answer.header("access-control-allow-origin") == Some(origin))
    };
    assert_eq!(["OPTIONS", "POST"].map(|method| ask(method, "https://mes.example:8443")), [(204, true), (200, true)]);
    assert_eq!(["OPTIONS", "POST"].map(|method| ask(method, "https://mes.example.org")), [(403, false); 2]);
}

#[test]
fn a_stream_ends_at_its_deadline() {
    let daemon = Daemon::start(&[]);
    http::call(&daemon.address, "CreateInstance", &[], &json!({ "name": "mill" }));
    for deadline in ["connect-timeout-ms: 200", "grpc-timeout: 200m"] {
        let headers = ["content-type: application/connect+json", deadline];
        let mut watch = http::send(
            &daemon.address,
            &format!("POST {SERVICE}/Watch"),
            &headers,
            envelope(&json!({ "instance": "mill" })),
        );
        let (end, _) = std::iter::repeat_with(|| watch.message()).find(|(_, is_end)| *is_end).unwrap();
        assert_eq!(end["error"]["code"], "deadline_exceeded");
    }
}

#[test]
fn a_call_that_is_held_up_ends_at_its_deadline() {
    let daemon = Daemon::start(&[]);
    let (mut socket, mut answer) = (TcpStream::connect(&daemon.address).unwrap(), String::new());
    let headers = "host: localhost\r\ncontent-type: application/json\r\nconnect-timeout-ms: 50\r\ncontent-length: 2";
    write!(socket, "POST {SERVICE}/ListInstances HTTP/1.0\r\n{headers}\r\n\r\n{{").unwrap();
    socket.read_to_string(&mut answer).unwrap();
    assert!(answer.contains(" 504 ") && answer.contains("\"DEADLINE_EXCEEDED\""), "{answer}");
}

#[tokio::test]
async fn a_client_moves_on_from_a_full_daemon() {
    let (full, other) = (Daemon::start(&["--max-connections", "1"]), Daemon::start(&[]));
    let occupant = full.client();
    eventually("its one connection is taken", async || occupant.list().await.ok()).await;
    assert_eq!(full.client().list().await.unwrap_err().reason(), Some("LIMIT_EXCEEDED"));
    let both = Client::with_config([&full.address, &other.address], Config::default()).unwrap();
    assert!(both.list().await.unwrap().is_empty());
}

#[tokio::test]
async fn a_proxy_that_refuses_a_large_request_is_named() {
    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
    let client = Client::new(&listener.local_addr().unwrap().to_string()).unwrap();
    tokio::spawn(async move {
        let refuse = |_| async { hyper::Response::builder().status(413).body(String::from("<html>Too large</html>")) };
        let socket = hyper_util::rt::TokioIo::new(listener.accept().await.unwrap().0);
        let proxy = hyper::server::conn::http2::Builder::new(hyper_util::rt::TokioExecutor::new());
        proxy.serve_connection(socket, hyper::service::service_fn(refuse)).await
    });
    let error = client.list().await.unwrap_err();
    assert!(error.reason() == Some("LIMIT_EXCEEDED") && error.to_string().contains("client_max_body_size"), "{error}");
}
