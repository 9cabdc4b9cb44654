//! An arrangement of pieces as a file gives it, and the checks that make it a [`Position`].

use super::{Color, Hand, Piece, PieceKind, Position, Square};

/// Any arrangement of pieces, possible or not. Readers fill one in and call [`Setup::validate`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Setup {
    /// By [`Square::index`].
    pub board: [Option<Piece>; Square::COUNT],
    /// By colour, then by the index of a kind in [`PieceKind::IN_HAND`].
    pub hands: [[u8; 7]; 2],
    pub side_to_move: Color,
    /// The number of the ply about to be played, from 1.
    pub move_number: u32,
}

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum SetupError {
    #[error("more pieces of the kind {0:?} than a set has")]
    TooMany(PieceKind),
    #[error("{0} has two kings")]
    TwoKings(Color),
    #[error("{0} is in check, but it is the other side's turn")]
    WaitingSideInCheck(Color),
}

impl Default for Setup {
    fn default() -> Setup {
        Setup { board: [None; Square::COUNT], hands: [[0; 7]; 2], side_to_move: Color::Black, move_number: 1 }
    }
}

impl Setup {
    /// How many of an unpromoted `kind` are on the board, promoted or not, or in a hand.
    pub fn in_play(&self, kind: PieceKind) -> usize {
        self.counts_in_play()[kind.index()]
    }

    fn counts_in_play(&self) -> [usize; PieceKind::COUNT] {
        let mut counts = [0; PieceKind::COUNT];
        self.board.iter().flatten().for_each(|piece| counts[piece.kind().unpromoted().index()] += 1);
        for hand in self.hands {
            counts.iter_mut().zip(hand).for_each(|(count, held)| *count += usize::from(held));
        }
        counts
    }

    /// Pieces may be missing, kings included. Two pawns may stand on a file, and a piece where it
    /// can never move: no move leads there, but some composed problems start that way.
    pub fn validate(&self) -> Result<Position, SetupError> {
        let in_play = self.counts_in_play();
        if let Some(&kind) =
            PieceKind::IN_HAND.iter().find(|&&kind| in_play[kind.index()] > kind.in_set().into())
        {
            return Err(SetupError::TooMany(kind));
        }
        let hands = self.hands.map(|counts| {
            PieceKind::IN_HAND.into_iter().zip(counts).fold(Hand::EMPTY, |hand, (kind, n)| hand.with(kind, n))
        });
        let position = Position::assemble(&self.board, hands, self.side_to_move, self.move_number);
        if let Some(&color) =
            Color::ALL.iter().find(|&&color| position.pieces(color, PieceKind::King).has_several())
        {
            return Err(SetupError::TwoKings(color));
        }
        let waiting = !self.side_to_move;
        if position
            .king(waiting)
            .is_some_and(|king| position.is_attacked(!waiting, king, position.occupied()))
        {
            return Err(SetupError::WaitingSideInCheck(waiting));
        }
        Ok(position)
    }
}

impl Position {
    /// The board turned round, with the sides' pieces, hands and turn exchanged.
    pub fn flipped(&self) -> Position {
        let mut setup = self.setup();
        setup.board.reverse();
        setup.board = setup.board.map(|piece| piece.map(Piece::flipped));
        setup.hands.reverse();
        setup.side_to_move = !setup.side_to_move;
        setup.validate().expect("the rules are the same for both sides")
    }

    pub fn setup(&self) -> Setup {
        Setup {
            board: std::array::from_fn(|index| self.piece_at(Square::from_index(index))),
            hands: Color::ALL.map(|color| PieceKind::IN_HAND.map(|kind| self.hand(color).count(kind))),
            side_to_move: self.side_to_move(),
            move_number: self.move_number(),
        }
    }
}
