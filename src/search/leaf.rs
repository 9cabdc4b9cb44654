//! The plain search that learners use to find the position on which a move's value rests.
//!
//! It keeps nothing between calls, so its results depend on the position and the weights alone.

use super::line::Line;
use super::queue::Queue;
use super::quiescence::is_worth_trying;
use crate::eval::Evaluator;
use crate::policy::sensible_moves;
use crate::score::Score;
use crate::shogi::touched_by;
use crate::shogi::{Bitboard, Move, MoveList, Position};

/// Checks and their answers could otherwise go on for ever.
const MOST_QUIESCENCE_PLIES: usize = 8;
/// Without a hash table, captures all over the board multiply quickly.
const RECAPTURES_FROM_PLIES: usize = 2;
/// The most that a capture is supposed to gain beyond material.
const FUTILITY: i32 = 200;

/// The end of a move's principal variation.
#[derive(Clone, Debug)]
pub struct Leaf {
    /// For the side that plays the move. Unless it is decisive, it is the leaf's evaluation.
    pub score: Score,
    pub position: Position,
    /// Every square whose occupant may differ from the root's.
    pub touched: Bitboard,
}

pub struct LeafSearch<'a> {
    pub line: Line<'a>,
    /// The best line from each ply, last move first.
    variations: Vec<Vec<Move>>,
}

impl<'a> LeafSearch<'a> {
    pub fn new(evaluator: &'a Evaluator, root: &Position) -> LeafSearch<'a> {
        LeafSearch::along(Line::new(evaluator, root))
    }

    /// From the root of `line`.
    pub fn along(line: Line<'a>) -> LeafSearch<'a> {
        LeafSearch { line, variations: Vec::new() }
    }

    /// The root's moves, without pointlessly declined promotions.
    pub fn moves(&self) -> MoveList {
        let mut moves = MoveList::new();
        sensible_moves(self.line.position(), Bitboard::ALL, &mut moves);
        moves
    }

    /// For the side that plays the legal move `mv`, whatever could be captured next.
    pub fn evaluation_after(&mut self, mv: Move) -> Score {
        self.line.evaluation_after(mv)
    }

    /// Searches the legal move `mv` for `depth` plies, itself included, and then in quiescence.
    /// `None` if it scores `floor` or less, which is much quicker to find out than by how much.
    pub fn score(&mut self, mv: Move, depth: u8, floor: Score) -> Option<Score> {
        self.line.push(Some(mv));
        let score = -self.search(-Score::INFINITE, -floor, i32::from(depth) - 1, mv);
        self.line.pop();
        (score > floor).then_some(score)
    }

    /// The same, with the position that the score is of.
    pub fn leaf(&mut self, mv: Move, depth: u8, floor: Score) -> Option<Leaf> {
        let score = self.score(mv, depth, floor)?;
        let mut leaf = Leaf { score, position: self.line.position().after(mv), touched: touched_by(mv) };
        for &mv in self.variations[1].iter().rev() {
            leaf.position.play(mv);
            leaf.touched |= touched_by(mv);
        }
        Some(leaf)
    }

    /// Full width while `depth` is above zero.
    fn search(&mut self, mut alpha: Score, beta: Score, depth: i32, last: Move) -> Score {
        let (ply, plies_in) = (self.line.ply(), (-depth).max(0) as usize);
        if self.variations.len() < ply + 2 {
            self.variations.resize(ply + 2, Vec::new());
        }
        self.variations[ply].clear();
        if plies_in >= MOST_QUIESCENCE_PLIES {
            return self.line.evaluate();
        }
        let stand_pat = (depth <= 0 && !self.line.position().in_check()).then(|| self.line.evaluate());
        let mut best = stand_pat.unwrap_or(Score::mated_in(ply));
        if best >= beta {
            return best;
        }
        alpha = alpha.max(best);

        let mut queue = Queue::default();
        let [victims, attacked] = stand_pat.map_or([Bitboard::ALL; 2], |_| self.line.attacked_by_each());
        match depth {
            1.. => queue.fill_all(self.line.position()),
            _ => queue.fill_forcing(
                self.line.position(),
                victims,
                if plies_in < RECAPTURES_FROM_PLIES { Bitboard::ALL } else { Bitboard::of(last.to()) },
                |_| Some(0),
            ),
        }
        while let Some(mv) = queue.pop() {
            let position = self.line.position();
            let skipped = match stand_pat {
                Some(stand_pat) => !is_worth_trying(position, attacked, mv, alpha - stand_pat - FUTILITY),
                None => depth <= 0 && !best.is_loss() && mv.is_drop(),
            };
            if skipped {
                continue;
            }
            self.line.push(Some(mv));
            let score = -self.search(-beta, -alpha, depth - 1, mv);
            self.line.pop();
            best = best.max(score);
            if score >= beta {
                break;
            }
            if score > alpha {
                alpha = score;
                self.variations.swap(ply, ply + 1);
                self.variations[ply].push(mv);
            }
        }
        best
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::eval::testing::every_kind_of_evaluator;
    use crate::shogi::Square;
    use crate::shogi::testing::random_positions;

    #[test]
    fn a_move_scores_what_its_leaf_evaluates_to() {
        let evaluator = &every_kind_of_evaluator()[2];
        for (number, root) in random_positions(23, 1000).into_iter().step_by(20).enumerate() {
            let mut search = LeafSearch::new(evaluator, &root);
            for mv in search.moves().into_iter().step_by(9) {
                let leaf = search.leaf(mv, 1 + u8::from(number % 5 == 0), -Score::INFINITE).unwrap();
                let side = leaf.position.side_to_move().sign() * root.side_to_move().sign();
                assert!(
                    leaf.score.is_decisive() || leaf.score.0 == side * evaluator.evaluate(&leaf.position).0
                );
                assert!(
                    Square::all().all(
                        |at| leaf.touched.contains(at) || leaf.position.piece_at(at) == root.piece_at(at)
                    )
                );
            }
        }
    }
}
