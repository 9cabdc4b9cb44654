//! What analysis has found, in sentences.

mod reasons;

use serde_json::{Value, json};

pub use reasons::kind_of_reason;

use crate::analysis::{Defeat, MoveTime, Slip};
use crate::score::Score;
use crate::shogi::{Color, Handicap, Move, Position};
use crate::system::language::{Language, say};

/// How to speak of one game.
#[derive(Clone, Copy)]
pub struct Voice {
    pub language: Language,
    is_handicap: bool,
}

pub fn percent(chance: f64) -> String {
    format!("{:.0}%", 100.0 * chance)
}

impl Voice {
    pub fn new(language: Language, start: &Position) -> Voice {
        Voice {
            language,
            is_handicap: Handicap::of(start).is_some_and(|handicap| handicap != Handicap::Even),
        }
    }

    pub fn side(self, color: Color) -> &'static str {
        match self.language {
            Language::Japanese if self.is_handicap => ["下手", "上手"][color],
            language => language.side(color),
        }
    }

    /// `mate` is the length of the mate by checks that the score stands for, from the attacker's next move.
    pub fn score(self, for_black: Score, mate: Option<usize>) -> String {
        let (language, leader) =
            (self.language, self.side(if for_black.0 > 0 { Color::Black } else { Color::White }));
        match (for_black.mate_distance(), mate) {
            (Some(0), _) => say!(language, "{leader} has mated", "{leader}の勝ち（詰み）"),
            (Some(distance), Some(plies)) if distance % 2 == 1 => {
                say!(language, "{leader} mates in {plies}", "{leader}の{plies}手詰")
            }
            (Some(_), Some(plies)) => {
                say!(
                    language,
                    "{leader} mates in {plies} after the reply",
                    "{leader}の勝ち（応じても{plies}手詰）"
                )
            }
            _ if for_black.is_decisive() => say!(language, "{leader} wins by force", "{leader}の勝ち"),
            _ if for_black == Score::ZERO => say!(language, "Level", "互角"),
            _ => format!("{leader} +{}", for_black.0.abs()),
        }
    }

    /// A move of the position in which `slip` was made.
    pub fn mv(self, slip: &Slip, mv: Move) -> String {
        self.language.mv(&slip.position, mv, slip.previous)
    }

    pub fn fall(self, slip: &Slip) -> String {
        let (side, [before, after]) = (self.side(slip.mover()), slip.chances().map(percent));
        say!(
            self.language,
            "{side}'s chance of winning: {before} → {after}.",
            "{side}の勝率 {before} → {after}。"
        )
    }

    /// Said only if the better move is no natural one.
    pub fn difficulty(self, slip: &Slip) -> Option<String> {
        match slip.mark.natural {
            Some(mv) if mv == slip.better[0] => None,
            Some(mv) => Some(say!(
                self.language,
                "{m} is nearly as good, and easier to find.",
                "見つけやすい{m}でも十分でした。",
                m = self.mv(slip, mv)
            )),
            None => Some(say!(
                self.language,
                "The better move was hard to find.",
                "最善手は見つけにくい手でした。"
            )),
        }
    }

    /// The reason, the fall, and how hard it was to avoid.
    pub fn verdict(self, slip: &Slip) -> String {
        self.language.paragraph([self.reason(slip), self.fall(slip)].into_iter().chain(self.difficulty(slip)))
    }

    pub fn time(self, time: MoveTime) -> String {
        let (language, spent) = (self.language, self.language.duration(time.spent));
        match time.left.map(|left| language.duration(left)) {
            Some(left) => say!(language, "{spent}, with {left} left", "残り{left}から{spent}"),
            None => spent,
        }
    }

    /// `chances` are the loser's in each position, and `slip` is the move that lost, if one did.
    pub fn defeat(self, loser: Color, defeat: Defeat, chances: &[f64], slip: Option<&Slip>) -> String {
        let (language, side, end) = (self.language, self.side(loser), percent(chances[chances.len() - 1]));
        match defeat {
            Defeat::Move { ply } => {
                let [before, after] = [ply, ply + 1].map(|ply| percent(chances[ply]));
                say!(
                    language,
                    "The losing move was {n}. {m} ({before} → {after}).",
                    "敗着は{n}手目の{m}です（{before} → {after}）。",
                    n = ply + 1,
                    m = slip.map(|slip| self.mv(slip, slip.played)).unwrap_or_default()
                )
            }
            Defeat::Drift { first, last } => {
                let [before, after] = [first, last + 1].map(|ply| percent(chances[ply]));
                say!(
                    language,
                    "No one move lost it. It slipped away from move {a} to move {b} ({before} → {after}).",
                    "はっきりした敗着はなく、{a}手目から{b}手目にかけて少しずつ悪くなりました（{before} → {after}）。",
                    a = first + 1,
                    b = last + 1
                )
            }
            Defeat::Time => say!(
                language,
                "{side} lost on time, with a {end} chance on the board.",
                "{side}の時間切れ負けです。盤上の勝率は{end}でした。"
            ),
            Defeat::Resignation => say!(
                language,
                "The record has {side} resign with a {end} chance on the board.",
                "棋譜では{side}の投了ですが、盤上の勝率はまだ{end}ありました。"
            ),
            Defeat::Forfeit => say!(
                language,
                "{side} lost by a foul or a forfeit, with a {end} chance on the board.",
                "反則や接続切れなどによる{side}の負けです。盤上の勝率は{end}でした。"
            ),
            Defeat::Start => say!(
                language,
                "{side} was far behind from the start, and never caught up.",
                "{side}は開始局面から苦しく、差が縮まりませんでした。"
            ),
        }
    }
}

/// For a game of so many plies.
pub fn defeat_json(defeat: Defeat, plies: usize) -> Value {
    let (kind, last) = match defeat {
        Defeat::Move { .. } => ("move", None),
        Defeat::Drift { last, .. } => ("drift", Some(last + 1)),
        Defeat::Time => ("time", None),
        Defeat::Resignation => ("resignation", None),
        Defeat::Forfeit => ("forfeit", None),
        Defeat::Start => ("start", None),
    };
    json!({"kind": kind, "ply": defeat.number(plies), "last_ply": last})
}

/// For JSON.
pub fn rounded(loss: f64) -> f64 {
    (loss * 1e4).round() / 1e4
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn scores_say_whose_they_are_and_mates_are_odd() {
        let (even, handicap) = (Position::start(), Handicap::TwoPieces.position());
        assert_eq!(Voice::new(Language::English, &even).score(Score(-320), None), "White +320");
        let voice = Voice::new(Language::Japanese, &handicap);
        assert_eq!(voice.score(Score::mate_in(5), Some(5)), "下手の5手詰");
        assert_eq!(voice.score(Score::mated_in(4), Some(3)), "上手の勝ち（応じても3手詰）");
        assert_eq!(voice.score(Score::mate_in(5), None), "下手の勝ち");
    }
}
