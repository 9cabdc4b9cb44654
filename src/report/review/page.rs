//! The first page of a review: its order, its links, and its lists of games and moves.

use maud::{Markup, html};

use super::ReviewReport;
use super::tables::{FEWEST_JUDGED, rate};
use crate::analysis::review::{Digest, Group, Standing};
use crate::analysis::{Defeat, Reason, Slip};
use crate::report::layout::{self, flaw_class, prose};
use crate::report::verdicts::percent;
use crate::report::words::mark;
use crate::report::{board, scripts};
use crate::system::language::say;

const MOST_RECURRING: usize = 12;
const MOST_TO_STUDY: usize = 10;
const MOST_LINKS: usize = 3;

impl ReviewReport<'_> {
    pub fn page(&self) -> String {
        let script = layout::script(&[scripts::BOARD, scripts::INPUT, scripts::PUZZLES]);
        let puzzles = self.puzzle_card().map(|card| html! { (card) (script) });
        let body = html! { (board::shapes(self.language)) (self.findings(puzzles.unwrap_or_default())) };
        layout::page(self.language, &self.title(), body)
    }

    pub fn title(&self) -> String {
        let (language, player) = (self.language, &self.review.player);
        match self.is_rival() {
            true => say!(language, "Preparing for {player}", "{player} 対策"),
            false => say!(language, "The games of {player}", "{player} の対局の振り返り"),
        }
    }

    /// For a page that has [`board::shapes`]. `puzzles` go after the advice.
    pub fn findings(&self, puzzles: Markup) -> Markup {
        let (language, fewest) = (self.language, Group::FEWEST_TELLING);
        let method = say!(
            language,
            "Accuracy is the share of moves, while the game was open, that gave up under 3 points of the chance of winning. \
             Errors are mistakes and blunders. A red arrow is the move played, and a green one the better move. \
             Rates are not shown for fewer than {fewest} games or {FEWEST_JUDGED} moves.",
            "正確さは、形勢が決していない局面の指し手のうち、勝率の低下が3ポイント未満だった手の割合です。\
             ミスは疑問手と悪手の数です。赤い矢印は実戦の手、緑の矢印は最善手です。{fewest}局未満や{FEWEST_JUDGED}手未満の項目には割合を表示しません。"
        );
        let is_mate = |reason| {
            matches!(
                reason,
                Reason::MissesMate { .. } | Reason::AllowsMate { .. } | Reason::IgnoresThreat { .. }
            )
        };
        let mates = self.review.slips().filter(|(_, slip)| slip.reason().is_some_and(is_mate));
        html! {
            (layout::facts(&self.facts()))
            @if self.is_rival() {
                (self.opening_trees())
                (self.games(language.pick("Your games together", "あなたとの対局"), |game| self.review.is_together(game)))
            }
            (self.defeats_card())
            (self.lessons_card())
            (puzzles)
            (self.slip_table(language.pick("The moves with the most to teach", "特に見直したい手"), self.review.slips().take(MOST_TO_STUDY)))
            (self.recurring())
            div.columns { (self.tables()) }
            (self.slip_table(language.pick("Mates missed and allowed", "逃した詰みと許した詰み"), mates))
            (self.games(language.pick("Games", "対局"), |_| true))
            p.faint { (method) }
        }
    }

    pub(super) fn game_link(&self, game: usize) -> Markup {
        let text = say!(self.language, "Game {n}", "第{n}局", n = game + 1);
        html! { a href=((self.game_address)(self.review.games[game].id)) { (text) } }
    }

    /// To the move of that `number`.
    fn move_link(&self, game: usize, number: usize, class: &str) -> Markup {
        let text = say!(self.language, "Game {n}, move {number}", "第{n}局 {number}手目", n = game + 1);
        html! { a class=(class) href={ ((self.game_address)(self.review.games[game].id)) "#" (number) } { (text) } }
    }

    pub(super) fn slip_link(&self, game: usize, slip: &Slip) -> Markup {
        self.move_link(game, slip.ply + 1, "slip")
    }

    pub(super) fn slip_links(&self, slips: &[(usize, &Slip)]) -> Markup {
        html! { @for &(game, slip) in slips.iter().take(MOST_LINKS) { (self.slip_link(game, slip)) " " } }
    }

    /// `columns` are in English and Japanese. A table without rows is left out.
    pub(super) fn table(
        &self,
        title: &str,
        class: &str,
        columns: &[(&str, &str)],
        rows: impl Iterator<Item = Vec<Markup>>,
    ) -> Markup {
        let columns: Vec<&str> =
            columns.iter().map(|&(english, japanese)| self.language.pick(english, japanese)).collect();
        let rows: Vec<_> = rows.collect();
        html! { @if !rows.is_empty() { (layout::card(title, layout::table(class, &columns, rows))) } }
    }

    /// The move with its mark, the fall, and the reason.
    fn story(&self, game: usize, slip: &Slip) -> Markup {
        let (voice, flaw, [before, after]) = (self.voice(game), slip.mark.flaw, slip.chances().map(percent));
        html! {
            strong { (prose(voice.mv(slip, slip.played))) b class=(flaw_class(flaw)) { (flaw.symbol()) } }
            " " span.faint { (before) " → " (after) } " "
            (prose(voice.reason(slip)))
        }
    }

    pub(super) fn example(&self, game: usize, slip: &Slip) -> Markup {
        let good = slip.mark.natural.unwrap_or(slip.better[0]);
        let better = say!(self.language, "Better: {m}.", "正着は{m}。", m = self.voice(game).mv(slip, good));
        html! {
            figure {
                (board::choice(&slip.position, slip.played, good))
                figcaption { (self.slip_link(game, slip)) br; (self.story(game, slip)) " " (prose(better)) }
            }
        }
    }

    fn slip_table<'a>(&self, title: &str, slips: impl Iterator<Item = (usize, &'a Slip)>) -> Markup {
        let rows = slips.map(|(game, slip)| vec![self.slip_link(game, slip), self.story(game, slip)]);
        self.table(title, "words stories", &[], rows)
    }

    fn defeats_card(&self) -> Markup {
        let row = |(number, game): (usize, &Digest)| {
            let defeat = game.defeat?;
            let (link, story) = match defeat {
                Defeat::Move { ply } => {
                    (self.slip_link(number, game.slip(ply)?), self.story(number, game.slip(ply)?))
                }
                _ => (
                    self.move_link(number, defeat.number(game.moves.len()), "defeat"),
                    prose(self.voice(number).defeat(game.side, defeat, &game.chances, None)),
                ),
            };
            Some(vec![link, story])
        };
        let title = match self.is_rival() {
            true => self.language.pick("How they lost", "相手の敗因"),
            false => self.language.pick("Why you lost", "敗因"),
        };
        self.table(title, "words stories", &[], self.review.games.iter().enumerate().rev().filter_map(row))
    }

    fn recurring(&self) -> Markup {
        let (language, recurring) = (self.language, self.review.recurring());
        let figures = html! {
            div.gallery {
                @for slips in recurring.iter().take(MOST_RECURRING) {
                    @let (times, (game, slip)) = (slips.len(), slips[0]);
                    @let [played, better] = [slip.played, slip.better[0]].map(|mv| self.voice(game).mv(slip, mv));
                    figure {
                        (board::choice(&slip.position, slip.played, slip.better[0]))
                        figcaption {
                            (prose(say!(language, "{played} in {times} games. Better: {better}.", "{times}局で{played}。最善は{better}。")))
                            " " (self.slip_links(slips))
                        }
                    }
                }
            }
        };
        let title = language.pick("The same mistake in the same position", "同じ局面で繰り返したミス");
        html! { @if !recurring.is_empty() { (layout::card(title, figures)) } }
    }

    fn games(&self, title: &str, is_wanted: impl Fn(&Digest) -> bool) -> Markup {
        let (language, player) = (self.language, self.review.player.as_str());
        let row = |(number, game): (usize, &Digest)| {
            let (class, result) = match game.standing {
                Standing::Win => ("c2", language.pick("Won", "勝ち")),
                Standing::Loss if game.is_lost_on_time() => {
                    ("c1", language.pick("Lost on time", "時間切れ負け"))
                }
                Standing::Loss => ("c1", language.pick("Lost", "負け")),
                Standing::Draw => ("c5", language.pick("Drawn", "引き分け")),
                Standing::Unknown => ("c5", language.pick("Unknown", "不明")),
            };
            vec![
                html! { (self.game_link(number)) " " span.faint { (game.day().unwrap_or_default()) } },
                prose(format!("{}{}", mark(!game.side), self.opponent(game))),
                html! { b class=(class) { (result) } },
                rate(game.whole_play().accuracy()),
                html! { (game.whole_play().errors()) },
                prose(language.name(game.openings[0])),
                prose(language.name(game.openings[1])),
                prose(language.castle(game.castles[0])),
            ]
        };
        let columns = [
            ("", ""),
            ("Opponent", "相手"),
            if self.is_rival() { (player, player) } else { ("Result", "結果") },
            ("Accuracy", "正確さ"),
            ("Errors", "ミス"),
            ("Opening", "戦法"),
            ("Facing", "相手の戦法"),
            ("Castle", "囲い"),
        ];
        let games = self.review.games.iter().enumerate().rev().filter(|(_, game)| is_wanted(game));
        self.table(title, "words wide", &columns, games.map(row))
    }
}
