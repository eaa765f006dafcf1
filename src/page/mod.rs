//! The page that the gallery and the viewer share: plain JavaScript modules, joined into one script.
//!
//! A page that is opened from disk cannot import modules, so the imports are taken out. All modules then share one
//! scope, and must not use a top-level name twice.

use serde::Serialize;

/// Marks a page as ours, and so as one that may be replaced.
pub const GENERATOR: &str = r#"<meta name="generator" content="riptool">"#;
pub const STYLE: &str = include_str!("page.css");
const HTML: &str = include_str!("page.html");

macro_rules! modules {
    ($($name:literal)*) => { &[$(include_str!(concat!($name, ".js"))),*] };
}

/// Each after those that it imports.
const LIST: &[&str] = modules!("dom" "assets" "route" "tree" "cards" "list");
const GALLERY: &[&str] = modules!("gallery");
const VIEWER: &[&str] = modules!(
    "math" "glb" "pose" "camera" "steering" "shaders" "screen" "uploads" "renderer" "player" "server" "media" "panel"
    "viewer"
);

/// What the page shows an asset as.
#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    Model,
    Level,
    Clip,
    Image,
    Sound,
    Data,
    Failed,
}

fn script(own: &[&str]) -> String {
    let lines = LIST.iter().chain(own).flat_map(|module| module.lines()).filter(|line| !line.starts_with("import "));
    lines.flat_map(|line| [line.strip_prefix("export ").unwrap_or(line), "\n"]).collect()
}

/// The whole gallery in one file.
pub fn gallery(data: &impl Serialize) -> serde_json::Result<String> {
    // With no `<` in it, no name can end the element that holds the data.
    let data = serde_json::to_string(data)?.replace('<', "\\u003c");
    let script = script(GALLERY);
    let scripts = format!(
        "<script id=\"data\" type=\"application/json\">{data}</script>\n<script type=\"module\">\n{script}</script>"
    );
    Ok(HTML.replacen("{{style}}", &format!("<style>\n{STYLE}</style>"), 1).replacen("{{script}}", &scripts, 1))
}

/// It has no style or script inline, so that the server can forbid those.
pub fn viewer() -> String {
    let html = HTML.replacen("{{style}}", r#"<link rel="stylesheet" href="page.css">"#, 1);
    html.replacen("{{script}}", r#"<script type="module" src="page.js"></script>"#, 1)
}

pub fn viewer_script() -> String {
    script(VIEWER)
}
