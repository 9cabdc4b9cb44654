//! The results of games, and what they add up to.

use std::collections::{BTreeMap, HashSet};

use serde::{Deserialize, Serialize};

use super::statistics::{Pairs, binomial_p_value, elo};
use crate::arena::referee::Effort;
use crate::arena::{Hypothesis, Reason, Side, Sprt};

/// What a match folder stores beside each game's moves.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct GameResult {
    pub winner: Option<Side>,
    pub ending: Reason,
    pub plies: u32,
    /// Of the start position and the moves.
    pub fingerprint: String,
    /// By [`Side`].
    pub efforts: [Effort; 2],
}

impl GameResult {
    fn half_points(&self) -> usize {
        self.winner.map_or(1, |winner| [2, 0][winner])
    }
}

/// A match so far, from the player's side. `--json` prints it.
#[derive(Clone, Debug, Default, Serialize)]
pub struct Summary {
    pub games: usize,
    pub distinct_games: usize,
    pub wins: u32,
    pub losses: u32,
    pub draws: u32,
    /// How many pairs gave 0, ½, 1, 1½ and 2 points.
    pub pairs: [u32; 5],
    pub score: f64,
    /// `None` stands for an infinite value, here and in the interval.
    pub elo: Option<f64>,
    pub elo_interval: [Option<f64>; 2],
    pub p_value: f64,
    pub sprt: Option<SprtState>,
    pub endings: BTreeMap<Reason, u32>,
    pub sides: [SideSummary; 2],
    #[serde(skip)]
    fingerprints: HashSet<String>,
    /// The half points of the latest game.
    #[serde(skip)]
    latest: usize,
}

#[derive(Clone, Copy, Debug, Serialize)]
pub struct SprtState {
    #[serde(flatten)]
    pub test: Sprt,
    pub llr: f64,
    pub bound: f64,
    pub accepted: Option<Hypothesis>,
}

#[derive(Clone, Debug, Default, Serialize)]
pub struct SideSummary {
    pub name: String,
    #[serde(flatten)]
    pub effort: Effort,
    pub time_losses: u32,
    pub faults: u32,
}

impl Summary {
    pub fn new(names: [String; 2], sprt: Option<Sprt>) -> Summary {
        Summary {
            sides: names.map(|name| SideSummary { name, ..SideSummary::default() }),
            sprt: sprt.map(|test| SprtState { test, llr: 0.0, bound: Sprt::bound(), accepted: None }),
            ..Summary::default()
        }
    }

    /// The player's results against several opponents, as those of one match. The sides and endings are left out.
    pub fn total(matches: &[Summary]) -> Summary {
        let mut total = Summary::default();
        for summary in matches {
            total.games += summary.games;
            total.wins += summary.wins;
            total.losses += summary.losses;
            total.draws += summary.draws;
            total.pairs =
                std::array::from_fn(|half_points| total.pairs[half_points] + summary.pairs[half_points]);
        }
        total.estimate();
        total
    }

    /// Whether the sequential test has ended the match.
    pub fn is_decided(&self) -> bool {
        self.sprt.is_some_and(|state| state.accepted.is_some())
    }

    /// Counts the match's next game.
    pub fn add(&mut self, game: &GameResult) {
        self.games += 1;
        self.fingerprints.insert(game.fingerprint.clone());
        self.distinct_games = self.fingerprints.len();
        *[&mut self.losses, &mut self.draws, &mut self.wins][game.half_points()] += 1;
        if self.games.is_multiple_of(2) {
            self.pairs[self.latest + game.half_points()] += 1;
        }
        self.latest = game.half_points();
        *self.endings.entry(game.ending).or_default() += 1;
        for side in Side::ALL {
            let (total, effort, lost) =
                (&mut self.sides[side], game.efforts[side], game.winner == Some(!side));
            total.effort.moves = total.effort.moves.saturating_add(effort.moves);
            total.effort.nodes = total.effort.nodes.saturating_add(effort.nodes);
            total.effort.seconds += effort.seconds;
            total.effort.mate_seconds += effort.mate_seconds;
            total.time_losses += u32::from(lost && game.ending == Reason::Time);
            total.faults += u32::from(lost && game.ending.is_fault());
        }
        self.estimate();
    }

    fn estimate(&mut self) {
        let pairs = Pairs(self.pairs);
        self.score = (f64::from(self.wins) + f64::from(self.draws) / 2.0) / self.games as f64;
        self.elo = elo(self.score);
        self.elo_interval = pairs.interval(self.score).map(elo);
        self.p_value = binomial_p_value(self.wins, self.losses);
        if let Some(state) = &mut self.sprt {
            (state.llr, state.accepted) =
                (state.test.log_likelihood_ratio(pairs), state.test.accepted(pairs));
        }
    }

    /// Such as `+35 (95%: -12 to +83)`, or after a clean sweep `+191 or more (95%)`.
    pub fn elo_text(&self) -> String {
        let signed = |elo: f64| format!("{:+}", elo.round() as i32);
        match (self.elo.map(signed), self.elo_interval.map(|bound| bound.map(signed))) {
            (Some(estimate), [Some(low), Some(high)]) => format!("{estimate} (95%: {low} to {high})"),
            (_, [Some(low), None]) => format!("{low} or more (95%)"),
            (_, [None, Some(high)]) => format!("{high} or less (95%)"),
            _ => "not known yet".into(),
        }
    }

    /// Labelled lines for people to read.
    pub fn facts(&self) -> Vec<(&'static str, String)> {
        let Summary { games, distinct_games, wins, losses, draws, p_value, .. } = self;
        let endings: Vec<String> =
            self.endings.iter().map(|(ending, games)| format!("{games} {}", ending.name())).collect();
        let p_value = if *p_value < 0.0001 { "p < 0.0001".to_owned() } else { format!("p = {p_value:.4}") };
        let mut facts = vec![
            ("Player", self.sides[Side::Player].text()),
            ("Opponent", self.sides[Side::Opponent].text()),
            ("Games", format!("{games} ({distinct_games} distinct)")),
            ("Result", format!("{wins} wins, {losses} losses, {draws} draws: {:.1}%", 100.0 * self.score)),
            ("Elo", self.elo_text()),
            ("Binomial test", format!("{p_value} (two-sided, draws left out)")),
            ("Endings", endings.join(", ")),
        ];
        facts.extend(self.sprt.map(|state| ("SPRT", state.text())));
        facts
    }
}

impl SprtState {
    fn text(&self) -> String {
        let outcome = match self.accepted {
            Some(Hypothesis::H0) => "H0 accepted",
            Some(Hypothesis::H1) => "H1 accepted",
            None => "undecided",
        };
        let SprtState { test: Sprt { elo0, elo1 }, llr, bound, .. } = self;
        format!("{outcome} (H0 {elo0} Elo, H1 {elo1} Elo; LLR {llr:.2}, bounds -{bound:.2} and {bound:.2})")
    }
}

impl SideSummary {
    fn text(&self) -> String {
        let SideSummary { name, effort, time_losses, faults } = self;
        let moves = effort.moves.max(1) as f64;
        let (nodes, milliseconds) = (effort.nodes as f64 / moves, 1000.0 * effort.seconds / moves);
        format!(
            "{name}: {nodes:.0} nodes and {milliseconds:.1} ms a move, {time_losses} time losses, {faults} faults"
        )
    }
}
