//! The board's files, built from `board/src` and embedded. They hold no data, so they are public.

use std::sync::LazyLock;

use http::header::{CACHE_CONTROL, CONTENT_SECURITY_POLICY, ETAG, HeaderValue, IF_NONE_MATCH, REFERRER_POLICY};
use http::{Request, Response, StatusCode};
use tonic::Status;
use tonic::body::Body;

use super::text::text;

/// Only the daemon's own files and calls: nothing inline, nothing from elsewhere, and no framing.
const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; \
    base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

const SCRIPT: &str = "text/javascript; charset=utf-8";

/// Each file's path, type and content.
const FILES: [(&str, &str, &str); 7] = [
    ("/", "text/html; charset=utf-8", include_str!("../../board/dist/index.html")),
    ("/board.css", "text/css; charset=utf-8", include_str!("../../board/dist/board.css")),
    ("/board.js", SCRIPT, include_str!("../../board/dist/board.js")),
    ("/follower.js", SCRIPT, include_str!("../../board/dist/follower.js")),
    ("/shared.js", SCRIPT, include_str!("../../board/dist/shared.js")),
    ("/icon.svg", "image/svg+xml", include_str!("../../board/dist/icon.svg")),
    ("/licenses.txt", "text/plain; charset=utf-8", include_str!("../../board/dist/licenses.txt")),
];

/// One tag for all the files, so that an open page can tell from any of them that it is out of date.
static BUILD: LazyLock<HeaderValue> = LazyLock::new(|| {
    let mut sum = crc32fast::Hasher::new();
    FILES.iter().for_each(|(_, _, content)| sum.update(content.as_bytes()));
    HeaderValue::try_from(format!("\"{:08x}\"", sum.finalize())).expect("hex digits fit in a header")
});

pub(super) fn file<B>(request: &Request<B>) -> Result<Response<Body>, Status> {
    let found = FILES.iter().find(|(path, ..)| *path == request.uri().path());
    let &(_, content_type, content) = found.ok_or_else(|| Status::unimplemented("no such page"))?;
    let cached = request.headers().get(IF_NONE_MATCH) == Some(&BUILD);
    let mut response = text(content_type, if cached { "" } else { content });
    *response.status_mut() = if cached { StatusCode::NOT_MODIFIED } else { StatusCode::OK };
    response.headers_mut().extend([
        (CONTENT_SECURITY_POLICY, HeaderValue::from_static(POLICY)),
        (REFERRER_POLICY, HeaderValue::from_static("no-referrer")),
        (CACHE_CONTROL, HeaderValue::from_static("no-cache")),
        (ETAG, BUILD.clone()),
    ]);
    Ok(response)
}
