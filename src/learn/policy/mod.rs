//! Learning the move policy from the moves of games.

mod fitting;
mod quiet;

use rand::Rng;
use rand::seq::SliceRandom;
use rayon::prelude::*;

pub use fitting::{Example, Fitting, Rates};
pub use quiet::learn_quiet_policy;

use super::dataset::corpus::{Purpose, generator};
use crate::policy::{MovePolicy, Recent};
use crate::record::SelectedGame;

/// From fewer, a new policy is no better than the tables that a search has without one.
const FEWEST_FOR_NEW: usize = 20_000;
/// The examples of this many games are in memory, and shuffled, at a time.
const GAMES_AT_ONCE: usize = 1000;
const RATES: Rates = Rates { rows: 0.4, conjunctions: 0.06, damping: 3.0 };
/// A learned policy rests on about this many moves. Fewer move it less, by the root of their share.
const INHERITED_MOVES: f32 = 10e6;
/// Games have no null moves, so this share of the last moves is hidden.
const NULL_MOVE_SHARE: f64 = 0.03;

/// Every move of a game, with whether it is one of those selected.
pub fn examples(SelectedGame { game, sides }: &SelectedGame) -> impl Iterator<Item = (Example, bool)> {
    game.replay().scan(Recent::default(), |recent, (position, recorded)| {
        let recent = std::mem::replace(recent, recent.after(&position, recorded.mv));
        let is_selected = sides[position.side_to_move()];
        Some((Example { position, recent, played: recorded.mv }, is_selected))
    })
}

fn selected_moves(SelectedGame { game, sides }: &SelectedGame) -> usize {
    (0..game.moves.len()).filter(|&ply| sides[game.mover(ply)]).count()
}

/// The first of `games` that have about `most` moves.
pub fn first_games<'a, 'b>(games: &'b [&'a SelectedGame], most: usize) -> &'b [&'a SelectedGame] {
    let before =
        games.iter().scan(0, |moves, game| Some(std::mem::replace(moves, *moves + selected_moves(game))));
    &games[..before.take_while(|&moves| moves < most).count()]
}

pub fn moves_in(games: &[&SelectedGame]) -> usize {
    games.iter().map(|game| selected_moves(game)).sum()
}

/// `start`, or else a new policy, after one pass over about `most` moves. `None` if there are too few for a new one.
pub fn learn_policy(
    start: Option<&MovePolicy>,
    games: &[&SelectedGame],
    most: usize,
    seed: u64,
) -> Option<MovePolicy> {
    let (mut rng, mut games) = (generator(seed, Purpose::Policy, 0), games.to_vec());
    // Shards have other games, but must begin alike for their mean to make sense.
    let mut fitting = start.map_or_else(|| Fitting::random(&mut rng), Fitting::from);
    games.shuffle(&mut rng);
    let games = first_games(&games, most);
    let moves = moves_in(games);
    let share = match start {
        Some(_) => (moves as f32 / INHERITED_MOVES).sqrt().min(1.0),
        None => Some(1.0).filter(|_| moves >= FEWEST_FOR_NEW)?,
    };
    pass(&mut fitting, games, RATES.times(share), &mut rng, |mut example, is_selected, rng| {
        if rng.random_bool(NULL_MOVE_SHARE) {
            (example.recent.last, example.recent.category) = (None, None);
        }
        is_selected.then_some(example)
    });
    Some(fitting.policy())
}

/// Learns what `choose` makes of each move of `games`, with steps that fall from `rates` to nothing.
pub fn pass<R: Rng>(
    fitting: &mut Fitting,
    games: &[&SelectedGame],
    rates: Rates,
    rng: &mut R,
    choose: impl Fn(Example, bool, &mut R) -> Option<Example>,
) {
    let mut left = games.len();
    for part in games.chunks(GAMES_AT_ONCE) {
        let all: Vec<_> = part.par_iter().flat_map_iter(|game| examples(game)).collect();
        let mut chosen: Vec<_> =
            all.into_iter().filter_map(|(example, is_selected)| choose(example, is_selected, rng)).collect();
        chosen.shuffle(rng);
        fitting.learn(&chosen, rates, [left, left - part.len()].map(|left| left as f32 / games.len() as f32));
        left -= part.len();
    }
}
