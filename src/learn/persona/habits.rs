//! What a player does more and less than others who have the same chances to.

use rayon::prelude::*;

use crate::learn::policy::examples;
use crate::persona::{Habit, Manner};
use crate::policy::{MovePolicy, Prediction};
use crate::record::SelectedGame;

pub const MOST_MOVES: usize = 20_000;
/// With fewer moves of other people, the policy stands for them.
const FEWEST_OTHER_MOVES: usize = 300;
/// A habit must stand out by so many standard errors, and by this factor.
const CERTAINTY: f64 = 2.0;
const LEAST_RATIO: f64 = 1.1;

/// How often a manner of move was played, and how often the policy expected it.
#[derive(Clone, Copy, Default)]
struct Tally {
    played: f64,
    expected: f64,
    variance: f64,
}

impl Tally {
    /// The logarithm of played over expected, and its variance.
    fn excess(self) -> (f64, f64) {
        let expected = self.expected + 1.0;
        (((self.played + 1.0) / expected).ln(), (self.variance + 1.0) / (expected * expected))
    }
}

fn tallies(policy: &MovePolicy, games: &[&SelectedGame]) -> [Tally; Manner::ALL.len()] {
    let own = games.par_iter().flat_map_iter(|game| examples(game)).filter(|&(_, is_selected)| is_selected);
    let chances = own.map(|(example, _)| {
        let (position, mut prediction, mut chances) =
            (&example.position, Prediction::default(), [(false, 0.0); Manner::ALL.len()]);
        policy.predict(position, &position.attack_map(), example.recent, &mut prediction);
        for ((mv, surprisal), manners) in
            prediction.iter().zip(Manner::of_each(position, example.recent.last, &prediction.moves))
        {
            for (chance, _) in chances.iter_mut().zip(manners).filter(|&(_, applies)| applies) {
                *chance = (chance.0 || mv == example.played, chance.1 + surprisal.probability());
            }
        }
        chances
    });
    let mut tallies = [Tally::default(); _];
    for chances in chances.collect::<Vec<_>>() {
        for (tally, (played, chance)) in tallies.iter_mut().zip(chances) {
            tally.played += f64::from(played);
            tally.expected += chance;
            tally.variance += chance * (1.0 - chance).max(0.0);
        }
    }
    tallies
}

/// The most striking first, and whether they are beside `others`.
pub fn find(policy: &MovePolicy, own: &[&SelectedGame], others: &[&SelectedGame]) -> (Vec<Habit>, bool) {
    let usual = (super::moves_in(others) >= FEWEST_OTHER_MOVES).then(|| tallies(policy, others));
    let habit = |(manner, tally): (Manner, Tally)| {
        let (own, usual) =
            (tally.excess(), usual.map_or((0.0, 0.0), |usual| usual[manner as usize].excess()));
        let (excess, error) = (own.0 - usual.0, (own.1 + usual.1).sqrt());
        (excess.abs() >= (CERTAINTY * error).max(LEAST_RATIO.ln())).then(|| Habit {
            manner,
            times: tally.played as u32,
            ratio: excess.exp() as f32,
        })
    };
    let mut habits: Vec<Habit> =
        Manner::ALL.into_iter().zip(tallies(policy, own)).filter_map(habit).collect();
    habits.sort_by(|a, b| b.ratio.ln().abs().total_cmp(&a.ratio.ln().abs()));
    (habits, usual.is_some())
}
