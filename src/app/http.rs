//! Requests and replies as the routes see them.

use hyper::StatusCode;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::Draft;
use crate::system::language::Language;

/// The most that a file or a batch of files may have.
pub const UPLOAD_BYTES: u64 = 256 << 20;

pub struct Request {
    pub is_post: bool,
    /// The path after the secret.
    pub route: String,
    /// The query, and any form, URL-encoded.
    pub fields: String,
    pub upload: Option<Draft>,
    pub language: Language,
}

impl Request {
    pub fn fields<T: DeserializeOwned>(&self) -> anyhow::Result<T> {
        serde_urlencoded::from_str(&self.fields)
            .map_err(|error| refusal(format!("malformed request: {error}")))
    }
}

/// An error that is the request's, and not the app's.
#[derive(Debug, thiserror::Error)]
#[error("{message}")]
pub struct Refusal {
    pub status: StatusCode,
    pub message: String,
}

pub fn refusal(message: impl Into<String>) -> anyhow::Error {
    Refusal { status: StatusCode::BAD_REQUEST, message: message.into() }.into()
}

pub fn missing(language: Language) -> anyhow::Error {
    let message =
        language.pick("There is no such page, game or model.", "そのページ、棋譜、モデルはありません。");
    Refusal { status: StatusCode::NOT_FOUND, message: message.into() }.into()
}

pub struct Reply {
    pub status: StatusCode,
    pub media_type: &'static str,
    pub body: Vec<u8>,
    /// The name under which a browser saves it. It is ASCII, and never a user's text.
    pub file_name: Option<String>,
}

impl Reply {
    pub fn of(media_type: &'static str, body: impl Into<Vec<u8>>) -> Reply {
        Reply { status: StatusCode::OK, media_type, body: body.into(), file_name: None }
    }

    pub fn html(markup: maud::Markup) -> Reply {
        Reply::of("text/html; charset=utf-8", markup.into_string())
    }

    pub fn json(value: Value) -> Reply {
        Reply::of("application/json", value.to_string())
    }

    /// To a form: the page stays.
    pub fn done() -> Reply {
        Reply::json(json!({}))
    }

    /// To a form: this page follows.
    pub fn go(address: &str) -> Reply {
        Reply::json(json!({ "go": address }))
    }

    pub fn file(name: String, body: Vec<u8>) -> Reply {
        Reply { file_name: Some(name), ..Reply::of("application/octet-stream", body) }
    }

    pub fn refused(status: StatusCode, message: &str) -> Reply {
        Reply { status, ..Reply::json(json!({ "error": message })) }
    }
}

/// A relative address with a query.
pub fn address(route: &str, query: impl serde::Serialize) -> String {
    match serde_urlencoded::to_string(query).unwrap_or_default() {
        query if query.is_empty() => route.into(),
        query => format!("{route}?{query}"),
    }
}
