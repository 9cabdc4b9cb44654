//! Where a network's labelled positions come from.

use super::Starts;
use super::playout::{Mix, Playouts, Teachers};
use crate::eval::Evaluator;
use crate::eval::nnue::View;
use crate::learn::dataset::corpus::{Purpose, generator};
use crate::learn::value::Stream;
use crate::model::Model;
use crate::policy::MovePolicy;
use crate::shogi::split_mix;
use crate::system::shard::Shard;

/// A round is this many parts, which threads make apart.
pub const PARTS_PER_ROUND: u64 = 8;
const PART_POSITIONS: u64 = 1 << 16;
/// The share of the plies at which the student searches rises to this, as its searches come to mean something.
const MOST_STUDENT_TREES: f64 = 0.004;

pub struct TeacherPlan {
    teachers: Teachers,
    starts: Starts,
    policy: MovePolicy,
    positions: u64,
    /// The share of the playouts that look ahead.
    lookahead: f64,
    /// Of the teachers and the starts.
    fingerprint: u64,
}

pub enum Source {
    /// Positions made and labelled on the spot, each learned once.
    Teachers(TeacherPlan),
    /// Scored games and packed data, with the number of passes.
    Records(Stream, u32),
}

impl TeacherPlan {
    /// `teachers` have their weights. Playouts draw their moves from `policy`.
    pub fn new(
        teachers: Vec<(Model, f32)>,
        policy: MovePolicy,
        starts: Starts,
        positions: u64,
        lookahead: f64,
    ) -> TeacherPlan {
        let facts = teachers.iter().flat_map(|(model, weight)| [model.fingerprint(), weight.to_bits()]);
        let fingerprint = facts
            .fold(starts.fingerprint() ^ lookahead.to_bits(), |hash, fact| split_mix(hash ^ u64::from(fact)));
        let teachers = teachers.into_iter().map(|(model, weight)| (model.evaluator, weight)).collect();
        TeacherPlan { teachers, starts, policy, positions, lookahead, fingerprint }
    }
}

impl Source {
    /// Leaves out what the other shards learn from.
    pub fn keep(&mut self, shard: Shard) {
        match self {
            Source::Teachers(plan) => plan.positions = plan.positions.div_ceil(shard.count() as u64),
            Source::Records(stream, _) => stream.keep(shard),
        }
    }

    /// As [`Stream::held_out_error`], for records.
    pub fn held_out_error(&self, evaluator: &Evaluator) -> anyhow::Result<Option<f64>> {
        match self {
            Source::Teachers(_) => Ok(None),
            Source::Records(stream, _) => stream.held_out_error(evaluator),
        }
    }

    /// A hash of everything that the positions depend on.
    pub fn fingerprint(&self) -> u64 {
        match self {
            Source::Teachers(plan) => split_mix(plan.fingerprint ^ plan.positions),
            Source::Records(stream, passes) => split_mix(stream.fingerprint() ^ u64::from(*passes)),
        }
    }

    /// Those of records include the ones that do not teach.
    pub fn positions(&self) -> u64 {
        match self {
            Source::Teachers(plan) => plan.positions,
            Source::Records(stream, passes) => stream.training_positions() as u64 * u64::from(*passes),
        }
    }

    pub(super) fn rounds(&self) -> u64 {
        let rounds = |positions: u64| positions.div_ceil(PARTS_PER_ROUND * PART_POSITIONS);
        match self {
            Source::Teachers(plan) => rounds(plan.positions),
            Source::Records(stream, passes) => {
                rounds(stream.training_positions() as u64) * u64::from(*passes)
            }
        }
    }

    /// Gives `each` the positions of one part of a round, with the mover's win rate. Near ones come together.
    pub(super) fn part(
        &self,
        (round, part): (u64, u64),
        seed: u64,
        student: &Model,
        mut each: impl FnMut(View<'_>, f32),
    ) -> anyhow::Result<()> {
        let (number, parts) = (round * PARTS_PER_ROUND + part, self.rounds() * PARTS_PER_ROUND);
        match self {
            Source::Teachers(TeacherPlan { teachers, starts, policy, positions, lookahead, .. }) => {
                let student_trees = MOST_STUDENT_TREES * number as f64 / parts as f64;
                let mix = Mix { lookahead: *lookahead, student_trees };
                let rng = generator(seed, Purpose::Playouts, number);
                let mut playouts = Playouts::new((teachers, starts, policy), student.knowledge(), mix, rng)?;
                let mut left = positions.div_ceil(parts) as usize;
                while left > 0 {
                    playouts.next().take(left).for_each(|(view, target)| {
                        each(view, target);
                        left -= 1;
                    });
                }
            }
            Source::Records(stream, passes) => {
                let per_pass = parts / u64::from(*passes);
                for run in
                    stream.share((number % per_pass, per_pass), split_mix(seed) ^ (number / per_pass))?
                {
                    run.replay(|position, _, chance| {
                        each(View { position, attacks: &position.attack_map() }, super::flattened(chance))
                    });
                }
            }
        }
        Ok(())
    }
}
