//! HTTP on the loopback address, for those who know the token.

use std::convert::Infallible;
use std::net::{Ipv4Addr, TcpListener};
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Result, anyhow};
use http_body_util::Full;
use hyper::body::{Bytes, Incoming};
use hyper::header::{CONTENT_DISPOSITION, CONTENT_TYPE, HOST};
use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper::{Method, Request, Response, StatusCode};
use hyper_util::rt::{TokioIo, TokioTimer};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use tokio::sync::Semaphore;

use super::routes::{Answer, Route, Site};
use crate::binary::hex;
use crate::error::Fault;

/// Game files are never run as a page, the page is never framed, and no other site learns the address.
const HEADERS: [(&str, &str); 5] = [
    (
        "content-security-policy",
        "default-src 'self'; img-src 'self' blob: data:; media-src blob:; base-uri 'none'; frame-ancestors 'none'",
    ),
    ("x-content-type-options", "nosniff"),
    ("referrer-policy", "no-referrer"),
    ("cross-origin-resource-policy", "same-origin"),
    ("cache-control", "private, max-age=0"),
];

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'.').remove(b'-').remove(b'_');

pub struct Server {
    listener: TcpListener,
    port: u16,
    token: String,
}

struct Shared {
    site: Site,
    port: u16,
    token: String,
    /// For thumbnails, and for all else. They bound the memory in use, and an asset never waits for thumbnails.
    turns: [Arc<Semaphore>; 2],
}

impl Server {
    /// Port 0 is any that is free.
    pub fn bind(port: u16) -> Result<Self> {
        let refusal =
            |cause| Fault::failed(format!("cannot listen on port {port}: {cause}")).hint("choose another with --port");
        let (listener, mut token) = (TcpListener::bind((Ipv4Addr::LOCALHOST, port)).map_err(refusal)?, [0; 16]);
        getrandom::fill(&mut token).map_err(|cause| anyhow!("the system gives no random numbers: {cause}"))?;
        Ok(Self { port: listener.local_addr()?.port(), listener, token: hex(&token) })
    }

    pub fn address(&self) -> String {
        format!("http://127.0.0.1:{}/{}/", self.port, self.token)
    }

    /// Serves until the process is stopped.
    pub fn run(self, site: Site, jobs: usize, stack_bytes: usize) -> Result<()> {
        let turns = [jobs, jobs].map(|count| Arc::new(Semaphore::new(count)));
        let shared = Arc::new(Shared { site, port: self.port, token: self.token, turns });
        let indexed = shared.clone();
        std::thread::Builder::new().stack_size(stack_bytes).spawn(move || indexed.site.index.fill())?;
        self.listener.set_nonblocking(true)?;
        let runtime =
            tokio::runtime::Builder::new_current_thread().enable_all().thread_stack_size(stack_bytes).build()?;
        runtime.block_on(async {
            let listener = tokio::net::TcpListener::from_std(self.listener)?;
            loop {
                let Ok((stream, _)) = listener.accept().await else {
                    // Out of handles, for now.
                    tokio::time::sleep(Duration::from_millis(50)).await;
                    continue;
                };
                stream.set_nodelay(true).ok();
                let shared = shared.clone();
                let service = service_fn(move |request| respond(shared.clone(), request));
                tokio::spawn(
                    http1::Builder::new().timer(TokioTimer::new()).serve_connection(TokioIo::new(stream), service),
                );
            }
        })
    }
}

impl Shared {
    fn admit(&self, request: &Request<Incoming>) -> Result<Route, (StatusCode, &'static str)> {
        // A page elsewhere can have its own name lead here, but cannot hide that name.
        let is_own = |host: &str| {
            let (name, port) = host.rsplit_once(':').unwrap_or((host, "80"));
            ["127.0.0.1", "localhost"].iter().any(|own| name.eq_ignore_ascii_case(own)) && port.parse() == Ok(self.port)
        };
        let hosts: Vec<_> = request.headers().get_all(HOST).iter().collect();
        let is_for_us = matches!(hosts[..], [host] if host.to_str().is_ok_and(is_own));
        if !is_for_us || request.uri().authority().is_some_and(|named| !is_own(named.as_str())) {
            return Err((StatusCode::FORBIDDEN, "riptool answers only to its own address"));
        }
        let (token, page) = request.uri().path().trim_start_matches('/').split_once('/').unwrap_or_default();
        // Every byte is compared, so that the time taken tells nothing.
        let difference = token.bytes().zip(self.token.bytes()).fold(0, |sum, (given, own)| sum | (given ^ own));
        if token.len() != self.token.len() || difference != 0 {
            return Err((StatusCode::FORBIDDEN, "use the whole address that riptool printed"));
        }
        if ![Method::GET, Method::HEAD].contains(request.method()) {
            return Err((StatusCode::METHOD_NOT_ALLOWED, "riptool only answers GET"));
        }
        Route::of(page, request.uri().query().unwrap_or_default())
            .ok_or((StatusCode::NOT_FOUND, "there is no such page"))
    }
}

async fn respond(shared: Arc<Shared>, request: Request<Incoming>) -> Result<Response<Full<Bytes>>, Infallible> {
    let answer = match shared.admit(&request) {
        Err((status, why)) => Answer::refusal(status, why),
        Ok(route) if !route.converts() => shared.site.answer(&route),
        Ok(route) => {
            // A request that is given up while it waits here costs nothing.
            let turn = shared.turns[usize::from(matches!(route, Route::Thumbnail(_)))].clone().acquire_owned().await;
            let work = tokio::task::spawn_blocking(move || (shared.site.answer(&route), turn).0);
            let bug = "riptool has a bug that this file brings out; please report it";
            work.await.unwrap_or_else(|_| Answer::refusal(StatusCode::INTERNAL_SERVER_ERROR, bug))
        }
    };
    let mut response = Response::builder().status(answer.status).header(CONTENT_TYPE, answer.kind);
    if let Some(name) = &answer.name {
        response = response.header(
            CONTENT_DISPOSITION,
            format!("attachment; filename*=UTF-8''{}", utf8_percent_encode(name, ESCAPED)),
        );
    }
    let response = HEADERS.into_iter().fold(response, |response, (name, value)| response.header(name, value));
    Ok(response.body(Full::new(answer.body)).unwrap_or_default())
}
