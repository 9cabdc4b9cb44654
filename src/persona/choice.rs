//! Playing a game as a persona, which must also get to the end of it.

use rand::Rng;
use rand::seq::IndexedRandom;

use super::Forecast;
use super::sight::HORIZONS;
use crate::score::Score;
use crate::search::{Bound, Variation};
use crate::shogi::History;

/// A repetition is chosen only if everything else is this much worse.
const REPETITION_MARGIN: i32 = 800;
/// From this lead, the longer a game goes on after this ply, the less is given away.
const WON: Score = Score(1500);
const PATIENT_PLIES: f64 = 100.0;
/// After so many more plies, a move that is worse by so many points is e times less likely.
const HASTE: (f64, f64) = (30.0, 200.0);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Imitation {
    #[default]
    Off,
    /// Each move is drawn by the probability that the player makes it.
    Sample,
    Likeliest,
}

impl Imitation {
    pub const NAMED: [(&str, Imitation); 3] =
        [("Off", Imitation::Off), ("Sample", Imitation::Sample), ("Likeliest", Imitation::Likeliest)];
}

impl Forecast {
    /// For the current position of `game`, which this is about. `None` if there is no move.
    pub fn choose(&self, imitation: Imitation, game: &History, rng: &mut impl Rng) -> Option<Variation> {
        let (moves, sight, position) = (&self.seen.moves, &self.seen.sight, game.current());
        let best = sight.lines.first()?;
        if best.score == Score::mate_in(1) {
            return Some(best.clone());
        }
        let score = |index: usize| sight.scores[index][HORIZONS - 1];
        let repeats = |&index: &usize| {
            let key = position.key_after(moves[index]);
            game.positions().iter().any(|earlier| earlier.key() == key)
        };
        let (repeating, mut allowed): (Vec<usize>, Vec<usize>) = (0..moves.len()).partition(repeats);
        if allowed.iter().all(|&index| best.score - score(index) > REPETITION_MARGIN) {
            allowed.extend(repeating);
        }
        let overdue = if best.score >= WON {
            (f64::from(position.move_number()) - PATIENT_PLIES).max(0.0)
        } else {
            0.0
        };
        let weight = |&index: &usize| {
            let loss = f64::from((best.score - score(index)).clamp(0, WON.0));
            (self.probabilities[index].powf(self.focus) * (-overdue / HASTE.0 * loss / HASTE.1).exp())
                .max(f64::MIN_POSITIVE)
        };
        let &index = match imitation {
            Imitation::Likeliest => allowed.iter().max_by(|a, b| weight(a).total_cmp(&weight(b)))?,
            _ => allowed.choose_weighted(rng, weight).ok()?,
        };
        let unsearched = Variation {
            moves: vec![moves[index]],
            score: sight.scores[index][1],
            bound: Bound::Exact,
            depth: 1,
        };
        Some(sight.line_of(moves[index]).cloned().unwrap_or(unsearched))
    }
}
