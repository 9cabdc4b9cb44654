//! The screens, and the frame that they share.

pub mod game;
pub mod home;
pub mod learn;
pub mod library;
pub mod play;
pub mod practise;
pub mod progress;
pub mod review;

use maud::{DOCTYPE, Markup, html};

use super::App;
use super::http::{Reply, Request, UPLOAD_BYTES};
use super::store::settings::Settings;
use crate::report::layout::prose;
use crate::report::{self, scripts};
use crate::system::language::{Language, say};

const SCRIPTS: [(&str, &str); 12] = [
    ("board.js", scripts::BOARD),
    ("input.js", scripts::INPUT),
    ("viewer.js", scripts::VIEWER),
    ("puzzles.js", scripts::PUZZLES),
    ("common.js", include_str!("../web/common.js")),
    ("upload.js", include_str!("../web/upload.js")),
    ("library.js", include_str!("../web/library.js")),
    ("play.js", include_str!("../web/play.js")),
    ("explore.js", include_str!("../web/explore.js")),
    ("review.js", include_str!("../web/review.js")),
    ("practise.js", include_str!("../web/practise.js")),
    ("learn.js", include_str!("../web/learn.js")),
];

/// A script, a style sheet or the icon, all of which are in the program.
pub fn asset(request: &Request) -> Option<Reply> {
    // A theme is chosen by making the dark rules hold always, or never.
    let style = |scheme: &str, dark_when: &str| {
        let sheets = [report::STYLE, include_str!("../web/app.css")].concat();
        let sheets = sheets.replace("(prefers-color-scheme: dark)", dark_when).replace("light dark", scheme);
        Reply::of("text/css; charset=utf-8", sheets)
    };
    Some(match &*request.route {
        "auto.css" => style("light dark", "(prefers-color-scheme: dark)"),
        "light.css" => style("light", "not all"),
        "dark.css" => style("dark", "all"),
        "icon.svg" => Reply::of("image/svg+xml", include_str!("../web/icon.svg")),
        route => {
            Reply::of("text/javascript; charset=utf-8", SCRIPTS.iter().find(|script| script.0 == route)?.1)
        }
    })
}

#[derive(Clone, Copy, PartialEq)]
pub enum Section {
    Home,
    Play,
    Library,
    Review,
    Practise,
    Learn,
}

/// Each with its route, its names, and its icon as a path of 24 by 24.
const SECTIONS: [(Section, &str, [&str; 2], &str); 5] = [
    (Section::Play, "play", ["Play", "対局"], "M12 3l6 3 2 15H4L6 6z"),
    (Section::Library, "library", ["Library", "棋譜"], "M5 3h14v18H5zM9 8h6M9 12h6M9 16h4"),
    (Section::Review, "review", ["Review", "振り返り"], "M3 4v16h18M7 14l4-5 3 3 6-7"),
    (Section::Practise, "practise", ["Practise", "練習"], "M12 3a9 9 0 100 18 9 9 0 000-18zM8 12l3 3 5-6"),
    (Section::Learn, "learn", ["Learn", "学習"], "M2 9l10-5 10 5-10 5zM6 11v6c4 3 8 3 12 0v-6"),
];

pub struct Frame<'a> {
    pub app: &'a App,
    pub settings: Settings,
    pub language: Language,
}

impl Frame<'_> {
    /// `scripts` follow those that every page has.
    fn page(&self, section: Section, title: &str, scripts: &[&str], body: Markup) -> Reply {
        let (language, megabytes) = (self.language, UPLOAD_BYTES >> 20);
        let style = self
            .settings
            .is_dark
            .map_or("auto.css", |is_dark| if is_dark { "dark.css" } else { "light.css" });
        let unreachable = language.pick(
            "Musubi is not answering. If it has ended, start the program again: nothing that was saved is lost.",
            "Musubi が応答しません。終了している場合は、もう一度起動してください。保存済みの内容は残っています。",
        );
        Reply::html(html! {
            (DOCTYPE)
            html lang=(language.code()) {
                head {
                    meta charset="utf-8";
                    meta name="viewport" content="width=device-width, initial-scale=1";
                    title { (title.replace(char::is_control, " ")) @if section != Section::Home { " · Musubi" } }
                    link rel="icon" href="icon.svg";
                    link rel="stylesheet" href=(style);
                    @for script in ["board.js", "common.js", "upload.js"].iter().chain(scripts) { script defer src=(script) {} }
                }
                body.app data-unreachable=(unreachable) data-limit=(UPLOAD_BYTES)
                    data-too-large=(say!(language, "is over the limit of {megabytes} MB.", "は上限の {megabytes} MB を超えています。"))
                    data-importing=(language.pick("Reading games…", "棋譜を読み込んでいます…"))
                    data-drop=(language.pick("Drop to add to the library", "ドロップして棋譜を追加")) {
                    (self.bar(section))
                    main { h1.unseen[section == Section::Home] { (prose(title)) } (body) }
                    div id="toast" role="status" hidden { span {} button hidden { (language.pick("Undo", "元に戻す")) } }
                }
            }
        })
    }

    fn bar(&self, current: Section) -> Markup {
        let language = self.language;
        html! {
            header.bar {
                a.brand href="./" { img src="icon.svg" alt="" width="26" height="26"; "Musubi" }
                nav aria-label=(language.pick("Sections", "メニュー")) {
                    @for (section, route, [english, japanese], icon) in SECTIONS {
                        a href=(route) aria-current=[(section == current).then_some("page")] {
                            svg viewBox="0 0 24 24" aria-hidden="true" { path d=(icon) {} }
                            (language.pick(english, japanese))
                        }
                    }
                }
                details.menu {
                    summary { (language.pick("Settings", "設定")) }
                    div.card { (self.preferences()) }
                }
            }
        }
    }

    fn preferences(&self) -> Markup {
        let (language, Settings { is_dark, is_mute, .. }) = (self.language, &self.settings);
        let automatic = language.pick("Automatic", "自動");
        let languages = [("", automatic), ("en", "English"), ("ja", "日本語")];
        let themes = [
            ("", automatic),
            ("light", language.pick("Light", "ライト")),
            ("dark", language.pick("Dark", "ダーク")),
        ];
        let sounds = [("on", language.pick("On", "オン")), ("off", language.pick("Off", "オフ"))];
        html! {
            form data-post="settings" data-on-change {
                (choice("Language / 言語", "language", self.settings.language.map_or("", Language::code), languages))
                (choice(language.pick("Theme", "テーマ"), "theme", is_dark.map_or("", |dark| if dark { "dark" } else { "light" }), themes))
                (choice(language.pick("Sound", "駒音"), "sound", if *is_mute { "off" } else { "on" }, sounds))
            }
            button id="quit" data-farewell=(language.pick("Musubi has ended. You can close this tab.", "Musubi を終了しました。このタブは閉じてかまいません。")) {
                (language.pick("Quit Musubi", "Musubi を終了"))
            }
            p.faint { "Musubi " (env!("CARGO_PKG_VERSION")) }
        }
    }

    pub fn error(&self, message: &str) -> Reply {
        let body = html! { section.card { p { (message) } p { a href="./" { (self.language.pick("To the first screen", "最初の画面へ")) } } } };
        self.page(Section::Home, "Musubi", &[], body)
    }

    /// For a screen that has nothing to show without games.
    fn invitation(&self, text: &str) -> Markup {
        let language = self.language;
        html! {
            section.card.empty {
                p { (text) }
                div.actions {
                    a.button.primary href="library" { (language.pick("Add your games", "棋譜を追加する")) }
                    (action("import-samples", &[], language.pick("Open the sample games", "サンプル棋譜を開く")))
                    a.button href="play" { (language.pick("Play a game", "対局する")) }
                }
            }
        }
    }
}

/// A labelled list to choose from, of values and their names.
fn choice(
    label: &str,
    name: &str,
    chosen: &str,
    options: impl IntoIterator<Item = (impl AsRef<str>, impl AsRef<str>)>,
) -> Markup {
    html! {
        label.field {
            span { (label) }
            select name=(name) {
                @for (value, text) in options { option value=(value.as_ref()) selected[value.as_ref() == chosen] { (text.as_ref()) } }
            }
        }
    }
}

/// A button that posts `fields` to `route`.
fn action(route: &str, fields: &[(&str, &str)], label: &str) -> Markup {
    html! {
        form.inline data-post=(route) {
            @for (name, value) in fields { input type="hidden" name=(name) value=(value); }
            button { (label) }
        }
    }
}
