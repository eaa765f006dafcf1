//! `riptool view`: a local server that converts each asset when the page asks for it. It writes nothing.

mod assets;
mod command;
mod http;
mod index;
mod routes;

pub use command::CommandLine;
pub use http::Server;
pub use routes::Site;
