//! The kinds of move by which players tell each other's styles apart.

use serde::{Deserialize, Serialize};

use crate::policy::{Category, Classifier};
use crate::shogi::{CheckSquares, Move, PieceKind, Position, Square};
use crate::system::language::Language;

/// Stored personas number the variants, so their order is fixed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Manner {
    Capture,
    Recapture,
    Check,
    Promotion,
    Sacrifice,
    PawnSacrifice,
    Threat,
    Escape,
    Attack,
    Defence,
    Drop,
    KingMove,
    RookMove,
    BishopExchange,
    EdgePawn,
    Retreat,
}

impl Manner {
    pub const ALL: [Manner; 16] = {
        use Manner::*;
        [
            Capture,
            Recapture,
            Check,
            Promotion,
            Sacrifice,
            PawnSacrifice,
            Threat,
            Escape,
            Attack,
            Defence,
            Drop,
            KingMove,
            RookMove,
            BishopExchange,
            EdgePawn,
            Retreat,
        ]
    };

    pub fn name(self, language: Language) -> &'static str {
        let (english, japanese) = [
            ("Capturing", "駒を取る"),
            ("Taking back at once", "すぐに取り返す"),
            ("Checking", "王手"),
            ("Promoting", "駒を成る"),
            ("Giving up a piece", "駒を捨てる"),
            ("Sacrificing a pawn", "歩を突き捨てる・叩く"),
            ("Attacking a piece", "駒に当てる"),
            ("Saving an attacked piece", "当たりから逃げる"),
            ("Playing near the enemy king", "敵玉に迫る"),
            ("Dropping a piece by the own king", "自玉の近くに駒を打つ"),
            ("Dropping a piece", "駒を打つ"),
            ("Moving the king", "玉を動かす"),
            ("Moving the rook", "飛車を動かす"),
            ("Exchanging bishops", "角交換"),
            ("Pushing an edge pawn", "端歩を突く"),
            ("Moving back", "駒を引く"),
        ][self as usize];
        language.pick(english, japanese)
    }

    /// For each of `moves`, which follow `last`: whether it is in each manner.
    pub fn of_each(
        position: &Position,
        last: Option<Move>,
        moves: &[Move],
    ) -> Vec<[bool; Manner::ALL.len()]> {
        use Category::*;
        let (classifier, checks) =
            (Classifier::new(position, &position.attack_map(), last), CheckSquares::of(position));
        let (us, is_free) = (position.side_to_move(), !position.in_check());
        let manners = |&mv: &Move| {
            let (safe, kind, to) =
                (classifier.is_safe(position, mv), position.moved_piece(mv).kind(), mv.to());
            let categories = classifier.categories(position, &checks, mv, safe);
            let is_in = |wanted: &[Category]| wanted.iter().any(|&category| categories.contains(category));
            let is_near = |king: Option<Square>| king.is_some_and(|king| king.distance(to) <= 2);
            let victim = position.piece_at(to).map(|piece| piece.kind());
            Manner::ALL.map(|manner| match manner {
                Manner::Capture => victim.is_some(),
                Manner::Recapture => last.is_some_and(|last| last.to() == to),
                Manner::Check => checks.is_check(mv, position.landed_piece(mv)),
                Manner::Promotion => mv.promotes(),
                Manner::Sacrifice => !safe && kind != PieceKind::Pawn,
                Manner::PawnSacrifice => !safe && kind == PieceKind::Pawn,
                Manner::Threat => is_in(&[AttackMajor, AttackDearer, AttackLoose]),
                Manner::Escape => is_in(&[EscapeLastMove, EscapeMajor, EscapeGeneral, EscapeMinor]),
                Manner::Attack => is_near(position.king(!us)),
                Manner::Defence => mv.is_drop() && is_near(position.king(us)),
                Manner::Drop => mv.is_drop(),
                Manner::KingMove => is_free && kind == PieceKind::King,
                Manner::RookMove => !mv.is_drop() && kind == PieceKind::Rook,
                Manner::BishopExchange => kind == PieceKind::Bishop && victim == Some(PieceKind::Bishop),
                Manner::EdgePawn => !mv.is_drop() && kind == PieceKind::Pawn && to.file() % 8 == 0,
                Manner::Retreat => mv.from().is_some_and(|from| to.rank_for(us) > from.rank_for(us)),
            })
        };
        moves.iter().map(manners).collect()
    }
}
