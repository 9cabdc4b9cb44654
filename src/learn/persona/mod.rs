//! Learning a persona from a player's games.
//!
//! The policy and the repertoire learn the games by heart, so the weights of the clues are fitted
//! on games that they have not seen: each of a few folds in turn.

mod focus;
mod habits;
mod weights;

use rand::seq::SliceRandom;
use rayon::prelude::*;

use self::weights::Choice;
use super::dataset::corpus::{Purpose, generator};
use super::policy::{Fitting, Rates, first_games, moves_in, pass};
use crate::persona::{Observation, Opening, Persona, Profile, Repertoire};
use crate::policy::MovePolicy;
use crate::record::SelectedGame;
use crate::search::{Knowledge, Searcher, Signals};

const FOLDS: usize = 4;
/// Each takes some milliseconds of searching. A tenth of the moves is examined, within these bounds.
const EXAMINED_MOVES: std::ops::RangeInclusive<usize> = 1200..=8000;
const MOST_OTHER_MOVES: usize = 500_000;
/// With fewer of the player's own moves, those of the opponents help to weigh the clues, at a discount.
const FEW_MOVES: usize = 600;
const OPPONENT_SHARE: f32 = 0.5;
const RATES: Rates = Rates { rows: 0.45, conjunctions: 0.25, damping: 3.0 };
/// Of those rates, for the moves of other people, which are learned first.
const OTHERS_SHARE: f32 = 0.7;
pub(super) const HASH_MEGABYTES: usize = 1;

pub struct PersonaGames<'a> {
    pub players: &'a [String],
    pub own: &'a [SelectedGame],
    /// Each with the sides of other people.
    pub others: &'a [SelectedGame],
}

/// `knowledge` should not have learned from these games, or it will seem to know the player better than it does.
pub fn learn_persona(
    games: &PersonaGames<'_>,
    prior: &MovePolicy,
    knowledge: Knowledge<'_>,
    seed: u64,
) -> anyhow::Result<Persona> {
    let mut rng = generator(seed, Purpose::Persona, 0);
    let [own, others] = [games.own, games.others].map(|games| {
        let mut games: Vec<&SelectedGame> = games.iter().collect();
        games.shuffle(&mut rng);
        games
    });
    let (others, own_moves) = (first_games(&others, MOST_OTHER_MOVES), moves_in(&own));
    let (examined, rest) = own.split_at(
        first_games(&own, (own_moves / 10).clamp(*EXAMINED_MOVES.start(), *EXAMINED_MOVES.end())).len(),
    );
    let learn = |fitting: &mut Fitting, games: &[&SelectedGame], rates: Rates| {
        let mut rng = generator(seed, Purpose::Persona, 1);
        pass(fitting, games, rates, &mut rng, |example, is_selected, _| is_selected.then_some(example));
    };
    let mut base = Fitting::from(prior);
    learn(&mut base, others, RATES.times(OTHERS_SHARE));
    learn(&mut base, rest, RATES);
    let openings: Vec<Opening> = own
        .iter()
        .take(Repertoire::MOST_GAMES)
        .map(|selected| Opening::new(&selected.game.history(), selected.sides))
        .collect();

    let (mut choices, opponent_share) =
        (Vec::new(), if own_moves < FEW_MOVES { OPPONENT_SHARE } else { 0.0 });
    for fold in 0..FOLDS.min(examined.len()) {
        let is_in_fold = |number: usize| number < examined.len() && number % FOLDS == fold;
        let (unseen, seen): (Vec<usize>, Vec<usize>) =
            (0..examined.len()).partition(|&number| is_in_fold(number));
        let mut fitting = base.clone();
        learn(&mut fitting, &seen.iter().map(|&number| examined[number]).collect::<Vec<_>>(), RATES);
        let known = openings.iter().enumerate().filter(|&(number, _)| !is_in_fold(number));
        let (policy, repertoire) = (fitting.policy(), Repertoire::new(known.map(|(_, opening)| opening)));
        let observe =
            |number| observe((number, examined[number]), (&policy, &repertoire), knowledge, opponent_share);
        choices.extend(
            unseen
                .into_par_iter()
                .with_max_len(1)
                .map(observe)
                .collect::<anyhow::Result<Vec<_>>>()?
                .into_iter()
                .flatten(),
        );
    }
    learn(&mut base, examined, RATES);

    let (habits, is_beside_others) =
        habits::find(prior, first_games(&own, habits::MOST_MOVES), first_games(others, habits::MOST_MOVES));
    let weights = weights::fit(&choices);
    let profile = Profile {
        players: games.players.to_vec(),
        games: own.len() as u32,
        weights: weights.to_vec(),
        focus: focus::fit(&choices, &weights, examined, knowledge)?,
        openings,
        habits,
        is_beside_others,
        nearest_level: None,
    };
    Persona::new(base.policy(), profile).ok_or_else(|| anyhow::anyhow!("the persona's weights diverged"))
}

fn observe(
    (number, SelectedGame { game, sides }): (usize, &SelectedGame),
    (policy, repertoire): (&MovePolicy, &Repertoire),
    knowledge: Knowledge<'_>,
    opponent_share: f32,
) -> anyhow::Result<Vec<Choice>> {
    let (history, mut searcher, nothing) =
        (game.history(), Searcher::new(HASH_MEGABYTES, 1)?, Repertoire::new([]));
    let choice = |(ply, &played)| {
        let (share, repertoire) =
            if sides[game.mover(ply)] { (1.0, repertoire) } else { (opponent_share, &nothing) };
        let so_far = (share > 0.0).then(|| history.until(ply))?;
        let seen =
            Observation::new((policy, repertoire), knowledge, &mut searcher, &so_far, &Signals::default());
        Some(Choice { game: number, ply, played: seen.index_of(played)?, moves: seen.clues, share })
    };
    Ok(history.moves().iter().enumerate().filter_map(choice).collect())
}
