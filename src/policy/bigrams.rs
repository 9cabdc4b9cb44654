//! How likely each category of move is to be played, by itself and after each other category
//! (Miwa et al., category extension by move history).

use serde::{Deserialize, Serialize};

use super::categories::{Categories, Category, Classifier};
use super::moves::sensible_moves;
use super::surprisal::Surprisal;
use crate::eval::Progress;
use crate::shogi::{Bitboard, CheckSquares, Move, MoveList, Position};

const CATEGORIES: usize = Category::ALL.len();
/// The last move's category, or none.
const PRECEDENTS: usize = CATEGORIES + 1;
const CONTEXTS: usize = 2 * PRECEDENTS;
const LATE_GAME: Progress = Progress(5);

/// Early or late in the game, and the last move's category.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Context {
    pub late: bool,
    pub after: Option<Category>,
}

impl Context {
    #[inline(always)]
    pub fn new(position: &Position, after: Option<Category>) -> Context {
        Context { late: Progress::of(position) >= LATE_GAME, after }
    }

    fn start(self) -> usize {
        (usize::from(self.late) * PRECEDENTS + self.after.map_or(CATEGORIES, |category| category as usize))
            * CATEGORIES
    }
}

/// Every move of a category counts as available, so that the ratio is one move's chance.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
struct Tally {
    played: u32,
    available: u32,
}

/// What the records say, by context and category.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct MoveCounts(Vec<Tally>);

impl Default for MoveCounts {
    fn default() -> MoveCounts {
        MoveCounts(vec![Tally::default(); CONTEXTS * CATEGORIES])
    }
}

impl MoveCounts {
    /// Counts the moves of a game that `wanted` picks by their position.
    pub fn count_game(
        &mut self,
        game: impl Iterator<Item = (Position, Move)>,
        wanted: impl Fn(&Position) -> bool,
    ) {
        let mut last: Option<(Move, Category)> = None;
        for (position, played) in game {
            let (last_move, after) = last.unzip();
            let (classifier, checks) =
                (Classifier::new(&position, &position.attack_map(), last_move), CheckSquares::of(&position));
            let categories =
                |mv| classifier.categories(&position, &checks, mv, classifier.is_safe(&position, mv));
            let (tallies, mut moves) =
                (&mut self.0[Context::new(&position, after).start()..], MoveList::new());
            sensible_moves(&position, Bitboard::ALL, &mut moves);
            if wanted(&position) && moves.contains(&played) {
                moves
                    .iter()
                    .flat_map(|&mv| categories(mv).indices())
                    .for_each(|index| tallies[index].available += 1);
                categories(played).indices().for_each(|index| tallies[index].played += 1);
            }
            last = Some((played, categories(played).first()));
        }
    }

    fn played(&self) -> u64 {
        self.0.iter().map(|tally| u64::from(tally.played)).sum()
    }

    /// These counts at a `share` of 0, and `other` at 1.
    pub fn mixed_with(&self, other: &MoveCounts, share: f64) -> MoveCounts {
        let (mut mixture, moves) = (MoveCounts::default(), other.played() as f64);
        mixture.add(self, if share == 0.0 { u64::MAX } else { ((1.0 - share) * moves) as u64 });
        mixture.add(other, (share * moves) as u64);
        mixture
    }

    /// Adds `other`, scaled down if need be to count as at most `most` played moves.
    pub fn add(&mut self, other: &MoveCounts, most: u64) {
        let scale = (most as f64 / other.played().max(1) as f64).min(1.0);
        let plus = |own: u32, more: u32| own.saturating_add((f64::from(more) * scale).round() as u32);
        for (own, more) in self.0.iter_mut().zip(&other.0) {
            *own = Tally {
                played: plus(own.played, more.played),
                available: plus(own.available, more.available),
            };
        }
    }
}

/// The categories of the moves played after one category. A move counts in each of its own.
pub struct Sequel {
    pub after: Category,
    pub late: bool,
    /// In bits.
    pub entropy: f64,
    pub likeliest: Category,
    pub share: f64,
}

/// The counts, with the integer tables that the search reads.
#[derive(Clone, Debug)]
pub struct MoveProbabilities {
    counts: MoveCounts,
    by_category: Vec<Surprisal>,
    with_history: Vec<Surprisal>,
    trained: bool,
}

impl Default for MoveProbabilities {
    fn default() -> MoveProbabilities {
        MoveProbabilities::new(MoveCounts::default()).expect("empty counts are valid")
    }
}

/// Jeffreys-Perks smoothing: half an occurrence for each category.
fn smoothed(played: f64, available: f64) -> f64 {
    (played + 0.5) / (available + CATEGORIES as f64 / 2.0)
}

fn either(a: f64, b: f64) -> f64 {
    1.0 - (1.0 - a) * (1.0 - b)
}

impl MoveProbabilities {
    /// `None` if the counts cannot be real ones.
    pub fn new(counts: MoveCounts) -> Option<MoveProbabilities> {
        let valid = counts.0.len() == CONTEXTS * CATEGORIES
            && counts.0.iter().all(|tally| tally.played <= tally.available);
        let trained = counts.0.iter().any(|tally| tally.played > 0);
        let mut tables = valid.then_some(MoveProbabilities {
            counts,
            by_category: Vec::new(),
            with_history: Vec::new(),
            trained,
        })?;
        let alone: Vec<f64> = Category::ALL.iter().map(|&category| tables.of_category(category)).collect();
        tables.by_category = alone.iter().map(|&probability| Surprisal::of(probability)).collect();
        // Section 3.3: a history that says no more than the category should cost as the category
        // does. Here it then repeats the category's probability, which doubles it.
        let combined = tables.counts.0.iter().zip(alone.iter().cycle()).map(|(tally, &alone)| {
            // The half occurrence is spread as the categories are, or in a rare context every
            // rare category would seem likely.
            let history = (f64::from(tally.played) + 0.5) / (f64::from(tally.available) + 0.5 / alone);
            let combined = either(history, alone) * alone / either(alone, alone);
            // By itself that can at most halve a probability, however surely the history rules a move out.
            Surprisal::of((combined * history).sqrt())
        });
        tables.with_history = combined.collect();
        Some(tables)
    }

    pub fn counts(&self) -> &MoveCounts {
        &self.counts
    }

    pub fn is_trained(&self) -> bool {
        self.trained
    }

    /// The chance that a move of this category is the one played.
    pub fn of_category(&self, category: Category) -> f64 {
        let tallies = self.counts.0.iter().skip(category as usize).step_by(CATEGORIES);
        let sum = |count: fn(&Tally) -> u32| tallies.clone().map(count).map(f64::from).sum::<f64>();
        smoothed(sum(|tally| tally.played), sum(|tally| tally.available))
    }

    /// What follows each category of move, the most predictable first.
    pub fn sequels(&self) -> Vec<Sequel> {
        // The entropy of fewer moves says more about chance than about shogi.
        const FEWEST_MOVES: f64 = 200.0;
        let contexts =
            [false, true].into_iter().flat_map(|late| Category::ALL.iter().map(move |&after| (late, after)));
        let sequel = |(late, after)| {
            let tallies = &self.counts.0[Context { late, after: Some(after) }.start()..][..CATEGORIES];
            let total: f64 = tallies.iter().map(|tally| f64::from(tally.played)).sum();
            let shares = tallies.iter().map(|tally| f64::from(tally.played) / total);
            let entropy =
                shares.clone().filter(|&share| share > 0.0).map(|share| -share * share.log2()).sum();
            let (&likeliest, share) = Category::ALL.iter().zip(shares).max_by(|a, b| a.1.total_cmp(&b.1))?;
            (total >= FEWEST_MOVES).then_some(Sequel { after, late, entropy, likeliest, share })
        };
        let mut sequels: Vec<Sequel> = contexts.filter_map(sequel).collect();
        sequels.sort_by(|a, b| a.entropy.total_cmp(&b.entropy));
        sequels
    }

    /// The surprisal of each category, in `context` if there is one.
    pub fn surprisals(&self, context: Option<Context>) -> Surprisals<'_> {
        Surprisals(context.map_or(&self.by_category, |context| &self.with_history[context.start()..]))
    }
}

#[derive(Clone, Copy)]
pub struct Surprisals<'a>(&'a [Surprisal]);

impl Surprisals<'_> {
    /// A move in several categories takes the largest probability.
    pub fn of(self, categories: Categories) -> Surprisal {
        categories.indices().map(|index| self.0[index]).min().unwrap_or(Surprisal::GREATEST)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::policy::categories_of;
    use crate::shogi::History;

    #[test]
    fn probabilities_are_played_over_available_and_history_sharpens_them() {
        let game: History = "startpos moves 7g7f 3c3d 8h2b+ 3a2b".parse().unwrap();
        let mut counts = MoveCounts::default();
        for _ in 0..1000 {
            counts.count_game(game.positions().iter().cloned().zip(game.moves().iter().copied()), |_| true);
        }
        let probabilities = MoveProbabilities::new(counts).unwrap();
        // The rook could have recaptured too.
        assert!((probabilities.of_category(Category::RecaptureWinning) - 0.5).abs() < 0.01);

        let certain =
            |sequel: &&Sequel| sequel.entropy == 0.0 && sequel.likeliest == Category::RecaptureWinning;
        assert_eq!(probabilities.sequels().iter().filter(certain).count(), 1);

        let push = categories_of(game.start(), None, game.moves()[0]);
        let after = |category| {
            probabilities.surprisals(Some(Context { late: false, after: Some(category) })).of(push)
        };
        let alone = probabilities.surprisals(None).of(push);
        assert!(after(Category::CaptureEven).min(after(Category::CaptureMinor)) >= alone);
        assert!(probabilities.surprisals(Some(Context { late: false, after: None })).of(push) < alone);
    }
}
