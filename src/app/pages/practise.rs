//! The puzzles that are due, and how practice is going.

use std::collections::{BTreeMap, HashMap, HashSet};

use maud::{Markup, html};

use super::review::{chosen_player, player_picker, players};
use super::{Frame, Section};
use crate::analysis::Theme;
use crate::app::http::{Reply, address};
use crate::app::reviews::Whose;
use crate::app::store::games;
use crate::app::store::practice::{self, Card, DAY, LEARNED_STEP};
use crate::report::review::theme;
use crate::report::{board, layout};
use crate::system::language::{Language, say};

const PUZZLES_A_ROUND: usize = 10;
/// The days ago at which each period of the table of progress ends, the latest period first.
const PERIODS: [i64; 3] = [7, 30, i64::MAX / DAY];

fn cards_of(frame: &Frame<'_>, player: &str) -> anyhow::Result<Vec<Card>> {
    let database = frame.app.database();
    let seats: HashSet<_> = games::of_player(&database, player)?.into_iter().collect();
    Ok(practice::cards(&database)?.into_iter().filter(|card| seats.contains(&card.game)).collect())
}

pub fn own_due(frame: &Frame<'_>) -> anyhow::Result<usize> {
    let now = practice::now();
    Ok(cards_of(frame, "")?.iter().filter(|card| card.due <= now).count())
}

fn wait(seconds: i64, language: Language) -> String {
    match (seconds / DAY, seconds / 3600, seconds / 60 + 1) {
        (days @ 2.., ..) => {
            say!(language, "The next comes back in {days} days.", "次の復習は{days}日後です。")
        }
        (_, hours @ 2.., _) => {
            say!(language, "The next comes back in {hours} hours.", "次の復習は{hours}時間後です。")
        }
        (.., minutes) => {
            say!(language, "The next comes back in {minutes} min.", "次の復習は{minutes}分後です。")
        }
    }
}

pub fn page(frame: &Frame<'_>, whose: &Whose) -> anyhow::Result<Reply> {
    let (language, players, now) = (frame.language, players(frame)?, practice::now());
    let title = language.pick("Practise", "練習");
    let Some(player) = chosen_player(whose, &players) else {
        let text = language.pick(
            "Musubi makes puzzles from the mistakes in your games, and brings each back until you know it.",
            "あなたの対局のミスから問題を作り、身に付くまで繰り返し出題します。",
        );
        return Ok(frame.page(Section::Practise, title, &[], frame.invitation(text)));
    };
    let cards = cards_of(frame, &player)?;
    let due: Vec<&Card> = cards.iter().filter(|card| card.due <= now).take(PUZZLES_A_ROUND).collect();
    let puzzles = frame.app.review_for(&due, player.clone())?.show(language, |report| report.puzzle_card());
    let scripts: &[&str] = if puzzles.is_some() { &["input.js", "puzzles.js", "practise.js"] } else { &[] };
    let body = html! {
        (board::shapes(language))
        @if let Some(puzzles) = puzzles {
            (puzzles)
            section.card.notice id="round-over" hidden { div.row {
                p { (language.pick("You have tried all the puzzles of this round.", "この回の問題はすべて終わりました。")) }
                a.button.primary href=(address("practise", [("player", &player)])) { (language.pick("Go on", "続ける")) }
            } }
        } @else {
            section.card.empty {
                @match cards.iter().map(|card| card.due).filter(|&due| due > now).min() {
                    Some(next) => p { (language.paragraph([language.pick("No puzzle is due.", "いま解く問題はありません。").into(), wait(next - now, language)])) },
                    None => p { (language.pick("There is no puzzle yet. They come from games that have been analysed.", "問題はまだありません。対局を解析すると作られます。")) },
                }
                div.actions { a.button.primary href=(address("review", [("player", &player)])) { (language.pick("To the review", "振り返りへ")) } }
            }
        }
        div id="progress" data-player=(player) { (progress(frame, &Whose { player: player.clone() })?) }
        @if players.len() > 1 { section.card { (player_picker(frame, "practise", &player, players)) } }
    };
    Ok(frame.page(Section::Practise, title, scripts, body))
}

#[derive(Default)]
struct Tally {
    puzzles: u32,
    due: u32,
    learned: u32,
    /// Solved and tried, by period.
    attempts: [(u32, u32); PERIODS.len()],
}

/// By kind of mistake, and over time.
pub fn progress(frame: &Frame<'_>, Whose { player }: &Whose) -> anyhow::Result<Markup> {
    let (language, cards, now) = (frame.language, cards_of(frame, player)?, practice::now());
    let mut tallies = BTreeMap::<Option<Theme>, Tally>::new();
    for card in &cards {
        let tally = tallies.entry(card.theme).or_default();
        tally.puzzles += 1;
        tally.due += u32::from(card.due <= now);
        tally.learned += u32::from(card.step >= LEARNED_STEP);
    }
    let themes: HashMap<&str, _> = cards.iter().map(|card| (&*card.name, card.theme)).collect();
    for (name, time, is_solved) in practice::attempts(&frame.app.database())? {
        let period = PERIODS.iter().position(|days| now - time < days * DAY);
        if let Some((theme, period)) = themes.get(&*name).zip(period) {
            let (solved, tried) = &mut tallies.entry(*theme).or_default().attempts[period];
            (*solved, *tried) = (*solved + u32::from(is_solved), *tried + 1);
        }
    }
    let row = |(kind, tally): (&Option<Theme>, &Tally)| {
        let name = kind.map_or(language.pick("Other", "その他"), |kind| theme(language, kind)[0]);
        let rates = tally
            .attempts
            .iter()
            .rev()
            .map(|&(solved, tried)| if tried == 0 { "–".into() } else { format!("{solved}/{tried}") });
        [name.into()]
            .into_iter()
            .chain([tally.puzzles, tally.due, tally.learned].map(|count| count.to_string()))
            .chain(rates)
            .collect::<Vec<String>>()
    };
    let columns = language.pick(
        ["Kind of mistake", "Puzzles", "Due", "Learned", "Earlier", "8–30 days ago", "This week"],
        ["ミスの種類", "問題", "出題待ち", "習得", "それ以前", "8〜30日前", "この一週間"],
    );
    let content = html! {
        (layout::table("", &columns, tallies.iter().rev().map(row)))
        p.faint { (language.pick(
            "The last three columns count the puzzles solved at the first try. One that you miss comes back in ten minutes; one that you solve, after ever longer: a day, three days, a week, and more. From a week on it counts as learned.",
            "右の三列は、一度で正解できた回数です。間違えた問題は10分後に、正解した問題は1日、3日、1週間と間隔を空けて出題します。間隔が1週間になると習得です。",
        )) }
    };
    Ok(html! { @if !cards.is_empty() { (layout::card(language.pick("Progress", "上達の記録"), content)) } })
}
