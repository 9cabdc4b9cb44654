//! The games of a run: which positions are learned from, and which are held out.

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::score_scale::{ScoreScales, result_for_black};
use crate::learn::optimise::sigmoid;
use crate::record::{Game, SelectedGame};
use crate::shogi::{Move, Position, split_mix};
use crate::system::shard::Shard;

/// One game in this many is held out, up to `MOST_HELD_OUT_GAMES`.
const GAMES_PER_HELD_OUT: usize = 10;
const MOST_HELD_OUT_GAMES: usize = 250;
/// Measuring searches every move, so it takes a sample of the held-out games' positions.
const HELD_OUT_POSITIONS: std::ops::RangeInclusive<usize> = 2000..=6000;
const TRAINED_PER_HELD_OUT: usize = 100;
/// Beyond these log-odds a game is decided, and its moves say little.
const DECIDED_LOGIT: f32 = 5.0;
const RESULT_SHARE: f32 = 0.15;
/// A player chooses an opening out of liking for it, whatever an engine thinks. Comparing single
/// moves cannot teach that: a search still heads for the formations that it rated higher before.
const LIKED_PLIES: u32 = 30;
const LIKED_WIN_RATE: f32 = 0.72;

/// A use of random numbers. Each has a stream of its own, so that none shifts another.
#[derive(Clone, Copy)]
pub enum Purpose {
    HoldOut,
    Order,
    Siblings,
    Connectivity,
    MateSamples,
    QuietPolicy,
    Network,
    Runs,
    Policy,
    Persona,
    Playouts,
}

/// The `number`-th generator for a purpose.
pub fn generator(seed: u64, purpose: Purpose, number: u64) -> Xoshiro256PlusPlus {
    Xoshiro256PlusPlus::seed_from_u64(split_mix(split_mix(split_mix(seed) ^ purpose as u64) ^ number))
}

/// A move of a game in the corpus.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sample {
    game: u32,
    ply: u32,
}

pub struct Corpus {
    /// The training games come first.
    games: Vec<SelectedGame>,
    training_games: usize,
    /// Only the training games of this shard are learned from.
    shard: Option<Shard>,
    /// In the order of their games.
    pub(in crate::learn) training: Vec<Sample>,
    /// In random order.
    pub(in crate::learn) held_out: Vec<Sample>,
    scales: ScoreScales,
    imitates: bool,
}

fn spread(samples: &[Sample], count: usize) -> Vec<Sample> {
    samples.iter().copied().step_by(samples.len().div_ceil(count).max(1)).collect()
}

impl Corpus {
    /// `imitates` says that the selected moves are those of a player to be imitated.
    pub fn new(mut games: Vec<SelectedGame>, seed: u64, imitates: bool) -> Corpus {
        let mut rng = generator(seed, Purpose::HoldOut, 0);
        games.shuffle(&mut rng);
        let held_out_games =
            games.len().div_ceil(GAMES_PER_HELD_OUT).min(MOST_HELD_OUT_GAMES).min(games.len() / 2);
        let training_games = games.len() - held_out_games;
        Corpus::split(games, training_games, imitates, rng)
    }

    /// Of games that have already been told apart.
    pub(in crate::learn) fn of(
        mut training: Vec<SelectedGame>,
        held_out: Vec<SelectedGame>,
        seed: u64,
    ) -> Corpus {
        let training_games = training.len();
        training.extend(held_out);
        Corpus::split(training, training_games, false, generator(seed, Purpose::HoldOut, 0))
    }

    fn split(
        games: Vec<SelectedGame>,
        training_games: usize,
        imitates: bool,
        mut rng: Xoshiro256PlusPlus,
    ) -> Corpus {
        let scales = ScoreScales::fit(games[..training_games].iter().map(|selected| &selected.game));
        let mut corpus = Corpus {
            games,
            training_games,
            shard: None,
            training: Vec::new(),
            held_out: Vec::new(),
            scales,
            imitates,
        };
        corpus.training = corpus.undecided_samples();
        corpus.held_out = corpus.samples(training_games..corpus.games.len()).collect();
        corpus.held_out.shuffle(&mut rng);
        corpus.held_out.truncate(
            (corpus.training.len() / TRAINED_PER_HELD_OUT)
                .clamp(*HELD_OUT_POSITIONS.start(), *HELD_OUT_POSITIONS.end()),
        );
        corpus
    }

    /// Leaves out the training games of the other shards. All keep the same held-out games.
    pub fn keep(&mut self, shard: Shard) {
        self.shard = Some(shard);
        self.training.retain(|sample| shard.has(sample.game as usize));
    }

    fn undecided_samples(&self) -> Vec<Sample> {
        let undecided =
            |&sample: &Sample| self.logit(sample).is_none_or(|logit| logit.abs() <= DECIDED_LOGIT);
        self.samples(0..self.training_games).filter(undecided).collect()
    }

    fn samples(&self, games: std::ops::Range<usize>) -> impl Iterator<Item = Sample> {
        games.flat_map(move |number| {
            let SelectedGame { game, sides } = &self.games[number];
            let plies = (0..game.moves.len() as u32).filter(move |&ply| sides[game.mover(ply as usize)]);
            plies.map(move |ply| Sample { game: number as u32, ply })
        })
    }

    pub fn training_games(&self) -> Vec<&SelectedGame> {
        let games = self.games[..self.training_games].iter().enumerate();
        games
            .filter(|&(number, _)| self.shard.is_none_or(|shard| shard.has(number)))
            .map(|(_, game)| game)
            .collect()
    }

    pub fn games(&self) -> &[SelectedGame] {
        &self.games
    }

    pub fn held_out_games(&self) -> &[SelectedGame] {
        &self.games[self.training_games..]
    }

    pub fn training_positions(&self) -> usize {
        self.training.len()
    }

    /// Up to `count` training samples, evenly spaced.
    pub(in crate::learn) fn spread(&self, count: usize) -> Vec<Sample> {
        spread(&self.training, count)
    }

    /// The same of the held-out games.
    pub(in crate::learn) fn held_out_spread(&self, count: usize) -> Vec<Sample> {
        spread(&self.samples(self.training_games..self.games.len()).collect::<Vec<_>>(), count)
    }

    pub(in crate::learn) fn spread_over_all_shards(&self, count: usize) -> Vec<Sample> {
        match self.shard {
            Some(_) => spread(&self.undecided_samples(), count),
            None => self.spread(count),
        }
    }

    fn game(&self, sample: Sample) -> &Game {
        &self.games[sample.game as usize].game
    }

    /// The position, and the move played in it. Replaying is quicker than the search that follows.
    pub(in crate::learn) fn position(&self, sample: Sample) -> (Position, Move) {
        let (game, ply) = (self.game(sample), sample.ply as usize);
        let mut position = game.start.clone();
        game.moves[..ply].iter().for_each(|recorded| position.play(recorded.mv));
        (position, game.moves[ply].mv)
    }

    pub(in crate::learn) fn move_before(&self, sample: Sample) -> Option<Move> {
        self.game(sample).moves[..sample.ply as usize].last().map(|recorded| recorded.mv)
    }

    /// How far into its game a sample is, from 0 to 1.
    pub(in crate::learn) fn progress(&self, sample: Sample) -> f32 {
        sample.ply as f32 / self.game(sample).moves.len() as f32
    }

    fn logit(&self, sample: Sample) -> Option<f32> {
        let game = self.game(sample);
        self.scales.logit(game, game.mover(sample.ply as usize), game.moves[sample.ply as usize].score?)
    }

    /// The mover's chance of winning by the recorded score, tempered with the result.
    pub(in crate::learn) fn win_rate(&self, sample: Sample) -> Option<f32> {
        let (game, sides) = (self.game(sample), self.games[sample.game as usize].sides);
        if self.imitates
            && sides[0] != sides[1]
            && game.start.move_number().saturating_add(sample.ply) <= LIKED_PLIES
        {
            return Some(LIKED_WIN_RATE);
        }
        let by_score = sigmoid(self.logit(sample)?);
        let for_black = by_score + RESULT_SHARE * (result_for_black(game).unwrap_or(by_score) - by_score);
        Some([for_black, 1.0 - for_black][game.mover(sample.ply as usize)])
    }

    /// A hash of everything in the games that learning depends on.
    pub fn fingerprint(&self) -> u64 {
        let mix = |hash: u64, more: u64| split_mix(hash ^ more);
        let moves = self.games.iter().fold(0, |hash, SelectedGame { game, .. }| {
            game.moves
                .iter()
                .fold(mix(hash, game.start.key().0), |hash, recorded| mix(hash, recorded.mv.bits().into()))
        });
        self.training.iter().fold(moves, |hash, &sample| {
            mix(
                hash,
                u64::from(sample.ply) << 32
                    | u64::from(self.win_rate(sample).map_or(0, |rate| (rate * 1000.0) as u32)),
            )
        })
    }
}
