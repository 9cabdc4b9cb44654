//! What kind of move a move is. It can be of several kinds at once.

use crate::shogi::{
    AttackMap, Bitboard, CheckSquares, Gait, Move, Piece, PieceKind, Position, Square, attacks,
};
use crate::shogi::{capture_value, see_at_least_with};

macro_rules! categories {
    ($($variant:ident $name:literal,)*) => {
        /// "Safe" moves lose nothing in the exchange on their square. Majors are rooks and
        /// bishops; generals are silvers, golds and what moves like a gold.
        /// Stored models number the variants, so their order is fixed.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Category {
            $($variant,)*
        }

        impl Category {
            pub const ALL: &[Category] = &[$(Category::$variant,)*];

            pub fn name(self) -> &'static str {
                [$($name,)*][self as usize]
            }
        }
    };
}

categories! {
    TakeChecker "safe capture of the checker",
    TakeCheckerLosing "losing capture of the checker",
    KingFlees "king steps out of check",
    BlockByMove "safe block by a move",
    BlockByDrop "safe block by a drop",
    BlockLosing "block that can be taken",
    CaptureCheck "safe capture with check",
    MoveCheck "safe check by a move",
    ContactDropCheck "safe check by a drop next to the king",
    DistantDropCheck "safe check by a distant drop",
    PawnSacrificeCheck "pawn sacrifice with check",
    DropSacrificeCheck "dropped sacrifice with check",
    MoveSacrificeCheck "moved sacrifice with check",
    RecaptureWinning "winning recapture",
    RecaptureEven "even recapture",
    RecaptureLosing "losing recapture",
    CaptureGeneral "capture that wins a general or more",
    CaptureMinor "capture that wins a lance or more",
    CapturePawn "capture that wins less",
    CaptureEven "even capture",
    CaptureSmallLoss "capture that loses up to a knight",
    CaptureLargeLoss "capture that loses more",
    PromotionDeclined "declined promotion",
    PromotePawn "safe promotion of a pawn",
    PromoteMajor "safe promotion of a major",
    PromoteOther "safe promotion of another piece",
    EscapeLastMove "escape from the last move's attack",
    EscapeMajor "escape of a major",
    EscapeGeneral "escape of a general",
    EscapeMinor "escape of a small piece",
    Fork "safe attack on two pieces",
    AttackLastMoved "safe attack on the piece that just moved",
    AttackMajor "safe attack on a major",
    AttackDearer "safe attack on a dearer piece",
    AttackLoose "safe attack on an undefended piece",
    DefendHanging "defence of a hanging piece",
    PawnDropSacrifice "pawn dropped in front of a piece that can take it",
    PawnPushSacrifice "pawn pushed where it can be taken",
    SacrificeNearKing "sacrifice near the enemy king",
    LosingMove "move that loses material",
    LosingDrop "drop that loses material",
    PawnDropNearEnemy "safe pawn drop near the enemy king",
    GeneralDropNearEnemy "safe general drop near the enemy king",
    OtherDropNearEnemy "other safe drop near the enemy king",
    MoveNearEnemy "safe move near the enemy king",
    PawnDropNearOwn "safe pawn drop near the own king",
    GeneralDropNearOwn "safe general drop near the own king",
    OtherDropNearOwn "other safe drop near the own king",
    GeneralToOwnKing "general moves closer to the own king",
    KingUnderPressure "king steps while its neighbours are attacked",
    KingAtEase "other king step",
    PawnPush "safe pawn push",
    LanceMove "safe lance move",
    KnightMove "safe knight move",
    GeneralForward "general moves forward",
    GeneralBack "general moves sideways or back",
    RookMove "safe rook or dragon move",
    BishopMove "safe bishop or horse move",
    PawnDropDeep "safe pawn drop in the far four ranks",
    PawnDropShallow "other safe pawn drop",
    MajorDropInCamp "safe major drop in the enemy camp",
    OtherDrop "other safe drop",
}

use Category::*;

/// A move's categories. Every legal move has at least one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Categories(u64);

impl Categories {
    fn of(category: Category) -> Categories {
        Categories(1 << category as u8)
    }

    fn add_if(&mut self, applies: bool, category: Category) {
        self.0 |= u64::from(applies) << category as u8;
    }

    pub fn contains(self, category: Category) -> bool {
        self.0 & Categories::of(category).0 != 0
    }

    /// The most particular one, which stands for the move in histories.
    pub fn first(self) -> Category {
        Category::ALL[self.0.trailing_zeros() as usize]
    }

    pub fn indices(self) -> impl Iterator<Item = usize> {
        let remaining = std::iter::successors(Some(self.0), |&bits| Some(bits & bits.wrapping_sub(1)));
        remaining.take_while(|&bits| bits != 0).map(|bits| bits.trailing_zeros() as usize)
    }
}

/// Sorts the moves of one position.
pub struct Classifier {
    /// Where the last move ended, and what it attacks from there.
    last: Bitboard,
    attacked_by_last: Bitboard,
    attacked: Bitboard,
    /// Our pieces that are attacked and undefended, or attacked by a pawn.
    threatened: Bitboard,
    hanging: Bitboard,
    /// The enemy's undefended pieces, pawns aside.
    loose: Bitboard,
    near_own_king: Bitboard,
    near_enemy_king: Bitboard,
}

fn is_major(kind: PieceKind) -> bool {
    matches!(kind.unpromoted(), PieceKind::Bishop | PieceKind::Rook)
}

fn is_general(kind: PieceKind) -> bool {
    matches!(kind, PieceKind::Silver | PieceKind::Gold) || (kind.is_promoted() && !is_major(kind))
}

impl Classifier {
    #[inline(always)]
    pub fn new(position: &Position, map: &AttackMap, last: Option<Move>) -> Classifier {
        let (us, last) = (position.side_to_move(), last.map(Move::to));
        let (ours, attacked) = (position.occupied_by(us), map[!us].at_least_once());
        let hanging = (ours & attacked) - map[us].at_least_once();
        let before_pawns =
            (ours & position.movers(!us, Gait::Pawn).advanced(!us)) - position.with_gait(Gait::Pawn);
        let attacks_from =
            |square: Square| Some(attacks::of(position.piece_at(square)?, square, position.occupied()));
        let near = |color| position.king(color).map_or(Bitboard::EMPTY, attacks::within_two_steps);
        Classifier {
            last: last.into_iter().collect(),
            attacked_by_last: last.and_then(attacks_from).unwrap_or_default(),
            attacked,
            threatened: hanging | before_pawns,
            hanging,
            loose: position.occupied_by(!us)
                - attacked
                - position.with_gait(Gait::Pawn)
                - position.king(!us).into_iter().collect(),
            near_own_king: near(us),
            near_enemy_king: near(!us),
        }
    }

    /// Whether a legal move loses nothing in the exchange on its square.
    #[inline(always)]
    pub fn is_safe(&self, position: &Position, mv: Move) -> bool {
        see_at_least_with(position, self.attacked, mv, 0)
    }

    /// `safe` is what [`Classifier::is_safe`] says.
    #[inline(always)]
    pub fn categories(&self, position: &Position, checks: &CheckSquares, mv: Move, safe: bool) -> Categories {
        let landed = position.landed_piece(mv);
        if position.in_check() {
            return Categories::of(evasion(position, mv, landed, safe));
        }
        let (checks, captures) = (checks.is_check(mv, landed), position.is_capture(mv));
        let zone = Bitboard::promotion_zone(landed.color());
        let could_promote = landed.kind().can_promote()
            && mv.from().is_some_and(|from| zone.contains(from) || zone.contains(mv.to()));
        let mut categories = Categories::of(match (captures, safe) {
            _ if could_promote => return Categories::of(PromotionDeclined),
            (true, _) => self.capture(position, mv, safe),
            (false, true) => self.placement(position, mv, landed),
            (false, false) => self.sacrifice(position, mv, landed),
        });
        if checks {
            categories.add_if(true, check(position, mv, landed, safe));
        }
        if safe {
            let promotion = if is_major(landed.kind()) { PromoteMajor } else { PromoteOther };
            categories.add_if(
                mv.promotes(),
                if landed.kind() == PieceKind::ProPawn { PromotePawn } else { promotion },
            );
            if !captures {
                self.add_motives(position, mv, landed, &mut categories);
            }
        }
        categories
    }

    fn capture(&self, position: &Position, mv: Move, safe: bool) -> Category {
        let gains = |threshold| see_at_least_with(position, self.attacked, mv, threshold);
        match (self.last.contains(mv.to()), safe) {
            (true, false) => RecaptureLosing,
            (true, true) if gains(1) => RecaptureWinning,
            (true, true) => RecaptureEven,
            (false, false) if gains(-capture_value(PieceKind::Knight)) => CaptureSmallLoss,
            (false, false) => CaptureLargeLoss,
            _ if !gains(capture_value(PieceKind::Lance)) => {
                if gains(1) {
                    CapturePawn
                } else {
                    CaptureEven
                }
            }
            _ if !gains(capture_value(PieceKind::Silver)) => CaptureMinor,
            _ => CaptureGeneral,
        }
    }

    fn sacrifice(&self, position: &Position, mv: Move, landed: Piece) -> Category {
        let before_a_piece =
            (attacks::pawn(landed.color(), mv.to()) & position.occupied_by(!landed.color())).any();
        match (landed.kind(), mv.is_drop()) {
            (PieceKind::Pawn, true) if before_a_piece => PawnDropSacrifice,
            (PieceKind::Pawn | PieceKind::ProPawn, false) => PawnPushSacrifice,
            _ if self.near_enemy_king.contains(mv.to()) => SacrificeNearKing,
            (_, true) => LosingDrop,
            (_, false) => LosingMove,
        }
    }

    /// Where a safe, quiet move puts what.
    fn placement(&self, position: &Position, mv: Move, landed: Piece) -> Category {
        let (us, kind, to) = (landed.color(), landed.kind(), mv.to());
        let Some(from) = mv.from() else {
            let sort = if kind == PieceKind::Pawn { 0 } else { 2 - usize::from(is_general(kind)) };
            return match kind {
                _ if self.near_enemy_king.contains(to) => {
                    [PawnDropNearEnemy, GeneralDropNearEnemy, OtherDropNearEnemy][sort]
                }
                _ if self.near_own_king.contains(to) => {
                    [PawnDropNearOwn, GeneralDropNearOwn, OtherDropNearOwn][sort]
                }
                PieceKind::Pawn if Bitboard::far_ranks(us, 4).contains(to) => PawnDropDeep,
                PieceKind::Pawn => PawnDropShallow,
                _ if is_major(kind) && Bitboard::promotion_zone(us).contains(to) => MajorDropInCamp,
                _ => OtherDrop,
            };
        };
        match kind {
            PieceKind::King if (attacks::king(from) & self.attacked).any() => KingUnderPressure,
            PieceKind::King => KingAtEase,
            _ if self.near_enemy_king.contains(to) => MoveNearEnemy,
            PieceKind::Pawn => PawnPush,
            PieceKind::Lance => LanceMove,
            PieceKind::Knight => KnightMove,
            PieceKind::Rook | PieceKind::Dragon => RookMove,
            PieceKind::Bishop | PieceKind::Horse => BishopMove,
            _ if position.king(us).is_some_and(|king| king.distance(to) < king.distance(from)) => {
                GeneralToOwnKing
            }
            _ if to.rank_for(us) < from.rank_for(us) => GeneralForward,
            _ => GeneralBack,
        }
    }

    /// What a safe, quiet move runs from, attacks or defends.
    fn add_motives(&self, position: &Position, mv: Move, landed: Piece, categories: &mut Categories) {
        let (them, kind) = (!landed.color(), landed.kind());
        let left = mv.from().map_or(Bitboard::EMPTY, Bitboard::of);
        let small = if is_general(kind) { EscapeGeneral } else { EscapeMinor };
        categories.add_if((left & self.threatened).any(), if is_major(kind) { EscapeMajor } else { small });
        categories.add_if(kind != PieceKind::Pawn && (left & self.attacked_by_last).any(), EscapeLastMove);

        let reach = attacks::of(landed, mv.to(), position.occupied() - left);
        let majors = position.movers(them, Gait::Bishop) | position.movers(them, Gait::Rook);
        let generals = position.movers(them, Gait::Gold) | position.movers(them, Gait::Silver);
        let dearer = match kind {
            PieceKind::Pawn | PieceKind::ProPawn => {
                majors | generals | position.movers(them, Gait::Knight) | position.movers(them, Gait::Lance)
            }
            PieceKind::Lance | PieceKind::Knight => majors | generals,
            _ if is_major(kind) => Bitboard::EMPTY,
            _ => majors,
        };
        let targets = reach & (dearer | self.loose);
        categories.add_if(targets.has_several(), Fork);
        categories.add_if((targets & self.last).any(), AttackLastMoved);
        categories.add_if((targets & majors).any(), AttackMajor);
        categories.add_if((reach & (dearer - majors)).any(), AttackDearer);
        categories.add_if((reach & self.loose).any(), AttackLoose);
        categories.add_if((reach & (self.hanging - left)).any(), DefendHanging);
    }
}

/// The categories of `mv`, which follows `last`.
pub fn categories_of(position: &Position, last: Option<Move>, mv: Move) -> Categories {
    let classifier = Classifier::new(position, &position.attack_map(), last);
    classifier.categories(position, &CheckSquares::of(position), mv, classifier.is_safe(position, mv))
}

fn evasion(position: &Position, mv: Move, landed: Piece, safe: bool) -> Category {
    match (position.checkers().contains(mv.to()), safe) {
        (true, true) => TakeChecker,
        (true, false) => TakeCheckerLosing,
        _ if landed.kind() == PieceKind::King => KingFlees,
        (false, false) => BlockLosing,
        _ if mv.is_drop() => BlockByDrop,
        _ => BlockByMove,
    }
}

fn check(position: &Position, mv: Move, landed: Piece, safe: bool) -> Category {
    let in_contact = position.king(!landed.color()).is_some_and(|king| king.distance(mv.to()) == 1);
    match (safe, mv.is_drop()) {
        (true, true) if in_contact => ContactDropCheck,
        (true, true) => DistantDropCheck,
        (true, false) if position.is_capture(mv) => CaptureCheck,
        (true, false) => MoveCheck,
        _ if landed.kind() == PieceKind::Pawn => PawnSacrificeCheck,
        (false, true) => DropSacrificeCheck,
        (false, false) => MoveSacrificeCheck,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::shogi::History;
    use crate::shogi::see_at_least;
    use crate::shogi::testing::random_positions;

    #[test]
    fn moves_get_the_categories_that_a_player_would_give_them() {
        for (game, mv, expected) in [
            ("startpos", "7g7f", &[PawnPush][..]),
            ("startpos moves 7g7f 3c3d 8h2b+", "3a2b", &[RecaptureWinning]),
            ("startpos moves 7g7f 3c3d", "8h5e", &[LosingMove]),
            (
                "k8/9/3r1g3/9/9/9/9/9/8K b N",
                "N*5e",
                &[Fork, AttackMajor, AttackDearer, AttackLoose, OtherDrop],
            ),
            ("k8/9/9/9/4p4/9/4R4/9/8K w P moves 5e5f", "5g4g", &[EscapeLastMove, EscapeMajor, RookMove]),
            ("k8/9/9/9/9/9/9/9/8K b G", "G*9b", &[DropSacrificeCheck, SacrificeNearKing]),
        ] {
            let (game, mv): (History, Move) = (game.parse().unwrap(), mv.parse().unwrap());
            let position = game.current();
            let classifier = Classifier::new(position, &position.attack_map(), game.moves().last().copied());
            let categories = classifier.categories(
                position,
                &CheckSquares::of(position),
                mv,
                classifier.is_safe(position, mv),
            );
            assert_eq!(
                categories.indices().map(|index| Category::ALL[index]).collect::<Vec<_>>(),
                expected,
                "{mv}"
            );
        }
    }

    #[test]
    fn the_safety_shortcut_agrees_with_the_exchange() {
        for position in random_positions(24, 1500) {
            let classifier = Classifier::new(&position, &position.attack_map(), None);
            for mv in position.legal_moves() {
                assert_eq!(
                    classifier.is_safe(&position, mv),
                    see_at_least(&position, mv, 0),
                    "{mv} in {position}"
                );
            }
        }
    }
}
