//! How well a persona, or the move policy alone, foretells recorded moves.

use std::collections::TryReserveError;
use std::iter::Sum;

use super::agreement::by_phase;
use crate::learn::persona::HASH_MEGABYTES;
use crate::persona::Persona;
use crate::policy::{MovePolicy, Surprisal};
use crate::record::SelectedGame;
use crate::search::{Knowledge, Searcher, Signals};
use crate::shogi::{History, Move};

#[derive(Clone, Copy, Debug, Default)]
pub struct Likeness {
    pub positions: u64,
    /// Those in which the played move was the likeliest, and among the three likeliest.
    first: u64,
    among_three: u64,
    log_loss: f64,
}

impl Likeness {
    /// Of two equally likely moves, the earlier counts as the likelier.
    fn of(played: Move, forecast: impl Iterator<Item = (Move, f64)>) -> Likeness {
        let mut ranked: Vec<(Move, f64)> = forecast.collect();
        ranked.sort_by(|a, b| b.1.total_cmp(&a.1));
        let rank = ranked.iter().position(|&(mv, _)| mv == played);
        let probability = rank.map_or(0.0, |rank| ranked[rank].1).max(Surprisal::GREATEST.probability());
        Likeness {
            positions: 1,
            first: (rank == Some(0)).into(),
            among_three: rank.is_some_and(|rank| rank < 3).into(),
            log_loss: -probability.ln(),
        }
    }

    /// In the order of [`crate::analysis::Phase::ALL`], as are those of the policy.
    pub fn of_persona(
        persona: &Persona,
        knowledge: Knowledge<'_>,
        games: &[SelectedGame],
        first_ply: u32,
    ) -> Result<[Likeness; 3], TryReserveError> {
        by_phase(games, first_ply, || {
            let mut searcher = Searcher::new(HASH_MEGABYTES, 1)?;
            Ok(move |game: &History, played| {
                let forecast = persona.forecast(knowledge, &mut searcher, game, &Signals::default());
                Likeness::of(played, forecast.seen.moves.into_iter().zip(forecast.probabilities))
            })
        })
    }

    pub fn of_policy(
        policy: &MovePolicy,
        games: &[SelectedGame],
        first_ply: u32,
    ) -> Result<[Likeness; 3], TryReserveError> {
        by_phase(games, first_ply, || {
            Ok(|game: &History, played| {
                Likeness::of(
                    played,
                    policy.predict_next(game).iter().map(|(mv, surprisal)| (mv, surprisal.probability())),
                )
            })
        })
    }

    /// The percentages of first places and of places among three, and the mean log-loss in nats.
    pub fn measures(&self) -> Option<[f64; 3]> {
        let totals = [100.0 * self.first as f64, 100.0 * self.among_three as f64, self.log_loss];
        (self.positions > 0).then(|| totals.map(|total| total / self.positions as f64))
    }
}

impl Sum for Likeness {
    fn sum<I: Iterator<Item = Likeness>>(parts: I) -> Likeness {
        parts.fold(Likeness::default(), |a, b| Likeness {
            positions: a.positions + b.positions,
            first: a.first + b.first,
            among_three: a.among_three + b.among_three,
            log_loss: a.log_loss + b.log_loss,
        })
    }
}
