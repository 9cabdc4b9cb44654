//! What `learn` tells the user.

use std::io::{self, Write};
use std::path::Path;

use crate::cli::choices::name_of;
use crate::learn::{Census, CurvePoint, Recipe, Teaching};
use crate::report::{Chart, Series, chart_page};
use crate::system::text::Shown;

pub fn plan(Teaching { corpus, stream }: &Teaching, recipe: &Recipe) -> String {
    let amount = match stream {
        Some(stream) => {
            format!("{} positions, with {}", stream.training_positions(), stream.held_out_positions())
        }
        None => format!(
            "{} positions of {} games, with {} games",
            corpus.training_positions(),
            corpus.training_games().len(),
            corpus.held_out_games().len()
        ),
    };
    format!(
        "Learning from {amount} held out: {}, {} passes, prior {}, {} threads.",
        name_of(recipe.method),
        recipe.passes,
        recipe.prior,
        recipe.threads,
    )
}

/// A network's squared error is too small for four.
fn decimals(value: f64) -> usize {
    if value > 0.0 && value < 0.01 { 6 } else { 4 }
}

pub fn point(point: &CurvePoint, total: u64) -> String {
    let loss = point.loss.map(|loss| format!("loss {loss:.*}", decimals(loss)));
    let agreement = point.agreement.map(|agreement| format!("held-out agreement {agreement:.2}%"));
    let measures: Vec<String> = loss.into_iter().chain(agreement).collect();
    format!("{:3}%  {}", 100 * point.positions / total, measures.join(", ")).trim_end().into()
}

pub fn speed(CurvePoint { positions, seconds, .. }: &CurvePoint) -> String {
    format!("Learned {positions} positions in {seconds:.1} s: {:.0} positions/s", *positions as f64 / seconds)
}

pub fn csv(curve: &[CurvePoint]) -> String {
    let cell =
        |value: Option<f64>| value.map(|value| format!("{value:.*}", decimals(value))).unwrap_or_default();
    let rows = curve.iter().map(|point| {
        let measures = [point.loss, point.agreement, point.disagreement].map(cell).join(",");
        format!("{},{:.1},{measures}\n", point.positions, point.seconds)
    });
    std::iter::once("positions,seconds,loss,agreement,disagreement\n".into()).chain(rows).collect()
}

pub fn page(curve: &[CurvePoint], plan: String, model: &Path) -> String {
    let chart = |title: &str, measure: fn(&CurvePoint) -> Option<f64>| {
        let points = curve.iter().filter_map(|point| Some((point.positions as f64, measure(point)?)));
        Chart::new(title, "positions", [Series::new(title, points)])
    };
    let charts = [
        chart("Held-out agreement (%)", |point| point.agreement),
        chart("Held-out disagreement", |point| point.disagreement),
        chart("Training loss", |point| point.loss),
    ];
    chart_page("Learning", &[("Model", model.shown()), ("Run", plan)], &charts)
}

/// `errors` are those on the held-out positions, before and after.
pub fn print(
    curve: &[CurvePoint],
    errors: Option<(f64, f64)>,
    setbacks: u32,
    census: &Census,
    model: &Path,
) -> anyhow::Result<()> {
    let mut out = io::stdout().lock();
    if let Some((before, after)) = errors {
        writeln!(out, "Held-out squared error: {before:.5} before, {after:.5} after")?;
    }
    if let [before, .., after] = curve {
        match (before.agreement.zip(after.agreement), before.disagreement.zip(after.disagreement)) {
            (Some(agreement), Some(disagreement)) => {
                writeln!(out, "Held-out agreement: {:.2}% before, {:.2}% after", agreement.0, agreement.1)?;
                writeln!(
                    out,
                    "Held-out disagreement: {:.3} before, {:.3} after",
                    disagreement.0, disagreement.1
                )?;
            }
            _ if errors.is_some() => {}
            _ => writeln!(out, "Held-out agreement: too few games to hold any out")?,
        }
        writeln!(out, "{}", speed(after))?;
    }
    if setbacks > 0 {
        writeln!(out, "The optimiser diverged {setbacks} times, and each time went back and slowed down")?;
    }
    writeln!(out, "Non-zero weights: {}", census.non_zero_weights)?;
    if let Some(collisions) = census.collision_percent() {
        let [three, more] = census.occurrences.map(|count| count as f64 / census.positions as f64);
        writeln!(out, "Hashed patterns in a position: {three:.1} of three nodes, {more:.1} of more")?;
        writeln!(
            out,
            "Hash collision rate: {collisions:.2}% of {} patterns in {} positions",
            census.distinct_patterns, census.positions
        )?;
    }
    Ok(writeln!(out, "Wrote {}", model.shown())?)
}

/// A model that fits its games better can still play worse.
pub fn advice(model: &Path, start: Option<&Path>) -> String {
    let opponent = start
        .filter(|&start| start != "flat" && start != model)
        .map(|start| format!(" --opponent {}", start.shown()));
    format!(
        "These figures do not measure strength, which may have fallen. A match does: engine selfplay --model {}{}",
        model.shown(),
        opponent.unwrap_or_default()
    )
}
