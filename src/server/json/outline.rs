//! A large message as JSON, one part at a time. Decoded whole by reflection, it would take some 70 times its size.

use std::collections::BTreeMap;

use bytes::Bytes;
use prost_reflect::{DynamicMessage, FieldDescriptor, Kind, MessageDescriptor};

/// A message up to this size is decoded whole.
const WHOLE_BYTES: usize = 16 << 10;

/// A message in which the messages that it holds may still be encoded.
pub(super) struct Outline {
    /// All other fields.
    pub decoded: DynamicMessage,
    /// By the field's number: the field, and each of its occurrences.
    encoded: BTreeMap<u32, (FieldDescriptor, Vec<Bytes>)>,
}

impl Outline {
    pub fn of(kind: MessageDescriptor, mut message: Bytes) -> Option<Self> {
        let mut encoded = BTreeMap::new();
        if message.len() > WHOLE_BYTES {
            let mut others = Vec::new();
            while !message.is_empty() {
                let Field { number, whole, content } = take_field(&mut message)?;
                match kind.get_field(number).filter(|field| field.kind().as_message().is_some() && !field.is_map()) {
                    Some(field) => encoded.entry(number).or_insert((field, Vec::new())).1.push(content),
                    None => others.extend_from_slice(&whole),
                }
            }
            message = others.into();
        }
        Some(Self { decoded: DynamicMessage::decode(kind, message).ok()?, encoded })
    }

    pub fn into_json(self) -> Option<Vec<u8>> {
        let mut json = Vec::new();
        self.write(&mut json)?;
        Some(json)
    }

    fn write(self, json: &mut Vec<u8>) -> Option<()> {
        serde_json::to_writer(&mut *json, &self.decoded).ok()?;
        for (field, occurrences) in self.encoded.into_values() {
            let Kind::Message(kind) = field.kind() else { return None };
            // Opens the object again.
            json.pop();
            if json.last() != Some(&b'{') {
                json.push(b',');
            }
            json.extend(format!("\"{}\":", field.json_name()).bytes());
            if field.is_list() {
                write_list(&kind, occurrences, json)?;
            } else {
                // In protobuf, the occurrences of a single message merge as if they were written in one.
                Self::of(kind, occurrences.concat().into())?.write(json)?;
            }
            json.push(b'}');
        }
        Some(())
    }
}

fn write_list(kind: &MessageDescriptor, items: Vec<Bytes>, json: &mut Vec<u8>) -> Option<()> {
    json.push(b'[');
    for (at, item) in items.into_iter().enumerate() {
        if at > 0 {
            json.push(b',');
        }
        Outline::of(kind.clone(), item)?.write(json)?;
    }
    json.push(b']');
    Some(())
}

struct Field {
    number: u32,
    whole: Bytes,
    /// Without the key and the length.
    content: Bytes,
}

fn take_field(message: &mut Bytes) -> Option<Field> {
    const VARINT: usize = 0;
    const FIXED_64: usize = 1;
    const DELIMITED: usize = 2;
    const FIXED_32: usize = 5;

    let mut rest = &message[..];
    let key = prost::decode_length_delimiter(&mut rest).ok()?;
    let length = match key & 7 {
        VARINT => rest.iter().position(|&byte| byte < 0x80)? + 1,
        FIXED_64 => 8,
        DELIMITED => prost::decode_length_delimiter(&mut rest).ok()?,
        FIXED_32 => 4,
        _ => return None,
    };
    let start = message.len() - rest.len();
    let whole = message.split_to(start + rest.get(..length)?.len());
    Some(Field { number: u32::try_from(key >> 3).ok()?, content: whole.slice(start..), whole })
}

#[test]
fn it_gives_the_json_of_the_whole_message() {
    use prost::Message;

    use crate::proto::{Decision, Event, Job, WatchResponse};

    let pool = prost_reflect::DescriptorPool::decode(&include_bytes!(concat!(env!("OUT_DIR"), "/descriptors.bin"))[..]);
    let kind = pool.unwrap().get_message_by_name("dueline.v1.WatchResponse").unwrap();
    let decision = |id: usize| {
        let labels = [("note".to_owned(), "{".repeat(id % 3 * 10_000))].into();
        let job = Job { id: id.to_string(), due: Some(-1), labels, ..Job::default() };
        Decision { job: Some(job), ..Decision::default() }
    };
    let large = Event { revision: 7, decisions: (0..9).map(decision).collect(), ..Event::default() };
    let encoded = WatchResponse { events: vec![large, Event::default()], ..WatchResponse::default() }.encode_to_vec();

    let whole = DynamicMessage::decode(kind.clone(), &encoded[..]).unwrap();
    let json = Outline::of(kind, encoded.into()).unwrap().into_json().unwrap();
    assert_eq!(serde_json::from_slice::<serde_json::Value>(&json).unwrap(), serde_json::to_value(whole).unwrap());
}
