//! The server: it accepts connections, and gives each a thread.

// Each imports only from those above it.
mod http;

mod guard;

mod assets;

mod shell;

mod pages;

mod routes;

use std::io;
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr, TcpListener, TcpStream};
use std::sync::Arc;
use std::thread;
use std::time::Duration;

use guard::Guard;
use routes::Router;

use crate::revision::Compilation;
use crate::task::STACK_BYTES;
use crate::watch;
use crate::workbench::{Settings, Workbench};

/// The most connections at a time. A browser opens six.
const MAX_CONNECTIONS: usize = 64;
/// How long to wait when no connection can be taken.
const PAUSE: Duration = Duration::from_millis(20);

/// A workbench that has its port, and does not answer yet.
pub struct Server {
    listener: TcpListener,
    socket: SocketAddr,
    guard: Guard,
}

impl Server {
    /// Listens at a name or an IP address. With port 0, the system chooses one.
    pub fn bind(host: &str, port: u16) -> io::Result<Self> {
        let listener = TcpListener::bind((host, port))?;
        let socket = listener.local_addr()?;
        Ok(Self { listener, socket, guard: Guard::new(host, socket.port())? })
    }

    /// Whether only this machine can reach it.
    pub fn is_loopback(&self) -> bool {
        self.socket.ip().is_loopback()
    }

    /// The address to open, with the token that lets its holder in.
    pub fn address(&self) -> String {
        let mut socket = self.socket;
        match socket.ip() {
            IpAddr::V4(Ipv4Addr::UNSPECIFIED) => socket.set_ip(Ipv4Addr::LOCALHOST.into()),
            IpAddr::V6(Ipv6Addr::UNSPECIFIED) => socket.set_ip(Ipv6Addr::LOCALHOST.into()),
            _ => {}
        }
        format!("http://{socket}{}", self.guard.entrance())
    }

    /// Serves until the process ends. `compile` is called at once, and after each save.
    pub fn run(
        self,
        settings: Settings,
        compile: impl Fn() -> Compilation + Send + 'static,
    ) -> io::Result<()> {
        let workbench = Arc::new(Workbench::new(settings));
        workbench.start_compiling();
        let router = Arc::new(Router::new(workbench.clone(), self.guard));
        thread::Builder::new()
            .stack_size(STACK_BYTES)
            .spawn(move || watch::follow(&workbench, compile))?;
        let janitor = router.clone();
        thread::Builder::new().spawn(move || janitor.pages.keep_tidy())?;
        loop {
            // Each connection's thread holds the router. Further clients wait in the backlog.
            let has_room = Arc::strong_count(&router) < MAX_CONNECTIONS;
            let Some(Ok((stream, _))) = has_room.then(|| self.listener.accept()) else {
                thread::sleep(PAUSE);
                continue;
            };
            let router = router.clone();
            // Without a thread the connection is closed, which is all that can be done.
            let _ = thread::Builder::new().spawn(move || converse(&router, stream));
        }
    }
}

fn converse(router: &Router, stream: TcpStream) {
    let mut connection = http::Connection::new(stream);
    let response = router.answer(&mut connection).unwrap_or_else(|refusal| refusal);
    // A browser that has moved on no longer listens.
    let _ = connection.respond(&response);
}
