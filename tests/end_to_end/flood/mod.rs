//! Malformed and extreme requests: no panic, no fault of the daemon's, and no change from a refusal.

mod extremes;

use bytes::{Buf, BufMut};
use fastrand::Rng;
use tonic::codec::{Codec, DecodeBuf, Decoder, EncodeBuf, Encoder};
use tonic::{Code, Status};

use crate::support::Daemon;
use crate::support::wire::*;
use extremes::{Extremes, NAMES};

/// Sends bytes as they are, and skips what comes back.
#[derive(Clone, Copy)]
struct Raw;

impl Codec for Raw {
    type Encode = Vec<u8>;
    type Decode = ();
    type Encoder = Self;
    type Decoder = Self;

    fn encoder(&mut self) -> Self {
        Self
    }

    fn decoder(&mut self) -> Self {
        Self
    }
}

impl Encoder for Raw {
    type Item = Vec<u8>;
    type Error = Status;

    fn encode(&mut self, bytes: Vec<u8>, buffer: &mut EncodeBuf<'_>) -> Result<(), Status> {
        buffer.put_slice(&bytes);
        Ok(())
    }
}

impl Decoder for Raw {
    type Item = ();
    type Error = Status;

    fn decode(&mut self, buffer: &mut DecodeBuf<'_>) -> Result<Option<()>, Status> {
        buffer.advance(buffer.remaining());
        Ok(Some(()))
    }
}

#[tokio::test]
async fn a_refused_request_changes_nothing() {
    let mut daemon = Daemon::start(&[]);
    let client = daemon.client();
    for name in &NAMES[..4] {
        let centres = if name.starts_with("plant") { &["1", "2"][..] } else { &[] };
        let time_zone = if name.ends_with("dates") { "America/Santiago" } else { "" };
        let create = CreateInstanceRequest {
            name: (*name).into(),
            work_centres: centres.iter().map(|&name| WorkCentre { name: name.into(), ..Default::default() }).collect(),
            time_zone: time_zone.into(),
            clock: Some(0),
            ..Default::default()
        };
        stub(&daemon.address).create_instance(create).await.unwrap();
    }
    let plans = async || {
        let mut plans = Vec::new();
        for remote in client.list().await.unwrap().iter().filter(|it| NAMES.contains(&it.info().name.as_str())) {
            plans.push(remote.plan(None).await.unwrap());
        }
        plans.retain(|plan| !plan.info.settings.follow_clock);
        plans
    };

    let mut raw = tonic::client::Grpc::new(endpoint(&daemon.address).connect_lazy());
    let (mut extremes, mut before, mut taken) = (Extremes(Rng::with_seed(1)), plans().await, 0);
    for _ in 0..6000 {
        let (rpc, mut bytes) = extremes.request();
        extremes.garble(&mut bytes);
        raw.ready().await.unwrap();
        let path = format!("/dueline.v1.SchedulerService/{rpc}").parse().unwrap();
        let answer =
            async { raw.server_streaming(tonic::Request::new(bytes), path, Raw).await?.into_inner().message().await }
                .await;
        let after = plans().await;
        if let Err(status) = answer {
            let is_ours = matches!(status.code(), Code::Internal | Code::Unknown | Code::Unavailable | Code::DataLoss);
            assert!(!is_ours && !reason(&status).is_empty(), "{rpc}: {status:?}");
            assert_eq!(after, before, "{rpc}: {status:?}");
        }
        taken += usize::from(after != before);
        before = after;
    }
    assert!(taken > 100, "only {taken} were taken");
    daemon.crash_and_restart();
    assert_eq!(plans().await, before);
}
