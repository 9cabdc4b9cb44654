//! A review's figures: by kind of mistake, by the clock, by phase, side, opening and castle, and over time.

use maud::{Markup, html};

use super::ReviewReport;
use crate::analysis::Phase;
use crate::analysis::review::{Digest, Group, Play, TimeUse};
use crate::report::layout::prose;
use crate::report::verdicts::{Voice, kind_of_reason};
use crate::report::{Chart, Series};
use crate::system::language::say;

/// A point of the curves sums up the last so many games, or a tenth of all.
const FEWEST_IN_WINDOW: usize = 10;
/// No rate is shown for fewer moves.
pub(super) const FEWEST_JUDGED: u32 = 20;

/// Of a percentage.
pub(super) fn rate(value: Option<f64>) -> Markup {
    prose(value.map_or("–".into(), |value| format!("{value:.0}%")))
}

impl ReviewReport<'_> {
    pub(super) fn tables(&self) -> Markup {
        let language = self.language;
        let phases = Phase::ALL.map(|phase| (language.phase(phase).into(), self.review.in_phase(phase)));
        html! {
            (self.kinds())
            div.stack {
                (self.plays(language.pick("By phase", "序盤・中盤・終盤"), phases))
                (self.groups(language.pick("By side", "先後別"), |game| Voice::new(language, &game.start).side(game.side)))
            }
            (self.clocks())
            (self.groups(language.pick("By opening played", "戦法別"), |game| language.name(game.openings[0])))
            (self.groups(language.pick("By opening faced", "相手の戦法別"), |game| language.name(game.openings[1])))
            (self.groups(language.pick("By castle", "囲い別"), |game| language.castle(game.castles[0])))
            @if let Some(chart) = self.over_time() { (chart.card()) }
        }
    }

    fn kinds(&self) -> Markup {
        let kinds = self.review.slips_by(|slip| Some(kind_of_reason(self.language, slip.reason())));
        let rows = kinds
            .iter()
            .map(|(kind, slips)| vec![prose(kind), html! { (slips.len()) }, self.slip_links(&slips[..1])]);
        let columns = [("", ""), ("Times", "回数"), ("Example", "例")];
        self.table(self.language.pick("Kinds of mistake", "ミスの種類"), "words", &columns, rows)
    }

    fn plays(&self, title: &str, plays: impl IntoIterator<Item = (String, Play)>) -> Markup {
        let row = |(name, play): (String, Play)| {
            let per_hundred =
                (play.judged > 0).then(|| 100.0 * f64::from(play.errors()) / f64::from(play.judged));
            let [accuracy, errors] = [play.accuracy(), per_hundred]
                .map(|value| rate(value.filter(|_| play.judged >= FEWEST_JUDGED)));
            vec![
                prose(name),
                html! { (play.moves) },
                html! { (play.judged) },
                accuracy,
                html! { (play.errors()) },
                errors,
            ]
        };
        let columns = [
            ("", ""),
            ("Moves", "手数"),
            ("Game open", "評価対象"),
            ("Accuracy", "正確さ"),
            ("Errors", "ミス"),
            ("Error rate", "ミス率"),
        ];
        self.table(title, "", &columns, plays.into_iter().filter(|(_, play)| play.moves > 0).map(row))
    }

    fn clocks(&self) -> Markup {
        let (language, time_use) = (self.language, self.review.time_use());
        let classes = |bounds: &[u64], plays: &[Play], unit: &str| -> Vec<(String, Play)> {
            let name = |class: usize| match (bounds[class], bounds.get(class + 1)) {
                (0, Some(next)) => say!(language, "Under {next}{unit}", "{next}{unit}未満"),
                (least, Some(next)) => say!(language, "{least} to {next}{unit}", "{least}〜{next}{unit}"),
                (least, None) => say!(language, "{least}{unit} or more", "{least}{unit}以上"),
            };
            plays.iter().enumerate().map(|(class, &play)| (name(class), play)).collect()
        };
        html! {
            (self.plays(language.pick("By time spent", "消費時間別"), classes(&TimeUse::SPENT, &time_use.by_spent, language.pick(" s", "秒"))))
            (self.plays(language.pick("By time left", "残り時間別"), classes(&TimeUse::LEFT, &time_use.by_left, "%")))
        }
    }

    fn groups(&self, title: &str, key: impl Fn(&Digest) -> &'static str) -> Markup {
        let row = |(name, group): (&str, Group)| {
            let Group { games, wins, losses, draws, play } = group;
            let accuracy = play.accuracy().filter(|_| group.is_telling());
            vec![
                prose(name),
                html! { (games) },
                prose(format!("{wins}–{losses}–{draws}")),
                rate(group.score()),
                rate(accuracy),
            ]
        };
        let columns =
            [("", ""), ("Games", "局数"), ("W–L–D", "勝–敗–分"), ("Score", "勝率"), ("Accuracy", "正確さ")];
        self.table(title, "", &columns, self.review.by(key).into_iter().map(row))
    }

    fn over_time(&self) -> Option<Chart> {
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
        (games.len() > window).then(|| Chart::new(&title, axis, curves))
    }
}
