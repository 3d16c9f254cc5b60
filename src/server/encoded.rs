//! A response whose bytes are ready.

use bytes::{Buf, BufMut, Bytes};
use futures_util::stream::BoxStream;
use prost::DecodeError;
use prost::encoding::{DecodeContext, WireType};
use tonic::Status;

pub(super) type EncodedStream = BoxStream<'static, Result<Encoded, Status>>;

/// Stands in for a generated message on the server's side; `build.rs` says for which.
#[derive(Debug, Default)]
pub(crate) struct Encoded(pub Bytes);

impl prost::Message for Encoded {
    fn encode_raw(&self, buffer: &mut impl BufMut) {
        buffer.put_slice(&self.0);
    }

    fn encoded_len(&self) -> usize {
        self.0.len()
    }

    /// A server never decodes its responses.
    fn merge_field(
        &mut self,
        tag: u32,
        wire: WireType,
        buffer: &mut impl Buf,
        context: DecodeContext,
    ) -> Result<(), DecodeError> {
        prost::encoding::skip_field(wire, tag, buffer, context)
    }

    fn clear(&mut self) {
        self.0.clear();
    }
}
