//! The library: adding games, finding them, and saying whose they are.

use maud::{Markup, html};
use serde::Deserialize;
use serde_json::json;

use super::{Frame, Section, action, choice, progress};
use crate::app::App;
use crate::app::http::{Reply, Request, UPLOAD_BYTES, address};
use crate::app::import::{self, Account};
use crate::app::jobs::Kind;
use crate::app::store::games::{self, Entry, Search, key_of};
use crate::app::store::settings;
use crate::record::Outcome;
use crate::report::layout::{self, prose};
use crate::report::words::mark;
use crate::shogi::Color;
use crate::system::language::{Language, say};

const ROWS: usize = 50;
const NAMES_OFFERED: usize = 4;
pub const NAMES_LISTED: u32 = 200;

pub fn drop_zone(language: Language) -> Markup {
    let megabytes = UPLOAD_BYTES >> 20;
    html! {
        div.drop {
            p { (language.pick("Drop files, folders or archives anywhere in this window.", "棋譜のファイル、フォルダ、ZIP をこの画面にドロップしてください。")) }
            div.actions {
                label.button { (language.pick("Choose files", "ファイルを選ぶ")) input.unseen.games type="file" multiple; }
                label.button { (language.pick("Choose a folder", "フォルダを選ぶ")) input.unseen.games type="file" webkitdirectory; }
            }
            details {
                summary { (language.pick("Paste a record", "棋譜を貼り付ける")) }
                form id="paste" {
                    textarea rows="5" required spellcheck="false" aria-label=(language.pick("The record", "棋譜")) {}
                    button { (language.pick("Add", "追加")) }
                }
            }
            p.faint { (say!(language, "KIF, KI2, CSA, JKF, PSN and USI, up to {megabytes} MB a file.", "KIF、KI2、CSA、JKF、PSN、USI。一つのファイルは {megabytes} MB まで。")) }
        }
    }
}

fn account(account: &Account, language: Language) -> Markup {
    let (&Account { added, duplicates, without_moves, more_problems, .. }, most) =
        (account, import::MOST_GAMES);
    let sentences = [
        Some(say!(language, "Games added: {added}.", "{added}局を追加しました。")),
        (duplicates > 0).then(|| {
            say!(language, "Already in the library: {duplicates}.", "{duplicates}局は登録済みでした。")
        }),
        (without_moves > 0).then(|| {
            say!(
                language,
                "Left out for having no moves: {without_moves}.",
                "指し手のない{without_moves}局は除きました。"
            )
        }),
        account.is_cut_off.then(|| {
            say!(
                language,
                "Reading stopped at the limit of {most} games.",
                "上限の{most}局で読み込みを止めました。"
            )
        }),
    ];
    html! {
        section.card.notice id="account" role="status" {
            div.row { p { (language.paragraph(sentences.into_iter().flatten())) } (action("dismiss-import", &[], language.pick("Close", "閉じる"))) }
            @if !account.problems.is_empty() {
                p { (language.pick("These could not be read, or not in full:", "次のものは、全部または一部を読めませんでした。")) }
                ul.problems tabindex="0" {
                    @for problem in &account.problems { li { (language.message(problem)) } }
                    @if more_problems > 0 { li { (say!(language, "and {more_problems} more", "ほか{more_problems}件")) } }
                }
            }
        }
    }
}

/// `others` are the commonest names that are not the user's.
fn own_names(own: &[String], others: &[(String, u32)], language: Language) -> Markup {
    let this_is_me = language.pick("This is me", "これは自分");
    html! {
        @if own.is_empty() {
            p.faint { (language.pick("Say which names are yours, and Musubi shows your results, mistakes and puzzles.", "自分の名前を選ぶと、あなたの成績、ミス、問題が表示されます。")) }
            @for (name, games) in others.iter().take(NAMES_OFFERED) {
                div.row { p { (name) span.faint { " (" (games) ")" } } (action("own-name", &[("name", name), ("own", "true")], this_is_me)) }
            }
        }
        @for name in own {
            div.row { p { strong { (name) } } (action("own-name", &[("name", name), ("own", "false")], language.pick("Not me", "取り消す"))) }
        }
        form.row data-post="own-name" {
            input type="hidden" name="own" value="true";
            input name="name" list="names" required placeholder=(language.pick("Another name", "ほかの名前")) aria-label=(language.pick("Another name of yours", "自分のほかの名前"));
            button { (this_is_me) }
        }
        @if !own.is_empty() { p { a.button.primary href="review" { (language.pick("Review my games", "自分の対局を振り返る")) } } }
        datalist id="names" { @for (name, _) in others { option value=(name) {} } }
    }
}

fn filters(frame: &Frame<'_>, search: &Search) -> anyhow::Result<Markup> {
    let (language, any) = (frame.language, ("", frame.language.pick("Any", "すべて")));
    let openings = games::openings(&frame.app.database())?;
    let openings = openings.into_iter().map(|name| (name.text(Language::English), name.text(language)));
    let results = [
        ("won", "I won", "自分の勝ち"),
        ("lost", "I lost", "自分の負け"),
        ("black", "Black won", "先手の勝ち"),
        ("white", "White won", "後手の勝ち"),
        ("draw", "Drawn", "引き分け"),
        ("unknown", "No result", "勝敗不明"),
        ("deleted", "Deleted games", "削除した棋譜"),
    ];
    let results = results.map(|(value, english, japanese)| (value, language.pick(english, japanese)));
    let field = |label: &str, name: &str, kind: &str, value: &str| {
        html! { label.field { span { (label) } input type=(kind) name=(name) value=(value) list=[(name == "opponent").then_some("names")]; } }
    };
    Ok(html! {
        form.filters id="filters" role="search" {
            (field(language.pick("Search", "検索"), "text", "search", &search.text))
            (field(language.pick("Opponent", "相手"), "opponent", "search", &search.opponent))
            (choice(language.pick("Opening", "戦法"), "opening", &search.opening, [any].into_iter().chain(openings)))
            (choice(language.pick("Result", "結果"), "result", &search.result, [any].into_iter().chain(results)))
            (field(language.pick("From", "開始日"), "from", "date", &search.from))
            (field(language.pick("To", "終了日"), "to", "date", &search.to))
        }
    })
}

pub fn page(frame: &Frame<'_>, search: &Search) -> anyhow::Result<Reply> {
    let (app, language) = (frame.app, frame.language);
    let (own, others, has_games) = {
        let database = app.database();
        let has_games = games::count(&database)? > 0;
        (settings::own_names(&database)?, games::commonest_names(&database, NAMES_LISTED)?, has_games)
    };
    let body = html! {
        (progress::panel("import", app.jobs.is_running(Kind::Import), language))
        @if let Some(latest) = Account::latest(app)? { (account(&latest, language)) }
        div.library {
            section.card id="games" data-deleted=(language.pick("Games deleted: ", "削除した棋譜：")) hidden[!has_games && !has_deleted(app)?] {
                (filters(frame, search)?)
                div id="rows" { (rows(frame, search)?) }
            }
            div.stack {
                @if has_games { (layout::card(language.pick("Your names", "自分の名前"), own_names(&own, &others, language))) }
                (layout::card(language.pick("Add games", "棋譜を追加"), html! {
                    (drop_zone(language))
                    @if !has_games { (action("import-samples", &[], language.pick("Open the sample games", "サンプル棋譜を開く"))) }
                }))
            }
        }
    };
    Ok(frame.page(Section::Library, language.pick("Library", "棋譜"), &["library.js"], body))
}

fn has_deleted(app: &App) -> anyhow::Result<bool> {
    Ok(!Search { result: "deleted".into(), ..Search::default() }.ids(&app.database())?.is_empty())
}

fn row(entry: &Entry, language: Language) -> Markup {
    let (class, result) = match (entry.outcome, entry.own_side) {
        (Outcome::Win(winner), Some(side)) if winner == side => ("c2", language.pick("Won", "勝ち").into()),
        (Outcome::Win(_), Some(_)) => ("c1", language.pick("Lost", "負け").into()),
        (Outcome::Win(winner), None) => {
            ("c5", say!(language, "{s} won", "{s}勝ち", s = language.side(winner)))
        }
        (Outcome::Draw, _) => ("c5", language.pick("Drawn", "引き分け").into()),
        (Outcome::Unknown, _) => ("c5", "–".to_owned()),
    };
    let players = Color::ALL.map(|side| {
        let name = Some(&*entry.names[side]).filter(|name| !name.is_empty());
        format!("{}{}", mark(side), name.unwrap_or(language.side(side)))
    });
    let openings: Vec<String> = Color::ALL
        .into_iter()
        .filter_map(|side| Some(format!("{}{}", mark(side), entry.openings[side]?.text(language))))
        .collect();
    let facts = [
        entry.date.get(..10).map(String::from),
        Some(say!(language, "{n} moves", "{n}手", n = entry.plies)),
        (!openings.is_empty()).then(|| openings.join(" ")),
        entry.is_analysed.then(|| language.pick("analysed", "解析済み").into()),
    ];
    html! {
        li {
            input type="checkbox" value=(entry.id) aria-label=(players.join(" "));
            a href=(address("game", [("id", entry.id)])) {
                span.players { @for player in &players { span { (prose(player)) } " " } }
                span.faint { (prose(facts.into_iter().flatten().collect::<Vec<_>>().join(" · "))) }
            }
            b class=(class) { (result) }
        }
    }
}

/// One page of the games that `search` finds, with what can be done to them.
pub fn rows(frame: &Frame<'_>, search: &Search) -> anyhow::Result<Markup> {
    let (database, language) = (frame.app.database(), frame.language);
    let ids = search.ids(&database)?;
    let (count, pages) = (ids.len(), ids.len().div_ceil(ROWS).max(1));
    let page = (search.page as usize).min(pages - 1);
    let entries =
        ids.iter().skip(page * ROWS).take(ROWS).filter_map(|&id| games::entry(&database, id).transpose());
    let entries: Vec<Entry> = entries.collect::<Result<_, _>>()?;
    let button =
        |act: &str, english, japanese| html! { button data-act=(act) { (language.pick(english, japanese)) } };
    Ok(html! {
        div.row.toolbar {
            p id="count" role="status" data-all=(say!(language, "Games: {count}", "{count}局")) data-chosen=(language.pick("Selected: ", "選択中：")) {
                (say!(language, "Games: {count}", "{count}局"))
            }
            @if count > 0 && search.result == "deleted" {
                (button("restore", "Restore", "元に戻す"))
            } @else if count > 0 {
                (button("learn", "Learn", "学習"))
                (button("export", "Export as KIF", "KIF で保存"))
                (button("delete", "Delete", "削除"))
            }
        }
        @if count == 0 { p.faint { (language.pick("No game fits.", "該当する棋譜はありません。")) } }
        ul.listing { @for entry in &entries { (row(entry, language)) } }
        @if pages > 1 {
            div.controls {
                button data-page=(page.saturating_sub(1)) disabled[page == 0] { (language.pick("Newer", "前へ")) }
                span { (page + 1) " / " (pages) }
                button data-page=(page + 1) disabled[page + 1 == pages] { (language.pick("Older", "次へ")) }
            }
        }
    })
}

pub fn change_name(app: &App, request: &Request) -> anyhow::Result<Reply> {
    #[derive(Deserialize)]
    struct Claim {
        name: String,
        own: bool,
    }
    let Claim { name, own } = request.fields()?;
    if !key_of(&name).is_empty() {
        settings::set_own_name(&app.database(), &name, own)?;
    }
    Ok(Reply::done())
}

/// Or restores. The answer has the games, for undoing it.
pub fn delete(app: &App, request: &Request, is_deleted: bool) -> anyhow::Result<Reply> {
    let database = app.database();
    let ids = request.fields::<Search>()?.ids(&database)?;
    games::set_deleted(&database, &ids, is_deleted)?;
    Ok(Reply::json(json!({ "ids": ids })))
}
