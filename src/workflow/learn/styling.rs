//! Giving a learned model its style, and measuring what that leaves of the learning.

use super::{Goal, Learned, LearningJob};
use crate::arena::openings::sample;
use crate::learn::{
    Agreement, Corpus, Dataset, Drift, HeldOut, Likeness, StyleChoice, changed_patterns, choose_style,
};
use crate::model::{Adaptation, Model, Style};

/// So many scored positions can teach the start something true, which its own judgement cannot see.
const AMPLE_POSITIONS: usize = 2_000_000;

pub fn given(style: Style) -> StyleChoice {
    StyleChoice { style, is_automatic: false, full_agreement: None, prices: None }
}

/// Styles `model` if it `is_styled`, and compares it with `start` on what both have not seen.
pub fn judge(
    job: &LearningJob,
    (start, model, is_styled): (&Model, &mut Model, bool),
    dataset: &Dataset,
    learned: &mut Learned,
) -> anyhow::Result<()> {
    let corpus = &dataset.corpus;
    model.adaptation = is_styled.then(|| Adaptation::between(start, model));
    if job.goal == Goal::Policy {
        job.style.into_iter().for_each(|style| model.restyle(style));
        learned.verdict.agreement = policy_agreement(start, model, corpus)?;
        return Ok(());
    }
    let [before, full] = [start, model].map(|each| Agreement::held_out(corpus, &each.evaluator));
    let (error_before, mut after) = (dataset.held_out_error(&start.evaluator)?, full);
    if is_styled {
        let drift = Drift::between(&start.evaluator, &model.evaluator, &sample::played_on(start)?);
        let is_ample = dataset.stream().is_some()
            && dataset.positions() >= AMPLE_POSITIONS
            && dataset.held_out_error(&model.evaluator)? < error_before;
        after = match job.style.or(is_ample.then_some(Style::FULL)) {
            Some(Style::FULL) => full,
            Some(style) => {
                model.restyle(style);
                Agreement::held_out(corpus, &model.evaluator)
            }
            None => choose_style(model, &drift, corpus, before),
        };
        learned.verdict.style = model.adaptation.as_ref().map(Adaptation::style).map(|style| StyleChoice {
            style,
            is_automatic: job.style.is_none(),
            full_agreement: full.percent(),
            prices: (!is_ample).then(|| [style, Style::FULL].map(|style| drift.price(style))),
        });
    }
    learned.errors = error_before.zip(dataset.held_out_error(&model.evaluator)?).map(Into::into);
    learned.disagreements = before.disagreement().zip(after.disagreement()).map(Into::into);
    learned.verdict.agreement = (before.percent().zip(after.percent()))
        .map(|(percent_before, after)| HeldOut { before: percent_before, after, moves: before.positions });
    if job.goal == Goal::Patterns && job.shard.is_none() {
        learned.verdict.patterns = changed_patterns(&start.evaluator, &model.evaluator, corpus);
    }
    Ok(())
}

/// Of the likeliest move, if both have a policy.
fn policy_agreement(start: &Model, model: &Model, corpus: &Corpus) -> anyhow::Result<Option<HeldOut>> {
    let (Some(old), Some(new)) = (&start.policy, &model.policy) else { return Ok(None) };
    let likeness = |policy| Likeness::of_policy(policy, corpus.held_out_games(), 1);
    let [before, after]: [Likeness; 2] =
        [likeness(old)?, likeness(new)?].map(|phases| phases.into_iter().sum());
    let moves = before.positions;
    Ok(before.measures().zip(after.measures()).map(|([before, ..], [after, ..])| HeldOut {
        before,
        after,
        moves,
    }))
}
