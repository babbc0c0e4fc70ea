//! Who is let in.
//!
//! | Check | Keeps out |
//! |---|---|
//! | `Host` | A site whose name has been made to lead to this machine |
//! | `Origin` | A page of another site, or of another port, that posts or fetches here |
//! | The token | Other users of the machine |
//!
//! The token comes once in the address, and from then on in a cookie, so that bookmarks hold no
//! secret and outlast a restart.

use std::io;
use std::net::IpAddr;

use super::http::{Request, Response, Status};
use crate::address::Address;

const TOKEN: &str = "token";

pub struct Guard {
    /// The name that the user gave for this machine.
    host: String,
    /// A browser sends a host's cookies to all its ports, so each server has its own name.
    cookie: String,
    token: String,
}

impl Guard {
    pub fn new(host: &str, port: u16) -> io::Result<Self> {
        let mut secret = [0; 16];
        getrandom::fill(&mut secret).map_err(|error| io::Error::other(error.to_string()))?;
        let token = format!("{:032x}", u128::from_le_bytes(secret));
        Ok(Self { host: host.to_owned(), cookie: format!("grammarc-{port}"), token })
    }

    /// The address that lets a browser in.
    pub fn entrance(&self) -> Address {
        Address::new("").with(TOKEN, &self.token)
    }

    /// Lets a request pass, or gives the response that it gets instead.
    pub fn admit(&self, request: &Request) -> Result<(), Response> {
        let refuse = |why| Err(Response::text(Status::Forbidden, why));
        let Some(host) = request.header("Host").filter(|host| self.is_ours(host, request)) else {
            return refuse("The workbench does not answer to this host name.");
        };
        let is_foreign = |origin: &str| origin.strip_prefix("http://") != Some(host);
        let lacks_origin = request.is_post && request.header("Origin").is_none();
        if lacks_origin || request.headers("Origin").any(is_foreign) {
            return refuse("The workbench answers only its own pages.");
        }
        if !request.is_post && request.address.fields().all(TOKEN).any(|it| self.is_token(it)) {
            // With `Strict`, it would not be sent after a link from a file or another program.
            let cookie = format!("{}={}; Path=/; HttpOnly; SameSite=Lax", self.cookie, self.token);
            let onward = Response::redirect(&request.address.without(&[TOKEN]));
            return Err(onward.with("Set-Cookie", cookie));
        }
        let cookies = request.headers("Cookie").flat_map(|line| line.split(';'));
        let mut cookies = cookies.filter_map(|cookie| cookie.trim().split_once('='));
        if cookies.any(|(name, value)| name == self.cookie && self.is_token(value)) {
            return Ok(());
        }
        refuse("Open the address that `grammarc serve` printed. It has the token that lets you in.")
    }

    /// The port is not looked at, since a tunnel may have another.
    fn is_ours(&self, host: &str, request: &Request) -> bool {
        let name = match host.rsplit_once(':') {
            Some((name, port)) if port.parse::<u16>().is_ok() => name,
            _ => host,
        };
        match name.trim_matches(['[', ']']).parse::<IpAddr>() {
            Ok(ip) => ip.is_loopback() || Some(ip) == request.arrived_at,
            Err(_) => ["localhost", &self.host].iter().any(|it| name.eq_ignore_ascii_case(it)),
        }
    }

    /// Takes the same time wherever the first difference is.
    fn is_token(&self, text: &str) -> bool {
        let differences = text.bytes().zip(self.token.bytes()).fold(0, |all, (a, b)| all | (a ^ b));
        text.len() == self.token.len() && differences == 0
    }
}
