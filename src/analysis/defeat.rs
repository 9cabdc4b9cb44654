//! Why a game was lost.

use super::{Analysis, Flaw};
use crate::record::{Outcome, Termination};
use crate::shogi::Color;

const LEVEL: f64 = 0.5;
/// With this chance of winning a player is still in the game, and under the next it is lost.
const ALIVE: f64 = 0.35;
const LOST: f64 = 0.2;

/// A `ply` is the index of a move.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Defeat {
    /// 敗着. It has a mark.
    Move {
        ply: usize,
    },
    /// No one move lost it: it slipped away over these.
    Drift {
        first: usize,
        last: usize,
    },
    /// The position was not lost in this and the next two.
    Time,
    Resignation,
    /// A foul, a lost connection, or an ending that the record does not give.
    Forfeit,
    /// It was as good as lost from the first position on.
    Start,
}

impl Analysis {
    /// The loser, and why.
    pub fn defeat(&self) -> Option<(Color, Defeat)> {
        let Outcome::Win(winner) = self.game.outcome else { return None };
        let chances: Vec<f64> = (0..self.findings.len()).map(|ply| self.chance(ply, !winner)).collect();
        let is_marked = |ply| self.game.mover(ply) != winner && self.flaw(ply).is_some();
        Some((!winner, Defeat::of(&chances, self.game.termination, is_marked)))
    }
}

impl Defeat {
    /// `chances` are the loser's, in each position.
    fn of(chances: &[f64], ending: Option<Termination>, is_marked: impl Fn(usize) -> bool) -> Defeat {
        let end = chances.len() - 1;
        if chances[end] >= ALIVE {
            return match ending {
                Some(Termination::TimeUp) => Defeat::Time,
                Some(Termination::Resignation) => Defeat::Resignation,
                _ => Defeat::Forfeit,
            };
        }
        // The last fall is the one that counts: earlier mistakes were given back.
        let last_with = |least: f64| chances.iter().rposition(|&chance| chance >= least);
        let Some(peak) = [LEVEL, ALIVE, LOST].into_iter().find_map(last_with).filter(|&peak| peak < end)
        else {
            return if ending == Some(Termination::TimeUp) { Defeat::Time } else { Defeat::Start };
        };
        let last = last_with(LOST).map_or(peak, |last| last.min(end - 1));
        let loss = |ply: usize| chances[ply] - chances[ply + 1];
        let marked = (peak..=last).filter(|&ply| is_marked(ply));
        // A move after which the player was back in the game did not lose it.
        let is_final = |&ply: &usize| chances[ply + 1..].iter().all(|&later| later < LEVEL.min(chances[ply]));
        let is_decisive = |&ply: &usize| {
            loss(ply) >= Flaw::MISTAKE_LOSS || loss(ply) >= (chances[peak] - chances[last + 1]) / 2.0
        };
        match marked.filter(is_final).filter(is_decisive).max_by(|&a, &b| loss(a).total_cmp(&loss(b))) {
            Some(ply) => Defeat::Move { ply },
            None => Defeat::Drift { first: peak, last },
        }
    }

    /// The number of the move to look at, in a game of so many.
    pub fn number(self, plies: usize) -> usize {
        match self {
            Defeat::Move { ply } | Defeat::Drift { first: ply, .. } => ply + 1,
            Defeat::Time | Defeat::Resignation | Defeat::Forfeit => plies,
            Defeat::Start => 0,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_last_fall_is_what_lost_the_game() {
        use Termination::*;
        for (chances, ending, expected) in [
            (&[0.5, 0.74, 0.19, 0.2, 0.0][..], Mate, Defeat::Move { ply: 1 }),
            (&[0.9, 0.1, 0.6, 0.3, 0.3, 0.1], Resignation, Defeat::Move { ply: 2 }),
            (&[0.5, 0.45, 0.39, 0.31, 0.22, 0.15, 0.0], Resignation, Defeat::Drift { first: 0, last: 4 }),
            (&[0.5, 0.2, 0.8], TimeUp, Defeat::Time),
            (&[0.5, 0.05, 0.05], TimeUp, Defeat::Move { ply: 0 }),
            (&[0.5, 0.8], Resignation, Defeat::Resignation),
            (&[0.5], Foul, Defeat::Forfeit),
            (&[0.1, 0.15, 0.0], Mate, Defeat::Start),
        ] {
            let is_marked = |ply: usize| Flaw::of_loss(chances[ply] - chances[ply + 1]).is_some();
            assert_eq!(Defeat::of(chances, Some(ending), is_marked), expected, "{chances:?}");
        }
    }
}
