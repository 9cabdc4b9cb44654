//! The engine as a GUI sees it.

mod book;
mod commands;
pub mod gui;
mod mate;
mod options;
mod ponder;
mod replies;
mod strength;
mod time;
mod transport;

/// Black mates with `G*5b`, and with nothing else at once.
const MATE_IN_ONE: &str = "sfen 4k4/9/4P4/9/9/9/9/9/4K4 b G 1";
const MATED: &str = "sfen 4k4/4G4/4P4/9/9/9/9/9/4K4 w - 2";
/// White's only move is `1a2a`.
const ONE_MOVE: &str = "sfen 8k/9/8G/9/9/9/9/9/4K4 w - 1";
const MIDDLE_GAME: &str =
    "sfen ln1g3nl/1ks1g1r2/1pppsb1pp/p4pp2/9/2P1P1P1P/PP1PSP1P1/1BK1G2R1/LNSG3NL b P 31";
