//! PDS and df-pn differ only in when a node gives up and in what it asks of its best child.

use super::fact::Numbers;
use super::node::Survey;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Algorithm {
    /// Proof-number and disproof-number search: iterative deepening at every node.
    Pds,
    /// Depth-first proof-number search, which is the better on long problems.
    #[default]
    DfPn,
}

impl Algorithm {
    pub(super) fn gives_up(self, numbers: Numbers, thresholds: Numbers) -> bool {
        let (proof, disproof) = (numbers.proof >= thresholds.proof, numbers.disproof >= thresholds.disproof);
        match self {
            Algorithm::Pds => proof && disproof,
            Algorithm::DfPn => proof || disproof,
        }
    }

    /// The thresholds for the best child, whose numbers are `best`. All are from the parent's side.
    pub(super) fn child_thresholds(self, survey: &Survey, thresholds: Numbers, best: Numbers) -> Numbers {
        let enough = Numbers { disproof: thresholds.disproof.saturating_sub(survey.others), ..thresholds };
        match self {
            Algorithm::DfPn => Numbers { proof: raised(survey.runner_up).min(enough.proof), ..enough },
            Algorithm::Pds => {
                // Deepen on the number that looks nearer a decision, of those still below threshold.
                let wants_disproof = survey.numbers.disproof < thresholds.disproof
                    && (best.disproof <= best.proof || survey.numbers.proof >= thresholds.proof);
                if wants_disproof {
                    Numbers { proof: 0, disproof: raised(best.disproof).min(enough.disproof) }
                } else {
                    Numbers { proof: raised(best.proof).min(enough.proof), disproof: 0 }
                }
            }
        }
    }
}

/// Overshooting by a quarter saves switching back and forth between close rivals.
fn raised(number: u32) -> u32 {
    number + number / 4 + 1
}
