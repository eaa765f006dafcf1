//! riptool extracts old games' archives and converts their assets. docs/architecture.md is the map of this source.

mod batch;
mod binary;
mod cli;
mod error;
mod export;
mod formats;
mod scene;
mod vfs;

fn main() -> std::process::ExitCode {
    cli::run(clap::Parser::parse())
}
