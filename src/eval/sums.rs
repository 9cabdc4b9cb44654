//! Scores: an evaluator's tables, summed as a position changes.

use super::evaluator::{Folded, FoldedRow, RingRow};
use super::king_paths::{self, CIRCUMSTANCES, Circumstances, ONCE};
use super::king_ring::Ring;
use super::label::LABELS;
use super::network::{Lanes, Network};
use super::node::NodeList;
use super::squares::{Cell, Change, KingView};
use super::table::Row;
use super::visitor::{Visitor, WHOLE};
use super::{Evaluator, Node, Score, Snapshot, WEIGHT_STEPS};
use crate::shogi::{AttackMap, Bitboard, Color, Position, Square};
use crate::system::cpu::accelerated;
use crate::system::memory::{prefetch, prefetch_in};

/// A position's running sums, from which a later position's follow cheaply.
#[derive(Clone, Copy, Debug)]
pub struct Evaluation {
    snapshot: Snapshot,
    sums: Sums,
    /// The network's, by king.
    pub(super) accumulators: [Lanes; 2],
}

#[derive(Clone, Copy, Debug, Default)]
struct Sums {
    for_black: i32,
    for_mover: i32,
    /// For Black, from weights that count by an amount.
    scaled: i64,
    kings: [KingSums; 2],
}

/// Of all squares as one king sees them, for its owner. They start afresh when it moves.
#[derive(Clone, Copy, Debug, Default)]
struct KingSums {
    worth: i32,
    turn: i32,
    paths: [i32; CIRCUMSTANCES],
}

impl Evaluation {
    pub fn attacks(&self) -> &AttackMap {
        self.snapshot.attacks()
    }
}

impl Evaluator {
    /// Sums a position from nothing.
    pub fn begin(&self, position: &Position) -> Evaluation {
        let mut evaluation = Evaluation {
            snapshot: Snapshot::empty(),
            sums: Sums::default(),
            accumulators: Default::default(),
        };
        self.advance(&mut evaluation, position, Bitboard::ALL);
        evaluation
    }

    /// Brings `evaluation` to `position`. `touched` must include every square whose occupant differs.
    pub fn advance(&self, evaluation: &mut Evaluation, position: &Position, touched: Bitboard) {
        accelerated(
            #[inline(always)]
            || {
                let Evaluation { snapshot, sums, accumulators } = evaluation;
                let mut adder =
                    Adder { evaluator: self, sums, accumulators, circumstances: &mut Default::default() };
                self.graph().advance(snapshot, position, touched, &mut adder);
            },
        )
    }

    /// The score of `position`, which `evaluation` must have been brought to.
    pub fn score(&self, evaluation: &Evaluation, position: &Position) -> Score {
        accelerated(
            #[inline(always)]
            || {
                let (mut sums, mut circumstances) = (evaluation.sums, Default::default());
                let mut adder = Adder {
                    evaluator: self,
                    sums: &mut sums,
                    accumulators: &mut [],
                    circumstances: &mut circumstances,
                };
                self.graph().fresh_patterns(&evaluation.snapshot, position, &mut adder);
                let Sums { for_black, for_mover, scaled, kings: [black, white] } = sums;
                let for_black = i64::from(for_black + black.worth - white.worth) + scaled / i64::from(WHOLE);
                let for_mover = i64::from(for_mover + black.turn + white.turn);
                let steps = for_black * i64::from(position.side_to_move().sign())
                    + for_mover
                    + self.network_steps(evaluation, &circumstances, position.side_to_move());
                Score((steps / i64::from(WEIGHT_STEPS)) as i32).undecided()
            },
        )
    }

    #[inline(always)]
    fn network_steps(
        &self,
        evaluation: &Evaluation,
        circumstances: &[Circumstances; 2],
        mover: Color,
    ) -> i64 {
        let Some(network) = &self.network else { return 0 };
        let accumulators = &evaluation.accumulators;
        accelerated(
            #[inline(always)]
            || {
                network.steps(
                    [&accumulators[mover], &accumulators[!mover]],
                    [&circumstances[mover], &circumstances[!mover]],
                )
            },
        )
    }

    /// The network's part of the score, for the side to move.
    pub fn network_points(&self, position: &Position) -> f64 {
        self.network_points_beyond(&self.begin(position), position, Bitboard::EMPTY)
    }

    /// The same from the evaluation of a position nearby, with `touched` as for [`Evaluator::advance`].
    pub fn network_points_beyond(&self, base: &Evaluation, position: &Position, touched: Bitboard) -> f64 {
        if self.network.is_none() {
            return 0.0;
        }
        let mut evaluation = *base;
        self.advance(&mut evaluation, position, touched);
        let circumstances = king_paths::circumstances(position, evaluation.attacks());
        self.network_steps(&evaluation, &circumstances, position.side_to_move()) as f64
            / f64::from(WEIGHT_STEPS)
    }

    pub fn evaluate(&self, position: &Position) -> Score {
        self.score(&self.begin(position), position)
    }
}

struct Adder<'a> {
    evaluator: &'a Evaluator,
    sums: &'a mut Sums,
    /// By king. Empty where only a score is wanted, which changes none.
    accumulators: &'a mut [Lanes],
    circumstances: &'a mut [Circumstances; 2],
}

#[inline(always)]
fn add_rows(
    table: &[Row<FoldedRow, LABELS>; king_paths::OFFSETS],
    cells: impl Iterator<Item = Cell>,
    sign: i32,
    paths: &mut [i32; CIRCUMSTANCES],
) {
    let mut total = [0; CIRCUMSTANCES];
    for cell in cells {
        let FoldedRow(row) = &table[cell.offset].0[cell.label.index()];
        total = std::array::from_fn(|lane| total[lane] + i32::from(row[lane]));
    }
    *paths = std::array::from_fn(|lane| paths[lane] + sign * total[lane]);
}

#[inline(always)]
fn replace_lanes(network: &Network, view: KingView, changes: &[Change], accumulator: &mut Lanes) {
    let mut lanes = *accumulator;
    for change in changes {
        lanes.subtract(network.square(view, change.square, change.old));
        lanes.add(network.square(view, change.square, change.new));
    }
    *accumulator = lanes;
}

#[inline(always)]
fn add_lanes<'a>(rows: impl Iterator<Item = &'a Lanes>, sign: i32, accumulator: &mut Lanes) {
    let mut total = Lanes::default();
    for row in rows {
        total.add(row);
    }
    if sign > 0 { accumulator.add(&total) } else { accumulator.subtract(&total) }
}

impl KingSums {
    #[inline(always)]
    fn replace(
        &mut self,
        evaluator: &Evaluator,
        view: KingView,
        changes: &[Change],
        accumulator: &mut Lanes,
    ) {
        let (mut worth, mut turn, mut paths) = (self.worth, self.turn, self.paths);
        let (squares, king_paths) = (&evaluator.squares[..], &evaluator.king_paths[..]);
        for change in changes {
            let cell = view.cell(change.square, change.new);
            let (old, new) = (view.cell(change.square, change.old).label.index(), cell.label.index());
            let folded = &squares[cell.spot].0;
            worth += i32::from(folded[new].worth) - i32::from(folded[old].worth);
            turn += i32::from(folded[new].turn) - i32::from(folded[old].turn);
            if let Some(rows) = king_paths.get(cell.offset).map(|row| &row.0) {
                let (FoldedRow(old), FoldedRow(new)) = (&rows[old], &rows[new]);
                paths = std::array::from_fn(|lane| paths[lane] + i32::from(new[lane]) - i32::from(old[lane]));
            }
        }
        *self = KingSums { worth, turn, paths };
        if let Some(network) = &evaluator.network {
            replace_lanes(network, view, changes, accumulator);
        }
    }
}

impl Visitor for Adder<'_> {
    #[inline(always)]
    fn pairs(&mut self, node: Node, others: &[Node], sign: i32) {
        for other in others {
            let folded = self.evaluator.pairs[other.index()].0[node.index()];
            self.sums.for_black += sign * i32::from(folded.worth);
            self.sums.for_mover += sign * i32::from(folded.turn);
        }
    }

    #[inline(always)]
    fn replace_pairs(&mut self, gone: Node, come: Node, others: &[Node]) {
        // The table is symmetric. Reading it by column keeps a search within the rows of the
        // pieces that stay put, which fit the cache, rather than those of every move it tries.
        // No node is out of range, but saying so takes the bounds checks out of the loop.
        let [gone, come] = [gone, come].map(|node| node.index().min(Node::COUNT - 1));
        let (mut worth, mut turn) = (0, 0);
        for other in others {
            let row = &self.evaluator.pairs[other.index()].0;
            worth += i32::from(row[come].worth) - i32::from(row[gone].worth);
            turn += i32::from(row[come].turn) - i32::from(row[gone].turn);
        }
        self.sums.for_black += worth;
        self.sums.for_mover += turn;
    }

    #[inline(always)]
    fn expect_pairs(&mut self, node: Node, others: &[Node]) {
        // The rows of the pieces that moved last are the ones that are not in the cache.
        if let Some(others) = others.last_chunk::<{ NodeList::LATEST }>() {
            others.iter().for_each(|other| prefetch(&self.evaluator.pairs[other.index()].0[node.index()]));
        }
    }

    #[inline(always)]
    fn expect_square(&mut self, cell: Cell) {
        prefetch_in(&self.evaluator.squares, cell.spot, cell.label.index() * size_of::<Folded>());
        prefetch_in(&self.evaluator.king_paths, cell.offset, cell.label.index() * size_of::<FoldedRow>());
        if let Some(network) = &self.evaluator.network {
            for line in (0..size_of::<Lanes>()).step_by(align_of::<Lanes>()) {
                prefetch_in(&network.squares, cell.offset, cell.label.index() * size_of::<Lanes>() + line);
            }
        }
    }

    #[inline(always)]
    fn replace_squares(&mut self, owner: Color, king: Square, changes: &[Change]) {
        let (evaluator, sums, accumulator) =
            (self.evaluator, &mut self.sums.kings[owner], &mut self.accumulators[owner.index()]);
        match owner {
            Color::Black => accelerated(
                #[inline(always)]
                move || sums.replace(evaluator, KingView::new(Color::Black, king), changes, accumulator),
            ),
            Color::White => accelerated(
                #[inline(always)]
                move || sums.replace(evaluator, KingView::new(Color::White, king), changes, accumulator),
            ),
        }
    }

    #[inline(always)]
    fn placements(&mut self, owner: Color, king: Square, nodes: &[Node], sign: i32) {
        if let Some(network) = &self.evaluator.network {
            let rows = nodes.iter().map(|&node| network.placement(owner, king, node));
            add_lanes(rows, sign, &mut self.accumulators[owner.index()]);
        }
    }

    #[inline(always)]
    fn squares(&mut self, owner: Color, cells: impl Iterator<Item = Cell> + Clone, sign: i32) {
        let (evaluator, sums) = (self.evaluator, &mut self.sums.kings[owner]);
        let (mut worth, mut turn) = (0, 0);
        for cell in cells.clone() {
            let folded = evaluator.squares[cell.spot].0[cell.label.index()];
            worth += i32::from(folded.worth);
            turn += i32::from(folded.turn);
        }
        (sums.worth, sums.turn) = (sums.worth + sign * worth, sums.turn + sign * turn);
        if let Some(network) = &evaluator.network {
            let rows = cells.clone().map(|cell| &network.squares[cell.offset].0[cell.label.index()]);
            let accumulator = &mut self.accumulators[owner.index()];
            accelerated(
                #[inline(always)]
                move || add_lanes(rows, sign, accumulator),
            );
        }
        if let Some(table) = evaluator.king_paths.first_chunk() {
            // As a function of its own this is vectorised; inlined into the walk, it is not.
            let paths = &mut sums.paths;
            accelerated(
                #[inline(always)]
                move || add_rows(table, cells, sign, paths),
            );
        }
    }

    #[inline(always)]
    fn forget_squares(&mut self, owner: Color) -> bool {
        self.sums.kings[owner] = KingSums::default();
        self.accumulators[owner.index()] = Lanes::default();
        true
    }

    #[inline(always)]
    fn circumstances(&mut self, owner: Color, amounts: &Circumstances) {
        self.circumstances[owner] = *amounts;
        let total: i32 =
            self.sums.kings[owner].paths.iter().zip(amounts).map(|(sum, amount)| sum * amount).sum();
        self.sums.scaled += i64::from(total) * i64::from(owner.sign() * WHOLE / ONCE);
    }

    #[inline(always)]
    fn ring(&mut self, owner: Color, ring: &Ring) {
        let [RingRow(a), RingRow(b), RingRow(c)] = ring.classes.map(|class| &self.evaluator.rings[class]);
        let (mut worth, mut turn) = (0, 0);
        for (holding, is_held) in ring.holdings().into_iter().enumerate() {
            let (a, b, c, mask) = (a[holding], b[holding], c[holding], -i32::from(is_held));
            worth += mask & (i32::from(a.worth) + i32::from(b.worth) + i32::from(c.worth));
            turn += mask & (i32::from(a.turn) + i32::from(b.turn) + i32::from(c.turn));
        }
        self.sums.for_black += owner.sign() * worth;
        self.sums.for_mover += turn;
        self.twin(owner, ring.danger);
    }

    #[inline(always)]
    fn twin(&mut self, owner: Color, index: usize) {
        let twin = &self.evaluator.weights()[index..][..2];
        self.sums.for_black += owner.sign() * i32::from(twin[0]);
        self.sums.for_mover += i32::from(twin[1]);
    }

    #[inline(always)]
    fn weight(&mut self, index: usize, amount: i32) {
        self.sums.scaled += i64::from(amount * i32::from(self.evaluator.weights()[index]));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::eval::testing::{every_kind_of_evaluator, material_evaluator};
    use crate::shogi::Setup;
    use crate::shogi::testing::{position, random_positions};

    #[test]
    fn material_is_counted_for_the_side_to_move() {
        let evaluator = material_evaluator();
        assert_eq!(evaluator.evaluate(&Position::start()), Score::ZERO);
        assert_eq!(evaluator.evaluate(&position("4k4/9/9/9/9/9/9/4+R4/4K4 w 2p")), Score(180 - 1170));
    }

    #[test]
    fn advancing_over_any_number_of_plies_equals_starting_afresh() {
        let positions = random_positions(11, 900);
        for evaluator in every_kind_of_evaluator() {
            for stride in [1, 2, 5] {
                let (mut evaluation, mut previous) = (evaluator.begin(&positions[0]), &positions[0]);
                for position in positions.iter().step_by(stride) {
                    let touched =
                        Square::all().filter(|&at| position.piece_at(at) != previous.piece_at(at)).collect();
                    evaluator.advance(&mut evaluation, position, touched);
                    assert_eq!(
                        evaluator.score(&evaluation, position),
                        evaluator.evaluate(position),
                        "{position}"
                    );
                    previous = position;
                }
            }
        }
    }

    #[test]
    fn mirroring_and_exchanging_colours_change_nothing() {
        for evaluator in every_kind_of_evaluator() {
            for position in random_positions(12, 900).into_iter().step_by(3) {
                let setup = position.setup();
                let at = |index| Square::from_index(index);
                let mirrored =
                    Setup { board: std::array::from_fn(|i| position.piece_at(at(i).mirrored())), ..setup };
                let exchanged = Setup {
                    board: std::array::from_fn(|i| {
                        position.piece_at(at(i).rotated()).map(|piece| piece.flipped())
                    }),
                    hands: [setup.hands[1], setup.hands[0]],
                    side_to_move: !setup.side_to_move,
                    ..setup
                };
                for image in [mirrored, exchanged] {
                    assert_eq!(
                        evaluator.evaluate(&image.validate().unwrap()),
                        evaluator.evaluate(&position),
                        "{position}"
                    );
                }
            }
        }
    }
}
