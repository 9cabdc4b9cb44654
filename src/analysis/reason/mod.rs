//! Why a move was bad. Every reason is a fact of the better line and the played one, or a proved mate.

mod king;
mod material;
mod quiet;
#[cfg(test)]
mod tests;
mod walk;

use serde::{Deserialize, Serialize};

use self::walk::Walk;
use super::examine::{Examiner, Line};
use super::mark::is_mate_by_checks;
use crate::shogi::{History, Move, PieceKind};

/// Beyond this, points say little of how bad a move was.
const GREATEST_SWING: i32 = 3000;
/// Material is the main reason if it makes up this share of the fall in the score, and nothing is with less than the next.
const MAIN_SHARE: f64 = 0.25;
const LEAST_SHARE: f64 = 0.07;
const LATENESS: f64 = 0.75;

/// A figure `instead` is that at the end of the better line.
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
    /// The move attacks, and the opponent is the first to threaten mate.
    LosesRace,
    AllowsThreat,
    MissesThreat,
    Repeats,

    Loses {
        piece: PieceKind,
        gets: Option<PieceKind>,
    },
    BadExchange {
        piece: PieceKind,
        gets: PieceKind,
    },
    AllowsFork {
        piece: PieceKind,
    },
    Trapped {
        piece: PieceKind,
    },
    /// The move itself takes the piece's defender away.
    LeavesUndefended {
        piece: PieceKind,
    },
    /// A sacrifice does.
    DefenderDrawn {
        piece: PieceKind,
        defender: PieceKind,
    },
    MissesFork {
        piece: PieceKind,
    },
    MissesGain {
        piece: PieceKind,
        gives: Option<PieceKind>,
    },

    AllowsDrop(Invasion),
    AllowsPromotion {
        piece: PieceKind,
    },
    MissesDrop(Invasion),
    MissesPromotion {
        piece: PieceKind,
    },
    /// The better move takes the piece. Left alone, it goes on to capture or to promote.
    LeavesAttacker {
        piece: PieceKind,
    },
    /// In squares next to the mover's king that are attacked.
    ExposesKing {
        squares: u32,
        instead: u32,
    },
    /// The same for the other king.
    MissesAttack {
        squares: u32,
        instead: u32,
    },
    /// In golds and silvers within two steps of the king.
    WeakensCastle {
        guards: u32,
        instead: u32,
    },
    /// In squares that the mover's rook or bishop can go to.
    ShutsIn {
        piece: PieceKind,
        squares: u32,
        instead: u32,
    },
    /// The same for the opponent's.
    Frees {
        piece: PieceKind,
        squares: u32,
        instead: u32,
    },
    /// It is dropped and does nothing, and the better line keeps it in hand.
    SpendsPiece {
        piece: PieceKind,
    },
    /// An exchange gives the opponent a piece, which is then dropped.
    HandsOver {
        piece: PieceKind,
    },
    /// Both sides take such a piece in one line, and not in the other.
    AllowsExchange {
        piece: PieceKind,
    },
    MissesExchange {
        piece: PieceKind,
    },
    /// After the better move the reply would be illegal, or lose more than a pawn on its square.
    AllowsReply,
    /// The piece is taken at once, and nothing takes back.
    Sacrifices {
        piece: PieceKind,
    },
    /// 手順前後: the played line soon has the better move too, and the better line has the move played.
    WrongOrder,
    /// The better move attacks the piece, and it moves.
    MissesTempo {
        piece: PieceKind,
    },
    /// The reply does.
    LosesTempo {
        piece: PieceKind,
    },
}

/// A drop into the other side's camp.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Invasion {
    pub piece: PieceKind,
    /// What it attacks, and is moved away at once.
    pub chases: Option<PieceKind>,
    pub promotes: bool,
    /// Whether it ends within two steps of the king.
    pub near_king: bool,
}

/// What a player would practise to avoid a mistake.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Theme {
    Mating,
    KingSafety,
    Attack,
    LosingMaterial,
    WinningMaterial,
    Camp,
    Activity,
}

impl Reason {
    pub fn theme(self) -> Theme {
        use Reason::*;
        match self {
            MissesMate { .. } => Theme::Mating,
            AllowsMate { .. } | IgnoresThreat { .. } | LosesRace | AllowsThreat => Theme::KingSafety,
            ExposesKing { .. } | WeakensCastle { .. } => Theme::KingSafety,
            MissesThreat | MissesAttack { .. } | MissesDrop(_) | MissesPromotion { .. } | Repeats => {
                Theme::Attack
            }
            Loses { .. } | BadExchange { .. } | AllowsFork { .. } | Trapped { .. } => Theme::LosingMaterial,
            LeavesUndefended { .. } | DefenderDrawn { .. } | Sacrifices { .. } => Theme::LosingMaterial,
            MissesFork { .. } | MissesGain { .. } => Theme::WinningMaterial,
            AllowsDrop(_) | AllowsPromotion { .. } | LeavesAttacker { .. } | AllowsReply => Theme::Camp,
            AllowsExchange { .. } | MissesExchange { .. } | MissesTempo { .. } | WrongOrder => {
                Theme::Activity
            }
            ShutsIn { .. } | Frees { .. } | SpendsPiece { .. } | HandsOver { .. } | LosesTempo { .. } => {
                Theme::Activity
            }
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Explanation {
    pub reason: Reason,
    /// The index of the move that makes the point: if it is even, in the better line, and otherwise in the played one.
    pub key: usize,
    /// All that the mover ends with fewer and more of, if the reason is material. The dearest come first.
    pub lost: Vec<PieceKind>,
    pub won: Vec<PieceKind>,
}

impl Explanation {
    fn new(reason: Reason, key: usize) -> Explanation {
        Explanation { reason, key, lost: Vec::new(), won: Vec::new() }
    }

    pub fn key_move(&self, better: &[Move], played: &[Move]) -> Option<Move> {
        [better, played][self.key % 2].get(self.key).copied()
    }
}

/// A reason that holds, and roughly how many points it is worth.
struct Candidate {
    explanation: Explanation,
    points: i32,
}

impl Candidate {
    /// The later its key move, the less a reason is the doing of the mistake.
    fn weight(&self) -> f64 {
        f64::from(self.points) * LATENESS.powi(self.explanation.key as i32 / 2)
    }
}

/// The two lines from the position of a mistake.
struct Choice {
    better: Walk,
    played: Walk,
}

pub(super) fn explain(
    examiner: &Examiner<'_>,
    game: &History,
    better: &Line,
    played: &Line,
) -> Option<Explanation> {
    let position = game.current();
    if is_mate_by_checks(position, &better.moves) {
        return Some(Explanation::new(Reason::MissesMate { plies: better.moves.len() }, 0));
    }
    if is_mate_by_checks(&position.after(played.moves[0]), &played.moves[1..]) {
        let plies = played.moves.len() - 1;
        let reason = match examiner.threat(position, 1.0) {
            Some(_) => Reason::IgnoresThreat { plies },
            None => Reason::AllowsMate { plies },
        };
        return Some(Explanation::new(reason, 1));
    }
    let mut end = game.clone();
    if played.moves.iter().all(|&mv| end.play(mv).is_ok())
        && end.ending().is_some()
        && !end.current().legal_moves().is_empty()
    {
        return Some(Explanation::new(Reason::Repeats, 0));
    }

    let choice =
        Choice { better: Walk::new(position, &better.moves), played: Walk::new(position, &played.moves) };
    let swing = f64::from((better.score - played.score).min(GREATEST_SWING));
    let makes_up = |candidate: &Candidate, share: f64| candidate.weight() >= share * swing;
    let is_forced = better.score.is_win() || played.score.is_loss();
    let material = match choice.material() {
        Some(material) if material.is_notable() && makes_up(&material, MAIN_SHARE) && !is_forced => {
            return Some(material.explanation);
        }
        lesser => lesser,
    };
    choice.threat(examiner, better.chance() > 1.0 - played.chance()).or_else(|| {
        let candidates = choice.quiet_reasons().chain(material);
        let main = candidates.max_by(|a, b| a.weight().total_cmp(&b.weight()))?;
        makes_up(&main, LEAST_SHARE).then_some(main.explanation)
    })
}
