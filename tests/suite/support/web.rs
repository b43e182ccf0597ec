//! Plain HTTP/1.0 over a socket, so that the tests control every header and a body needs no decoding.

use std::{
    io::{Read, Write},
    net::TcpStream,
};

use serde_json::Value;

use super::process::{Server, eventually};

pub const JSON: &str = "Content-Type: application/json";

pub struct Answer {
    pub status: u16,
    pub head: String,
    pub body: String,
}

impl Answer {
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.body).unwrap()
    }
}

/// Sends a request such as `POST /v1/solve`, and leaves the answer unread.
pub fn send(address: &str, line: &str, headers: &[&str], body: &str) -> TcpStream {
    let host = if headers.iter().any(|header| header.starts_with("Host:")) {
        String::new()
    } else {
        format!("Host: {address}\r\n")
    };
    let headers: String = headers.iter().map(|header| format!("{header}\r\n")).collect();
    let mut stream = TcpStream::connect(address).unwrap();
    stream
        .write_all(format!("{line} HTTP/1.0\r\n{host}{headers}Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes())
        .unwrap();
    stream
}

pub fn fetch(address: &str, line: &str, headers: &[&str], body: &str) -> Answer {
    let mut bytes = Vec::new();
    // A server that refuses a body unread may reset the connection after its answer.
    let _ = send(address, line, headers, body).read_to_end(&mut bytes);
    let text = String::from_utf8_lossy(&bytes);
    let (head, body) = text.split_once("\r\n\r\n").unwrap();
    Answer { status: head.split(' ').nth(1).unwrap().parse().unwrap(), head: head.into(), body: body.into() }
}

impl Server {
    pub fn post(&self, path: &str, body: &Value) -> Answer {
        fetch(&self.address("http"), &format!("POST {path}"), &[JSON], &body.to_string())
    }

    pub fn has_metric(&self, line: &str) -> bool {
        fetch(&self.address("admin"), "GET /metrics", &[], "").body.lines().any(|found| found == line)
    }

    pub fn await_metric(&self, line: &str) {
        eventually(line, || self.has_metric(line).then_some(()));
    }
}
