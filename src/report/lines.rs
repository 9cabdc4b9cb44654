//! A running search's lines, beside a board.

use maud::{Markup, html};

use super::board::line_buttons;
use super::verdicts::{Voice, percent};
use crate::score::Score;
use crate::search::Report;
use crate::shogi::History;
use crate::system::language::{Language, say};

const PLIES_SHOWN: usize = 8;

/// Those of the current position of `game`.
pub fn live_lines(game: &History, report: &Report, language: Language) -> Markup {
    let (position, voice) = (game.current(), Voice::new(language, game.start()));
    html! {
        @for line in &report.variations {
            @let shown = &line.moves[..line.moves.len().min(PLIES_SHOWN)];
            p.line {
                span { (voice.score(Score(line.score.0 * position.side_to_move().sign()), None)) }
                (line_buttons(&language.steps(position, game.moves().last().copied(), shown)))
            }
        }
        p.faint {
            @match report.variations.first() {
                Some(best) => (say!(
                    language,
                    "{side}'s chance of winning: {chance}. Depth {depth}.",
                    "{side}の勝率 {chance}、深さ {depth}",
                    side = voice.side(position.side_to_move()),
                    chance = percent(best.score.winning_chance()),
                    depth = best.depth
                )),
                None if position.legal_moves().is_empty() => (language.pick("Checkmate.", "詰みです。")),
                None => "…",
            }
        }
    }
}
