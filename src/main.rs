//! The `riptool` program.

fn main() -> std::process::ExitCode {
    riptool::run()
}
