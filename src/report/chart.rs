//! Line charts. The lines are SVG that stretches, and the labels are SVG that does not, and stays legible.

use maud::{Markup, html};

use super::layout;
use crate::system::language::Language;

/// The plot's coordinates run from 0 to this both ways.
const SIZE: f64 = 1000.0;
/// How many colours the style has for series.
const COLORS: usize = 6;
/// A series of no more points than this has a dot on each.
const MOST_DOTS: usize = 24;

#[derive(Clone, Debug, Default)]
pub struct Series {
    pub name: String,
    /// (x, y), in the order drawn. Points that are not finite are left out.
    pub points: Vec<(f64, f64)>,
}

#[derive(Clone, Debug, Default)]
pub struct Chart {
    pub title: String,
    pub x_label: String,
    pub series: Vec<Series>,
}

/// A whole page: labelled lines of text, then the charts.
pub fn chart_page(title: &str, facts: &[(&str, String)], charts: &[Chart]) -> String {
    let body = html! { (layout::facts(facts)) div.columns { @for chart in charts { (chart.card()) } } };
    layout::page(Language::English, title, body)
}

impl Series {
    pub fn new(name: &str, points: impl IntoIterator<Item = (f64, f64)>) -> Series {
        Series { name: name.to_owned(), points: points.into_iter().collect() }
    }

    fn finite(&self) -> impl Iterator<Item = (f64, f64)> + Clone {
        self.points.iter().copied().filter(|(x, y)| x.is_finite() && y.is_finite())
    }
}

impl Chart {
    pub fn new(title: &str, x_label: &str, series: impl IntoIterator<Item = Series>) -> Chart {
        Chart { title: title.to_owned(), x_label: x_label.to_owned(), series: series.into_iter().collect() }
    }

    pub fn card(&self) -> Markup {
        layout::card(&self.title, self.figure())
    }

    fn figure(&self) -> Markup {
        let points = self.series.iter().flat_map(Series::finite);
        let plot = Plot {
            x: Axis::spanning(points.clone().map(|point| point.0)),
            y: Axis::spanning(points.map(|point| point.1)).widened_to_ticks(),
        };
        let colored = || (0..COLORS).cycle().map(|color| format!("c{color}")).zip(&self.series);
        let lines = html! {
            @for (color, series) in colored() {
                (plot.line(series.finite(), &format!("line {color}")))
                @if series.points.len() <= MOST_DOTS {
                    @for point in series.finite() { (plot.dot(point, &color)) }
                }
            }
        };
        html! {
            ul.legend { @for (color, series) in colored() { li class=(color) { (series.name) } } }
            (plot.figure(lines))
            p.axis { (self.x_label) }
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Axis {
    low: f64,
    high: f64,
    step: f64,
}

impl Axis {
    pub const PERCENT: Axis = Axis { low: 0.0, high: 100.0, step: 25.0 };

    /// With about five ticks, at multiples of 1, 2 or 5 times a power of ten.
    pub fn spanning(values: impl Iterator<Item = f64> + Clone) -> Axis {
        let low = values.clone().reduce(f64::min).unwrap_or(0.0);
        let high = values.clone().reduce(f64::max).unwrap_or(0.0);
        let is_flat = high - low <= 1e-9 * high.abs().max(1.0);
        let padding = if is_flat { (high.abs() / 100.0).max(1.0) } else { 0.0 };
        let (low, high) = (low - padding, high + padding);
        let rough = (high - low) / 6.0;
        let power = 10f64.powf(rough.log10().floor());
        let step = power * [1.0, 2.0, 5.0].into_iter().find(|factor| factor * power >= rough).unwrap_or(10.0);
        let counts = values.into_iter().all(|value| value.fract() == 0.0);
        Axis { low, high, step: if counts { step.max(1.0) } else { step } }
    }

    /// From zero to a round number, with one tick between.
    pub fn up_to(greatest: f64) -> Axis {
        let high = Axis::spanning([0.0, greatest.max(2.0)].into_iter()).widened_to_ticks().high;
        let high = 2.0 * (high / 2.0).ceil();
        Axis { low: 0.0, high, step: high / 2.0 }
    }

    fn widened_to_ticks(self) -> Axis {
        let step = self.step;
        Axis { low: (self.low / step).floor() * step, high: (self.high / step).ceil() * step, step }
    }

    fn place(self, value: f64) -> f64 {
        SIZE * (value - self.low) / (self.high - self.low)
    }

    /// Each tick's place and label.
    fn ticks(self) -> impl Iterator<Item = (f64, String)> {
        const ROUNDING: f64 = 1e-6;
        let decimals = (-self.step.log10() - ROUNDING).ceil().max(0.0) as usize;
        let (unit, suffix) =
            [(1e6, "M"), (1e3, "k")].into_iter().find(|unit| self.step >= 2.0 * unit.0).unwrap_or((1.0, ""));
        let first = (self.low / self.step - ROUNDING).ceil() as i64;
        (first..=(self.high / self.step + ROUNDING).floor() as i64).map(move |tick| {
            let value = tick as f64 * self.step;
            (self.place(value), format!("{:.decimals$}{}", value / unit, if tick == 0 { "" } else { suffix }))
        })
    }
}

pub(super) struct Plot {
    pub x: Axis,
    pub y: Axis,
}

impl Plot {
    fn place(&self, (x, y): (f64, f64)) -> String {
        format!("{:.1},{:.1}", self.x.place(x), SIZE - self.y.place(y))
    }

    pub fn line(&self, points: impl Iterator<Item = (f64, f64)>, class: &str) -> Markup {
        let places: Vec<String> = points.map(|point| self.place(point)).collect();
        html! { polyline class=(class) points=(places.join(" ")) {} }
    }

    /// A line of no length with a round cap, which stays round when the plot stretches.
    pub fn dot(&self, point: (f64, f64), class: &str) -> Markup {
        html! { path class={ "dot " (class) } d={ "M" (self.place(point)) "h0" } {} }
    }

    /// From zero up to `y`, and nearly one unit wide.
    pub fn bar(&self, (x, y): (f64, f64), class: &str) -> Markup {
        let corners = [(x - 0.9, 0.0), (x - 0.9, y), (x - 0.1, y), (x - 0.1, 0.0)];
        self.line(corners.into_iter(), &format!("bar {class}"))
    }

    /// `marks` over a grid with labelled axes.
    pub fn figure(&self, marks: Markup) -> Markup {
        let percent = |place: f64| format!("{:.1}%", 100.0 * place / SIZE);
        html! {
            div.plot {
                svg.marks viewBox={ "0 0 " (SIZE) " " (SIZE) } preserveAspectRatio="none" {
                    @for (place, label) in self.y.ticks() {
                        path class=(if label.parse() == Ok(0.0) { "zero" } else { "grid" })
                            d=(format!("M0,{:.1}h{SIZE}", SIZE - place)) {}
                    }
                    (marks)
                }
                svg.ticks {
                    @for (place, label) in self.y.ticks() { text.y x="-7" y=(percent(SIZE - place)) dy="4" { (label) } }
                    @for (place, label) in self.x.ticks() { text.x x=(percent(place)) y="100%" dy="16" { (label) } }
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ticks_are_round_numbers() {
        let labels = |values: [f64; 2]| {
            let ticks = Axis::spanning(values.into_iter()).widened_to_ticks().ticks();
            ticks.map(|tick| tick.1).collect::<Vec<_>>().join(" ")
        };
        assert_eq!(labels([0.31, 0.62]), "0.3 0.4 0.5 0.6 0.7");
        assert_eq!(labels([1.0, 3.0]), "1 2 3");
        assert_eq!(labels([-5.0, 28_000.0]), "-5k 0 5k 10k 15k 20k 25k 30k");
    }

    #[test]
    fn odd_series_draw_and_names_stay_text() {
        for points in [vec![], vec![(1.0, 2.0)], vec![(0.0, f64::NAN), (f64::INFINITY, 1.0), (1e30, 1e30)]] {
            let chart = Chart::new("<b>", "<b>", [Series::new("<b>", points)]);
            let page = chart_page("<b>", &[("<b>", "<b>".into())], &[chart]);
            assert!(!page.contains("<b>") && !page.contains("NaN") && !page.contains("inf,"));
        }
    }
}
