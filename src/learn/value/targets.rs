//! The positions that teach, each with the chance of winning that it should be given.

use rand::Rng;

use crate::learn::dataset::score_scale::result_for_black;
use crate::learn::optimise::sigmoid;
use crate::policy::{is_tactical, sensible_moves};
use crate::record::{Game, RecordedScore};
use crate::shogi::{Bitboard, Color, Move, MoveList, Position};
use crate::shogi::{see_at_least, touched_by};

/// A game is shuffled in runs of this many plies, within which only the changes need listing.
const RUN_PLIES: usize = 16;
/// λ: what the scores from the next ply on count in a target, beside the position's own.
const LAMBDA: f32 = 0.7;
const RESULT_SHARE: f32 = 0.04;
/// Beyond these log-odds a search has seen the end, which no evaluation can.
const DECIDED_LOGIT: f32 = 7.0;

/// What the record of a game can be believed on.
pub struct Reading<'a> {
    /// The log-odds of a win for Black that a side's score stands for.
    pub logit: &'a dyn Fn(Color, RecordedScore) -> Option<f32>,
    pub has_result: bool,
    /// Whose positions to learn from.
    pub sides: [bool; 2],
}

struct Step {
    /// The mover's chance of winning, if the position teaches.
    target: Option<f32>,
    mv: Option<Move>,
}

/// Some plies of a game.
pub struct Run {
    start: Position,
    steps: Vec<Step>,
}

impl Run {
    /// How many of its positions teach.
    pub fn labelled(&self) -> usize {
        self.steps.iter().filter(|step| step.target.is_some()).count()
    }

    /// Gives `each` those positions, with the squares that differ from the one before, and their targets.
    pub fn replay(&self, mut each: impl FnMut(&Position, Bitboard, f32)) {
        let (mut position, mut touched) = (self.start.clone(), Bitboard::ALL);
        for step in &self.steps {
            if let Some(target) = step.target {
                each(&position, std::mem::take(&mut touched), target);
            }
            if let Some(mv) = step.mv {
                position.play(mv);
                touched |= touched_by(mv);
            }
        }
    }
}

/// For Black, by ply. Each is the λ-return of the scores from there on, drawn toward the result.
fn targets(game: &Game, scores: &[Option<RecordedScore>], reading: &Reading<'_>) -> Vec<Option<f32>> {
    let result = result_for_black(game).filter(|_| reading.has_result);
    // A record that does not say how it ended may stop long before its game did.
    let (mut later, mut targets) = (result.filter(|_| game.termination.is_some()), vec![None; scores.len()]);
    for (ply, score) in scores.iter().enumerate().rev() {
        let logit = score.and_then(|score| (reading.logit)(game.mover(ply), score));
        if let Some(now) = logit.map(sigmoid) {
            later = Some(now + LAMBDA * (later.unwrap_or(now) - now));
        }
        if logit.is_none_or(|logit| logit.abs() < DECIDED_LOGIT) {
            targets[ply] =
                later.or(result).map(|chance| chance + RESULT_SHARE * (result.unwrap_or(chance) - chance));
        }
    }
    targets
}

/// A search plays captures out before it trusts an evaluation, so only quiet positions teach.
fn is_quiet(position: &Position, played: Option<Move>) -> bool {
    let wins_material = |&mv: &Move| see_at_least(position, mv, 1);
    match played {
        _ if position.in_check() => false,
        Some(mv) => !is_tactical(position, mv),
        None => {
            let mut captures = MoveList::new();
            sensible_moves(position, position.occupied_by(!position.side_to_move()), &mut captures);
            !captures.iter().any(wins_material)
        }
    }
}

/// Appends the runs of `game`, which are cut at other plies each time.
pub fn add_runs(game: &Game, reading: &Reading<'_>, rng: &mut impl Rng, runs: &mut Vec<Run>) {
    let scores: Vec<_> = game.scores().collect();
    let (mut position, cut, mut is_open) = (game.start.clone(), rng.random_range(0..RUN_PLIES), false);
    for (ply, for_black) in targets(game, &scores, reading).into_iter().enumerate() {
        let (mover, mv) = (position.side_to_move(), game.moves.get(ply).map(|recorded| recorded.mv));
        let target = for_black
            .filter(|_| reading.sides[mover] && is_quiet(&position, mv))
            .map(|chance| [chance, 1.0 - chance][mover]);
        is_open &= ply % RUN_PLIES != cut;
        if !is_open && target.is_some() {
            runs.push(Run {
                start: position.clone(),
                steps: Vec::with_capacity(RUN_PLIES.min(scores.len() - ply)),
            });
            is_open = true;
        }
        if let Some(run) = runs.last_mut().filter(|_| is_open) {
            run.steps.push(Step { target, mv });
        }
        mv.into_iter().for_each(|mv| position.play(mv));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::record::{Outcome, RecordedMove, Termination};
    use crate::shogi::testing::{position, rng};

    fn labelled(game: &Game) -> Vec<(Color, f32)> {
        let logit = |_, score: RecordedScore| Some(f32::from(score.0) / 600.0);
        let (mut runs, mut labelled) = (Vec::new(), Vec::new());
        add_runs(
            game,
            &Reading { logit: &logit, has_result: true, sides: [true; 2] },
            &mut rng(1),
            &mut runs,
        );
        runs.iter().for_each(|run| {
            run.replay(|position, _, target| labelled.push((position.side_to_move(), target)))
        });
        labelled
    }

    #[test]
    fn a_later_collapse_lowers_the_positions_before_it_and_captures_do_not_teach() {
        let mut game = Game::new(Position::start());
        for (mv, score) in [("7g7f", 0), ("3c3d", 0), ("8h2b+", 0), ("3a2b", -1500), ("2g2f", -1500)] {
            game.moves.push(RecordedMove::new(mv.parse().unwrap(), Some(RecordedScore(score))));
        }
        (game.outcome, game.termination) = (Outcome::Win(Color::White), Some(Termination::Resignation));
        let [(Color::Black, first), (Color::White, second), (Color::Black, last)] = labelled(&game)[..]
        else {
            panic!("{:?}", labelled(&game));
        };
        assert!(last < 1.0 - second && 1.0 - second < first && first < 0.5);
    }

    #[test]
    fn a_position_by_itself_teaches_by_its_score_unless_a_piece_hangs() {
        let alone = |sfen| Game {
            final_score: Some(RecordedScore(600)),
            outcome: Outcome::Win(Color::White),
            ..Game::new(position(sfen))
        };
        let target = labelled(&alone("4k4/9/9/4r4/9/4P4/9/9/4K4 b -"))[0].1;
        assert!((0.6..sigmoid(1.0)).contains(&target), "{target}");
        assert_eq!(labelled(&alone("4k4/9/9/4r4/4P4/9/9/9/4K4 b -")), []);
    }
}
