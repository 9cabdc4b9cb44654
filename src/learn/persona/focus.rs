//! Making a persona's draws give away as much as the player does.
//!
//! The player avoids some traps that no clue shows, so draws by the likeliest weights lose more.
//! Their probabilities are raised to the power at which a deeper search finds the losses equal.

use rand::seq::IndexedRandom;
use rayon::prelude::*;

use super::HASH_MEGABYTES;
use super::weights::Choice;
use crate::learn::dataset::corpus::{Purpose, generator};
use crate::persona::{Clues, FOCUS, softmax};
use crate::policy::sensible_moves;
use crate::record::SelectedGame;
use crate::search::{Knowledge, Limits, Report, Request, Searcher, Signals};
use crate::shogi::{Bitboard, History, MoveList};

const MOST_JUDGED: usize = 700;
const JUDGE: Limits = Limits { depth: Some(8), nodes: Some(8000) };
/// Moves this likely are all searched. One drawn from the others stands for them.
const LIKELY: f64 = 0.1;
/// With few moves the power stays near this, as if so many more had said so.
const PRESUMED: (f64, f64) = (1.4, 200.0);

struct Judged {
    probabilities: Vec<f64>,
    /// A move's index, how many times its own probability it stands for, and how much more than the played move it loses.
    moves: Vec<(usize, f64, f64)>,
}

impl Judged {
    fn new(
        choice: &Choice,
        weights: &Clues,
        game: &History,
        knowledge: Knowledge<'_>,
        searcher: &mut Searcher,
    ) -> Option<Judged> {
        let (probabilities, mut all) = (softmax(&choice.moves, weights), MoveList::new());
        sensible_moves(game.current(), Bitboard::ALL, &mut all);
        let (likely, others): (Vec<usize>, Vec<usize>) =
            (0..all.len()).partition(|&index| probabilities[index] >= LIKELY);
        let (rest, mut rng) = (
            others.iter().map(|&index| probabilities[index]).sum::<f64>(),
            generator(game.current().key().0, Purpose::Persona, 2),
        );
        let drawn = others.choose_weighted(&mut rng, |&index| probabilities[index]).ok();
        let counted: Vec<(usize, f64)> = likely
            .into_iter()
            .map(|index| (index, 1.0))
            .chain(drawn.map(|&index| (index, rest / probabilities[index])))
            .collect();

        let only_moves: Vec<_> =
            counted.iter().map(|&(index, _)| index).chain([choice.played]).map(|index| all[index]).collect();
        let (request, mut lines) =
            (Request { multi_pv: only_moves.len(), only_moves, ..JUDGE.into() }, Vec::new());
        searcher.search(knowledge, game, &request, &Signals::default(), |report: &Report| {
            lines.clone_from(&report.variations)
        });
        let chance = |index: usize| {
            Some(lines.iter().find(|line| line.moves[0] == all[index])?.score.winning_chance())
        };
        let moves = counted
            .into_iter()
            .map(|(index, times)| Some((index, times, chance(choice.played)? - chance(index)?)));
        Some(Judged { moves: moves.collect::<Option<_>>()?, probabilities })
    }

    /// How much more a draw with that `power` is expected to lose than the played move.
    fn excess(&self, power: f64) -> f64 {
        let total: f64 = self.probabilities.iter().map(|probability| probability.powf(power)).sum();
        self.moves
            .iter()
            .map(|&(index, times, excess)| times * self.probabilities[index].powf(power) * excess)
            .sum::<f64>()
            / total
    }
}

/// `choices` were made in `games`, and those of one game are together.
pub fn fit(
    choices: &[Choice],
    weights: &Clues,
    games: &[&SelectedGame],
    knowledge: Knowledge<'_>,
) -> anyhow::Result<f32> {
    let own =
        choices.iter().filter(|choice| games[choice.game].sides[games[choice.game].game.mover(choice.ply)]);
    let own: Vec<&Choice> = own.take(MOST_JUDGED).collect();
    let judge = |choices: &[&Choice]| {
        let (game, mut searcher) = (games[choices[0].game].game.history(), Searcher::new(HASH_MEGABYTES, 1)?);
        Ok(choices
            .iter()
            .filter_map(|choice| {
                Judged::new(choice, weights, &game.until(choice.ply), knowledge, &mut searcher)
            })
            .collect())
    };
    let by_game: Vec<Vec<Judged>> =
        own.par_chunk_by(|a, b| a.game == b.game).map(judge).collect::<anyhow::Result<_>>()?;
    let judged: Vec<Judged> = by_game.into_iter().flatten().collect();

    let (mut low, mut high) = (f64::from(*FOCUS.start()), f64::from(*FOCUS.end()));
    while high - low > 0.01 {
        let middle = low.midpoint(high);
        *(if judged.iter().map(|judged| judged.excess(middle)).sum::<f64>() > 0.0 {
            &mut low
        } else {
            &mut high
        }) = middle;
    }
    let (count, (presumed, presumed_count)) = (judged.len() as f64, PRESUMED);
    Ok(((low * count + presumed * presumed_count) / (count + presumed_count)) as f32)
}
