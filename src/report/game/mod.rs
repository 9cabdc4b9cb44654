//! One game's analysis as a page, as text, as an annotated record and as JSON.

mod graphs;
mod headers;
mod page;
mod text;
mod viewer;

pub use viewer::Viewer;

use super::verdicts::Voice;
use super::words::{Step, mark};
use crate::analysis::{Analysis, Defeat, Flaw, castle_of, opening_of};
use crate::shogi::{Color, Move};
use crate::system::language::{Language, say};

/// The end of a long line says little, unless it is a mate or explains a mark.
const PLIES_SHOWN: usize = 10;

pub struct GameReport<'a> {
    pub analysis: &'a Analysis,
    pub language: Language,
    /// Whose game it is: that side is at the bottom, and "next mistake" finds its own.
    pub side: Option<Color>,
}

impl GameReport<'_> {
    /// `moves`, played from the position of index `ply`.
    fn steps(&self, ply: usize, moves: &[Move]) -> Vec<Step> {
        let history = &self.analysis.history;
        self.language.steps(&history.positions()[ply], history.moves()[..ply].last().copied(), moves)
    }

    fn best_steps(&self, ply: usize) -> Vec<Step> {
        let finding = &self.analysis.findings[ply];
        let is_whole = finding.mark.is_some() || finding.score.mate_distance().is_some();
        self.steps(
            ply,
            if is_whole { &finding.best } else { &finding.best[..finding.best.len().min(PLIES_SHOWN)] },
        )
    }

    fn voice(&self) -> Voice {
        Voice::new(self.language, &self.analysis.game.start)
    }

    /// After `ply` moves.
    fn score(&self, ply: usize) -> String {
        self.voice().score(self.analysis.findings[ply].score, self.analysis.mate_by_checks(ply))
    }

    /// Why the loser lost, and the number of the move to look at.
    fn defeat(&self) -> Option<(String, usize)> {
        let (analysis, (loser, defeat)) = (self.analysis, self.analysis.defeat()?);
        let chances: Vec<f64> = (0..analysis.findings.len()).map(|ply| analysis.chance(ply, loser)).collect();
        let slip = if let Defeat::Move { ply } = defeat { analysis.slip(ply) } else { None };
        let text = self.voice().defeat(loser, defeat, &chances, slip.as_ref());
        Some((text, defeat.number(analysis.game.moves.len())))
    }

    pub fn viewer(&self) -> Viewer<'_> {
        Viewer { game: &self.analysis.game, language: self.language, side: self.side }
    }

    fn facts(&self) -> Vec<(&'static str, String)> {
        let (analysis, language) = (self.analysis, self.language);
        let side = |color: Color| {
            let count =
                |flaw| analysis.plies_of(color).filter(|&ply| analysis.flaw(ply) == Some(flaw)).count();
            let ([inaccuracies, mistakes, blunders, mates], player) =
                (Flaw::ALL.map(count), self.viewer().player(color));
            let text = say!(
                language,
                "{player}: inaccuracies {inaccuracies}, mistakes {mistakes}, blunders {blunders}, missed mates {mates}",
                "{player}：緩手 {inaccuracies}、疑問手 {mistakes}、悪手 {blunders}、詰み逃し {mates}"
            );
            (self.voice().side(color), text)
        };
        let mut facts = vec![
            side(Color::Black),
            side(Color::White),
            (language.pick("Result", "結果"), self.viewer().result()),
        ];
        for (label, find) in [
            (language.pick("Opening", "戦法"), opening_of as fn(_, _) -> _),
            (language.pick("Castle", "囲い"), castle_of),
        ] {
            let named = |color| {
                Some(format!("{}{}", mark(color), find(analysis.history.positions(), color)?.text(language)))
            };
            let names: Vec<String> = Color::ALL.into_iter().filter_map(named).collect();
            facts.extend((!names.is_empty()).then(|| (label, names.join("  "))));
        }
        facts
    }
}
