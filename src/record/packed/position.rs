//! A position in 32 bytes: the side to move, the kings, then a prefix code for each square and each
//! piece off the board.

use std::sync::LazyLock;

use super::PackedError;
use crate::shogi::{Color, Piece, PieceKind, Position, Setup, Square};

/// Whose codes a file uses for positions and moves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    /// PackedSfen.
    YaneuraOu,
    /// HCP, the Huffman coded position.
    Apery,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PackedPosition(pub [u8; 32]);

const BITS: usize = 256;
const KING_BITS: usize = 7;
const LONGEST_CODE: usize = 8;
/// The order of the tables below, and of the pieces off the board.
const KINDS: [PieceKind; 7] = {
    use PieceKind::*;
    [Pawn, Lance, Knight, Silver, Gold, Bishop, Rook]
};

/// In reading order, for each kind on the board, in a hand, and out of play.
const PREFIXES: [[[&str; 7]; 3]; 2] = [
    [
        ["10", "1100", "1101", "1110", "11110", "111110", "111111"],
        ["00", "1000", "1010", "1100", "1110", "111100", "111110"],
        ["010", "10010", "10110", "11010", "11011", "1111010", "1111110"],
    ],
    [
        ["10", "1100", "1110", "1101", "11110", "111110", "111111"],
        ["00", "1000", "1100", "1010", "1110", "111110", "111111"],
        ["010", "10010", "11010", "10110", "10111", "1111000", "1111010"],
    ],
];

/// Its first bit is the lowest.
#[derive(Clone, Copy, Default)]
struct Code {
    bits: u8,
    len: u8,
}

impl Code {
    const EMPTY_SQUARE: Code = Code { bits: 0, len: 1 };

    fn of(prefix: &str) -> Code {
        prefix.bytes().fold(Code::default(), |code, digit| code.then(digit == b'1'))
    }

    fn then(self, bit: bool) -> Code {
        Code { bits: self.bits | u8::from(bit) << self.len, len: self.len + 1 }
    }

    /// Every byte that starts with this code.
    fn bytes(self) -> impl Iterator<Item = usize> {
        (0..1 << (LONGEST_CODE - usize::from(self.len)))
            .map(move |rest| usize::from(self.bits) | rest << self.len)
    }
}

#[derive(Clone, Copy)]
enum OffBoard {
    Held(Color, PieceKind),
    OutOfPlay,
}

struct Codebook {
    /// By [`Piece::code`].
    on_board: [Code; Piece::CODES],
    /// By colour, then as [`KINDS`].
    held: [[Code; 7]; 2],
    out_of_play: [Code; 7],
    /// By the next eight bits: what they start with, and its length.
    squares: [(Option<Piece>, u8); 256],
    off_board: [Option<(OffBoard, u8)>; 256],
}

impl Codebook {
    fn new(dialect: Dialect) -> Codebook {
        let [on_board, held, out_of_play] = PREFIXES[dialect as usize].map(|prefixes| prefixes.map(Code::of));
        let mut book = Codebook {
            on_board: [Code::EMPTY_SQUARE; _],
            held: Color::ALL.map(|color| held.map(|code| code.then(color == Color::White))),
            out_of_play,
            squares: [(None, Code::EMPTY_SQUARE.len); _],
            off_board: [None; _],
        };
        for piece in Piece::all() {
            let Some(slot) = KINDS.iter().position(|&kind| kind == piece.kind().unpromoted()) else {
                continue;
            };
            let (white, promoted) = (piece.color() == Color::White, piece.kind().is_promoted());
            let code = match dialect {
                _ if KINDS[slot] == PieceKind::Gold => on_board[slot].then(white),
                Dialect::YaneuraOu => on_board[slot].then(promoted).then(white),
                Dialect::Apery => on_board[slot].then(white).then(promoted),
            };
            book.on_board[Piece::code(Some(piece))] = code;
            code.bytes().for_each(|byte| book.squares[byte] = (Some(piece), code.len));
        }
        for (slot, kind) in KINDS.into_iter().enumerate() {
            let held = Color::ALL.map(|color| (book.held[color][slot], OffBoard::Held(color, kind)));
            for (code, meaning) in held.into_iter().chain([(out_of_play[slot], OffBoard::OutOfPlay)]) {
                code.bytes().for_each(|byte| book.off_board[byte] = Some((meaning, code.len)));
            }
        }
        book
    }
}

/// With room for a last code that runs over the end.
struct Bits {
    bytes: [u8; BITS / 8 + 2],
    at: usize,
}

impl Bits {
    fn put(&mut self, code: Code) {
        let [low, high] = (u16::from(code.bits) << (self.at % 8)).to_le_bytes();
        self.bytes[self.at / 8] |= low;
        self.bytes[self.at / 8 + 1] |= high;
        self.at += usize::from(code.len);
    }

    /// The next eight.
    fn peek(&self) -> usize {
        let byte = self.at.min(BITS) / 8;
        usize::from(u16::from_le_bytes([self.bytes[byte], self.bytes[byte + 1]])) >> (self.at % 8) & 0xff
    }

    fn take(&mut self, count: usize) -> usize {
        let bits = self.peek() & ((1 << count) - 1);
        self.at += count;
        bits
    }
}

impl Dialect {
    fn codebook(self) -> &'static Codebook {
        static BOOKS: LazyLock<[Codebook; 2]> =
            LazyLock::new(|| [Dialect::YaneuraOu, Dialect::Apery].map(Codebook::new));
        &BOOKS[self as usize]
    }

    /// `None` without both kings, whose squares would take bits that a whole set does not leave.
    pub fn pack(self, position: &Position) -> Option<PackedPosition> {
        let (book, mut bits) = (self.codebook(), Bits { bytes: [0; _], at: 0 });
        bits.put(Code::default().then(position.side_to_move() == Color::White));
        for color in Color::ALL {
            bits.put(Code { bits: position.king(color)?.index() as u8, len: KING_BITS as u8 });
        }
        let mut in_play = [0; PieceKind::COUNT];
        for occupant in Square::all().map(|square| position.piece_at(square)) {
            match occupant.map(|piece| piece.kind().unpromoted()) {
                Some(PieceKind::King) => continue,
                Some(kind) => in_play[kind.index()] += 1,
                None => {}
            }
            bits.put(book.on_board[Piece::code(occupant)]);
        }
        for color in Color::ALL {
            for (kind, code) in KINDS.into_iter().zip(book.held[color]) {
                let count = position.hand(color).count(kind);
                in_play[kind.index()] += count;
                (0..count).for_each(|_| bits.put(code));
            }
        }
        for (kind, code) in KINDS.into_iter().zip(book.out_of_play) {
            (in_play[kind.index()]..kind.in_set()).for_each(|_| bits.put(code));
        }
        bits.bytes.first_chunk().copied().map(PackedPosition)
    }

    pub fn unpack(self, packed: &PackedPosition, move_number: u32) -> Result<Position, PackedError> {
        let (book, mut bits) = (self.codebook(), Bits { bytes: [0; _], at: 0 });
        bits.bytes[..packed.0.len()].copy_from_slice(&packed.0);
        let mut setup = Setup { side_to_move: Color::ALL[bits.take(1)], move_number, ..Setup::default() };
        for color in Color::ALL {
            let square = setup.board.get_mut(bits.take(KING_BITS)).filter(|square| square.is_none());
            *square.ok_or(PackedError::Position)? = Some(Piece::new(color, PieceKind::King));
        }
        for square in setup.board.iter_mut().filter(|square| square.is_none()) {
            let (occupant, len) = book.squares[bits.peek()];
            *square = occupant;
            bits.at += usize::from(len);
        }
        while bits.at < BITS {
            let (piece, len) = book.off_board[bits.peek()].ok_or(PackedError::Position)?;
            if let OffBoard::Held(color, kind) = piece {
                setup.hands[color][kind.index()] += 1;
            }
            bits.at += usize::from(len);
        }
        setup.validate().ok().filter(|_| bits.at == BITS).ok_or(PackedError::Position)
    }
}
