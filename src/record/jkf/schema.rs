//! The shape of the JSON, shared by the reader and the writer.

use std::collections::BTreeMap;
use std::fmt;

use serde::de::{MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::value::RawValue;

/// `E` is an [`Entry`], or its text while reading, so that a bad one costs only the moves from there on.
#[derive(Deserialize, Serialize)]
pub struct Record<E> {
    #[serde(default)]
    pub header: Header,
    pub initial: Option<Initial>,
    pub moves: Vec<E>,
}

/// Keeps its order, which a map would not.
#[derive(Default)]
pub struct Header(pub Vec<(String, String)>);

#[derive(Deserialize, Serialize)]
pub struct Initial {
    pub preset: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub data: Option<State>,
}

#[derive(Deserialize, Serialize)]
pub struct State {
    pub color: u8,
    /// By file, then rank.
    pub board: [[Cell; 9]; 9],
    pub hands: [BTreeMap<String, u8>; 2],
}

#[derive(Deserialize, Serialize)]
pub struct Cell {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub color: Option<u8>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub kind: Option<String>,
}

#[derive(Default, Deserialize, Serialize)]
pub struct Entry {
    #[serde(rename = "move", skip_serializing_if = "Option::is_none")]
    pub action: Option<Action>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub special: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub time: Option<Times>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub comments: Option<Vec<String>>,
}

#[derive(Deserialize, Serialize)]
pub struct Action {
    pub color: Option<u8>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub from: Option<Place>,
    pub to: Option<Place>,
    pub piece: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub same: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub promote: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub capture: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub relative: Option<String>,
}

#[derive(Clone, Copy, Deserialize, Serialize)]
pub struct Place {
    pub x: u8,
    pub y: u8,
}

#[derive(Default, Deserialize, Serialize)]
#[serde(default)]
pub struct Times {
    pub now: Clock,
    pub total: Clock,
}

#[derive(Default, Deserialize, Serialize)]
#[serde(default)]
pub struct Clock {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub h: Option<serde_json::Number>,
    pub m: Option<serde_json::Number>,
    pub s: Option<serde_json::Number>,
}

impl Serialize for Header {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(key, value)| (key, value)))
    }
}

impl<'de> Deserialize<'de> for Header {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Header, D::Error> {
        deserializer.deserialize_map(Header::default())
    }
}

impl<'de> Visitor<'de> for Header {
    type Value = Header;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a map of headers")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Header, A::Error> {
        while let Some((key, value)) = map.next_entry::<_, &RawValue>()? {
            let text = serde_json::from_str(value.get()).unwrap_or_else(|_| Some(value.get().to_owned()));
            self.0.extend(text.map(|text| (key, text)));
        }
        Ok(self)
    }
}
