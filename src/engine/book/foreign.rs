//! Naming a file that was taken for a book in YaneuraOu's text format.

use std::path::Path;

use crate::record::{self, text};

const PACKED: &str = "a compressed file, which must be unpacked first";
const SIGNATURES: [(&[u8], &str); 9] = [
    (b"YANE-BINBOOK", "a book in YaneuraOu's binary format (.ybb)"),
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
pub fn binary_format(path: &Path, head: &[u8]) -> Option<&'static str> {
    let signed = SIGNATURES.iter().find(|(signature, _)| head.starts_with(signature));
    signed.map(|&(_, name)| name).or_else(|| {
        text::is_binary(head).then(|| {
            by_extension(path).unwrap_or("a binary file, perhaps a book in another format such as Apery's")
        })
    })
}

/// What a file without one line of a book is, if that can be told.
pub fn text_format(path: &Path, head: &[u8]) -> Option<&'static str> {
    let has_moves = record::parse(path, head).games.iter().any(|game| !game.moves.is_empty());
    has_moves
        .then_some("a game record, from which `engine book` can make a book")
        .or_else(|| by_extension(path))
}

/// These formats have no signature.
fn by_extension(path: &Path) -> Option<&'static str> {
    match path.extension()?.to_ascii_lowercase().to_str()? {
        "bin" => Some("a book in a binary format such as Apery's (.bin)"),
        "sbk" => Some("a book in ShogiGUI's format (.sbk)"),
        _ => None,
    }
}
