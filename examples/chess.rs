//! The Bonanza method on chess (Yamamoto et al. 2010), with the optimiser that `engine learn` uses.
//!
//!     cargo run --release --example chess -- masters.pgn
//!
//! Learns piece values from 440 each, first alone and then with king-piece features, and prints
//! them with their agreement on held-out games.

use std::path::PathBuf;

use anyhow::{Context, ensure};
use clap::Parser;
use cozy_chess::{Board, Color, Move, Piece, Square};
use musubi::learn::optimise::{BLOCK, Batch, Bonanza, Optimiser, Problem, Siblings, Sigmoid, Stage, Term};
use musubi::record::text;
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;

#[derive(Parser)]
struct Args {
    /// Games from the usual start; comments and variations are passed over
    pgn: PathBuf,
    /// Use only the first N games
    #[arg(long, value_name = "N", default_value_t = usize::MAX, hide_default_value = true)]
    max_games: usize,
    /// Passes over the games for each of the two evaluators
    #[arg(long, value_name = "N", default_value_t = 3, value_parser = clap::value_parser!(u32).range(1..))]
    passes: u32,
}

/// In the order of their weights.
const PIECES: [Piece; 5] = [Piece::Pawn, Piece::Knight, Piece::Bishop, Piece::Rook, Piece::Queen];
const FIRST_VALUE: f32 = 440.0;
/// Weights are whole numbers of this fraction of a point.
const STEPS: i32 = 16;
const MATE: i32 = 100_000 * STEPS;
const QUIESCENCE_PLIES: i32 = 4;
const GAMES_PER_HELD_OUT: usize = 10;
const BATCH_POSITIONS: usize = 2048;
const PRIOR: f32 = 0.002;

/// The bonus for the side to move, by phase.
const TURN: usize = PIECES.len();
/// A king's or the enemy's piece of each kind.
const SORTS: usize = 2 * Piece::NUM;
/// A king with a piece has three weights. It shares two with other pairs in the same phase of the
/// game: one by the piece's square, and one by their offset. The third only its mirror image has.
const BY_SQUARE: usize = BLOCK;
const BY_OFFSET: usize = BY_SQUARE + PHASES * SORTS * Square::NUM;
const OFFSETS: usize = 8 * 16;
const BY_KING: usize = BY_OFFSET + PHASES * SORTS * OFFSETS;
const WEIGHTS: usize = BY_KING + Square::NUM * SORTS * Square::NUM;
const PHASES: usize = 3;
/// Steps by the gradient's sign move a rare weight as far as a common one, so its steps are smaller.
const SHARED_RATE: f32 = 2.0;
const BY_KING_RATE: f32 = 0.2;

#[derive(Clone, Copy, PartialEq)]
enum Features {
    Material,
    KingPiece,
}

impl Features {
    /// Opening, middlegame or endgame. It is judged by the root, so that a capture does not change it.
    fn phase(root: &Board) -> usize {
        let officers = root.occupied() - root.pieces(Piece::Pawn) - root.pieces(Piece::King);
        [12, 7].into_iter().filter(|&least| officers.len() < least).count()
    }

    /// Gives `each` the index of every weight of the piece on `square`, and its sign for White.
    fn of_piece(self, phase: usize, board: &Board, square: Square, mut each: impl FnMut(usize, i32)) {
        let Some((piece, color)) = board.piece_on(square).zip(board.color_on(square)) else { return };
        if piece != Piece::King {
            each(piece as usize, sign(color));
        }
        for owner in Color::ALL.into_iter().filter(|_| self == Features::KingPiece) {
            let (sort, seen) =
                (2 * piece as usize + usize::from(color != owner), square.relative_to(owner) as usize);
            let king = board.king(owner).relative_to(owner) as usize;
            let offset = (8 + seen / 8 - king / 8) * 8 + (seen % 8).abs_diff(king % 8);
            each(BY_SQUARE + (phase * SORTS + sort) * Square::NUM + seen, sign(owner));
            each(BY_OFFSET + (phase * SORTS + sort) * OFFSETS + offset, sign(owner));
            let (king, seen) = if king % 8 < 4 { (king ^ 7, seen ^ 7) } else { (king, seen) };
            each(BY_KING + (king * SORTS + sort) * Square::NUM + seen, sign(owner));
        }
    }

    /// The weights that differ between two boards, with the amounts for White that `after` gains.
    fn changes(self, phase: usize, before: &Board, after: &Board, mut each: impl FnMut(usize, i32)) {
        let by_color = Color::ALL.map(|color| before.colors(color) ^ after.colors(color));
        let mut changed = Piece::ALL.iter().fold(by_color[0] | by_color[1], |changed, &piece| {
            changed | (before.pieces(piece) ^ after.pieces(piece))
        });
        if self == Features::KingPiece && before.pieces(Piece::King) != after.pieces(Piece::King) {
            changed = before.occupied() | after.occupied();
        }
        if self == Features::KingPiece {
            each(TURN + phase, sign(after.side_to_move()) - sign(before.side_to_move()));
        }
        for square in changed {
            self.of_piece(phase, before, square, |index, sign| each(index, -sign));
            self.of_piece(phase, after, square, &mut each);
        }
    }
}

fn sign(color: Color) -> i32 {
    if color == Color::White { 1 } else { -1 }
}

fn moves(board: &Board, only_captures: bool) -> Vec<Move> {
    let mut moves = Vec::new();
    board.generate_moves(|mut group| {
        if only_captures {
            group.to &= board.colors(!board.side_to_move());
        }
        moves.extend(group);
        false
    });
    moves
}

struct Evaluator {
    features: Features,
    weights: Vec<i16>,
}

impl Evaluator {
    /// A move's value for its mover and the end of its line, by quiescence. Values count from
    /// the root, since only their differences matter; `stand_pat` is that of `board`.
    fn leaf(
        &self,
        (phase, board): (usize, &Board),
        stand_pat: i32,
        mv: Move,
        (alpha, beta): (i32, i32),
        plies: i32,
    ) -> (i32, Board) {
        let (mut after, mut gain) = (board.clone(), 0);
        after.play_unchecked(mv);
        self.features
            .changes(phase, board, &after, |index, amount| gain += amount * i32::from(self.weights[index]));
        let stand_pat = stand_pat + gain * sign(board.side_to_move());

        // The opponent now keeps the value down: by standing pat, unless it is in check.
        let must_answer = !after.checkers().is_empty() && plies > 0;
        let mut best = (if must_answer { MATE } else { stand_pat }, after.clone());
        if plies == 0 || best.0 <= alpha {
            return best;
        }
        let mut replies = moves(&after, !must_answer);
        replies
            .sort_by_key(|reply| (std::cmp::Reverse(after.piece_on(reply.to)), after.piece_on(reply.from)));
        for reply in replies {
            let (value, leaf) =
                self.leaf((phase, &after), -stand_pat, reply, (-beta.min(best.0), -alpha), plies - 1);
            if -value < best.0 {
                best = (-value, leaf);
            }
            if best.0 <= alpha {
                break;
            }
        }
        best
    }

    /// The played move's value and leaf, and those of the other moves within `window` points below it.
    fn compare(&self, (board, played): &Sample, window: i32) -> Vec<(i32, Board)> {
        let root = (Features::phase(board), board);
        let own = self.leaf(root, 0, *played, (-MATE, MATE), QUIESCENCE_PLIES);
        let floor = own.0 - window * STEPS;
        let others = moves(board, false).into_iter().filter(|mv| mv != played);
        let rivals = others.map(|mv| self.leaf(root, 0, mv, (floor, MATE), QUIESCENCE_PLIES));
        [own].into_iter().chain(rivals.filter(|rival| rival.0 > floor)).collect()
    }

    /// The percentage of positions in which the played move beats every other.
    fn agreement(&self, samples: &[Sample]) -> f64 {
        let agrees = |sample: &&Sample| matches!(&self.compare(sample, 1)[..], [own, rivals @ ..] if rivals.iter().all(|rival| rival.0 < own.0));
        100.0 * samples.par_iter().filter(agrees).count() as f64 / samples.len() as f64
    }

    fn piece_values(&self) -> [i32; 5] {
        PIECES.map(|piece| i32::from(self.weights[piece as usize]) / STEPS)
    }
}

type Sample = (Board, Move);

struct ChessBatch<'a>(&'a Evaluator, &'a [Sample]);

impl Batch for ChessBatch<'_> {
    fn count(&self) -> usize {
        self.1.len()
    }

    fn fill(&self, index: usize, siblings: &mut Siblings) {
        let (evaluator, sample) = (self.0, &self.1[index]);
        let (leaves, side) =
            (evaluator.compare(sample, Sigmoid::WINDOW as i32), sign(sample.0.side_to_move()));
        // A mate owes nothing to the weights.
        let is_mate = |value: i32| value.abs() == MATE;
        for (_, leaf) in leaves.iter().filter(|leaf| !is_mate(leaves[0].0) && !is_mate(leaf.0)) {
            evaluator.features.changes(Features::phase(&sample.0), &sample.0, leaf, |index, amount| {
                siblings.terms.push(Term {
                    index: index as u32,
                    amount: (side * amount) as f32,
                    by_turn: 0.0,
                });
            });
            siblings.end_leaf(1.0);
        }
    }
}

fn learn(features: Features, samples: &mut [Sample], passes: u32) -> Evaluator {
    let mut start = vec![0.0; WEIGHTS];
    start[..PIECES.len()].fill(FIRST_VALUE);
    let rates = vec![(0..BY_KING, SHARED_RATE), (BY_KING..WEIGHTS, BY_KING_RATE)];
    let problem = Problem { start, rates, prior: PRIOR, threads: 2 };
    let mut optimiser = Bonanza::new(problem, (0..PIECES.len()).collect(), BATCH_POSITIONS);
    let mut evaluator = Evaluator { features, weights: vec![0; WEIGHTS] };
    let to_steps = |points: f32| (points * STEPS as f32).round() as i16;
    // Fixed steps never settle, so the result is the mean of the weights over the run's last third.
    let (mut sums, mut summed) = (vec![0; WEIGHTS], 0);
    optimiser.export(&mut evaluator.weights, to_steps);
    for pass in 0..passes {
        samples.shuffle(&mut Xoshiro256PlusPlus::seed_from_u64(pass.into()));
        for (part, stage) in Stage::of_one_pass(samples.len(), optimiser.batch_size()) {
            let stage = Stage { passes: pass as f32 + stage.passes, ..stage };
            optimiser.step(&ChessBatch(&evaluator, &samples[part]), stage);
            optimiser.export(&mut evaluator.weights, to_steps);
            if 3.0 * stage.passes > 2.0 * passes as f32 {
                sums.iter_mut().zip(&evaluator.weights).for_each(|(sum, &weight)| *sum += i64::from(weight));
                summed += 1;
            }
        }
    }
    Evaluator { features, weights: sums.iter().map(|sum| (sum / summed.max(1)) as i16).collect() }
}

/// The moves of a PGN text, and the results that end its games.
fn words(pgn: &str) -> Vec<String> {
    let lines = text::lines(pgn).map(|(_, line)| line);
    let (mut text, mut variations, mut in_comment) = (String::new(), 0, false);
    for line in lines {
        if !in_comment && line.starts_with(['[', '%']) {
            continue;
        }
        for letter in line.chars() {
            match letter {
                '}' => in_comment = false,
                _ if in_comment => {}
                ';' => break,
                '{' => in_comment = true,
                '(' => variations += 1,
                ')' => variations -= 1,
                _ if variations > 0 => {}
                _ => text.push(letter),
            }
            text.extend(matches!(letter, '.' | '{' | '(').then_some(' '));
        }
        text.push(' ');
    }
    let words = text.split_whitespace().filter(|word| !word.ends_with('.') && !word.starts_with('$'));
    words.map(|word| word.trim_end_matches(['!', '?']).to_owned()).collect()
}

/// Each game's positions with the moves played. A game is named and left out if a move cannot be read.
fn read_games(pgn: &str, most: usize) -> Vec<Vec<Sample>> {
    let read = |(number, moves): (usize, &[String])| {
        let (mut board, mut samples) = (Board::default(), Vec::new());
        for text in moves {
            let Ok(mv) = cozy_chess::util::parse_san_move(&board, text) else {
                eprintln!("game {}: {text} is not a legal move; the game is left out", number + 1);
                return None;
            };
            samples.push((board.clone(), mv));
            board.play(mv);
        }
        Some(samples).filter(|samples| !samples.is_empty())
    };
    let is_result = |word: &String| ["1-0", "0-1", "1/2-1/2", "*"].contains(&word.as_str());
    words(pgn).split(is_result).enumerate().filter_map(read).take(most).collect()
}

/// The positions to learn from, and those held out.
fn load(args: &Args) -> anyhow::Result<(Vec<Sample>, Vec<Sample>)> {
    let bytes =
        std::fs::read(&args.pgn).with_context(|| format!("cannot read {}", args.pgn.to_string_lossy()))?;
    let games = read_games(&text::decode(&bytes), args.max_games);
    ensure!(games.len() >= 2, "{} has fewer than two games", args.pgn.to_string_lossy());
    let part = |is_held_out: bool| {
        let games =
            games.iter().enumerate().filter(|(number, _)| (number % GAMES_PER_HELD_OUT == 0) == is_held_out);
        games.flat_map(|(_, game)| game.iter().cloned()).collect()
    };
    Ok((part(false), part(true)))
}

fn main() -> anyhow::Result<()> {
    let args = Args::parse();
    let (mut training, held_out) = load(&args)?;
    println!("{} positions, and {} held out; {} passes.\n", training.len(), held_out.len(), args.passes);
    println!(
        "| Features | Pawn | Knight | Bishop | Rook | Queen | Held-out agreement |\n|---|---|---|---|---|---|---|"
    );
    for (name, features) in
        [("Material", Features::Material), ("Material and king-piece", Features::KingPiece)]
    {
        let evaluator = learn(features, &mut training, args.passes);
        let values = evaluator.piece_values().map(|value| value.to_string()).join(" | ");
        println!("| {name} | {values} | {:.1}% |", evaluator.agreement(&held_out));
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn comments_and_variations_are_passed_over() {
        let games = read_games(
            "[Event \"x\"]\n1.e4 {best (by test)} e5 (1... c5) 2. Nf3! $1 ; so\n2... Nc6 1-0\n1. e5 *",
            9,
        );
        assert_eq!(games.iter().map(Vec::len).collect::<Vec<_>>(), [4]);
    }

    #[test]
    #[ignore = "needs ../shared"]
    fn piece_values_reach_their_order_from_equal_ones() {
        let pgn = PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("../shared/chess/masters.pgn");
        let (mut training, held_out) = load(&Args { pgn, max_games: 250, passes: 2 }).unwrap();
        let evaluator = learn(Features::KingPiece, &mut training, 2);
        let values @ [pawn, knight, bishop, rook, queen] = evaluator.piece_values();
        assert!(pawn < knight.min(bishop) && knight.max(bishop) < rook && rook < queen, "{values:?}");
        assert!(evaluator.agreement(&held_out) > 22.0);
    }
}
