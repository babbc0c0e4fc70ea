//! One request and one response on a connection, within limits of size and time.
//!
//! httparse reads the request. The socket is ours, because the small servers that are built on it
//! bound each read at best, and a slow client could then hold a thread for ever.

use std::io::{self, Read, Write};
use std::net::{IpAddr, Shutdown, TcpStream};
use std::time::{Duration, Instant};

use crate::address::Address;

/// An address may hold a long MRS.
const MAX_HEAD_BYTES: usize = 256 << 10;
const MAX_BODY_BYTES: usize = 1 << 20;
const MAX_HEADERS: usize = 100;
const READING_TIME: Duration = Duration::from_secs(5);
const WRITING_TIME: Duration = Duration::from_secs(30);
const CLOSING_TIME: Duration = Duration::from_secs(1);

/// No text can run as a script, and no other site can frame, embed or be told of a page.
const POLICY: &str = "\
Content-Security-Policy: default-src 'none'; script-src 'self'; style-src 'self'; \
style-src-attr 'unsafe-inline'; img-src 'self'; connect-src 'self'; form-action 'self'; \
base-uri 'none'; frame-ancestors 'none'\r\n\
Cross-Origin-Resource-Policy: same-origin\r\n\
Referrer-Policy: same-origin\r\n\
X-Content-Type-Options: nosniff\r\n\
Cache-Control: no-store\r\n\
Connection: close\r\n";

/// A request without its body.
pub struct Request {
    pub is_post: bool,
    pub address: Address,
    /// The address of ours at which it arrived.
    pub arrived_at: Option<IpAddr>,
    headers: Vec<(String, String)>,
}

impl Request {
    /// The values of the headers with a name.
    pub fn headers(&self, name: &str) -> impl Iterator<Item = &str> {
        let named = self.headers.iter().filter(move |header| header.0.eq_ignore_ascii_case(name));
        named.map(|header| header.1.as_str())
    }

    /// The value of a header, if there is just one.
    pub fn header(&self, name: &str) -> Option<&str> {
        let mut values = self.headers(name);
        values.next().filter(|_| values.next().is_none())
    }
}

/// The statuses that we answer with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Ok = 200,
    Accepted = 202,
    SeeOther = 303,
    BadRequest = 400,
    Forbidden = 403,
    NotFound = 404,
    MethodNotAllowed = 405,
    RequestTimeout = 408,
    LengthRequired = 411,
    ContentTooLarge = 413,
    UnprocessableContent = 422,
    HeadersTooLarge = 431,
    ServiceUnavailable = 503,
}

pub struct Response {
    status: Status,
    headers: Vec<(&'static str, String)>,
    body: String,
}

impl Response {
    pub fn new(status: Status, media_type: &str, body: String) -> Self {
        let headers = vec![("Content-Type", format!("{media_type}; charset=utf-8"))];
        Self { status, headers, body }
    }

    pub fn text(status: Status, text: &str) -> Self {
        Self::new(status, "text/plain", format!("{text}\n"))
    }

    pub fn redirect(address: &Address) -> Self {
        Self::text(Status::SeeOther, "").with("Location", address.to_string())
    }

    pub fn with(mut self, header: &'static str, value: String) -> Self {
        self.headers.push((header, value));
        self
    }
}

/// A client's connection. Reading from it fails with the response that says why.
pub struct Connection {
    stream: TcpStream,
    deadline: Instant,
    /// What has been read and not used.
    received: Vec<u8>,
}

impl Connection {
    pub fn new(stream: TcpStream) -> Self {
        Self { stream, deadline: Instant::now() + READING_TIME, received: Vec::new() }
    }

    pub fn read_head(&mut self) -> Result<Request, Response> {
        let too_large = || Response::text(Status::HeadersTooLarge, "The request is too long.");
        loop {
            self.receive()?;
            let mut headers = [httparse::EMPTY_HEADER; MAX_HEADERS];
            let mut head = httparse::Request::new(&mut headers);
            match head.parse(&self.received[..self.received.len().min(MAX_HEAD_BYTES)]) {
                Ok(httparse::Status::Complete(length)) => {
                    let request = self.request(&head)?;
                    self.received.drain(..length);
                    return Ok(request);
                }
                Ok(_) if self.received.len() < MAX_HEAD_BYTES => {}
                Ok(_) | Err(httparse::Error::TooManyHeaders) => return Err(too_large()),
                Err(error) => {
                    return Err(Response::text(Status::BadRequest, &format!("Not HTTP: {error}.")));
                }
            }
        }
    }

    fn request(&self, head: &httparse::Request<'_, '_>) -> Result<Request, Response> {
        if !matches!(head.method, Some("GET" | "POST")) {
            let refusal = Response::text(Status::MethodNotAllowed, "Only GET and POST are served.");
            return Err(refusal.with("Allow", "GET, POST".to_owned()));
        }
        let header = |it: &httparse::Header<'_>| {
            (it.name.to_owned(), String::from_utf8_lossy(it.value).into_owned())
        };
        Ok(Request {
            is_post: head.method == Some("POST"),
            address: Address::decode(head.path.unwrap_or_default()),
            arrived_at: self.stream.local_addr().ok().map(|socket| socket.ip().to_canonical()),
            headers: head.headers.iter().map(header).collect(),
        })
    }

    pub fn read_body(&mut self, request: &Request) -> Result<&[u8], Response> {
        let length = request.header("Content-Length").and_then(|text| text.parse().ok());
        let length: usize =
            length.filter(|_| request.headers("Transfer-Encoding").next().is_none()).ok_or_else(
                || Response::text(Status::LengthRequired, "A POST must give its length."),
            )?;
        if length > MAX_BODY_BYTES {
            return Err(Response::text(Status::ContentTooLarge, "The request is over a megabyte."));
        }
        while self.received.len() < length {
            self.receive()?;
        }
        Ok(&self.received[..length])
    }

    fn time_left(&self) -> io::Result<Duration> {
        let left = self.deadline.checked_duration_since(Instant::now());
        left.filter(|left| !left.is_zero()).ok_or(io::ErrorKind::TimedOut.into())
    }

    fn receive(&mut self) -> Result<(), Response> {
        let mut bytes = [0; 16 << 10];
        let timed = self.time_left().and_then(|left| self.stream.set_read_timeout(Some(left)));
        match timed.and_then(|()| self.stream.read(&mut bytes)) {
            Ok(0) => return Err(Response::text(Status::BadRequest, "The request ends early.")),
            Ok(count) => self.received.extend(&bytes[..count]),
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(_) => {
                return Err(Response::text(Status::RequestTimeout, "The request is too slow."));
            }
        }
        Ok(())
    }

    pub fn respond(mut self, response: &Response) -> io::Result<()> {
        let Response { status, headers, body } = response;
        let headers: String =
            headers.iter().map(|(name, value)| format!("{name}: {value}\r\n")).collect();
        let message = format!(
            "HTTP/1.1 {} {status:?}\r\nContent-Length: {}\r\n{headers}{POLICY}\r\n{body}",
            *status as u16,
            body.len()
        );
        self.deadline = Instant::now() + WRITING_TIME;
        let mut rest = message.as_bytes();
        while !rest.is_empty() {
            self.stream.set_write_timeout(Some(self.time_left()?))?;
            rest = &rest[self.stream.write(rest)?..];
        }
        // Closing with bytes unread would reset the connection, and the client lose the response.
        self.stream.shutdown(Shutdown::Write)?;
        self.deadline = Instant::now() + CLOSING_TIME;
        while self.receive().is_ok() {
            self.received.clear();
        }
        Ok(())
    }
}
