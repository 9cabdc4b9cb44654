//! The numbers that a persona weighs for each move. Their order is part of the model format.

use arrayvec::ArrayVec;

use super::sight::{HORIZONS, Sight};
use super::{Manner, Repertoire};
use crate::eval::Progress;
use crate::policy::{MovePolicy, Prediction, Surprisal};
use crate::score::Score;
use crate::search::{Knowledge, Searcher, Signals};
use crate::shogi::{History, Move};

/// The two policies, two losses for each horizon, and two facts about the searches.
const JUDGEMENTS: usize = 2 + 2 * HORIZONS + 2;
/// The judgements count once more in proportion to the game's progress.
pub const CLUES: usize = 2 * JUDGEMENTS + Repertoire::HINTS + 1 + Manner::ALL.len();
pub type Clues = [f32; CLUES];

/// The weights before any game: the adapted policy, a liking for known moves, and a dislike of losses.
pub const PRESUMED: Clues = {
    let (mut weights, mut loss) = ([0.0; CLUES], 2);
    weights[0] = 1.0;
    while loss < 2 + 2 * HORIZONS {
        weights[loss] = -0.1;
        loss += 1;
    }
    weights[2 * JUDGEMENTS] = 1.0;
    weights
};

/// A loss counts by its logarithm from about this many points, up to the greatest.
const SLIGHT_LOSS: f32 = 100.0;
const GREATEST_LOSS: i32 = 3000;

pub struct Observation {
    /// The sensible ones.
    pub moves: Vec<Move>,
    pub clues: Vec<Clues>,
    pub sight: Sight,
}

fn logit(Surprisal(surprisal): Surprisal) -> f32 {
    -f32::from(surprisal) * std::f32::consts::LN_2 / Surprisal::BIT as f32
}

impl Observation {
    pub fn new(
        (policy, repertoire): (&MovePolicy, &Repertoire),
        knowledge: Knowledge<'_>,
        searcher: &mut Searcher,
        game: &History,
        signals: &Signals,
    ) -> Observation {
        let logits =
            |prediction: &Prediction| prediction.surprisals.iter().copied().map(logit).collect::<Vec<_>>();
        let (position, prediction) = (game.current(), policy.predict_next(game));
        let (moves, own) = (prediction.moves.to_vec(), logits(&prediction));
        let general = knowledge.policy.map_or(own.clone(), |policy| logits(&policy.predict_next(game)));
        let sight = Sight::new(knowledge, searcher, game, signals, (&moves, &own));
        let best: [Score; HORIZONS] = std::array::from_fn(|horizon| {
            sight.scores.iter().map(|scores| scores[horizon]).max().unwrap_or_default()
        });
        let (hints, manners) = (
            repertoire.hints(position, &moves),
            Manner::of_each(position, game.moves().last().copied(), &moves),
        );
        let lateness = f32::from(Progress::of(position).0) / f32::from(Progress::END.0);
        let own_last = game.moves().iter().nth_back(1);

        let clues = |(index, &mv): (usize, &Move)| {
            let mut clues: ArrayVec<f32, CLUES> = [own[index], general[index]].into_iter().collect();
            for (best, score) in best.into_iter().zip(sight.scores[index]) {
                clues.push(((best - score).min(GREATEST_LOSS) as f32 / SLIGHT_LOSS).ln_1p());
                clues.push(10.0 * (best.winning_chance() - score.winning_chance()) as f32);
            }
            clues.push(f32::from(sight.line_of(mv).is_some()));
            clues.push(f32::from(sight.lines.first().is_some_and(|line| line.moves[0] == mv)));
            (0..JUDGEMENTS).for_each(|judgement| clues.push(clues[judgement] * lateness));
            clues.extend(hints[index].map(f32::sqrt));
            clues.push(f32::from(own_last.is_some_and(|last| mv.from() == Some(last.to()))));
            clues.extend(manners[index].map(f32::from));
            clues.into_inner().expect("those are all the clues")
        };
        Observation { clues: moves.iter().enumerate().map(clues).collect(), moves, sight }
    }

    pub fn index_of(&self, mv: Move) -> Option<usize> {
        self.moves.iter().position(|&other| other == mv)
    }
}
