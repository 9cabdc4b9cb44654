//! Threats of mate (詰めろ) along the two lines.

use super::walk::{Party, Walk, is_near_king};
use super::{Choice, Explanation, Reason};
use crate::analysis::examine::Examiner;

/// A threat after so many moves of its side is no longer the doing of one mistake.
const MOVES: usize = 3;
const SHARE: f64 = 0.2;

impl Walk {
    /// The first move of `party` that threatens mate, or that starts one.
    fn first_threat(&self, examiner: &Examiner<'_>, party: Party) -> Option<usize> {
        self.plies_of(party).take(MOVES).find(|&ply| match self.checks(ply) {
            true => examiner.mate(&self.positions[ply], SHARE).is_some(),
            false => examiner.threat(&self.positions[ply + 1], SHARE).is_some(),
        })
    }
}

impl Choice {
    /// If there is a threat on each side, that of the side which is `ahead` says more.
    pub(super) fn threat(&self, examiner: &Examiner<'_>, ahead: bool) -> Option<Explanation> {
        let sooner = |line: &Walk, other: &Walk, party| {
            let ply = line.first_threat(examiner, party)?;
            other.first_threat(examiner, party).is_none_or(|later| later > ply).then_some(ply)
        };
        let missed = || {
            sooner(&self.better, &self.played, Party::Mover)
                .map(|ply| Explanation::new(Reason::MissesThreat, ply))
        };
        let allowed = || {
            let (line, ply) = (&self.played, sooner(&self.played, &self.better, Party::Opponent)?);
            let attacks = line.checks(0)
                || is_near_king(&line.positions[0], line.color(Party::Opponent), line.moves[0].to());
            let is_slower = attacks && line.first_threat(examiner, Party::Mover).is_none_or(|own| own > ply);
            Some(Explanation::new(if is_slower { Reason::LosesRace } else { Reason::AllowsThreat }, ply))
        };
        if ahead { missed().or_else(allowed) } else { allowed().or_else(missed) }
    }
}
