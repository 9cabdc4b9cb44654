//! Learning the tables that steer the search: the move policy and the mate predictor.

use rand::seq::IndexedRandom;
use rayon::prelude::*;

use super::Recipe;
use super::dataset::corpus::{Corpus, Purpose, generator};
use super::policy::{learn_policy, learn_quiet_policy};
use crate::eval::Evaluator;
use crate::mate::{MatePredictor, label_positions};
use crate::model::Model;
use crate::policy::{MoveCounts, MoveProbabilities};
use crate::record::{Game, SelectedGame};
use crate::score::Score;
use crate::search::LeafSearch;
use crate::shogi::Position;

/// The counts have settled long before this.
const MOST_COUNTED_GAMES: usize = 8000;
const GAMES_PER_TASK: usize = 64;
/// The starting model's counts weigh as this many moves: about 2,000 games' worth.
const INHERITED_MOVES: u64 = 300_000;

/// Beside the evaluator. Ten times as many make the policy only a little better.
const MOST_POLICY_MOVES: usize = 500_000;

const LAST_POSITIONS: usize = 10;
/// With fewer, the starting model's predictor is the better one.
const FEWEST_MATE_GAMES: usize = 1000;
const MOST_MATE_GAMES: usize = 2000;

/// Updates only the move policy of `model`, from all the games.
pub fn learn_policy_only(model: &mut Model, corpus: &Corpus, recipe: &Recipe) {
    learn_policy_tables(model, corpus, recipe, usize::MAX);
}

fn learn_policy_tables(model: &mut Model, corpus: &Corpus, recipe: &Recipe, most_moves: usize) {
    let games = corpus.training_games();
    model.quiet_policy = learn_quiet_policy(&model.quiet_policy, corpus, recipe);
    model.move_probabilities =
        move_probabilities(&games[..games.len().min(MOST_COUNTED_GAMES)], &model.move_probabilities);
    model.policy = learn_policy(model.policy.as_ref(), &games, most_moves, recipe.seed);
}

/// The same from a part of them, as befits a run that has also learned the evaluator.
pub fn learn_policy_beside(model: &mut Model, corpus: &Corpus, recipe: &Recipe) {
    if corpus.training_positions() > 0 {
        learn_policy_tables(model, corpus, recipe, MOST_POLICY_MOVES);
    }
}

/// Replaces that of `model`, whose evaluator has been learned, if there are games enough.
pub fn learn_mate_predictor(model: &mut Model, corpus: &Corpus, seed: u64) {
    let games = corpus.training_games();
    if games.len() >= FEWEST_MATE_GAMES {
        let games = games[..games.len().min(MOST_MATE_GAMES)].par_iter().enumerate();
        let sample = |(number, selected): (usize, &&SelectedGame)| {
            searched_endings(&selected.game, &model.evaluator, seed, number as u64)
        };
        let positions: Vec<Position> = games.flat_map_iter(sample).collect();
        if let Some(predictor) = MatePredictor::fit(&label_positions(&positions)) {
            model.mate_predictor = predictor;
        }
    }
}

fn move_probabilities(games: &[&SelectedGame], start: &MoveProbabilities) -> MoveProbabilities {
    let count = |games: &[&SelectedGame]| {
        let mut counts = MoveCounts::default();
        for SelectedGame { game, sides } in games {
            counts
                .count_game(game.replay().map(|(position, recorded)| (position, recorded.mv)), |position| {
                    sides[position.side_to_move()]
                });
        }
        counts
    };
    let mut counts = MoveCounts::default();
    counts.add(start.counts(), INHERITED_MOVES);
    games
        .par_chunks(GAMES_PER_TASK)
        .map(count)
        .collect::<Vec<_>>()
        .iter()
        .for_each(|part| counts.add(part, u64::MAX));
    MoveProbabilities::new(counts).expect("counted moves are valid")
}

/// For each of a game's last positions, the end of a random line of a shallow search from it:
/// the predictor must judge the odd positions that a search meets, not those of real games.
fn searched_endings(game: &Game, evaluator: &Evaluator, seed: u64, number: u64) -> Vec<Position> {
    let mut rng = generator(seed, Purpose::MateSamples, number);
    let sample = |(position, _)| {
        let mut search = LeafSearch::new(evaluator, &position);
        let &mv = search.moves().choose(&mut rng)?;
        Some(search.leaf(mv, 1, -Score::INFINITE)?.position)
    };
    game.replay().skip(game.moves.len().saturating_sub(LAST_POSITIONS)).filter_map(sample).collect()
}
