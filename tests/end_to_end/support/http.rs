//! Plain HTTP/1.0, whose answers come without chunks.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;

use serde_json::Value;

use super::PATIENCE;

pub const SERVICE: &str = "/dueline.v1.SchedulerService";

pub struct Answer {
    pub status: u16,
    head: String,
    pub body: BufReader<TcpStream>,
}

/// `request` is a method and a path.
pub fn send(address: &str, request: &str, headers: &[&str], body: impl AsRef<[u8]>) -> Answer {
    let (mut socket, body) = (TcpStream::connect(address).unwrap(), body.as_ref());
    socket.set_read_timeout(Some(PATIENCE)).unwrap();
    let headers: String = headers.iter().map(|header| format!("{header}\r\n")).collect();
    let head = format!("{request} HTTP/1.0\r\nhost: {address}\r\ncontent-length: {}\r\n{headers}\r\n", body.len());
    socket.write_all(&[head.as_bytes(), body].concat()).unwrap();
    let (mut body, mut head) = (BufReader::new(socket), String::new());
    while body.read_line(&mut head).unwrap() > 2 {}
    Answer { status: head[9..12].parse().unwrap(), head, body }
}

/// A call with JSON, and the HTTP status and the JSON of its answer.
pub fn call(address: &str, rpc: &str, headers: &[&str], request: &Value) -> (u16, Value) {
    let headers = [headers, &["content-type: application/json"]].concat();
    let answer = send(address, &format!("POST {SERVICE}/{rpc}"), &headers, request.to_string());
    (answer.status, answer.json())
}

pub fn envelope(message: &Value) -> Vec<u8> {
    let json = message.to_string();
    [&[0][..], &(json.len() as u32).to_be_bytes(), json.as_bytes()].concat()
}

impl Answer {
    pub fn header(&self, name: &str) -> Option<&str> {
        self.head.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(": "))
    }

    pub fn text(mut self) -> String {
        let mut text = String::new();
        self.body.read_to_string(&mut text).unwrap();
        text
    }

    pub fn json(self) -> Value {
        let text = self.text();
        serde_json::from_str(&text).unwrap_or_else(|_| panic!("{text}"))
    }

    /// The next message of a Connect stream, and whether it is the stream's end.
    pub fn message(&mut self) -> (Value, bool) {
        let mut prefix = [0; 5];
        self.body.read_exact(&mut prefix).unwrap();
        let mut json = vec![0; u32::from_be_bytes(prefix[1..].try_into().unwrap()) as usize];
        self.body.read_exact(&mut json).unwrap();
        (serde_json::from_slice(&json).unwrap(), prefix[0] == 2)
    }

    /// The next server-sent event's lines before its data, and that data.
    pub fn event(&mut self) -> (String, Value) {
        let mut event = String::new();
        while self.body.read_line(&mut event).unwrap() > 1 {}
        let (fields, data) = event.split_once("data: ").unwrap();
        (fields.trim().to_owned(), serde_json::from_str(data).unwrap())
    }
}
