//! The `grammarc` binary.

fn main() -> std::process::ExitCode {
    grammarc_commands::grammarc::run_with(std::env::args_os().collect())
}
