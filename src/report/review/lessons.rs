//! Advice in words, and beside it the positions that show it.

use maud::{Markup, html};

use super::ReviewReport;
use crate::analysis::Theme;
use crate::analysis::review::{Group, Lesson, Play, TimeUse, Topic};
use crate::report::layout::{self, prose};
use crate::report::verdicts::percent;
use crate::system::language::{Language, say};

const MOST_EXAMPLES: usize = 3;
const MOST_LINKS: usize = 8;

/// What goes wrong, and how to practise it.
pub fn theme(language: Language, theme: Theme) -> [&'static str; 2] {
    let (english, japanese) = match theme {
        Theme::Mating => (
            ["Missed mates", "Solve short mate problems, and read every check before you play a quiet move."],
            ["詰み逃し", "短手数の詰将棋を解き、終盤はまず王手から読みましょう。"],
        ),
        Theme::KingSafety => (
            ["The king's safety", "Before you attack, ask what would happen to your king if you passed."],
            ["自玉の安全", "攻める前に、手を抜いたら自玉がどうなるかを確かめましょう。"],
        ),
        Theme::Attack => (
            [
                "Pressing the attack",
                "Look for the quiet move that closes in, and practise brinkmate problems.",
            ],
            ["攻めと寄せ", "王手よりも迫る手を探し、必至問題で練習しましょう。"],
        ),
        Theme::LosingMaterial => (
            ["Giving up material", "Before each move, go through the captures and drops that it allows."],
            ["駒損", "指す前に、相手の取る手と打つ手を一通り確かめましょう。"],
        ),
        Theme::WinningMaterial => (
            [
                "Material left on the board",
                "After each of the opponent's moves, look for loose pieces and forks.",
            ],
            ["駒得の見逃し", "相手が指すたびに、浮き駒と両取りを探しましょう。"],
        ),
        Theme::Camp => (
            ["Holes in the camp", "Before an exchange, see where the opponent could drop or promote."],
            ["自陣の隙", "駒を交換する前に、打ち込みや成り込みの隙を確かめましょう。"],
        ),
        Theme::Activity => (
            ["Idle pieces", "Ask what each move does for your rook, your bishop and your hand."],
            ["駒の働き", "飛車と角、持駒が働く手かどうかを考えましょう。"],
        ),
    };
    language.pick(english, japanese)
}

fn error_rate(play: Play) -> String {
    percent(f64::from(play.errors()) / f64::from(play.judged))
}

impl ReviewReport<'_> {
    pub(super) fn no_lessons(&self) -> &'static str {
        self.language.pick(
            "Nothing recurs often enough yet to be called a habit.",
            "傾向と言えるほど繰り返しているミスは、まだありません。",
        )
    }

    /// A title, and the figures with what to do about them.
    pub(super) fn advice(&self, lesson: &Lesson<'_>) -> (String, String) {
        let (language, games, times) = (self.language, lesson.games(), lesson.cases.len());
        let (title, figures, remedy) = match lesson.topic {
            Topic::Theme { theme: which, share, defeats } => {
                let ([title, remedy], share) = (theme(language, which), percent(share));
                let figures = say!(
                    language,
                    "{times} avoidable mistakes in {games} games, with {share} of what all mistakes cost. Games lost by one of them: {defeats}.",
                    "避けられたミスが{games}局で{times}回あり、ミスで失った勝率の{share}を占めます。そのうち敗着は{defeats}回です。"
                );
                (title.into(), figures, remedy)
            }
            Topic::Haste { these, others } => (
                say!(language, "Moving too fast", "早指し"),
                say!(
                    language,
                    "{a} of the moves made in under {s} seconds were errors, against {b} of the others.",
                    "{s}秒未満で指した手の{a}がミスでした（ほかの手では{b}）。",
                    a = error_rate(these),
                    b = error_rate(others),
                    s = TimeUse::SPENT[1]
                ),
                language.pick(
                    "Once pieces touch, take a breath before each move.",
                    "駒がぶつかったら、一呼吸おいて指しましょう。",
                ),
            ),
            Topic::TimeTrouble { these, others } => (
                say!(language, "Time trouble", "残り時間"),
                say!(
                    language,
                    "{a} of the moves made with under {s}% of the time left were errors, against {b} of the others.",
                    "持ち時間の残りが{s}%未満のときは{a}の手がミスでした（ほかの手では{b}）。",
                    a = error_rate(these),
                    b = error_rate(others),
                    s = TimeUse::LEFT[1]
                ),
                language.pick("Save more time for the endgame.", "終盤に時間を残しましょう。"),
            ),
            Topic::LostOnTime => (
                say!(language, "The clock", "時間切れ"),
                say!(
                    language,
                    "{games} games were lost on time, and not on the board.",
                    "盤上では負けていない対局を、{games}局時間切れで落としました。"
                ),
                language.pick("Play the moves that you know faster.", "分かっている手は早く指しましょう。"),
            ),
            Topic::ResignedEarly => (
                say!(language, "Games given up", "早い投了"),
                say!(
                    language,
                    "{games} games are recorded as resigned in a position that was not lost.",
                    "まだ負けていない局面での投了が{games}局あります。"
                ),
                language.pick(
                    "Play on; or, if it was the clock, leave more time.",
                    "最後まで指しましょう。時間切れだったなら、時間を残しましょう。",
                ),
            ),
            Topic::ThrownAway => (
                say!(language, "Won games thrown away", "勝勢からの逆転"),
                say!(
                    language,
                    "{games} games were won on the board, and then not won.",
                    "勝勢になりながら勝てなかった対局が{games}局あります。"
                ),
                language.pick(
                    "Play these positions out against the engine.",
                    "これらの局面から、エンジンを相手に勝ち切る練習をしましょう。",
                ),
            ),
            Topic::Opening { name, is_own, group: Group { wins, losses, .. } } => (
                match is_own {
                    true => say!(language, "Playing {n}", "{n}を指したとき", n = name.text(language)),
                    false => say!(language, "Facing {n}", "対{n}", n = name.text(language)),
                },
                say!(
                    language,
                    "Won {wins} and lost {losses}, clearly worse than in other openings.",
                    "{wins}勝{losses}敗で、ほかの戦型よりはっきり苦戦しています。"
                ),
                language.pick(
                    "See where these games began to go wrong.",
                    "どこから悪くなったかを見直しましょう。",
                ),
            ),
        };
        (title, language.paragraph([figures].into_iter().chain((!self.is_rival()).then(|| remedy.into()))))
    }

    pub(super) fn lessons_card(&self) -> Markup {
        let (language, lessons) = (self.language, self.review.lessons());
        let content = html! {
            @if lessons.is_empty() { p.faint { (self.no_lessons()) } }
            @for lesson in &lessons {
                @let (title, text) = self.advice(lesson);
                @let slips: Vec<_> = lesson.cases.iter().filter_map(|case| Some((case.game, case.slip?))).collect();
                div.lesson {
                    h3 { (title) }
                    p { (prose(text)) }
                    @if slips.is_empty() {
                        p.moments { @for case in lesson.cases.iter().take(MOST_LINKS) { (self.game_link(case.game)) " " } }
                    } @else {
                        div.examples { @for &(game, slip) in slips.iter().take(MOST_EXAMPLES) { (self.example(game, slip)) } }
                    }
                }
            }
        };
        let title = match self.is_rival() {
            true => language.pick("Where they go wrong", "相手の弱点"),
            false => language.pick("What to practise", "今後の課題"),
        };
        layout::card(title, content)
    }
}
