//! One etcd node on loopback with its default settings, and the few fields of its API that we use.

use std::process::{Child, Command, Stdio};

use futures_util::stream::{self, BoxStream, StreamExt};
use http::uri::PathAndQuery;
use prost::Message;
use tempfile::TempDir;
use tonic::client::Grpc;
use tonic::transport::Channel;
use tonic::{Request, Status};
use tonic_prost::ProstCodec;

use crate::load::{Server, Watched};
use crate::support::{eventually, wire};

/// A `PutRequest`, and a `WatchCreateRequest` with `range_end` for `value`.
#[derive(Message)]
pub struct Pair {
    #[prost(string, tag = "1")]
    pub key: String,
    #[prost(string, tag = "2")]
    pub value: String,
}

#[derive(Message)]
struct WatchRequest {
    #[prost(message, optional, tag = "1")]
    create: Option<Pair>,
}

#[derive(Message)]
struct WatchResponse {
    #[prost(message, repeated, tag = "11")]
    events: Vec<Event>,
}

#[derive(Message)]
struct Event {
    #[prost(message, optional, tag = "2")]
    stored: Option<Stored>,
}

#[derive(Message)]
struct Stored {
    #[prost(string, tag = "1")]
    key: String,
}

pub struct Etcd {
    address: String,
    process: Child,
    _folder: TempDir,
}

impl Etcd {
    pub async fn start() -> Self {
        let free = [(); 2].map(|()| std::net::TcpListener::bind("127.0.0.1:0").unwrap());
        let [address, peers] = free.map(|socket| socket.local_addr().unwrap().to_string());
        let folder = TempDir::new().unwrap();
        let mut command = Command::new("etcd");
        for (flag, address) in [
            ("listen-client", &address),
            ("advertise-client", &address),
            ("listen-peer", &peers),
            ("initial-advertise-peer", &peers),
        ] {
            command.arg(format!("--{flag}-urls=http://{address}"));
        }
        command.arg(format!("--initial-cluster=default=http://{peers}")).current_dir(&folder).stderr(Stdio::null());
        let etcd = Self { address, process: command.spawn().expect("etcd must be installed"), _folder: folder };
        eventually("etcd answers", async || {
            put(wire::endpoint(&etcd.address).connect_lazy(), "ready".into()).await.ok()
        })
        .await;
        etcd
    }
}

/// The value is about as long as a job's numbers.
pub async fn put(channel: Channel, key: String) -> Result<(), Status> {
    let mut grpc = Grpc::new(channel);
    let request = Request::new(Pair { key, value: "50 1000000".into() });
    grpc.ready().await.map_err(|error| Status::unavailable(error.to_string()))?;
    let path = PathAndQuery::from_static("/etcdserverpb.KV/Put");
    grpc.unary(request, path, ProstCodec::default()).await.map(tonic::Response::into_inner)
}

impl Server for Etcd {
    fn address(&self, _: usize) -> &str {
        &self.address
    }

    async fn write(&self, channel: Channel, _: usize, number: u64) {
        put(channel, format!("j{number}")).await.unwrap();
    }
}

impl Watched for Etcd {
    async fn watch(&self, channel: Channel) -> BoxStream<'static, Vec<u64>> {
        let create = WatchRequest { create: Some(Pair { key: "j".into(), value: "k".into() }) };
        let mut grpc = Grpc::new(channel);
        let requests = Request::new(stream::iter([create]).chain(stream::pending()));
        grpc.ready().await.unwrap();
        let path = PathAndQuery::from_static("/etcdserverpb.Watch/Watch");
        let mut responses =
            grpc.streaming(requests, path, ProstCodec::<_, WatchResponse>::default()).await.unwrap().into_inner();
        responses.message().await.unwrap();
        let number = |event: Event| event.stored.unwrap().key[1..].parse().unwrap();
        responses.map(move |response| response.unwrap().events.into_iter().map(number).collect()).boxed()
    }
}

impl Drop for Etcd {
    fn drop(&mut self) {
        _ = self.process.kill();
        _ = self.process.wait();
    }
}
