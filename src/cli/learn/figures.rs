//! The figures of a run's training. Scripts read these lines, so they are in English whatever the language.

use std::io::{self, Write};
use std::path::Path;

use crate::learn::{CurvePoint, HeldOut};
use crate::system::text::Shown;
use crate::workflow::learn::Learned;

pub fn print(learned: &Learned, model: &Path, out: &mut impl Write) -> io::Result<()> {
    let Learned { verdict, curve, positions_taught, errors, disagreements, setbacks, census, .. } = learned;
    if let Some([before, after]) = errors {
        writeln!(out, "Held-out squared error: {before:.5} before, {after:.5} after")?;
    }
    match (verdict.agreement, disagreements) {
        (Some(HeldOut { before, after, .. }), Some([old, new])) => {
            writeln!(out, "Held-out agreement: {before:.2}% before, {after:.2}% after")?;
            writeln!(out, "Held-out disagreement: {old:.3} before, {new:.3} after")?;
        }
        _ if errors.is_some() || census.is_none() => {}
        _ => writeln!(out, "Held-out agreement: too few games to hold any out")?,
    }
    if let Some(CurvePoint { seconds, .. }) = curve.last() {
        let speed = *positions_taught as f64 / seconds;
        writeln!(out, "Learned {positions_taught} positions in {seconds:.1} s: {speed:.0} positions/s")?;
    }
    if *setbacks > 0 {
        writeln!(out, "The optimiser diverged {setbacks} times, and each time went back and slowed down")?;
    }
    if let Some(census) = census {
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
    }
    writeln!(out, "Wrote {}", model.shown())
}
