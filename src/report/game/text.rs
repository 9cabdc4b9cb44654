//! An analysis in words: a summary, an annotated record, and JSON.

use std::fmt;

use serde_json::{Value, json};

use super::GameReport;
use crate::analysis::{Finding, Phase, castle_of, opening_of};
use crate::arena::recorded_score;
use crate::record::Game;
use crate::report::words::spelled;
use crate::shogi::Color;
use crate::system::language::{Language, say};
use crate::system::text::padded;

impl GameReport<'_> {
    /// The game with the engine's score after each move, and a comment on each flaw.
    pub fn annotated(&self) -> Game {
        let (mut game, findings, language) =
            (self.analysis.game.clone(), &self.analysis.findings, self.language);
        for (ply, recorded) in game.moves.iter_mut().enumerate() {
            let mut lines: Vec<String> = recorded.comment.iter().map(|comment| comment.to_string()).collect();
            let own = recorded.score.replace(recorded_score(findings[ply + 1].score, Color::Black));
            lines
                .extend(own.map(|own| say!(language, "Recorded score: {s}", "棋譜の評価値: {s}", s = own.0)));
            if let Some(flaw) = findings[ply].flaw {
                let (name, japanese) = (language.flaw(flaw), Language::Japanese.flaw(flaw));
                let (score, line) = (language.score(findings[ply].score), spelled(&self.best_steps(ply)));
                lines.push(say!(language, "{name} ({japanese})", "{name}"));
                lines.push(self.explanation(ply));
                lines.push(say!(language, "Better ({score}): {line}", "最善（{score}）: {line}"));
            }
            recorded.comment = (!lines.is_empty()).then(|| lines.join("\n").into());
        }
        game
    }

    pub fn json(&self) -> Value {
        let history = &self.analysis.history;
        let phases = Phase::along(history.positions());
        let position = |(ply, finding): (usize, &Finding)| {
            json!({
                "sfen": history.positions()[ply].to_string(),
                "score": recorded_score(finding.score, Color::Black).0,
                "mate_in": finding.score.mate_distance(),
                "best": finding.best,
                "played": history.moves().get(ply),
                "flaw": finding.flaw,
                "loss": (f64::from(finding.loss) * 1e4).round() / 1e4,
                "reason": finding.reason,
                "refutation": finding.refutation,
                "phase": phases[ply],
            })
        };
        json!({
            "players": self.analysis.game.players.each_ref().map(|player| &player.name),
            "openings": Color::ALL.map(|color| opening_of(history.positions(), color)),
            "castles": Color::ALL.map(|color| castle_of(history.positions(), color)),
            "positions": self.analysis.findings.iter().enumerate().map(position).collect::<Vec<_>>(),
        })
    }
}

impl fmt::Display for GameReport<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.facts().iter().try_for_each(|(label, text)| writeln!(f, "{}{text}", padded(label, 8)))?;
        let (steps, language) = (self.steps(0, self.analysis.history.moves()), self.language);
        for (ply, flaw) in self.analysis.flaws() {
            let [before, after] = [ply, ply + 1].map(|ply| language.score(self.analysis.findings[ply].score));
            writeln!(
                f,
                "\n{:>4}  {}  {}: {before} → {after}",
                ply + 1,
                steps[ply].text,
                language.flaw(flaw)
            )?;
            writeln!(f, "      {}", self.explanation(ply))?;
            writeln!(f, "      {}: {}", language.pick("Better", "最善"), spelled(&self.best_steps(ply)))?;
        }
        Ok(())
    }
}
