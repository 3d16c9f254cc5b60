//! The limit: a tonic server in a process of its own that answers each call with its request.

use std::convert::Infallible;
use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};

use hyper_util::rt::{TokioExecutor, TokioIo};
use tonic::transport::Channel;
use tonic::{Request, Response, Status};
use tonic_prost::ProstCodec;

use crate::etcd::{Pair, put};
use crate::load::Server;

pub struct Echo {
    address: String,
    process: Child,
}

impl Echo {
    pub fn start() -> Self {
        let mut process =
            Command::new(std::env::current_exe().unwrap()).arg("echo").stdout(Stdio::piped()).spawn().unwrap();
        Self { address: BufReader::new(process.stdout.take().unwrap()).lines().next().unwrap().unwrap(), process }
    }
}

impl Server for Echo {
    fn address(&self, _: usize) -> &str {
        &self.address
    }

    async fn write(&self, channel: Channel, _: usize, number: u64) {
        put(channel, format!("j{number}")).await.unwrap();
    }
}

impl Drop for Echo {
    fn drop(&mut self) {
        _ = self.process.kill();
        _ = self.process.wait();
    }
}

pub fn serve() {
    let accept = async {
        let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
        println!("{}", listener.local_addr().unwrap());
        while let Ok((socket, _)) = listener.accept().await {
            socket.set_nodelay(true).unwrap();
            let service = hyper::service::service_fn(async |request| {
                let echo = tower::service_fn(async |request: Request<Pair>| {
                    Ok::<_, Status>(Response::new(request.into_inner()))
                });
                Ok::<_, Infallible>(tonic::server::Grpc::new(ProstCodec::default()).unary(echo, request).await)
            });
            tokio::spawn(
                hyper::server::conn::http2::Builder::new(TokioExecutor::new())
                    .serve_connection(TokioIo::new(socket), service),
            );
        }
    };
    std::thread::spawn(|| tokio::runtime::Runtime::new().unwrap().block_on(accept)).join().unwrap();
}
