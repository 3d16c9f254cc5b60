//! Messages on a stream. gRPC and Connect both put a byte of flags and four of length before each.

use std::time::Duration;

use bytes::{Buf, BufMut, Bytes, BytesMut};
use tonic::body::Body;
use tonic::{Code, Status};

use crate::server::traffic::Charge;
use crate::server::{intake, status};

const PREFIX_BYTES: usize = 5;
const COMPRESSED: u8 = 1;

pub(super) struct Envelope {
    pub message: Bytes,
    pub is_compressed: bool,
}

pub(super) fn wrap(flags: u8, message: &[u8]) -> Bytes {
    let mut envelope = BytesMut::with_capacity(PREFIX_BYTES + message.len());
    envelope.put_u8(flags);
    envelope.put_u32(message.len() as u32);
    envelope.put_slice(message);
    envelope.freeze()
}

/// Takes the messages out of a body.
pub(super) struct Envelopes {
    body: Body,
    unread: BytesMut,
    charge: Charge,
    /// The most bytes in a message.
    limit: usize,
    /// The longest wait for more of the body.
    patience: Duration,
}

impl Envelopes {
    pub fn new(body: Body, limit: usize, patience: Duration, call: &Charge) -> Self {
        Self { body, unread: BytesMut::new(), charge: call.another(0), limit, patience }
    }

    /// `None` at a good end. A status in the trailers is an error.
    pub async fn next(&mut self) -> Result<Option<Envelope>, Status> {
        loop {
            self.charge.clear();
            self.charge.add(self.unread.len());
            if let Some(message) = self.take()? {
                return Ok(Some(message));
            }
            match intake::next_frame(&mut self.body, self.patience).await.transpose()?.map(|frame| frame.into_data()) {
                Some(Ok(data)) => self.unread.put_slice(&data),
                Some(Err(frame)) => {
                    return match frame.trailers_ref().and_then(Status::from_header_map) {
                        Some(status) if status.code() != Code::Ok => Err(status),
                        _ => Ok(None),
                    };
                }
                None if self.unread.is_empty() => return Ok(None),
                None => return Err(status::malformed("it ends within a message")),
            }
        }
    }

    fn take(&mut self) -> Result<Option<Envelope>, Status> {
        let Some(mut prefix) = self.unread.get(..PREFIX_BYTES) else { return Ok(None) };
        let flags = prefix.get_u8();
        let length = prefix.get_u32() as usize;
        if flags & !COMPRESSED != 0 {
            return Err(status::malformed("each message needs a byte of flags and its length before it"));
        }
        if length > self.limit {
            return Err(status::too_large(self.limit));
        }
        if self.unread.len() < PREFIX_BYTES + length {
            return Ok(None);
        }
        let message = self.unread.split_to(PREFIX_BYTES + length).freeze().slice(PREFIX_BYTES..);
        if self.unread.is_empty() {
            // A quiet watch must not keep the buffer of its snapshot.
            self.unread = BytesMut::new();
        }
        Ok(Some(Envelope { message, is_compressed: flags == COMPRESSED }))
    }
}
