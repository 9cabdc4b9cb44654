//! Why a move was bad, from facts that a search or the mate solver has shown.

use serde::{Deserialize, Serialize};

use super::Phase;
use super::examine::Examiner;
use crate::eval::conventional_value;
use crate::policy::{Category, categories_of};
use crate::shogi::{Color, Move, PieceKind, Position};

/// More than a pawn or two, which change hands in most lines.
const NOTABLE: i32 = 250;
/// What changes hands later than this is no longer the doing of one move.
const TRADE_PLIES: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Reason {
    MissesMate {
        plies: usize,
    },
    AllowsMate {
        plies: usize,
    },
    /// The mate was already threatened: 詰めろ.
    IgnoresThreat {
        plies: usize,
    },
    AllowsFork {
        piece: PieceKind,
    },
    Loses {
        piece: PieceKind,
        gets: Option<PieceKind>,
    },
    MissesFork {
        piece: PieceKind,
    },
    MissesGain {
        piece: PieceKind,
        gives: Option<PieceKind>,
    },
    /// The better move threatens mate.
    MissesThreat,
    /// Of the other side's rook or bishop.
    AllowsPromotion {
        piece: PieceKind,
    },
}

/// What a line does to the material of the side that starts it.
struct Trade {
    value: i32,
    /// The dearest piece of which it has fewer, and the dearest of which it has more.
    lost: Option<PieceKind>,
    won: Option<PieceKind>,
}

impl Trade {
    fn along(start: &Position, line: &[Move]) -> Trade {
        let (color, mut end) = (start.side_to_move(), start.clone());
        line.iter().for_each(|&mv| end.play(mv));
        let gain = |kind| owned(&end, color, kind) - owned(start, color, kind);
        let dearest = |sign: i32| {
            let kinds = PieceKind::IN_HAND.into_iter().filter(|&kind| gain(kind).signum() == sign);
            kinds.max_by_key(|&kind| conventional_value(kind))
        };
        let value = PieceKind::IN_HAND.into_iter().map(|kind| gain(kind) * conventional_value(kind)).sum();
        Trade { value, lost: dearest(-1), won: dearest(1) }
    }

    /// Up to the first lull by which something has changed hands, as far as the whole line bears that out.
    fn lasting(start: &Position, line: &[Move]) -> Trade {
        let (whole, mut position) = (Trade::along(start, line), start.clone());
        for (ply, &mv) in line.iter().enumerate() {
            if ply >= 2 && !position.is_capture(mv) && !position.in_check() {
                let early = Trade::along(start, &line[..ply]);
                let value = early.value.clamp(whole.value.min(0), whole.value.max(0));
                if value.abs() >= NOTABLE || ply >= TRADE_PLIES {
                    return Trade { value, ..early };
                }
            }
            position.play(mv);
        }
        whole
    }
}

fn owned(position: &Position, color: Color, kind: PieceKind) -> i32 {
    let on_board = position.pieces(color, kind) | position.pieces(color, kind.promoted());
    on_board.len() as i32 + i32::from(position.hand(color).count(kind))
}

/// Whether a quiet move safely attacks two pieces, of which one may be the king.
fn is_fork(position: &Position, mv: Move) -> bool {
    use Category::*;
    let categories = categories_of(position, None, mv);
    let attacks_a_piece =
        [AttackMajor, AttackDearer, AttackLoose].into_iter().any(|kind| categories.contains(kind));
    categories.contains(Fork) || attacks_a_piece && position.after(mv).in_check()
}

/// The rook or bishop that the other side promotes early in `line`, and still has at its end.
fn promoted_by_opponent(start: &Position, line: &[Move]) -> Option<PieceKind> {
    let (them, mut position, mut found) = (!start.side_to_move(), start.clone(), None);
    for (ply, &mv) in line.iter().enumerate() {
        let kind = position.moved_piece(mv).kind();
        if ply % 2 == 1
            && ply < TRADE_PLIES
            && mv.promotes()
            && matches!(kind, PieceKind::Rook | PieceKind::Bishop)
        {
            found.get_or_insert(kind);
        }
        position.play(mv);
    }
    found.filter(|kind| {
        position.pieces(them, kind.promoted()).len() > start.pieces(them, kind.promoted()).len()
    })
}

impl Reason {
    /// `punished` starts with the move played. If that allows a mate, it becomes the mating line.
    pub(super) fn find(
        examiner: &Examiner<'_>,
        position: &Position,
        best: &[Move],
        punished: &mut Vec<Move>,
    ) -> Option<Reason> {
        let (after, after_best) = (position.after(punished[0]), position.after(best[0]));
        if let Some(mate) = examiner.mate(&after) {
            let plies = mate.len();
            punished.splice(1.., mate);
            let was_threatened = examiner.threat(position).is_some();
            return Some(if was_threatened {
                Reason::IgnoresThreat { plies }
            } else {
                Reason::AllowsMate { plies }
            });
        }
        let (got, better) = (Trade::lasting(position, punished), Trade::lasting(position, best));
        if better.value - got.value >= NOTABLE {
            if let Some(piece) = got.lost.filter(|_| -got.value >= better.value.max(NOTABLE)) {
                return Some(match punished.get(1).is_some_and(|&reply| is_fork(&after, reply)) {
                    true => Reason::AllowsFork { piece },
                    false => Reason::Loses { piece, gets: got.won },
                });
            }
            if let Some(piece) = better.won.filter(|_| better.value >= NOTABLE) {
                return Some(match is_fork(position, best[0]) {
                    true => Reason::MissesFork { piece },
                    false => Reason::MissesGain { piece, gives: better.lost },
                });
            }
        }
        if !after.in_check() && examiner.threat(&after_best).is_some() && examiner.threat(&after).is_none() {
            return Some(Reason::MissesThreat);
        }
        // In an endgame both sides promote at will, and it is seldom the point.
        let matters = Phase::of(position) < Phase::Endgame && promoted_by_opponent(position, best).is_none();
        let piece = promoted_by_opponent(position, punished).filter(|_| matters);
        piece.map(|piece| Reason::AllowsPromotion { piece })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Model;
    use crate::shogi::History;

    #[test]
    fn flaws_get_the_reasons_that_a_player_would_give() {
        use PieceKind::*;
        let model = Model::named("material".as_ref()).unwrap();
        for (sfen, played, expected) in [
            ("startpos moves 7g7f 3c3d", "8h3c+", Reason::Loses { piece: Bishop, gets: None }),
            ("4k4/9/9/9/9/9/4p4/9/4K4 b RBg", "B*1f", Reason::IgnoresThreat { plies: 1 }),
            ("4k4/9/9/9/9/9/4p4/R8/4K4 b g", "9h9f", Reason::AllowsMate { plies: 1 }),
            ("8k/9/3b1b3/9/9/9/PPPPPPPPP/9/4K4 b N", "5i4i", Reason::MissesFork { piece: Bishop }),
            ("4k4/9/9/4s4/4P4/9/9/9/4K4 b -", "5i4i", Reason::MissesGain { piece: Silver, gives: None }),
        ] {
            let game: History = sfen.parse().unwrap();
            let finding = Examiner::new(&model, 4000).unwrap().examine(&game, played.parse().ok());
            assert_eq!(finding.reason, Some(expected), "{sfen}: {finding:?}");
            assert!(finding.best.len() >= 5, "{sfen}: {finding:?}");
        }
    }
}
