//! Choosing how much of what games have taught a model can keep without playing worse.

use rayon::prelude::*;

use crate::eval::Evaluator;
use crate::learn::{Agreement, Corpus};
use crate::model::{Model, Style};
use crate::score::Score;
use crate::shogi::Position;

/// The Elo lost for each unit of mean squared change in the start's chances of winning.
/// docs/learning.md has the matches that it is fitted to.
const ELO_PER_DRIFT: f64 = 25_000.0;
/// A thousand games could not tell a loss from none even if it were three times this.
const AFFORDABLE_ELO: f64 = 5.0;
const STEP_PERCENT: u8 = 5;
/// Held-out disagreement that has grown by more than this is no accident.
const DISAGREEMENT_TOLERANCE: f64 = 1.02;

/// How far a learned evaluator's judgement is from its start's, on positions that neither has learned from.
pub struct Drift(Vec<[Score; 2]>);

impl Drift {
    pub fn between(start: &Evaluator, learned: &Evaluator, unseen: &[Position]) -> Drift {
        Drift(
            unseen.par_iter().map(|position| [start, learned].map(|each| each.evaluate(position))).collect(),
        )
    }

    /// The Elo that `style` is expected to cost, if the games know nothing better than the start.
    pub fn price(&self, style: Style) -> f64 {
        let squared = |&[start, learned]: &[Score; 2]| {
            let styled = start + (style.fraction() * f64::from(learned - start)) as i32;
            (styled.winning_chance() - start.winning_chance()).powi(2)
        };
        ELO_PER_DRIFT * self.0.iter().map(squared).sum::<f64>() / self.0.len().max(1) as f64
    }

    fn largest_affordable(&self) -> Style {
        let styles = (0..=Style::FULL.percent()).rev().step_by(STEP_PERCENT.into());
        let mut styles = styles.filter_map(|percent| Style::try_from(percent).ok());
        styles.find(|&style| self.price(style) <= AFFORDABLE_ELO).unwrap_or(Style::NONE)
    }
}

/// Gives `model` the largest style that is affordable, and that fits the held-out games no worse than `before`.
/// Returns its agreement with them.
pub fn choose_style(model: &mut Model, drift: &Drift, corpus: &Corpus, before: Agreement) -> Agreement {
    let mut style = drift.largest_affordable();
    loop {
        model.restyle(style);
        let after = Agreement::held_out(corpus, &model.evaluator);
        let pair = after.disagreement().zip(before.disagreement());
        if style == Style::NONE || pair.is_none_or(|(after, before)| after <= DISAGREEMENT_TOLERANCE * before)
        {
            return after;
        }
        let halved = style.percent() / 2 / STEP_PERCENT * STEP_PERCENT;
        style = halved.try_into().unwrap_or(Style::NONE);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_change_twice_as_large_gets_half_the_style() {
        let style = |points| Drift(vec![[Score::ZERO, Score(points)]]).largest_affordable().percent();
        assert_eq!(style(0), 100);
        assert!((1..100).contains(&style(80)) && style(80).abs_diff(2 * style(160)) <= STEP_PERCENT);
    }
}
