//! Ending a game by entering the enemy camp with the king.

use super::{Bitboard, Color, Move, PieceKind, Position, Square};

/// The entering-king rule in force. The `Handicap` rules credit White with the removed pieces.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum DeclarationRule {
    Never,
    Points24,
    Points24Handicap,
    Points27,
    /// The rule of play, of the referee and of analysis. In an even game it is `Points27`.
    #[default]
    Points27Handicap,
    /// The king wins by reaching the enemy king's home square.
    Try,
}

/// What the side to move can claim.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Declaration {
    Win,
    /// 24 to 30 points under the 24-point rule.
    Draw,
    /// Under the try rule: the king move that wins.
    Try(Move),
}

const PIECES_IN_CAMP: u32 = 10;
const POINTS_IN_SET: u32 = 54;

fn points(kind: PieceKind) -> u32 {
    match kind.unpromoted() {
        PieceKind::King => 0,
        PieceKind::Bishop | PieceKind::Rook => 5,
        _ => 1,
    }
}

impl Position {
    /// `None` if a declaration now would fail.
    #[inline(always)]
    pub fn declaration(&self, rule: DeclarationRule) -> Option<Declaration> {
        let us = self.side_to_move();
        let king = self.king(us).filter(|&king| Bitboard::promotion_zone(us).contains(king))?;
        self.declaration_from_camp(king, rule)
    }

    fn declaration_from_camp(&self, king: Square, rule: DeclarationRule) -> Option<Declaration> {
        use DeclarationRule::*;
        let us = self.side_to_move();
        if rule == Try {
            let step = Move::board(king, Square::new(4, 0)?.seen_by(us), false);
            return self.is_legal(step).then_some(Declaration::Try(step));
        }
        let entered = (self.occupied_by(us) & Bitboard::promotion_zone(us)) - Bitboard::of(king);
        if self.in_check() || entered.len() < PIECES_IN_CAMP {
            return None;
        }
        let mut total = self.points_on(entered) + self.points_held(us);
        if us == Color::White && matches!(rule, Points24Handicap | Points27Handicap) {
            total += POINTS_IN_SET
                - self.points_on(self.occupied())
                - self.points_held(us)
                - self.points_held(!us);
        }
        match rule {
            Points24 | Points24Handicap if total >= 31 => Some(Declaration::Win),
            Points24 | Points24Handicap if total >= 24 => Some(Declaration::Draw),
            Points27 | Points27Handicap if total >= [28, 27][us] => Some(Declaration::Win),
            _ => None,
        }
    }

    fn points_on(&self, squares: Bitboard) -> u32 {
        squares.into_iter().filter_map(|square| self.piece_at(square)).map(|piece| points(piece.kind())).sum()
    }

    fn points_held(&self, color: Color) -> u32 {
        self.hand(color).iter().map(|(kind, count)| points(kind) * u32::from(count)).sum()
    }
}

#[cfg(test)]
mod tests {
    use super::Declaration::{Draw, Win};
    use super::DeclarationRule::*;
    use super::*;
    use crate::shogi::testing::position;

    #[test]
    fn points_decide_a_declaration() {
        // Ten pieces worth 18 points stand in the camp.
        let black = |hand: &str| format!("K8/RBGGSS3/PPPP5/9/9/9/9/9/8k b {hand}");
        let white = |hand: &str| format!("K8/9/9/9/9/9/5pppp/3ssggbr/8k w {hand}");
        for (sfen, rule, expected) in [
            (black("10P"), Points27, Some(Win)),
            (black("9P"), Points27, None),
            (white("9p"), Points27, Some(Win)),
            (white("8p"), Points27, None),
            (black("13P"), Points24, Some(Win)),
            (black("12P"), Points24, Some(Draw)),
            (black("6P"), Points24, Some(Draw)),
            (black("5P"), Points24, None),
            (black("13P"), Never, None),
            // Black holds all but the rook, which is out of play: 18 + 4 + 5.
            (white("B2G2S4N4L10P4p"), Points27Handicap, Some(Win)),
            (white("B2G2S4N4L11P3p"), Points27Handicap, None),
            (white("B2G2S4N4L10P4p"), Points27, None),
            ("K8/RBGGSS3/PPP6/3P5/9/9/9/9/8k b 14P".into(), Points27, None),
            ("K7r/RBGGSS3/PPPP5/9/9/9/9/9/8k b 14P".into(), Points27, None),
            ("9/RBGGSS3/PPPP5/K8/9/9/9/9/8k b 14P".into(), Points27, None),
        ] {
            assert_eq!(position(&sfen).declaration(rule), expected, "{sfen} under {rule:?}");
        }
    }

    #[test]
    fn a_try_must_be_a_legal_king_move() {
        let step = "5b5a".parse().unwrap();
        assert_eq!(position("9/4K4/9/9/9/9/9/9/8k b -").declaration(Try), Some(Declaration::Try(step)));
        assert_eq!(position("r8/4K4/9/9/9/9/9/9/8k b -").declaration(Try), None);
    }
}
