//! The books' convention against its definition, worked out by brute force.

use std::collections::HashMap;
use std::sync::atomic::AtomicBool;

use rand::Rng;
use rand::seq::IndexedRandom;

use super::convention::{exchanges, gap};
use super::*;
use crate::shogi::testing::{position, rng};
use crate::shogi::{Color, Key, Piece, PieceKind, Position, Setup, Square};

/// Lengths by docs/mate.md, or `None` beyond the limit.
#[derive(Default)]
struct Definition(HashMap<(Key, usize), Option<usize>>);

impl Definition {
    fn attack(&mut self, position: &Position, limit: usize) -> Option<usize> {
        let checks = position.checking_moves();
        let lengths =
            checks.iter().filter_map(|&check| self.defence(&position.after(check), limit.checked_sub(1)?));
        lengths.min().map(|length| length + 1)
    }

    fn defence(&mut self, position: &Position, limit: usize) -> Option<usize> {
        if let Some(&known) = self.0.get(&(position.key(), limit)) {
            return known;
        }
        let length = self.longest_that_counts(position, limit);
        self.0.insert((position.key(), limit), length);
        length
    }

    fn longest_that_counts(&mut self, position: &Position, limit: usize) -> Option<usize> {
        let (interpositions, others): (Vec<_>, Vec<_>) =
            position.legal_moves().into_iter().partition(|mv| gap(position).contains(mv.to()));
        let mut length_of = |mv| Some(self.attack(&position.after(mv), limit.checked_sub(1)?)? + 1);
        let mut longest = others.into_iter().try_fold(0, |longest, mv| Some(length_of(mv)?.max(longest)))?;
        let mut open: Vec<_> =
            interpositions.into_iter().map(|mv| (length_of(mv).unwrap_or(usize::MAX), mv)).collect();
        open.sort_unstable();
        for (length, mv) in open {
            if length > longest && !exchanges(position, mv).any(|next| self.defence(&next, longest).is_some())
            {
                longest = Some(length).filter(|&length| length <= limit)?;
            }
        }
        Some(longest)
    }
}

/// A king near a corner, with a few pieces round it and two sliders anywhere.
fn random_problem(rng: &mut impl Rng) -> Option<Position> {
    use PieceKind::*;
    let mut setup = Setup::default();
    let mut put = |color, kinds: &[PieceKind], reach: u8| {
        let square = Square::new(rng.random_range(0..reach), rng.random_range(0..reach)).unwrap();
        setup.board[square.index()].get_or_insert(Piece::new(color, *kinds.choose(rng).unwrap()));
    };
    put(Color::White, &[King], 2);
    (0..2).for_each(|_| put(Color::White, &[Pawn, Lance, Knight, Silver, Gold], 3));
    put(Color::Black, &[Pawn, Silver, Gold], 4);
    put(Color::Black, &[Rook, Rook.promoted()], 7);
    put(Color::Black, &[Bishop, Bishop.promoted()], 6);
    setup.hands[Color::Black][[Lance, Knight, Silver, Gold].choose(rng)?.index()] = rng.random_range(0..2);
    Convention::Book.completed(&setup.validate().ok()?)
}

fn solve_by(convention: Convention, algorithm: Algorithm, problem: &Position) -> (Solution, bool) {
    let options = SolveOptions {
        convention,
        algorithm,
        hash_mb: 16,
        node_limit: Some(300_000),
        ..SolveOptions::default()
    };
    let never = AtomicBool::new(false);
    let mut solver = Solver::new(problem, &options, &never);
    let solution = solver.solve();
    let counts_futile = solver.counts_futile_interpositions(&solution);
    (solution, counts_futile)
}

#[test]
fn lengths_are_those_of_the_definition_and_every_mate_is_true() {
    const PLIES: usize = 5;
    let (mut rng, mut mates, mut shortened) = (rng(64), 0, 0);
    for (number, problem) in (0..900).filter_map(|_| random_problem(&mut rng)).enumerate() {
        let Some(length) = Definition::default().attack(&problem, PLIES) else { continue };
        let algorithm = [Algorithm::DfPn, Algorithm::Pds][number % 2];
        let (book, _) = solve_by(Convention::Book, algorithm, &problem);
        assert!(
            matches!(&book, Solution::Mate { line, proved_shortest: true } if line.len() == length),
            "{problem}: {book:?} for a mate in {length}"
        );
        let (Solution::Mate { line, proved_shortest }, counts_futile) =
            solve_by(Convention::Strict, algorithm, &problem)
        else {
            panic!("{problem} is no mate")
        };
        assert!(line.len() >= length, "{problem}");
        assert!(!proved_shortest || !counts_futile || line.len() > length, "{problem}");
        mates += 1;
        shortened += usize::from(counts_futile);
    }
    assert!(mates > 100 && shortened > 10, "{mates} mates, {shortened} shorter in a book");
}

#[track_caller]
fn book_line(sfen: &str) -> String {
    match solve_by(Convention::Book, Algorithm::DfPn, &position(sfen)).0 {
        Solution::Mate { line, proved_shortest: true } => format!("{line:?}"),
        other => panic!("{other:?}"),
    }
}

#[test]
fn a_check_that_only_futile_interpositions_answer_is_mate() {
    assert_eq!(book_line("kl7/1p7/1G7/9/9/9/4R4/9/9 b r2b3g4s4n3l17p 1"), "[5g9g]");
}

#[test]
fn of_equal_defences_the_one_that_uses_every_piece_is_shown() {
    // After 2a1a the lance stays in hand.
    assert_eq!(book_line("7k1/7p1/6+P2/8P/9/9/9/9/9 b GL2r2b3g4s4n3l15p 1"), "[G*3b, 2a1b, L*1c]");
}

#[test]
fn only_a_diagram_without_king_and_hand_is_completed_and_only_in_a_book() {
    let diagram = position("4k4/9/4+P4/9/9/9/9/9/9 b G 1");
    assert_eq!(
        Convention::Book.completed(&diagram),
        Some(position("4k4/9/4+P4/9/9/9/9/9/9 b G2r2b3g4s4n4l17p 1"))
    );
    assert_eq!(Convention::Strict.completed(&diagram), None);
    for whole in ["4k4/9/4P4/9/9/9/9/9/4K4 b G 1", "4k4/9/4P4/9/9/9/9/9/9 b Gp 1"] {
        assert_eq!(Convention::Book.completed(&position(whole)), None);
    }
}
