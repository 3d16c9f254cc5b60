//! Two shortcuts in writing protobuf.

use prost::Message;
use prost::encoding::{WireType, encode_varint};

/// Writes a message as the field with this number, which is below 16.
///
/// prost measures a message before it writes it, once for each message around it. Here the length is filled
/// in afterwards, so nothing is measured. That encodes a decision about three times faster.
pub(super) fn nested(encoded: &mut Vec<u8>, field: u8, write: impl FnOnce(&mut Vec<u8>)) {
    encoded.extend([field << 3 | WireType::LengthDelimited as u8, 0]);
    let start = encoded.len();
    write(encoded);
    match encoded.len() - start {
        short @ ..0x80 => encoded[start - 1] = short as u8,
        long => {
            let mut length = Vec::new();
            encode_varint(long as u64, &mut length);
            encoded.splice(start - 1..start, length);
        }
    }
}

/// Encodes messages one after another, in runs of about `bytes`. There is always one run.
///
/// A run is read as a single message with all their repeated fields. So a long list can be encoded
/// item by item, and is never in memory whole.
pub(super) fn runs(messages: impl Iterator<Item = impl Message>, bytes: usize) -> impl Iterator<Item = Vec<u8>> {
    let mut messages = messages.peekable();
    let mut is_first = true;
    std::iter::from_fn(move || {
        if !is_first && messages.peek().is_none() {
            return None;
        }
        is_first = false;
        Some(run(&mut messages, bytes))
    })
}

/// One of [`runs`].
fn run(messages: &mut impl Iterator<Item = impl Message>, bytes: usize) -> Vec<u8> {
    let mut run = Vec::new();
    while run.len() < bytes
        && let Some(message) = messages.next()
    {
        _ = message.encode(&mut run);
    }
    run
}
