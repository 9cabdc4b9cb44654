//! The learning curve as a line of text, as CSV and as charts.

use crate::learn::CurvePoint;
use crate::report::{Chart, Series};
use crate::system::language::Language;

/// A network's squared error is too small for four.
fn decimals(value: f64) -> usize {
    if value > 0.0 && value < 0.01 { 6 } else { 4 }
}

/// In a run of `total` positions.
pub fn curve_point(point: &CurvePoint, total: u64) -> String {
    let loss = point.loss.map(|loss| format!("loss {loss:.*}", decimals(loss)));
    let agreement = point.agreement.map(|agreement| format!("held-out agreement {agreement:.2}%"));
    let measures: Vec<String> = loss.into_iter().chain(agreement).collect();
    format!("{:3}%  {}", 100 * point.positions / total, measures.join(", ")).trim_end().into()
}

pub fn curve_csv(curve: &[CurvePoint]) -> String {
    let cell =
        |value: Option<f64>| value.map(|value| format!("{value:.*}", decimals(value))).unwrap_or_default();
    let rows = curve.iter().map(|point| {
        let measures = [point.loss, point.agreement, point.disagreement].map(cell).join(",");
        format!("{},{:.1},{measures}\n", point.positions, point.seconds)
    });
    std::iter::once("positions,seconds,loss,agreement,disagreement\n".into()).chain(rows).collect()
}

/// Agreement, disagreement and loss, of all that is learned. One without a point is left out.
pub fn curve_charts(curve: &[CurvePoint], language: Language) -> Vec<Chart> {
    let chart = |title: &str, measure: fn(&CurvePoint) -> Option<f64>| {
        let points = curve.iter().filter_map(|point| Some((point.positions as f64, measure(point)?)));
        let series =
            Series::new(language.pick("With all that is learned", "学習をすべて反映した場合"), points);
        (!series.points.is_empty()).then(|| Chart::new(title, language.pick("Positions", "局面数"), [series]))
    };
    let charts = [
        chart(language.pick("Held-out agreement (%)", "未学習の棋譜との一致率（%）"), |point| {
            point.agreement
        }),
        chart(language.pick("Held-out disagreement", "未学習の棋譜との不一致度"), |point| {
            point.disagreement
        }),
        chart(language.pick("Training loss", "学習中の損失"), |point| point.loss),
    ];
    charts.into_iter().flatten().collect()
}
