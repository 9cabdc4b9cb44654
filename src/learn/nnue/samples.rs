//! Labelled positions as flat lists of rows, ready for arithmetic.
//!
//! They come in groups. Within one, an accumulator is listed by how it differs from the nearest earlier one, so the
//! positions of a game or a search tree cost a fraction of their rows, both forward and backward.

use arrayvec::ArrayVec;

use crate::eval::nnue::inputs::Seat;
use crate::eval::nnue::{Changes, View};
use crate::shogi::{AttackMap, Color, Position};
use crate::system::cpu::accelerated;

pub const GROUP: usize = 16;
/// With more squares than this changed, listing every input is as short.
const MOST_DIFFERENCES: u32 = 14;

#[derive(Clone, Copy, Default)]
pub struct Sample {
    /// The mover's win rate.
    pub target: f32,
    pub is_whites_turn: bool,
    /// By seat: the earlier sample that the changes start from.
    pub parents: [Option<u8>; 2],
    /// By seat: the number of changes.
    pub lengths: [u8; 2],
}

#[derive(Clone, Copy)]
pub struct Group<'a> {
    pub samples: &'a [Sample; GROUP],
    /// A row that goes and one that comes, by sample and seat. It may go on beyond the group.
    pub changes: &'a [[u16; 2]],
}

#[derive(Default)]
pub struct Samples {
    samples: Vec<Sample>,
    changes: Vec<[u16; 2]>,
    /// Each group's first change.
    starts: Vec<usize>,
    /// The positions of the last group.
    recent: ArrayVec<(Position, AttackMap), GROUP>,
    listed: Changes,
}

impl Samples {
    /// A last group that is not full is left out.
    pub fn groups(&self) -> impl Iterator<Item = Group<'_>> {
        let groups = self.samples.as_chunks().0.iter().zip(&self.starts);
        groups.map(|(samples, &start)| Group { samples, changes: &self.changes[start..] })
    }

    pub fn push(&mut self, view: View<'_>, target: f32) {
        if self.samples.len().is_multiple_of(GROUP) {
            self.recent.clear();
            self.starts.push(self.changes.len());
        }
        accelerated(
            #[inline(always)]
            || self.list(view, target),
        );
        self.recent.push((view.position.clone(), *view.attacks));
    }

    #[inline(always)]
    fn list(&mut self, view: View<'_>, target: f32) {
        let position = view.position;
        let is_whites_turn = position.side_to_move() == Color::White;
        let (mut sample, nearest) =
            (Sample { target, is_whites_turn, ..Sample::default() }, self.nearest(position));
        for color in Color::ALL {
            let seat = Seat::of(position, color);
            self.listed.clear();
            match nearest[color].map(|parent| &self.recent[usize::from(parent)]) {
                Some((old, attacks)) => seat.changes(
                    View { position: old, attacks },
                    view,
                    old.differences(position),
                    &mut self.listed,
                ),
                None => seat.inputs(view, &mut self.listed),
            }
            (sample.parents[color], sample.lengths[color]) =
                (nearest[color], self.listed.pairs().len() as u8);
            self.changes.extend(self.listed.pairs().iter().map(|pair| pair.map(|row| row as u16)));
        }
        self.samples.push(sample);
    }

    /// By seat, among the group's positions in the same bucket.
    #[inline(always)]
    fn nearest(&self, position: &Position) -> [Option<u8>; 2] {
        let mut nearest = [(MOST_DIFFERENCES, None); 2];
        for (number, (other, _)) in (0..).zip(&self.recent) {
            let moved = |color| other.occupied_by(color) ^ position.occupied_by(color);
            let distance = (moved(Color::Black) | moved(Color::White)).len();
            for seat in Color::ALL {
                if distance <= nearest[seat].0 && Seat::bucket(other, seat) == Seat::bucket(position, seat) {
                    nearest[seat] = (distance, Some(number));
                }
            }
        }
        nearest.map(|(_, parent)| parent)
    }
}
