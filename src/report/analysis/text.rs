//! An analysis in words: a summary, an annotated record, and JSON.

use std::fmt;

use serde_json::{Value, json};

use super::{Analysis, Flaw};
use crate::arena::recorded_score;
use crate::eval::Score;
use crate::record::{Game, Outcome, japanese};
use crate::report::board::mark;
use crate::shogi::{Color, Move, Position};

/// The end of a long line says little, unless it is a mate.
const PLIES_SHOWN: usize = 10;

/// A move of the game or of a better line.
pub struct Step {
    pub text: String,
    pub mv: Move,
    pub after: Position,
}

pub fn score_text(for_black: Score) -> String {
    let leader = if for_black.0 > 0 { Color::Black } else { Color::White };
    match for_black.mate_distance() {
        Some(0) => format!("{leader} has mated"),
        Some(plies) => format!("{leader} mates in {plies}"),
        None if for_black.is_decisive() => format!("{leader} wins"),
        None => format!("{:+}", for_black.0),
    }
}

impl Analysis {
    /// `moves`, played from the position of index `ply`.
    pub(super) fn steps(&self, ply: usize, moves: &[Move]) -> Vec<Step> {
        let mut position = self.history.positions()[ply].clone();
        let mut previous = self.history.moves()[..ply].last().copied();
        let step = |&mv: &Move| {
            let text = japanese::move_text(&position, mv, previous.replace(mv));
            position.play(mv);
            Step { text, mv, after: position.clone() }
        };
        moves.iter().map(step).collect()
    }

    pub(super) fn best_steps(&self, ply: usize) -> Vec<Step> {
        let (best, is_mate) = (&self.findings[ply].best, self.findings[ply].score.mate_distance().is_some());
        self.steps(ply, if is_mate { best } else { &best[..best.len().min(PLIES_SHOWN)] })
    }

    pub(super) fn best_text(&self, ply: usize) -> String {
        self.best_steps(ply).into_iter().map(|step| step.text).collect::<Vec<_>>().join(" ")
    }

    pub(super) fn player(&self, color: Color) -> String {
        let name = self.game.players[color].name.clone().unwrap_or_else(|| color.to_string());
        format!("{}{}", mark(color), name.replace(char::is_control, " "))
    }

    pub(super) fn facts(&self) -> Vec<(&'static str, String)> {
        let side = |color: Color| {
            let is_own = |&(ply, _): &(usize, Flaw)| self.history.positions()[ply].side_to_move() == color;
            let counts =
                Flaw::ALL.map(|flaw| self.flaws().filter(is_own).filter(|found| found.1 == flaw).count());
            let [inaccuracies, mistakes, blunders, mates] = counts;
            format!(
                "{}: inaccuracies {inaccuracies}, mistakes {mistakes}, blunders {blunders}, missed mates {mates}",
                self.player(color)
            )
        };
        let outcome = match self.game.outcome {
            Outcome::Win(winner) => format!("{winner} won"),
            Outcome::Draw => "Drawn".into(),
            Outcome::Unknown => "Unknown".into(),
        };
        let result = format!("{outcome} after {} plies", self.game.moves.len());
        vec![("Black", side(Color::Black)), ("White", side(Color::White)), ("Result", result)]
    }

    /// The game with the engine's score after each move, and a comment on each flaw.
    pub fn annotated(&self) -> Game {
        let mut game = self.game.clone();
        for (ply, recorded) in game.moves.iter_mut().enumerate() {
            let mut lines: Vec<String> = recorded.comment.iter().map(|comment| comment.to_string()).collect();
            let own = recorded.score.replace(recorded_score(self.findings[ply + 1].score, Color::Black));
            lines.extend(own.map(|own| format!("棋譜の評価値 (recorded score): {}", own.0)));
            if let Some(flaw) = self.findings[ply].flaw {
                lines.push(format!("{} ({})", flaw.japanese(), flaw.name()));
                lines.push(format!(
                    "最善 (better, {}): {}",
                    score_text(self.findings[ply].score),
                    self.best_text(ply)
                ));
            }
            recorded.comment = (!lines.is_empty()).then(|| lines.join("\n").into());
        }
        game
    }

    pub fn json(&self) -> Value {
        let position = |(ply, finding): (usize, &super::Finding)| {
            json!({
                "sfen": self.history.positions()[ply].to_string(),
                "score": recorded_score(finding.score, Color::Black).0,
                "mate_in": finding.score.mate_distance(),
                "best": finding.best.iter().map(Move::to_string).collect::<Vec<_>>(),
                "played": self.history.moves().get(ply).map(Move::to_string),
                "flaw": finding.flaw,
            })
        };
        json!({
            "players": self.game.players.each_ref().map(|player| &player.name),
            "positions": self.findings.iter().enumerate().map(position).collect::<Vec<_>>(),
        })
    }
}

impl fmt::Display for Analysis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.facts().iter().try_for_each(|(label, text)| writeln!(f, "{label:<8}{text}"))?;
        let steps = self.steps(0, self.history.moves());
        for (ply, flaw) in self.flaws() {
            let [before, after] = [ply, ply + 1].map(|ply| score_text(self.findings[ply].score));
            writeln!(f, "\n{:>4}  {}  {}: {before} → {after}", ply + 1, steps[ply].text, flaw.name())?;
            writeln!(f, "      Better: {}", self.best_text(ply))?;
        }
        Ok(())
    }
}
