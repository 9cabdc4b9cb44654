//! How many weights a model uses, and how crowded its hashed ones are.

use crate::eval::{Evaluator, FeatureSink, PathKey};
use crate::learn::Corpus;

const MOST_POSITIONS: usize = 50_000;
const MOST_KEYS: usize = 8_000_000;

pub struct Census {
    pub non_zero_weights: usize,
    /// The training positions in which hashed patterns were counted.
    pub positions: usize,
    /// How many occurrences had three nodes, and how many had more.
    pub occurrences: [usize; 2],
    pub distinct_patterns: usize,
    distinct_slots: usize,
}

#[derive(Default)]
struct Keys {
    keys: Vec<PathKey>,
    occurrences: [usize; 2],
}

impl FeatureSink for Keys {
    fn feature(&mut self, _: usize, _: f32, _: f32) {}

    fn hashed(&mut self, key: PathKey, nodes: usize) {
        self.keys.push(key);
        self.occurrences[usize::from(nodes > 3)] += 1;
    }
}

fn distinct<T: Ord>(mut values: Vec<T>) -> Vec<T> {
    values.sort_unstable();
    values.dedup();
    values
}

impl Census {
    pub fn take(evaluator: &Evaluator, corpus: &Corpus) -> Census {
        let (graph, mut found, mut positions) = (evaluator.graph(), Keys::default(), 0);
        for sample in corpus.spread(MOST_POSITIONS) {
            graph.base_features(&corpus.position(sample).0, &mut found);
            positions += 1;
            if found.keys.len() >= MOST_KEYS {
                break;
            }
        }
        let keys = distinct(found.keys);
        Census {
            non_zero_weights: evaluator.weights().iter().filter(|&&weight| weight != 0).count(),
            positions,
            occurrences: found.occurrences,
            distinct_patterns: keys.len(),
            distinct_slots: distinct(keys.iter().map(|key| key.slot(graph.settings())).collect()).len(),
        }
    }

    /// Equation 12 of Yano et al. (2011), as a percentage. `None` without hashed patterns.
    pub fn collision_percent(&self) -> Option<f64> {
        let patterns = self.distinct_patterns as f64;
        (patterns > 0.0).then(|| 100.0 * (patterns - self.distinct_slots as f64) / patterns)
    }
}
