//! What games have taught a trained model, kept apart so that any share of it can be played.

use anyhow::Context;
use serde::{Deserialize, Serialize};

use super::{FormatError, Model, Sections, sparse};
use crate::policy::{MoveCounts, MovePolicy, MoveProbabilities, QuietPolicy};

const HEAD: &str = "style";
const TABLES: [&str; 3] = ["style-weights", "style-policy", "style-habits"];

/// The share of an [`Adaptation`] that counts, in percent.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(try_from = "u8")]
pub struct Style(u8);

impl Style {
    pub const NONE: Style = Style(0);
    pub const FULL: Style = Style(100);

    pub fn percent(self) -> u8 {
        self.0
    }

    pub fn fraction(self) -> f64 {
        f64::from(self.0) / 100.0
    }

    fn of(self, change: i16) -> i16 {
        (self.fraction() * f64::from(change)).round() as i16
    }
}

impl TryFrom<u8> for Style {
    type Error = &'static str;

    fn try_from(percent: u8) -> Result<Style, &'static str> {
        (percent <= Style::FULL.0).then_some(Style(percent)).ok_or("a style is a number from 0 to 100")
    }
}

impl std::str::FromStr for Style {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Style, &'static str> {
        text.parse().unwrap_or(u8::MAX).try_into()
    }
}

/// The entries of a table that differ, each with its change in full.
#[derive(Default)]
struct Changes(Vec<(usize, i16)>);

impl Changes {
    fn between(before: &[i16], after: &[i16]) -> Changes {
        let changes = before.iter().zip(after).map(|(&before, &after)| after.wrapping_sub(before));
        Changes(changes.enumerate().filter(|&(_, change)| change != 0).collect())
    }

    /// Exact, so that no number of changes of style lets a weight drift.
    fn rescale(&self, table: &mut [i16], from: Style, to: Style) {
        for &(index, change) in &self.0 {
            table[index] = table[index].wrapping_sub(from.of(change)).wrapping_add(to.of(change));
        }
    }
}

/// The model's own tables hold the start plus `style` of the changes.
pub struct Adaptation {
    style: Style,
    /// Of the evaluator, the move policy and the quiet policy.
    changes: [Changes; 3],
    /// At the start, and as learned.
    counts: [MoveCounts; 2],
}

fn policy_weights(model: &Model) -> Vec<i16> {
    model.policy.iter().flat_map(MovePolicy::weights).collect()
}

impl Adaptation {
    /// `learned` must have the evaluator's settings of `start`.
    pub fn between(start: &Model, learned: &Model) -> Adaptation {
        Adaptation {
            style: Style::FULL,
            changes: [
                Changes::between(start.evaluator.weights(), learned.evaluator.weights()),
                Changes::between(&policy_weights(start), &policy_weights(learned)),
                Changes::between(start.quiet_policy.weights(), learned.quiet_policy.weights()),
            ],
            counts: [start, learned].map(|model| model.move_probabilities.counts().clone()),
        }
    }

    pub fn style(&self) -> Style {
        self.style
    }

    pub(super) fn put(&self, sections: &mut Sections) {
        sections.put(HEAD, &(self.style, &self.counts));
        for (name, changes) in TABLES.into_iter().zip(&self.changes) {
            sections.put_bytes(name, sparse::encode_entries(changes.0.iter().copied()));
        }
    }

    pub(super) fn get(sections: &Sections, model: &Model) -> Result<Option<Adaptation>, FormatError> {
        if !sections.has(HEAD) {
            return Ok(None);
        }
        let (style, counts): (Style, [MoveCounts; 2]) = sections.get(HEAD)?;
        if counts.iter().any(|counts| MoveProbabilities::new(counts.clone()).is_none()) {
            return Err(FormatError::Section(HEAD));
        }
        let policy = model.policy.as_ref().map_or(0, |_| MovePolicy::WEIGHTS);
        let (sizes, mut changes) =
            ([model.evaluator.weights().len(), policy, QuietPolicy::WEIGHTS], <[Changes; 3]>::default());
        for ((name, size), changes) in TABLES.into_iter().zip(sizes).zip(&mut changes) {
            let add = |index, change| (index < size).then(|| changes.0.push((index, change)));
            sparse::decode_entries(sections.bytes(name)?, add).ok_or(FormatError::Section(name))?;
        }
        Ok(Some(Adaptation { style, changes, counts }))
    }
}

impl Model {
    /// A model that has no adaptation stays as it is.
    pub fn restyle(&mut self, style: Style) {
        let mut policy = policy_weights(self);
        let Some(adaptation) = self.adaptation.as_mut().filter(|adaptation| adaptation.style != style) else {
            return;
        };
        let (old, [weights, policy_changes, habits]) = (adaptation.style, &adaptation.changes);
        self.evaluator.rewrite(|table| weights.rescale(table, old, style));
        if !policy_changes.0.is_empty() {
            policy_changes.rescale(&mut policy, old, style);
            self.policy = Some(MovePolicy::new(&policy));
        }
        let mut quiet = self.quiet_policy.weights().to_vec();
        habits.rescale(&mut quiet, old, style);
        self.quiet_policy = QuietPolicy::learned(&quiet);
        let [start, learned] = &adaptation.counts;
        self.move_probabilities = MoveProbabilities::new(start.mixed_with(learned, style.fraction()))
            .expect("a mixture of valid counts is valid");
        adaptation.style = style;
    }

    /// As [`Model::restyle`] where a user asks for it, so a model that has no adaptation is an error.
    pub fn styled(mut self, style: Option<Style>) -> anyhow::Result<Model> {
        if let Some(style) = style {
            self.adaptation
                .as_ref()
                .context("the model has no style to scale: it was not learned on top of a trained model")?;
            self.restyle(style);
        }
        Ok(self)
    }
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;
    use crate::eval::{Family, Settings};
    use crate::shogi::testing::rng;

    #[test]
    fn any_changes_of_style_lead_back_to_the_start_and_to_what_was_learned() {
        let model = || Model::material(Settings { hash_bits: 8, ..Settings::paths_only() });
        let (mut learned, mut rng) = (model(), rng(7));
        let paths = Family::Hashed.range(learned.evaluator.graph().settings());
        learned.evaluator.rewrite(|weights| {
            weights[paths].iter_mut().step_by(2).for_each(|weight| *weight = rng.random())
        });
        let whole = learned.evaluator.weights().to_vec();
        learned.adaptation = Some(Adaptation::between(&model(), &learned));
        learned.restyle(Style(33));
        let mut stored = Model::from_bytes(&learned.to_bytes()).unwrap();
        assert!(
            stored.evaluator.weights() == learned.evaluator.weights() && stored.evaluator.weights() != whole
        );
        stored.restyle(Style::NONE);
        assert!(stored.evaluator.weights() == model().evaluator.weights());
        stored.restyle(Style::FULL);
        assert!(stored.evaluator.weights() == whole);
    }
}
