//! Problems with known answers, and the predictor on positions from games.
//! These print the figures of docs/mate.md.

use std::cmp::Reverse;
use std::io::{self, Write};
use std::ops::ControlFlow;
use std::sync::atomic::AtomicBool;

use musubi::mate::{self, Algorithm, Solution, SolveOptions, Solver};
use musubi::record;
use musubi::shogi::{Move, Position};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::{shared, shared_text};

fn report(line: String) {
    let _ = writeln!(io::stdout(), "{line}");
}

fn problems(name: &str) -> Vec<Position> {
    shared_text(&format!("mate/{name}.sfen")).lines().map(|sfen| sfen.parse().unwrap()).collect()
}

/// The solution, replayed if it is a mate, and the nodes that it took.
fn solve(position: &Position, options: &SolveOptions) -> (Solution, u64) {
    let stop = AtomicBool::new(false);
    let mut solver = Solver::new(position, options, &stop);
    let solution = solver.solve();
    if let Solution::Mate { line, .. } = &solution {
        let mut end = position.clone();
        for (ply, mv) in line.iter().enumerate() {
            let allowed = if ply % 2 == 0 { end.checking_moves() } else { end.legal_moves() };
            assert!(allowed.contains(mv), "{mv} in {position}");
            end.play(*mv);
        }
        assert!(line.len() % 2 == 1 && end.legal_moves().is_empty(), "{position}");
    }
    (solution, solver.nodes())
}

#[test]
#[ignore = "needs ../shared"]
fn mate_in_one_is_exact() {
    for position in problems("no-mate-in-1") {
        assert_eq!(mate::mate_in_one(&position), None, "{position}");
        assert_eq!(mate::mate_in_one_with(&position, &position.attack_map()), None, "{position}");
    }
    let mates = problems("mate-in-1");
    assert!(mates.iter().all(|position| mate::mate_in_one(position).is_some()));
    let found =
        mates.iter().filter_map(|position| mate::mate_in_one_with(position, &position.attack_map())).count();
    report(format!("with the attack map: {found} of {} mates in one", mates.len()));
    assert!(found * 10 > mates.len() * 9);
}

fn assert_short_mates_are_solved(algorithm: Algorithm) {
    let options = SolveOptions { algorithm, node_limit: Some(2_000_000), ..SolveOptions::default() };
    for plies in (1..=11).step_by(2) {
        let (problems, mut total, mut most) = (problems(&format!("mate-in-{plies}")), 0, 0);
        for position in &problems {
            let (solution, nodes) = solve(position, &options);
            // A few problems have a shorter mate than their file says.
            let is_right =
                matches!(&solution, Solution::Mate { line, proved_shortest: true } if line.len() <= plies);
            assert!(is_right, "{position}: {solution:?}");
            (total, most) = (total + nodes, most.max(nodes));
        }
        let mean = total / problems.len() as u64;
        report(format!("{algorithm:?}, mate in {plies}: mean {mean} nodes, most {most}"));
    }
}

#[test]
#[ignore = "needs ../shared"]
fn pds_finds_the_shortest_of_every_short_mate() {
    assert_short_mates_are_solved(Algorithm::Pds);
}

#[test]
#[ignore = "needs ../shared"]
fn df_pn_finds_the_shortest_of_every_short_mate() {
    assert_short_mates_are_solved(Algorithm::DfPn);
}

#[test]
#[ignore = "needs ../shared"]
fn zukou_is_solved_even_in_a_table_that_overflows() {
    let options = SolveOptions {
        hash_mb: 2,
        node_limit: Some(800_000),
        shortening_nodes: 0,
        ..SolveOptions::default()
    };
    let solutions: Vec<_> = problems("zukou").iter().map(|position| solve(position, &options).0).collect();
    assert!(!solutions.contains(&Solution::NoMate));
    assert!(
        solutions.iter().filter(|&solution| *solution != Solution::Unknown).count() >= 15,
        "{solutions:?}"
    );
}

/// A two-ply alpha-beta search on material that keeps one of its nodes, each as likely as any.
struct Sampler {
    rng: Xoshiro256PlusPlus,
    seen: u32,
    kept: Position,
}

impl Sampler {
    fn gain(position: &Position, mv: Move) -> i32 {
        const VALUES: [i32; 14] = [1, 3, 4, 5, 8, 10, 6, 0, 4, 5, 5, 6, 10, 12];
        position.piece_at(mv.to()).map_or(0, |piece| 2 * VALUES[piece.kind().index()])
            + 3 * i32::from(mv.promotes())
    }

    fn search(&mut self, position: &Position, depth: u8, beta: i32) -> i32 {
        let mut moves = position.legal_moves();
        moves.sort_by_key(|&mv| Reverse(Sampler::gain(position, mv)));
        let mut best = -1000;
        for mv in moves {
            self.seen += 1;
            if self.rng.random_ratio(1, self.seen) {
                self.kept = position.after(mv);
            }
            let gain = Sampler::gain(position, mv);
            let reply = if depth > 1 { self.search(&position.after(mv), depth - 1, gain - best) } else { 0 };
            best = best.max(gain - reply);
            if best >= beta {
                break;
            }
        }
        best
    }
}

#[test]
#[ignore = "needs ../shared"]
fn the_predictor_beats_the_papers() {
    const POSITIONS: usize = 40_000;
    let mut sampler = Sampler { rng: Xoshiro256PlusPlus::seed_from_u64(1), seen: 0, kept: Position::start() };
    let mut positions = Vec::new();
    let _ = record::read_paths(&[shared("games/train")], |parsed| {
        for game in &parsed.games {
            for (root, _) in game.replay().skip(game.moves.len().saturating_sub(10)) {
                if positions.len() == POSITIONS {
                    return ControlFlow::Break(());
                }
                sampler.seen = 0;
                sampler.search(&root, 2, i32::MAX);
                positions.push(sampler.kept.clone());
            }
        }
        ControlFlow::Continue(())
    });
    assert_eq!(positions.len(), POSITIONS);
    let scores = mate::cross_validate(&mate::label_positions(&positions), 4).unwrap();
    let (accuracy, f1, baseline) = (scores.accuracy(), scores.f1(), scores.majority_baseline());
    report(format!("accuracy {accuracy:.3}, F1 {f1:.3}, majority class {baseline:.3}"));
    assert!(accuracy > 0.860 && f1 > 0.696);
}
