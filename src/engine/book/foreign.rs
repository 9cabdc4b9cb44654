//! Naming a file that was taken for a book, and is none.

use std::path::Path;

use crate::record::{self, text};

const PACKED: &str = "a compressed file, which must be unpacked first";
const SIGNATURES: [(&[u8], &str); 9] = [
    (b"YANE-BINBOOK", "a .ybb book of another version than 1"),
    (b"SQLite format 3", "an SQLite database"),
    (b"\x1f\x8b", PACKED),
    (b"PK\x03\x04", PACKED),
    (b"7z\xbc\xaf", PACKED),
    (b"\xfd7zXZ", PACKED),
    (b"\x28\xb5\x2f\xfd", PACKED),
    (b"BZh", PACKED),
    (b"Rar!\x1a", PACKED),
];

/// What a file that starts with `head` is, if it is not text.
pub fn binary_format(head: &[u8]) -> Option<&'static str> {
    let signed = SIGNATURES.iter().find(|(signature, _)| head.starts_with(signature));
    signed
        .map(|&(_, name)| name)
        .or_else(|| text::is_binary(head).then_some("a binary file of another kind, or damaged"))
}

/// What a file without one move of a book is, if that can be told.
pub fn text_format(path: &Path, head: &[u8]) -> Option<&'static str> {
    let has_moves = record::parse(path, head).games.iter().any(|game| !game.moves.is_empty());
    has_moves.then_some("a game record, from which `engine book` can make a book")
}
