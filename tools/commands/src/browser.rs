//! Opening an address in the user's browser.

use std::env;
use std::ffi::OsString;
use std::io::{self, Write};
use std::process::{Command, Stdio};
use std::thread;
use std::time::Duration;

use grammarc_jobs::note;

/// How long a browser may take to start.
const STARTING_TIME: Duration = Duration::from_secs(30);

/// Opens an address of our own making, if there is a screen to show it on.
pub fn open(address: String) {
    let Some(program) = program() else { return };
    thread::spawn(move || {
        if let Err(error) = open_through_file(program, &address) {
            note(format_args!("note: cannot start a browser: {error}"));
        }
    });
}

fn program() -> Option<OsString> {
    let variable = |name| env::var_os(name).filter(|value| !value.is_empty());
    let usual = match env::consts::OS {
        "macos" => Some("open"),
        "windows" => Some("explorer"),
        _ => variable("DISPLAY").or(variable("WAYLAND_DISPLAY")).map(|_| "xdg-open"),
    };
    variable("BROWSER").or(usual.map(OsString::from))
}

/// Every user can read a process's arguments. So the address, with its token, goes into a page that
/// only its owner can read.
fn open_through_file(program: OsString, address: &str) -> io::Result<()> {
    let mut page = tempfile::Builder::new().prefix("grammarc-").suffix(".html").tempfile()?;
    writeln!(page, "<!DOCTYPE html><meta http-equiv=refresh content=\"0;url={address}\">")?;
    let mut command = Command::new(program);
    command.arg(page.path()).stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null());
    let mut browser = command.spawn()?;
    thread::sleep(STARTING_TIME);
    drop(page);
    browser.wait().map(drop)
}
