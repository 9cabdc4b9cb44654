//! Putting engines' scores on one scale, by how well they foretold the results.

use std::collections::BTreeMap;

use super::optimise::{Blend, sigmoid};
use crate::record::{Game, Outcome, RecordedScore};
use crate::shogi::Color;

/// A scale needs this many finished, scored games of its own.
const FEWEST_GAMES: usize = 40;
/// Larger scores say "won" on any scale, and would dominate the fit.
const LARGEST_FITTED: i16 = 5000;
/// Scores that need more points than this for odds of e to 1 tell nothing.
const FLATTEST_SCALE: f32 = 20_000.0;
/// A few lopsided games can suggest any steepness.
const STEEPEST_SCALE: f32 = 20.0;

/// Black's share of the result.
pub fn result_for_black(game: &Game) -> Option<f32> {
    match game.outcome {
        Outcome::Win(winner) => Some([1.0, 0.0][winner]),
        Outcome::Draw => Some(0.5),
        Outcome::Unknown => None,
    }
}

/// Scores from Black's side with Black's result.
#[derive(Default)]
struct Evidence {
    games: usize,
    scores: Vec<(f32, f32)>,
}

impl Evidence {
    fn add(&mut self, scores: &[(f32, f32)]) {
        self.games += usize::from(!scores.is_empty());
        self.scores.extend(scores);
    }

    /// Logistic regression of results on scores, by Newton's method. Gives logits per point.
    fn fit(&self) -> Option<f32> {
        let mut steepness = 0.0;
        for _ in 0..12 {
            let (mut slope, mut curvature) = (0.0, f64::MIN_POSITIVE);
            for &(score, result) in &self.scores {
                let chance = sigmoid(steepness * score);
                slope += f64::from((result - chance) * score);
                curvature += f64::from(chance * (1.0 - chance) * score * score);
            }
            steepness = (steepness + (slope / curvature) as f32).clamp(0.0, 1.0 / STEEPEST_SCALE);
        }
        (self.games >= FEWEST_GAMES).then_some(steepness)
    }
}

/// Logits per point: for each player with enough games, and for the rest together.
pub struct ScoreScales {
    by_player: BTreeMap<String, f32>,
    others: f32,
}

impl ScoreScales {
    pub fn fit<'a>(games: impl Iterator<Item = &'a Game>) -> ScoreScales {
        // A score changes little from move to move, so a sample of each game's is enough.
        const STRIDE: usize = 4;
        let mut evidence = BTreeMap::<Option<&str>, Evidence>::new();
        for (game, result) in games.filter_map(|game| Some((game, result_for_black(game)?))) {
            for (first, color) in
                [game.start.side_to_move(), !game.start.side_to_move()].into_iter().enumerate()
            {
                let scores =
                    game.moves.iter().skip(first).step_by(2 * STRIDE).filter_map(|recorded| recorded.score);
                let scores = scores.filter(|score| (-LARGEST_FITTED..=LARGEST_FITTED).contains(&score.0));
                let scores: Vec<_> = scores.map(|score| (f32::from(score.0), result)).collect();
                evidence.entry(game.players[color].name.as_deref()).or_default().add(&scores);
            }
        }
        let (mut by_player, mut others) = (BTreeMap::new(), Evidence::default());
        for (name, mut evidence) in evidence {
            match name.zip(evidence.fit()) {
                Some((name, steepness)) => drop(by_player.insert(name.to_owned(), steepness)),
                None => {
                    others.games += evidence.games;
                    others.scores.append(&mut evidence.scores);
                }
            }
        }
        ScoreScales { by_player, others: others.fit().unwrap_or(1.0 / Blend::POINTS_PER_LOGIT) }
    }

    /// The log-odds of a win for Black that `color`'s score stands for, unless that player's
    /// scores have nothing to do with the results.
    pub fn logit(&self, game: &Game, color: Color, score: RecordedScore) -> Option<f32> {
        let own = game.players[color].name.as_ref().and_then(|name| self.by_player.get(name));
        let steepness = own.copied().unwrap_or(self.others);
        (steepness > 1.0 / FLATTEST_SCALE).then_some(steepness * f32::from(score.0))
    }
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;
    use crate::record::RecordedMove;
    use crate::shogi::Position;
    use crate::shogi::testing::rng;

    #[test]
    fn each_engine_gets_its_own_scale_and_nonsense_gets_none() {
        let (mut rng, mut games) = (rng(40), Vec::new());
        for (white, white_scale) in [("wide", 1200.0), ("backward", -600.0)].repeat(2000) {
            let (mut game, logit) = (Game::new(Position::start()), rng.random_range(-3.0..3.0));
            game.outcome =
                Outcome::Win(if rng.random::<f32>() < sigmoid(logit) { Color::Black } else { Color::White });
            for (color, name, scale, mv) in
                [(Color::Black, "narrow", 300.0, "7g7f"), (Color::White, white, white_scale, "3c3d")]
            {
                game.players[color].name = Some(name.into());
                game.moves.push(RecordedMove::new(
                    mv.parse().unwrap(),
                    Some(RecordedScore((logit * scale) as i16)),
                ));
            }
            games.push(game);
        }
        let scales = ScoreScales::fit(games.iter());
        assert!((scales.logit(&games[0], Color::Black, RecordedScore(300)).unwrap() - 1.0).abs() < 0.15);
        assert!((scales.logit(&games[0], Color::White, RecordedScore(1200)).unwrap() - 1.0).abs() < 0.15);
        assert_eq!(scales.logit(&games[1], Color::White, RecordedScore(600)), None);
    }
}
