//! The chance of winning over a game, and under it the time that each move took.

use maud::{Markup, html};

use super::GameReport;
use crate::analysis::Flaw;
use crate::report::chart::{Axis, Plot};
use crate::report::layout::{self, flaw_class};
use crate::shogi::Color;
use crate::system::language::say;

impl GameReport<'_> {
    pub(super) fn graphs(&self) -> Markup {
        let (analysis, language, side) = (self.analysis, self.language, self.side.unwrap_or(Color::Black));
        let plies = analysis.game.moves.len();
        let plot = Plot { x: Axis::spanning([0.0, plies.max(1) as f64].into_iter()), y: Axis::PERCENT };
        let point = |ply: usize| (ply as f64, 100.0 * analysis.chance(ply, side));
        let curve = || (0..=plies).map(point);
        let marks = html! {
            (plot.line([(0.0, 50.0)].into_iter().chain(curve()).chain([(plies as f64, 50.0)]), "area c0"))
            (plot.line(curve(), "line c0"))
            (cursor())
            @for slip in analysis.slips() { (plot.dot(point(slip.ply + 1), flaw_class(slip.mark.flaw))) }
        };
        let content = html! {
            ul.legend.dots {
                @for flaw in Flaw::ALL { li class=(flaw_class(flaw)) { (language.flaw(flaw)) " " (flaw.symbol()) } }
            }
            div id="chances" { (plot.figure(marks)) }
            @if let Some(times) = self.times(plot.x) { (times) }
            p.axis { (language.pick("Move", "手数")) }
        };
        let side = self.voice().side(side);
        layout::card(&say!(language, "{side}'s chance of winning (%)", "{side}の勝率（%）"), content)
    }

    fn times(&self, x: Axis) -> Option<Markup> {
        let (analysis, class) = (self.analysis, |color: Color| ["c0", "c2"][color]);
        let spent =
            || analysis.times.iter().enumerate().filter_map(|(ply, time)| Some((ply, (*time)?.spent)));
        let plot = Plot { x, y: Axis::up_to(spent().map(|(_, seconds)| seconds).max()? as f64) };
        let bars = html! {
            @for (ply, seconds) in spent() {
                (plot.bar(((ply + 1) as f64, seconds as f64), class(analysis.game.mover(ply))))
            }
            (cursor())
        };
        Some(html! {
            ul.legend.dots {
                li.title { (self.language.pick("Seconds for each move", "一手ごとの消費時間（秒）")) }
                @for color in Color::ALL { li class=(class(color)) { (self.voice().side(color)) } }
            }
            div id="times" { (plot.figure(bars)) }
        })
    }
}

fn cursor() -> Markup {
    html! { path.cursor.c5 d="M0,0v1000" {} }
}
