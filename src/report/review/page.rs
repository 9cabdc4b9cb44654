//! The first page of a review.

use super::{ReviewReport, files};
use crate::analysis::review::{Digest, Group, Play, Slip, Standing};
use crate::analysis::{Phase, Reason};
use crate::report::html::{self, escape};
use crate::report::words::mark;
use crate::report::{Chart, Series, board};
use crate::system::language::say;

/// A point of the curves sums up the last so many games, or a tenth of all.
const FEWEST_IN_WINDOW: usize = 10;
const MOST_RECURRING: usize = 12;
const MOST_EXAMPLES: usize = 3;

fn percent(value: Option<f64>) -> String {
    value.map_or("–".into(), |value| format!("{value:.0}%"))
}

impl ReviewReport<'_> {
    pub fn page(&self) -> String {
        let (review, language, player) = (self.review, self.language, &self.review.player);
        let lessons: String =
            self.lessons().iter().map(|lesson| format!("<li>{}</li>", escape(lesson))).collect();
        let overview = html::facts(&self.facts())
            + &html::card(language.pick("What to practise", "今後の課題"), &format!("<ul>{lessons}</ul>"));
        let cards = [
            Some(self.phases()),
            Some(self.groups(language.pick("By side", "先後別"), |game| language.side(game.side))),
            Some(self.groups(language.pick("By your opening", "自分の戦法別"), |game| {
                language.name(game.openings[0])
            })),
            Some(self.groups(language.pick("By the opponent's opening", "相手の戦法別"), |game| {
                language.name(game.openings[1])
            })),
            Some(self.groups(language.pick("By your castle", "自分の囲い別"), |game| {
                language.castle(game.castles[0])
            })),
            self.over_time(),
            Some(self.kinds()),
            Some(self.thrown_away()),
            Some(self.mates(language.pick("Mates missed", "逃した詰み"), |reason| {
                matches!(reason, Reason::MissesMate { .. })
            })),
            Some(self.mates(language.pick("Mates allowed", "許した詰み"), |reason| {
                matches!(reason, Reason::AllowsMate { .. } | Reason::IgnoresThreat { .. })
            })),
        ];
        let (fewest, nodes) = (Group::FEWEST_TELLING, review.nodes);
        let method = say!(
            language,
            "Accuracy is the share of your moves, while the game was open, that gave up under 3 points of the chance of winning. \
             Errors are mistakes and blunders. Rates are not shown for fewer than {fewest} games. Analysed at {nodes} nodes.",
            "正確さは、形勢が決していない局面の指し手のうち、勝率の低下が3ポイント未満だった手の割合です。\
             ミスは疑問手と悪手の数です。{fewest}局未満の項目には割合を表示しません。解析は{nodes}ノード。"
        );
        let puzzles = self.puzzle_card().map(|card| card + &board::script(include_str!("puzzles.js")));
        let body = format!(
            "{}<div class=\"columns\">{overview}</div>{}<div class=\"columns\">{}</div>{}{}<p class=\"faint\">{method}</p>",
            board::definitions(language),
            puzzles.unwrap_or_default(),
            cards.into_iter().flatten().collect::<String>(),
            self.recurring(),
            self.games(),
        );
        html::page(language, &say!(language, "The games of {player}", "{player} の対局の振り返り"), &body)
    }

    /// To the game of that index, or to the position after one of its moves.
    pub(super) fn link(&self, game: usize, ply: Option<usize>) -> String {
        let (number, page) = (game + 1, files::game(self.review.games[game].id));
        let (anchor, text) = match ply.map(|ply| ply + 1) {
            Some(ply) => (
                format!("#{ply}"),
                say!(self.language, "Game {number}, move {ply}", "第{number}局 {ply}手目"),
            ),
            None => (String::new(), say!(self.language, "Game {number}", "第{number}局")),
        };
        format!("<a href=\"{page}{anchor}\">{text}</a>")
    }

    fn links(&self, slips: &[(usize, &Slip)]) -> String {
        let latest = slips.iter().rev().take(MOST_EXAMPLES);
        latest.map(|&(game, slip)| self.link(game, Some(slip.ply))).collect::<Vec<_>>().join(" ")
    }

    /// `columns` are in English and Japanese, and the cells are markup.
    fn table(
        &self,
        title: &str,
        class: &str,
        columns: &[(&str, &str)],
        rows: impl Iterator<Item = Vec<String>>,
    ) -> String {
        let columns: Vec<&str> =
            columns.iter().map(|&(english, japanese)| self.language.pick(english, japanese)).collect();
        let rows: Vec<Vec<String>> = rows.collect();
        let content = match rows.is_empty() {
            true => format!("<p class=\"faint\">{}</p>", self.language.pick("None.", "ありません。")),
            false => html::table(class, &columns, &rows),
        };
        html::card(title, &content)
    }

    fn phases(&self) -> String {
        let is_telling = self.review.overall().is_telling();
        let row = |phase| {
            let play: Play = self.review.in_phase(phase);
            let accuracy = percent(play.accuracy().filter(|_| is_telling));
            vec![
                self.language.phase(phase).into(),
                play.moves.to_string(),
                play.judged.to_string(),
                accuracy,
                play.errors().to_string(),
            ]
        };
        let columns =
            [("", ""), ("Moves", "手数"), ("Judged", "評価対象"), ("Accuracy", "正確さ"), ("Errors", "ミス")];
        self.table(
            self.language.pick("By phase", "序盤・中盤・終盤"),
            "",
            &columns,
            Phase::ALL.into_iter().map(row),
        )
    }

    fn groups(&self, title: &str, key: impl Fn(&Digest) -> &'static str) -> String {
        let row = |(name, group): (&str, Group)| {
            let Group { games, wins, losses, draws, play } = group;
            let accuracy = play.accuracy().filter(|_| group.is_telling());
            vec![
                escape(name),
                games.to_string(),
                format!("{wins}–{losses}–{draws}"),
                percent(group.score()),
                percent(accuracy),
            ]
        };
        let columns =
            [("", ""), ("Games", "局数"), ("W–L–D", "勝–敗–分"), ("Score", "勝率"), ("Accuracy", "正確さ")];
        self.table(title, "", &columns, self.review.by(key).into_iter().map(row))
    }

    fn over_time(&self) -> Option<String> {
        let (games, language) = (&self.review.games, self.language);
        let window = FEWEST_IN_WINDOW.max(games.len() / 10);
        let curve = |name, measure: fn(Group) -> Option<f64>| {
            let points = games.windows(window).zip(window..);
            Series::new(
                name,
                points.filter_map(|(games, last)| Some((last as f64, measure(Group::of(games.iter()))?))),
            )
        };
        let curves = [
            curve(language.pick("Accuracy (%)", "正確さ（%）"), |group| group.play.accuracy()),
            curve(language.pick("Score (%)", "勝率（%）"), |group| group.score()),
        ];
        let axis = match self.review.is_dated {
            true => language.pick("Game, by date", "対局（日付順）"),
            false => language.pick("Game, in the order of the files", "対局（ファイル順）"),
        };
        let title = say!(language, "Over time: the last {window} games", "推移（直近{window}局）");
        (games.len() > window).then(|| Chart::new(&title, axis, curves).card())
    }

    fn kinds(&self) -> String {
        let rows = self
            .kinds_of_mistake()
            .into_iter()
            .map(|(kind, slips)| vec![kind.into(), slips.len().to_string(), self.links(&slips)]);
        let columns = [("", ""), ("Times", "回数"), ("Latest", "最近の例")];
        self.table(self.language.pick("Kinds of mistake", "ミスの種類"), "words", &columns, rows)
    }

    fn slip_row(&self, game: usize, slip: &Slip) -> Vec<String> {
        let [played, better] =
            [slip.played, slip.better].map(|mv| self.language.mv(&slip.position, mv, slip.previous));
        let reason = slip.reason.map(|reason| self.language.reason(reason)).unwrap_or_default();
        vec![
            self.link(game, Some(slip.ply)),
            format!("<span>{played}</span>"),
            format!("<span>{better}</span>"),
            reason,
        ]
    }

    fn slip_table(&self, title: &str, rows: impl Iterator<Item = Vec<String>>) -> String {
        let rows: Vec<_> = rows.collect();
        let title = say!(self.language, "{title} ({n})", "{title}（{n}）", n = rows.len());
        self.table(
            &title,
            "words",
            &[("", ""), ("Played", "実戦"), ("Better", "最善"), ("", "")],
            rows.into_iter(),
        )
    }

    fn mates(&self, title: &str, is_wanted: fn(Reason) -> bool) -> String {
        let slips = self.review.slips().filter(|(_, slip)| slip.reason.is_some_and(is_wanted));
        self.slip_table(title, slips.map(|(game, slip)| self.slip_row(game, slip)))
    }

    fn thrown_away(&self) -> String {
        let rows = self.review.games.iter().enumerate().filter_map(|(number, game)| {
            let turning_point = game.thrown_away?;
            Some(match game.slips.iter().find(|slip| Some(slip.ply) == turning_point) {
                Some(slip) => self.slip_row(number, slip),
                None => {
                    let remark = match turning_point {
                        Some(_) => self.language.pick("No one move lost it.", "目立った悪手はありません。"),
                        None => self.language.pick(
                            "Still won when it ended: on time, or resigned.",
                            "勝勢のまま終局（時間切れか投了）。",
                        ),
                    };
                    vec![self.link(number, None), String::new(), String::new(), remark.into()]
                }
            })
        });
        self.slip_table(self.language.pick("Won games thrown away", "勝勢から勝てなかった対局"), rows)
    }

    fn recurring(&self) -> String {
        let language = self.language;
        let figure = |slips: &Vec<(usize, &Slip)>| {
            let (times, (_, slip)) = (slips.len(), slips[0]);
            let [played, better] =
                [slip.played, slip.better].map(|mv| language.mv(&slip.position, mv, slip.previous));
            let caption = say!(
                language,
                "{played} in {times} games. Better: {better}.",
                "{times}局で{played}。最善は{better}。"
            );
            format!(
                "<figure>{}<figcaption>{caption} {}</figcaption></figure>",
                board::choice(&slip.position, slip.played, slip.better),
                self.links(slips)
            )
        };
        let figures: String = self.review.recurring().iter().take(MOST_RECURRING).map(figure).collect();
        let content = match figures.is_empty() {
            true => format!("<p class=\"faint\">{}</p>", language.pick("None.", "ありません。")),
            false => format!("<div class=\"gallery\">{figures}</div>"),
        };
        html::card(
            language.pick("The same mistake in the same position", "同じ局面で繰り返したミス"),
            &content,
        )
    }

    fn games(&self) -> String {
        let language = self.language;
        let row = |(number, game): (usize, &Digest)| {
            let (class, result) = match game.standing {
                Standing::Win => ("c2", language.pick("Won", "勝ち")),
                Standing::Loss => ("c1", language.pick("Lost", "負け")),
                Standing::Draw => ("c5", language.pick("Drawn", "引き分け")),
                Standing::Unknown => ("c5", language.pick("Unknown", "不明")),
            };
            let [own, other] = game.openings.map(|name| escape(language.name(name)));
            vec![
                format!(
                    "{} <span class=\"faint\">{}</span>",
                    self.link(number, None),
                    game.day().unwrap_or_default()
                ),
                format!("{}{}", mark(!game.side), escape(self.opponent(game))),
                format!("<b class=\"{class}\">{result}</b>"),
                percent(game.whole_play().accuracy()),
                game.whole_play().errors().to_string(),
                own,
                other,
                escape(language.castle(game.castles[0])),
            ]
        };
        let columns = [
            ("", ""),
            ("Opponent", "相手"),
            ("Result", "結果"),
            ("Accuracy", "正確さ"),
            ("Errors", "ミス"),
            ("Your opening", "自分の戦法"),
            ("Theirs", "相手の戦法"),
            ("Your castle", "自分の囲い"),
        ];
        self.table(
            language.pick("Games", "対局"),
            "words wide",
            &columns,
            self.review.games.iter().enumerate().rev().map(row),
        )
    }
}
