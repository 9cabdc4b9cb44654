//! The review of a player's games, which fills in as they are analysed.

use maud::{Markup, html};

use super::library::NAMES_LISTED;
use super::{Frame, Section, choice, progress};
use crate::app::http::{Reply, address};
use crate::app::jobs::Kind;
use crate::app::reviews::{MOST_GAMES, Whose};
use crate::app::store::{games, settings};
use crate::report::board;
use crate::system::language::say;

/// The players that have games, as values of `player` with their labels. The user comes first.
pub fn players(frame: &Frame<'_>) -> anyhow::Result<Vec<(String, String)>> {
    let database = frame.app.database();
    let own_games = games::of_player(&database, "")?.len();
    let own = (own_games > 0)
        .then(|| (String::new(), format!("{} ({own_games})", frame.language.pick("Me", "自分"))));
    let others = games::commonest_names(&database, NAMES_LISTED)?.into_iter();
    Ok(own
        .into_iter()
        .chain(others.map(|(name, games)| (name.clone(), format!("{name} ({games})"))))
        .collect())
}

/// The one asked for; or, if that is a user with no games, the commonest.
pub fn chosen_player(whose: &Whose, players: &[(String, String)]) -> Option<String> {
    Some(whose.player.clone()).filter(|name| !name.is_empty()).or_else(|| Some(players.first()?.0.clone()))
}

pub fn player_picker(frame: &Frame<'_>, route: &str, player: &str, players: Vec<(String, String)>) -> Markup {
    html! { form action=(route) data-on-change { (choice(frame.language.pick("Player", "対局者"), "player", player, players)) } }
}

pub fn page(frame: &Frame<'_>, whose: &Whose) -> anyhow::Result<Reply> {
    let (app, language, players) = (frame.app, frame.language, players(frame)?);
    let title = language.pick("Review", "振り返り");
    let Some(player) = chosen_player(whose, &players) else {
        let text = language.pick(
            "A review shows why a player loses, and what to practise. It needs some games with their name.",
            "振り返りでは、敗因と今後の課題が分かります。対局者名のある棋譜が必要です。",
        );
        return Ok(frame.page(Section::Review, title, &[], frame.invitation(text)));
    };
    let ([seats, waiting], is_running) =
        (app.seats_of(&player)?.map(|seats| seats.len()), app.jobs.is_running(Kind::Review));
    let body = html! {
        (board::shapes(language))
        section.card id="review" data-player=(player) {
            div.row {
                (player_picker(frame, "review", &player, players))
                @if waiting > 0 {
                    button.primary id="analyse" hidden[is_running] { (say!(language, "Analyse new games ({waiting})", "未解析の{waiting}局を解析")) }
                }
            }
            @if waiting == seats { p.faint { (language.pick("Each game takes a few seconds, and you can play meanwhile.", "一局あたり数秒かかります。その間も対局できます。")) } }
            @if seats == MOST_GAMES { p.faint { (say!(language, "This is of the latest {MOST_GAMES} games.", "直近の{MOST_GAMES}局が対象です。")) } }
        }
        (progress::panel("review", is_running, language))
        div.stack id="findings" { (findings(frame, &Whose { player })?) }
    };
    Ok(frame.page(Section::Review, title, &["review.js"], body))
}

/// Of the games that have been analysed so far. Someone else's are shown as a rival's, if the user has a name.
pub fn findings(frame: &Frame<'_>, Whose { player }: &Whose) -> anyhow::Result<Markup> {
    let (app, language, own) = (frame.app, frame.language, settings::own_names(&frame.app.database())?);
    let (name, against) = match player.is_empty() {
        true => (language.pick("You", "あなた").into(), Vec::new()),
        false => (player.clone(), own),
    };
    let [seats, _] = app.seats_of(player)?;
    let found = app.review(&seats, name, against)?;
    let puzzles = found.review.games.iter().map(|game| game.exercises.len()).sum::<usize>();
    let link = html! {
        @if puzzles > 0 {
            section.card { div.row {
                p { (say!(language, "Puzzles from these games: {puzzles}", "これらの対局から作った問題：{puzzles}問")) }
                a.button.primary href=(address("practise", [("player", player)])) { (language.pick("Practise", "練習する")) }
            } }
        }
    };
    Ok(
        html! { @if !found.review.games.is_empty() { (found.show(language, |report| report.findings(link))) } },
    )
}
