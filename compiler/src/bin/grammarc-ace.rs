//! The `grammarc-ace` binary.

fn main() -> std::process::ExitCode {
    grammarc_commands::ace::run_with(std::env::args_os().collect())
}
