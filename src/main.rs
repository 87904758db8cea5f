//! The `pasarela` command.

fn main() -> std::process::ExitCode {
    pasarela::run()
}
