//! One game's analysis as a page, as text, as an annotated record and as JSON.

mod page;
mod text;

use super::words::{Step, mark};
use crate::analysis::{Analysis, Flaw, castle_of, opening_of};
use crate::record::Outcome;
use crate::shogi::{Color, Move};
use crate::system::language::{Language, say};
use crate::system::text::one_line;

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
        let is_whole = finding.flaw.is_some() || finding.score.mate_distance().is_some();
        self.steps(
            ply,
            if is_whole { &finding.best } else { &finding.best[..finding.best.len().min(PLIES_SHOWN)] },
        )
    }

    /// Why the move of index `ply` has its mark.
    fn explanation(&self, ply: usize) -> String {
        let (finding, language) = (&self.analysis.findings[ply], self.language);
        let before = 100.0 * finding.chance_for(self.analysis.game.mover(ply));
        let after = (before - 100.0 * f64::from(finding.loss)).max(0.0);
        let reason =
            finding.reason.map(|reason| language.reason(reason) + language.pick(" ", "")).unwrap_or_default();
        say!(
            language,
            "{reason}Chance of winning: {before:.0}% → {after:.0}%.",
            "{reason}勝率 {before:.0}% → {after:.0}%。"
        )
    }

    fn player(&self, color: Color) -> String {
        let name = self.analysis.game.players[color].name.as_deref().unwrap_or(self.language.side(color));
        format!("{}{}", mark(color), one_line(name))
    }

    fn facts(&self) -> Vec<(&'static str, String)> {
        let (analysis, language) = (self.analysis, self.language);
        let side = |color: Color| {
            let count = |flaw| {
                analysis
                    .flaws()
                    .filter(|&(ply, found)| found == flaw && analysis.game.mover(ply) == color)
                    .count()
            };
            let ([inaccuracies, mistakes, blunders, mates], player) =
                (Flaw::ALL.map(count), self.player(color));
            let text = say!(
                language,
                "{player}: inaccuracies {inaccuracies}, mistakes {mistakes}, blunders {blunders}, missed mates {mates}",
                "{player}：緩手 {inaccuracies}、疑問手 {mistakes}、悪手 {blunders}、詰み逃し {mates}"
            );
            (language.side(color), text)
        };
        let plies = analysis.game.moves.len();
        let result = match analysis.game.outcome {
            Outcome::Win(winner) => say!(
                language,
                "{w} won after {plies} plies",
                "{plies}手で{w}の勝ち",
                w = language.side(winner)
            ),
            Outcome::Draw => say!(language, "Drawn after {plies} plies", "{plies}手で引き分け"),
            Outcome::Unknown => say!(language, "Unknown after {plies} plies", "{plies}手まで、勝敗不明"),
        };
        let mut facts =
            vec![side(Color::Black), side(Color::White), (language.pick("Result", "結果"), result)];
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
