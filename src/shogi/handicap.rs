//! The start positions of even and handicap games.

use std::sync::LazyLock;

use super::Position;

/// The pieces that White plays without. White moves first in all but an even game.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Handicap {
    Even,
    Lance,
    RightLance,
    Bishop,
    Rook,
    RookAndLance,
    TwoPieces,
    ThreePieces,
    FourPieces,
    FivePieces,
    LeftFivePieces,
    SixPieces,
    LeftSevenPieces,
    RightSevenPieces,
    EightPieces,
    TenPieces,
}

/// Each handicap with White's two back ranks, in the order of the variants.
const BACK_RANKS: [(Handicap, &str); 16] = [
    (Handicap::Even, "lnsgkgsnl/1r5b1"),
    (Handicap::Lance, "lnsgkgsn1/1r5b1"),
    (Handicap::RightLance, "1nsgkgsnl/1r5b1"),
    (Handicap::Bishop, "lnsgkgsnl/1r7"),
    (Handicap::Rook, "lnsgkgsnl/7b1"),
    (Handicap::RookAndLance, "lnsgkgsn1/7b1"),
    (Handicap::TwoPieces, "lnsgkgsnl/9"),
    (Handicap::ThreePieces, "lnsgkgsn1/9"),
    (Handicap::FourPieces, "1nsgkgsn1/9"),
    (Handicap::FivePieces, "2sgkgsn1/9"),
    (Handicap::LeftFivePieces, "1nsgkgs2/9"),
    (Handicap::SixPieces, "2sgkgs2/9"),
    (Handicap::LeftSevenPieces, "2sgkg3/9"),
    (Handicap::RightSevenPieces, "3gkgs2/9"),
    (Handicap::EightPieces, "3gkg3/9"),
    (Handicap::TenPieces, "4k4/9"),
];

static STARTS: LazyLock<[Position; 16]> = LazyLock::new(|| {
    BACK_RANKS.map(|(handicap, ranks)| {
        let side = if handicap == Handicap::Even { 'b' } else { 'w' };
        let sfen = format!("{ranks}/ppppppppp/9/9/9/PPPPPPPPP/1B5R1/LNSGKGSNL {side} - 1");
        sfen.parse().expect("the start positions are valid")
    })
});

impl Handicap {
    /// Those that are played most, in about their proportions.
    pub const USUAL: [Handicap; 8] = {
        use Handicap::*;
        [Lance, Bishop, Rook, RookAndLance, TwoPieces, TwoPieces, FourPieces, SixPieces]
    };

    pub fn all() -> impl Iterator<Item = Handicap> {
        BACK_RANKS.iter().map(|&(handicap, _)| handicap)
    }

    pub fn position(self) -> Position {
        STARTS[self as usize].clone()
    }

    /// The handicap that starts from `position`, whatever its move number.
    pub fn of(position: &Position) -> Option<Handicap> {
        Handicap::all().find(|&handicap| STARTS[handicap as usize].key() == position.key())
    }
}

impl Position {
    /// The start of an even game.
    pub fn start() -> Position {
        Handicap::Even.position()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::shogi::Color;

    #[test]
    fn each_handicap_removes_its_number_of_white_pieces() {
        let removed = [0, 1, 1, 1, 1, 2, 2, 3, 4, 5, 5, 6, 7, 7, 8, 10];
        for (handicap, removed) in Handicap::all().zip(removed) {
            let position = handicap.position();
            assert_eq!(position.occupied_by(Color::White).len(), 20 - removed);
            assert_eq!(position.side_to_move() == Color::White, removed > 0);
            assert_eq!(Handicap::of(&position), Some(handicap));
        }
    }
}
