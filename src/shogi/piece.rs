use std::fmt;
use std::num::NonZeroU8;

use super::Color;

/// A kind of piece. A promoted kind is its base kind plus 8.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum PieceKind {
    Pawn,
    Lance,
    Knight,
    Silver,
    Bishop,
    Rook,
    Gold,
    King,
    ProPawn,
    ProLance,
    ProKnight,
    ProSilver,
    Horse,
    Dragon,
}

use PieceKind::*;

const PROMOTION_BIT: usize = 8;

impl PieceKind {
    pub const COUNT: usize = 14;
    pub const ALL: [PieceKind; 14] = [
        Pawn, Lance, Knight, Silver, Bishop, Rook, Gold, King, ProPawn, ProLance, ProKnight, ProSilver,
        Horse, Dragon,
    ];
    /// The kinds that a hand can hold, in index order.
    pub const IN_HAND: [PieceKind; 7] = [Pawn, Lance, Knight, Silver, Bishop, Rook, Gold];

    pub const fn index(self) -> usize {
        self as usize
    }

    /// The kind with the index in the low four bits. The match compiles to a mask and a compare.
    pub(super) const fn from_low_bits(bits: usize) -> PieceKind {
        match bits & 15 {
            0 => Pawn,
            1 => Lance,
            2 => Knight,
            3 => Silver,
            4 => Bishop,
            5 => Rook,
            6 => Gold,
            7 => King,
            8 => ProPawn,
            9 => ProLance,
            10 => ProKnight,
            11 => ProSilver,
            12 => Horse,
            _ => Dragon,
        }
    }

    pub const fn can_promote(self) -> bool {
        self.index() < Gold.index()
    }

    pub const fn is_promoted(self) -> bool {
        self.index() > King.index()
    }

    /// The promoted kind, or this one if it cannot promote.
    pub const fn promoted(self) -> PieceKind {
        if self.can_promote() { PieceKind::from_low_bits(self.index() | PROMOTION_BIT) } else { self }
    }

    pub const fn unpromoted(self) -> PieceKind {
        PieceKind::from_low_bits(self.index() & !PROMOTION_BIT)
    }

    /// How many pieces of this kind, promoted or not, a set has.
    pub const fn in_set(self) -> u8 {
        match self.unpromoted() {
            Pawn => 18,
            Bishop | Rook | King => 2,
            _ => 4,
        }
    }

    /// The letter of the unpromoted kind in SFEN and USI.
    pub const fn letter(self) -> char {
        b"PLNSBRGK"[self.unpromoted().index()] as char
    }

    pub fn from_letter(letter: char) -> Option<PieceKind> {
        PieceKind::ALL[..=King.index()].iter().copied().find(|kind| kind.letter() == letter)
    }

    /// The gaits that make up this kind's moves: the same one twice, but for horse and dragon.
    pub(super) const fn gaits(self) -> (Gait, Gait) {
        const GAITS: [(Gait, Gait); PieceKind::COUNT] = [
            (Gait::Pawn, Gait::Pawn),
            (Gait::Lance, Gait::Lance),
            (Gait::Knight, Gait::Knight),
            (Gait::Silver, Gait::Silver),
            (Gait::Bishop, Gait::Bishop),
            (Gait::Rook, Gait::Rook),
            (Gait::Gold, Gait::Gold),
            (Gait::King, Gait::King),
            (Gait::Gold, Gait::Gold),
            (Gait::Gold, Gait::Gold),
            (Gait::Gold, Gait::Gold),
            (Gait::Gold, Gait::Gold),
            (Gait::Bishop, Gait::King),
            (Gait::Rook, Gait::King),
        ];
        GAITS[self.index()]
    }
}

/// A way of moving. A tokin has the gold's gait; a horse has the bishop's and the king's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Gait {
    Pawn,
    Lance,
    Knight,
    Silver,
    Bishop,
    Rook,
    Gold,
    King,
}

/// A kind of piece with its owner. `Option<Piece>` is one byte.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Piece(NonZeroU8);

impl Piece {
    pub const COUNT: usize = 2 * PieceKind::COUNT;
    /// The bound of [`Piece::code`].
    pub const CODES: usize = 32;

    pub const fn new(color: Color, kind: PieceKind) -> Piece {
        Piece(NonZeroU8::MIN.saturating_add((color.index() << 4 | kind.index()) as u8))
    }

    pub fn all() -> impl Iterator<Item = Piece> + Clone {
        Color::ALL.into_iter().flat_map(|color| PieceKind::ALL.map(|kind| Piece::new(color, kind)))
    }

    pub const fn color(self) -> Color {
        if self.0.get() & 16 == 0 { Color::Black } else { Color::White }
    }

    pub const fn kind(self) -> PieceKind {
        PieceKind::from_low_bits(self.0.get() as usize - 1)
    }

    /// A number below [`Piece::COUNT`], in the order of [`Piece::all`].
    pub const fn index(self) -> usize {
        self.color().index() * PieceKind::COUNT + self.kind().index()
    }

    /// A table index that costs nothing to compute: 0 for no piece, and a few numbers unused.
    pub const fn code(piece: Option<Piece>) -> usize {
        match piece {
            Some(piece) => piece.0.get() as usize % Piece::CODES,
            None => 0,
        }
    }

    /// The inverse of [`Piece::code`].
    pub const fn from_code(code: usize) -> Option<Piece> {
        match NonZeroU8::new(code as u8) {
            Some(code) => Some(Piece(code)),
            None => None,
        }
    }

    pub const fn promoted(self) -> Piece {
        Piece::new(self.color(), self.kind().promoted())
    }

    /// The same kind in the other side's colour.
    pub const fn flipped(self) -> Piece {
        Piece::new(self.color().opponent(), self.kind())
    }
}

/// Written as in SFEN: `+p` is White's tokin.
impl fmt::Display for Piece {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let letter = self.kind().letter();
        let letter = if self.color() == Color::White { letter.to_ascii_lowercase() } else { letter };
        write!(f, "{}{letter}", if self.kind().is_promoted() { "+" } else { "" })
    }
}

impl fmt::Debug for Piece {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
