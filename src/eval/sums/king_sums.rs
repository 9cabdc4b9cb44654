//! The sums of all squares and pieces as one king sees them.

use crate::eval::evaluator::{Folded, SquareRow};
use crate::eval::families::king_paths::Gates;
use crate::eval::families::network::Accumulator;
use crate::eval::families::squares::{Cell, Change, KingView};
use crate::eval::{Evaluator, Node};
use crate::shogi::{Color, Square};
use crate::system::memory::prefetch_in;
use crate::system::simd::{Ints, Simd};

/// For the king's owner. They start afresh when it moves.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::eval) struct KingSums {
    /// The network's accumulator.
    pub lanes: Accumulator,
    paths: [Ints; 2],
    pub worth: i32,
    pub turn: i32,
}

impl KingSums {
    /// Starts loading what `cell` adds into the cache.
    #[inline(always)]
    pub fn expect(evaluator: &Evaluator, cell: Cell) {
        if let Some(squares) = &evaluator.squares {
            prefetch_in(&squares[..], cell.spot, cell.label.index() * size_of::<Folded>());
        }
        let (Some(rows), row) = (&evaluator.square_rows, cell.label.index() * size_of::<SquareRow>()) else {
            return;
        };
        if evaluator.network.is_some() {
            prefetch_in(&rows[..], cell.offset, row);
        }
        prefetch_in(&rows[..], cell.offset, row + size_of::<Accumulator>());
    }

    /// `sign` must be a constant for this to be quick.
    #[inline(always)]
    fn count(&mut self, simd: impl Simd, evaluator: &Evaluator, cell: Cell, sign: i32) {
        let Some(squares) = &evaluator.squares else { return };
        let folded = &squares[cell.spot].0[cell.label.index()];
        self.worth += sign * folded.worth();
        self.turn += sign * folded.turn();
        let Some(rows) = &evaluator.square_rows else { return };
        let row = &rows[cell.offset].0[cell.label.index()];
        for (sums, &paths) in self.paths.iter_mut().zip(&row.paths) {
            *sums = if sign > 0 { simd.add_ints(*sums, paths) } else { simd.subtract_ints(*sums, paths) };
        }
        if evaluator.network.is_some() {
            self.lanes.add_times(simd, &row.lanes, sign);
        }
    }

    #[inline(always)]
    pub fn count_squares(
        &mut self,
        simd: impl Simd,
        evaluator: &Evaluator,
        cells: impl Iterator<Item = Cell>,
        sign: i32,
    ) {
        let mut sums = *self;
        for cell in cells {
            sums.count(simd, evaluator, cell, sign);
        }
        *self = sums;
    }

    #[inline(always)]
    pub fn replace_squares(
        &mut self,
        simd: impl Simd,
        evaluator: &Evaluator,
        view: KingView,
        changes: &[Change],
    ) {
        let mut sums = *self;
        for change in changes {
            sums.count(simd, evaluator, view.cell(change.square, change.old), -1);
            sums.count(simd, evaluator, view.cell(change.square, change.new), 1);
        }
        *self = sums;
    }

    #[inline(always)]
    pub fn count_placements(
        &mut self,
        simd: impl Simd,
        evaluator: &Evaluator,
        (owner, king): (Color, Square),
        nodes: &[Node],
        sign: i32,
    ) {
        let Some(network) = &evaluator.network else { return };
        let (rows, mut lanes) = (network.placements(owner, king), self.lanes);
        for node in nodes {
            lanes.add_times(simd, &rows[node.index()], sign);
        }
        self.lanes = lanes;
    }

    /// Its lanes add up to the king's paths under these gates.
    #[inline(always)]
    pub fn paths_under(&self, simd: impl Simd, gates: Gates) -> Ints {
        let [first, second] = simd.bytes_as_ints(gates);
        simd.add_ints(simd.multiply_ints(self.paths[0], first), simd.multiply_ints(self.paths[1], second))
    }
}
