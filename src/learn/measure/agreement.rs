//! How well a model's choices match recorded moves (Yano et al. 2011, equations 7 to 9).

use std::collections::TryReserveError;
use std::iter::Sum;
use std::ops::Add;

use rayon::prelude::*;

use crate::analysis::Phase;
use crate::eval::Evaluator;
use crate::learn::dataset::corpus::{Corpus, Sample};
use crate::learn::optimise::Sigmoid;
use crate::record::SelectedGame;
use crate::score::Score;
use crate::search::{Decision, Knowledge, LeafSearch, Limits, Searcher, Signals};
use crate::shogi::{History, Move, Position};

const SEARCH_HASH_MEGABYTES: usize = 16;
const MOST_HELD_OUT: usize = 12_000;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Agreement {
    pub positions: u64,
    agreed: u64,
    /// The sum over all positions of a smooth count of the moves rated above the played one.
    rated_above: f64,
}

impl Agreement {
    /// By one ply and quiescence. The played move agrees only if it beats every other.
    fn of(evaluator: &Evaluator, position: &Position, played: Move) -> Agreement {
        let mut search = LeafSearch::new(evaluator, position);
        let own = search.leaf(played, 1, -Score::INFINITE).map_or(-Score::INFINITE, |leaf| leaf.score);
        let floor = (own - Sigmoid::WINDOW as i32).max(-Score::INFINITE);
        let others = search.moves().into_iter().filter(|&mv| mv != played);
        let excesses: Vec<i32> =
            others.filter_map(|mv| Some(search.leaf(mv, 1, floor)?.score - own)).collect();
        Agreement {
            positions: 1,
            agreed: excesses.iter().all(|&excess| excess < 0).into(),
            rated_above: excesses.iter().map(|&excess| f64::from(Sigmoid::of_excess(excess as f32))).sum(),
        }
    }

    pub(in crate::learn) fn on(samples: &[Sample], corpus: &Corpus, evaluator: &Evaluator) -> Agreement {
        let each = samples
            .par_iter()
            .map(|&sample| corpus.position(sample))
            .map(|(position, mv)| Agreement::of(evaluator, &position, mv));
        each.collect::<Vec<_>>().into_iter().sum()
    }

    /// On more of the held-out games than a point of the learning curve has time for.
    pub fn held_out(corpus: &Corpus, evaluator: &Evaluator) -> Agreement {
        Agreement::on(&corpus.held_out_spread(MOST_HELD_OUT), corpus, evaluator)
    }

    /// The percentage of positions in which the model chose the played move.
    pub fn percent(&self) -> Option<f64> {
        (self.positions > 0).then(|| 100.0 * self.agreed as f64 / self.positions as f64)
    }

    /// About how many moves the model rates above the played one.
    pub fn disagreement(&self) -> Option<f64> {
        (self.positions > 0).then(|| self.rated_above / self.positions as f64)
    }
}

impl Add for Agreement {
    type Output = Agreement;

    fn add(self, other: Agreement) -> Agreement {
        Agreement {
            positions: self.positions + other.positions,
            agreed: self.agreed + other.agreed,
            rated_above: self.rated_above + other.rated_above,
        }
    }
}

impl Sum for Agreement {
    fn sum<I: Iterator<Item = Agreement>>(parts: I) -> Agreement {
        parts.fold(Agreement::default(), Add::add)
    }
}

/// Sums what a judge says of each selected move from ply `first_ply` on, in the order of [`Phase::ALL`].
/// Each game has a judge of its own, which sees the game up to the move.
pub(in crate::learn) fn by_phase<T: Copy + Send + Sum, Judge: FnMut(&History, Move) -> T>(
    games: &[SelectedGame],
    first_ply: u32,
    new_judge: impl Fn() -> Result<Judge, TryReserveError> + Sync,
) -> Result<[T; 3], TryReserveError> {
    let judge_game = |SelectedGame { game, sides }: &SelectedGame| {
        let (mut judge, mut history, mut judged) =
            (new_judge()?, History::new(game.start.clone()), Vec::new());
        for (recorded, phase) in game.moves.iter().zip(Phase::along(game.history().positions())) {
            let position = history.current();
            if sides[position.side_to_move()] && position.move_number() >= first_ply {
                judged.push((phase, judge(&history, recorded.mv)));
            }
            history.play(recorded.mv).expect("a game's moves are legal");
        }
        Ok(Phase::ALL.map(|phase| judged.iter().filter(|each| each.0 == phase).map(|each| each.1).sum::<T>()))
    };
    let by_game: Vec<[T; 3]> = games.par_iter().map(judge_game).collect::<Result<_, TryReserveError>>()?;
    Ok(Phase::ALL.map(|phase| by_game.iter().map(|game| game[phase as usize]).sum()))
}

/// With `limits`, the full search chooses the move; disagreement is the same either way.
pub fn agreement_by_phase(
    games: &[SelectedGame],
    knowledge: Knowledge<'_>,
    limits: Option<Limits>,
    first_ply: u32,
) -> Result<[Agreement; 3], TryReserveError> {
    by_phase(games, first_ply, || {
        let mut searcher = limits.map(|_| Searcher::new(SEARCH_HASH_MEGABYTES, 1)).transpose()?;
        Ok(move |game: &History, played| {
            let mut agreement = Agreement::of(knowledge.evaluator, game.current(), played);
            if let Some((searcher, limits)) = searcher.as_mut().zip(limits) {
                let (decision, _) =
                    searcher.search(knowledge, game, &limits.into(), &Signals::default(), |_| {});
                agreement.agreed = (decision == Decision::Play(played)).into();
            }
            agreement
        })
    })
}
