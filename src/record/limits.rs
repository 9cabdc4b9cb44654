//! Bounds far above real use, so that a damaged or hostile file cannot exhaust time or memory.

/// Of one text file after unpacking, both as it is and in UTF-8.
pub const FILE_BYTES: u64 = 512 << 20;
/// An archive may unpack to this much, plus [`UNPACKED_RATIO`] times its own size.
pub const UNPACKED_BYTES: u64 = 1 << 30;
pub const UNPACKED_RATIO: u64 = 200;
/// A `.tar.xz` counts as two.
pub const ARCHIVE_DEPTH: usize = 6;
/// The dictionary or model of a decompressor. The strongest presets of xz and 7-Zip take a quarter.
pub const DECODER_BYTES: usize = 1 << 30;
/// Of a game's comments and headers, or of all of it in JKF and packed data.
pub const GAME_BYTES: usize = 32 << 20;
pub const LINE_BYTES: usize = 1 << 20;
pub const PLIES: usize = 20_000;
/// Sound and broken ones together.
pub const GAMES_IN_FILE: usize = 2_000_000;
pub const HEADERS: usize = 1_000;
pub const FOLDER_DEPTH: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Limit {
    #[error("the file is larger than the limit of {} MiB", FILE_BYTES >> 20)]
    FileBytes,
    #[error("the archive unpacks to more than the limit of {} GiB plus {UNPACKED_RATIO} times its size", UNPACKED_BYTES >> 30)]
    UnpackedBytes,
    #[error("archives are nested deeper than the limit of {ARCHIVE_DEPTH}")]
    ArchiveDepth,
    #[error("the line is longer than the limit of {} MiB", LINE_BYTES >> 20)]
    LineBytes,
    #[error("the game is larger than the limit of {} MiB", GAME_BYTES >> 20)]
    GameBytes,
    #[error("the game is longer than the limit of {PLIES} plies")]
    Plies,
    #[error("the file holds more than the limit of {GAMES_IN_FILE} games")]
    GamesInFile,
    #[error("the game has more than the limit of {HEADERS} headers")]
    Headers,
    #[error("folders are nested deeper than the limit of {FOLDER_DEPTH}")]
    FolderDepth,
}
