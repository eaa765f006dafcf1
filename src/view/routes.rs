//! What the page may ask for, and the answers.

use anyhow::Result;
use hyper::StatusCode;
use hyper::body::Bytes;
use percent_encoding::percent_decode_str;

use super::assets::Asset;
use super::command::CommandLine;
use super::index::Index;
use crate::batch::Filter;
use crate::error::Fault;
use crate::page;
use crate::toolkit::Options;
use crate::vfs::Entry;

const JSON: &str = "application/json";

pub struct Site {
    pub(super) index: Index,
    options: Options,
    command: CommandLine,
}

/// An asset is named by its path in the index.
pub enum Route {
    Page,
    Style,
    Script,
    /// The rows from this number on.
    Index(usize),
    About(String),
    /// With the word for one of its outputs.
    File(String, String),
    Thumbnail(String),
}

pub struct Answer {
    pub status: StatusCode,
    pub kind: &'static str,
    pub body: Bytes,
    /// To save it under.
    pub name: Option<String>,
}

impl Route {
    pub fn of(page: &str, query: &str) -> Option<Self> {
        let part = |key: &str| {
            let value = query.split('&').find_map(|pair| pair.strip_prefix(key)?.strip_prefix('='))?;
            Some(percent_decode_str(&value.replace('+', " ")).decode_utf8_lossy().into_owned())
        };
        Some(match page {
            "" => Self::Page,
            "page.css" => Self::Style,
            "page.js" => Self::Script,
            "index" => Self::Index(part("from").map_or(Some(0), |from| from.parse().ok())?),
            "about" => Self::About(part("path")?),
            "file" => Self::File(part("path")?, part("as")?),
            "thumbnail" => Self::Thumbnail(part("path")?),
            _ => return None,
        })
    }

    pub fn converts(&self) -> bool {
        matches!(self, Self::About(_) | Self::File(..) | Self::Thumbnail(_))
    }
}

impl Answer {
    fn of(kind: &'static str, body: impl Into<Bytes>) -> Self {
        Self { status: StatusCode::OK, kind, body: body.into(), name: None }
    }

    pub fn refusal(status: StatusCode, why: impl Into<String>) -> Self {
        Self { status, ..Self::of("text/plain; charset=utf-8", why.into()) }
    }
}

impl Site {
    pub fn new(input: Entry, filter: Filter, merge: bool, options: Options, command: CommandLine) -> Self {
        Self { index: Index::new(input, filter, merge), options, command }
    }

    pub(super) fn answer(&self, route: &Route) -> Answer {
        match self.try_answer(route) {
            Ok(Some(answer)) => answer,
            Ok(None) => Answer::refusal(StatusCode::NOT_FOUND, "the input has no such asset"),
            Err(error) => Answer::refusal(StatusCode::UNPROCESSABLE_ENTITY, Fault::of(&error).located()),
        }
    }

    fn try_answer(&self, route: &Route) -> Result<Option<Answer>> {
        let path = match route {
            Route::Page => return Ok(Some(Answer::of("text/html; charset=utf-8", page::viewer()))),
            Route::Style => return Ok(Some(Answer::of("text/css; charset=utf-8", page::STYLE))),
            Route::Script => return Ok(Some(Answer::of("text/javascript; charset=utf-8", page::viewer_script()))),
            Route::Index(from) => return Ok(Some(Answer::of(JSON, self.index.json_from(*from)?))),
            Route::About(path) | Route::File(path, _) | Route::Thumbnail(path) => path,
        };
        let Some(found) = self.index.find(path)? else { return Ok(None) };
        let asset = Asset { found, options: &self.options };
        Ok(match route {
            Route::File(_, word) => asset
                .file(word)?
                .map(|(output, name, body)| Answer { name: Some(name), ..Answer::of(output.kind, body) }),
            Route::Thumbnail(_) => asset.thumbnail()?.map(|picture| Answer::of("image/png", picture)),
            _ => Some(Answer::of(JSON, serde_json::to_vec(&asset.about(&self.command))?)),
        })
    }
}
