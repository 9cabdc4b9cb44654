//! The page of a match.

use std::collections::BTreeMap;

use maud::html;

use super::{Chart, Series, layout, strength};
use crate::arena::{GameResult, Strength, Summary};
use crate::system::language::Language;

/// A long match is drawn from this many of its pairs.
const MOST_POINTS: usize = 500;
const PLIES_A_BIN: u32 = 20;

/// How a match went, game by game.
#[derive(Default)]
pub struct MatchCurves {
    /// After each pair.
    standings: Vec<Standing>,
    /// The number of games, by their length in bins.
    lengths: BTreeMap<u32, u32>,
}

/// What is not known, or infinite, is NaN.
struct Standing {
    games: f64,
    results: [u32; 3],
    elo: f64,
    interval: [f64; 2],
    llr: f64,
}

impl MatchCurves {
    pub fn add(&mut self, summary: &Summary, game: &GameResult) {
        *self.lengths.entry(game.plies.saturating_add(PLIES_A_BIN / 2) / PLIES_A_BIN).or_default() += 1;
        if summary.games.is_multiple_of(2) {
            self.standings.push(Standing {
                games: summary.games as f64,
                results: [summary.wins, summary.losses, summary.draws],
                elo: summary.elo.unwrap_or(f64::NAN),
                interval: summary.elo_interval.map(|elo| elo.unwrap_or(f64::NAN)),
                llr: summary.sprt.map_or(f64::NAN, |state| state.llr),
            });
        }
    }

    /// From the standing at index `from` on.
    fn series(&self, name: &str, from: usize, value: impl Fn(&Standing) -> f64) -> Series {
        let shown = self.standings[from..].iter().rev().step_by(self.standings.len() / MOST_POINTS + 1);
        Series::new(name, shown.rev().map(|standing| (standing.games, value(standing))))
    }

    pub fn page(&self, summary: &Summary, language: Language) -> String {
        // The wild first estimates would flatten the rest.
        let settled = self.standings.len() / 10;
        let elo = [
            self.series("Estimate", settled, |at| at.elo),
            self.series("95% lower bound", settled, |at| at.interval[0]),
            self.series("95% upper bound", settled, |at| at.interval[1]),
        ];
        let results = (0..)
            .zip(["Wins", "Losses", "Draws"])
            .map(|(kind, name)| self.series(name, 0, |at| at.results[kind].into()));
        let lengths =
            self.lengths.iter().map(|(&bin, &games)| (f64::from(bin) * f64::from(PLIES_A_BIN), games.into()));
        let mut charts = vec![
            Chart::new("The player's Elo advantage", "Games", elo),
            Chart::new("The player's results", "Games", results),
            Chart::new(
                "Length of the games",
                &format!("Plies, to the nearest {PLIES_A_BIN}"),
                [Series::new("Games", lengths)],
            ),
        ];
        charts.extend(summary.sprt.map(|state| {
            let curves = [
                self.series("Log-likelihood ratio", 0, |at| at.llr),
                self.series("H0 accepted", 0, |_| -state.bound),
                self.series("H1 accepted", 0, |_| state.bound),
            ];
            Chart::new("Sequential test", "Games", curves)
        }));
        let [player, opponent] = &summary.sides;
        let conclusion =
            strength::conclusion(&Strength::of(summary), (&player.name, &opponent.name), language);
        let body = html! {
            (layout::card(language.pick("Verdict", "結論"), html! { p { (layout::prose(conclusion)) } }))
            (layout::facts(&summary.facts()))
            div.columns { @for chart in &charts { (chart.card()) } }
        };
        layout::page(language, &format!("{} vs {}", player.name, opponent.name), body)
    }
}
