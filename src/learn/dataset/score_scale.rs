//! Putting engines' scores on one scale, by how well they foretold the results.

use std::collections::BTreeMap;

use crate::learn::optimise::{Blend, sigmoid};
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

/// Most engines mean by their scores about what this one does. Results then tell more about how
/// quickly the games were played than about the scale, and one scale for all keeps their targets alike.
/// Weak play foretells little, and believing that would shrink each generation of self-play.
pub fn own_if_near(steepness: f32) -> f32 {
    const NEAR: std::ops::Range<f32> = 0.25..1.5;
    if NEAR.contains(&(steepness * Blend::POINTS_PER_LOGIT)) {
        1.0 / Blend::POINTS_PER_LOGIT
    } else {
        steepness
    }
}

/// Whether scores of so many logits per point have anything to do with the results.
pub fn is_telling(steepness: f32) -> bool {
    steepness > 1.0 / FLATTEST_SCALE
}

/// Scores from Black's side with Black's result.
#[derive(Default)]
pub struct Evidence {
    games: usize,
    scores: Vec<(f32, f32)>,
}

impl Evidence {
    /// Some scores of one game.
    pub fn add(&mut self, scores: impl Iterator<Item = RecordedScore>, result: f32) {
        let (before, fitted) =
            (self.len(), scores.filter(|score| (-LARGEST_FITTED..=LARGEST_FITTED).contains(&score.0)));
        self.scores.extend(fitted.map(|score| (f32::from(score.0), result)));
        self.games += usize::from(self.len() > before);
    }

    pub fn append(&mut self, other: &mut Evidence) {
        self.games += other.games;
        self.scores.append(&mut other.scores);
    }

    pub(in crate::learn) fn len(&self) -> usize {
        self.scores.len()
    }

    /// Logistic regression of results on scores, by Newton's method. Gives logits per point.
    pub fn fit(&self) -> Option<f32> {
        let mut steepness = 0.0;
        for _ in 0..12 {
            let (mut derivative, mut curvature) = (0.0, f64::MIN_POSITIVE);
            for &(score, result) in &self.scores {
                let chance = sigmoid(steepness * score);
                derivative += f64::from((result - chance) * score);
                curvature += f64::from(chance * (1.0 - chance) * score * score);
            }
            steepness = (steepness + (derivative / curvature) as f32).clamp(0.0, 1.0 / STEEPEST_SCALE);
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
                evidence.entry(game.players[color].name.as_deref()).or_default().add(scores, result);
            }
        }
        let (mut by_player, mut others) = (BTreeMap::new(), Evidence::default());
        for (name, mut evidence) in evidence {
            match name.zip(evidence.fit()) {
                Some((name, steepness)) => drop(by_player.insert(name.to_owned(), steepness)),
                None => others.append(&mut evidence),
            }
        }
        ScoreScales { by_player, others: others.fit().unwrap_or(1.0 / Blend::POINTS_PER_LOGIT) }
    }

    /// With [`own_if_near`] for each scale.
    pub fn rounded(mut self) -> ScoreScales {
        self.by_player.values_mut().chain([&mut self.others]).for_each(|scale| *scale = own_if_near(*scale));
        self
    }

    /// The log-odds of a win for Black that `color`'s score stands for, unless that player's
    /// scores have nothing to do with the results.
    pub fn logit(&self, game: &Game, color: Color, score: RecordedScore) -> Option<f32> {
        let own = game.players[color].name.as_ref().and_then(|name| self.by_player.get(name));
        let steepness = own.copied().unwrap_or(self.others);
        is_telling(steepness).then_some(steepness * f32::from(score.0))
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
