//! The `arimad` program.

fn main() -> std::process::ExitCode {
    arimad::run()
}
