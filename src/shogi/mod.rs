//! The rules of shogi: the board, legal moves, the ways a game ends, and SFEN.

mod attack_map;
pub mod attacks;
mod bitboard;
mod checks;
mod color;
mod declaration;
mod exchange;
mod hand;
mod handicap;
mod history;
mod legality;
mod material;
mod movegen;
mod moves;
mod perft;
mod piece;
mod position;
mod setup;
mod sfen;
mod square;
#[cfg(test)]
pub mod testing;
mod zobrist;

pub use attack_map::{AttackCounts, AttackMap};
pub use bitboard::Bitboard;
pub use checks::CheckSquares;
pub use color::Color;
pub use declaration::{Declaration, DeclarationRule};
pub use exchange::{capture_value, immediate_gain, see_at_least, see_at_least_with, touched_by};
pub use hand::Hand;
pub use handicap::Handicap;
pub use history::{Ending, History, IllegalMove, PositionCommandError};
pub use material::conventional_value;
pub use movegen::{MAX_MOVES, MoveList, MoveSink};
pub use moves::{Move, Origin, ParseMoveError};
pub use perft::perft;
pub use piece::{Gait, Piece, PieceKind};
pub use position::Position;
pub use setup::{Setup, SetupError};
pub use sfen::SfenError;
pub use square::Square;
pub use zobrist::{Key, split_mix};
