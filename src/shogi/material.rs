use crate::shogi::PieceKind::{self, *};

/// The players' rule of thumb for what pieces are worth, with a pawn at 90.
///
/// Learning starts from these. Search also counts exchanges in them, because a learned model
/// spreads much of a piece's worth over the patterns that it is part of.
pub const fn conventional_value(kind: PieceKind) -> i32 {
    let half_pawns = match kind {
        Pawn => 2,
        Lance => 6,
        Knight => 7,
        Silver => 10,
        Gold | ProPawn | ProLance | ProKnight | ProSilver => 12,
        Bishop => 15,
        Rook => 18,
        Horse => 21,
        Dragon => 26,
        King => 0,
    };
    45 * half_pawns
}
