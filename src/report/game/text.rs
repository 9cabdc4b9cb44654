//! An analysis in words: a summary, an annotated record, and JSON.

use std::fmt;

use serde_json::{Value, json};

use super::GameReport;
use crate::analysis::{Finding, Phase, Slip, castle_of, opening_of};
use crate::arena::recorded_score;
use crate::record::Game;
use crate::report::verdicts::{defeat_json, rounded};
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
            if let Some(slip) = self.analysis.slip(ply) {
                let (name, japanese) =
                    (language.flaw(slip.mark.flaw), Language::Japanese.flaw(slip.mark.flaw));
                lines.push(say!(language, "{name} ({japanese})", "{name}"));
                lines.extend(self.remarks(&slip));
            }
            recorded.comment = (!lines.is_empty()).then(|| lines.join("\n").into());
        }
        if let Some((text, number @ 1..)) = self.defeat() {
            let comment = &mut game.moves[number - 1].comment;
            *comment = Some(
                comment
                    .iter()
                    .map(|earlier| format!("{}\n", &**earlier))
                    .chain([text])
                    .collect::<String>()
                    .into(),
            );
        }
        game
    }

    fn remarks(&self, slip: &Slip) -> Vec<String> {
        let (language, score, better) =
            (self.language, self.score(slip.ply), spelled(&self.best_steps(slip.ply)));
        let mut remarks = vec![
            self.voice().verdict(slip),
            say!(language, "Better: {better} ({score})", "最善: {better}（{score}）"),
        ];
        if !slip.mark.refutation.is_empty() {
            let (score, line) =
                (self.score(slip.ply + 1), spelled(&self.steps(slip.ply, &slip.punished_line())));
            remarks.push(say!(language, "Played: {line} ({score})", "この手: {line}（{score}）"));
        }
        remarks
    }

    pub fn json(&self) -> Value {
        let (analysis, history) = (self.analysis, &self.analysis.history);
        let phases = Phase::along(history.positions());
        let position = |(ply, finding): (usize, &Finding)| {
            let (slip, mark) = (analysis.slip(ply), finding.mark.as_ref());
            json!({
                "sfen": history.positions()[ply].to_string(),
                "score": recorded_score(finding.score, Color::Black).0,
                "mate_in": finding.score.mate_distance(),
                "best": finding.best,
                "played": history.moves().get(ply),
                "flaw": analysis.flaw(ply),
                "loss": if ply < history.moves().len() { rounded(analysis.loss(ply)) } else { 0.0 },
                "reason": slip.as_ref().and_then(Slip::reason),
                "key_move": slip.as_ref().and_then(Slip::key_move),
                "refutation": mark.map_or(&[][..], |mark| &mark.refutation),
                "natural": mark.and_then(|mark| mark.natural),
                "time": analysis.times.get(ply),
                "phase": phases[ply],
            })
        };
        json!({
            "players": self.analysis.game.players.each_ref().map(|player| &player.name),
            "openings": Color::ALL.map(|color| opening_of(history.positions(), color)),
            "castles": Color::ALL.map(|color| castle_of(history.positions(), color)),
            "lost_by": analysis.defeat().map(|(_, defeat)| defeat_json(defeat, history.moves().len())),
            "positions": self.analysis.findings.iter().enumerate().map(position).collect::<Vec<_>>(),
        })
    }
}

impl fmt::Display for GameReport<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.facts().iter().try_for_each(|(label, text)| writeln!(f, "{}{text}", padded(label, 8)))?;
        self.defeat().into_iter().try_for_each(|(text, _)| writeln!(f, "\n{text}"))?;
        for slip in self.analysis.slips() {
            let (played, flaw) = (self.voice().mv(&slip, slip.played), self.language.flaw(slip.mark.flaw));
            writeln!(f, "\n{:>4}  {played}  {flaw}", slip.ply + 1)?;
            self.remarks(&slip).iter().try_for_each(|remark| writeln!(f, "      {remark}"))?;
        }
        Ok(())
    }
}
