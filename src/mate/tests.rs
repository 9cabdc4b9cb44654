//! The solvers against brute force, and on positions that each need one rule.

use std::sync::atomic::AtomicBool;

use super::solver::replays_to_mate;
use super::*;
use crate::shogi::testing::{position, random_positions};
use crate::shogi::{Move, Position};

const ALGORITHMS: [Algorithm; 2] = [Algorithm::Pds, Algorithm::DfPn];

fn mates_within(position: &Position, plies: usize) -> bool {
    plies > 0
        && position.checking_moves().iter().any(|&check| is_lost_within(&position.after(check), plies - 1))
}

fn is_lost_within(position: &Position, plies: usize) -> bool {
    position
        .legal_moves()
        .iter()
        .all(|&evasion| plies > 0 && mates_within(&position.after(evasion), plies - 1))
}

fn solve_with(position: &Position, algorithm: Algorithm, nodes: u64) -> Solution {
    let options = SolveOptions { algorithm, hash_mb: 0, node_limit: Some(nodes), ..SolveOptions::default() };
    solve(position, &options, &AtomicBool::new(false))
}

#[track_caller]
fn assert_solution(sfen: &str, expected: Option<&str>) {
    let expected = expected.map_or(Solution::NoMate, |line| Solution::Mate {
        line: line.split(' ').map(|mv| mv.parse().unwrap()).collect(),
        proved_shortest: true,
    });
    for algorithm in ALGORITHMS {
        assert_eq!(solve_with(&position(sfen), algorithm, 200_000), expected, "{algorithm:?}");
    }
}

/// Each attacking move is a quickest and each defence a longest.
fn assert_best_play(start: &Position, line: &[Move]) {
    assert!(replays_to_mate(start, line, Convention::Strict) && mates_within(start, line.len()), "{start}");
    let mut position = start.clone();
    for (played, pair) in line.chunks_exact(2).enumerate() {
        let left = line.len() - 2 * played;
        assert!(!mates_within(&position, left - 2), "{start}");
        position.play(pair[0]);
        assert!(is_lost_within(&position, left - 1), "{start}");
        position.play(pair[1]);
    }
}

#[test]
fn both_algorithms_agree_with_brute_force() {
    const PLIES: usize = 5;
    let (mut mates, mut disproofs) = (0, 0);
    for position in random_positions(62, 12_000).iter().step_by(7) {
        let is_short_mate = mates_within(position, PLIES);
        for algorithm in ALGORITHMS {
            match solve_with(position, algorithm, if is_short_mate { 500_000 } else { 1000 }) {
                Solution::Mate { line, proved_shortest } if is_short_mate => {
                    assert!(proved_shortest && line.len() <= PLIES, "{position}");
                    assert_best_play(position, &line);
                    mates += usize::from(line.len() > 1);
                }
                _ if is_short_mate => panic!("{algorithm:?} missed the mate in {position}"),
                Solution::Mate { line, proved_shortest } => {
                    assert!(!proved_shortest || line.len() > PLIES, "{position}");
                }
                Solution::NoMate => disproofs += 1,
                Solution::Unknown => {}
            }
        }
    }
    assert!(mates > 100 && disproofs > 1000, "{mates} mates, {disproofs} disproofs");
}

#[test]
fn a_prover_that_is_told_to_stop_gives_up_soon() {
    let (mut prover, mut given_up) = (Prover::new(), 0);
    for position in random_positions(64, 500) {
        let before = prover.nodes();
        given_up += u32::from(prover.prove_until(&position, u32::MAX, || true) == ProofResult::Unknown);
        assert!(prover.nodes() - before < 200, "{position}");
    }
    assert!(given_up > 10, "{given_up}");
}

#[test]
fn a_prover_that_keeps_its_table_agrees_with_brute_force_and_with_itself() {
    let positions = random_positions(63, 3000);
    let mut prover = Prover::new();
    let mut run = || {
        prover.clear();
        let before = prover.nodes();
        let verdicts: Vec<_> = positions.iter().map(|position| prover.prove(position, 300)).collect();
        assert!(prover.nodes() - before <= 300 * positions.len() as u64);
        verdicts
    };
    let verdicts = run();
    assert_eq!(verdicts, run());
    let mut checked = 0;
    for (position, verdict) in positions.iter().zip(verdicts) {
        match verdict {
            ProofResult::Mate { first, plies: plies @ ..=7 } => {
                assert!(position.checking_moves().contains(&first), "{position}");
                assert!(is_lost_within(&position.after(first), usize::from(plies) - 1), "{position}");
                checked += 1;
            }
            ProofResult::NoMate => assert!(!mates_within(position, 5), "{position}"),
            _ => {}
        }
    }
    assert!(checked > 50, "{checked}");
}

#[test]
fn a_pawn_drop_may_not_mate() {
    assert_solution("7nk/9/7G1/9/9/9/9/9/9 b L 1", Some("L*1b"));
    assert_solution("7nk/7p1/7G1/9/9/9/9/9/9 b P 1", None);
}

#[test]
fn perpetual_check_is_no_mate() {
    assert_solution("4k4/9/9/9/9/9/9/9/9 b R 1", None);
    assert_solution("4k4/9/9/9/9/9/9/9/9 b 2B2r4g4s4n4l18p 1", None);
}

#[test]
fn an_attacker_in_check_must_answer_it_with_a_check() {
    assert_solution("4k4/9/4P4/9/9/9/9/9/K7r b G 1", None);
    assert_solution("4k4/9/4P4/9/9/9/9/9/K8 b G 1", Some("G*5b"));
    assert_solution("4k4/4g3R/4K4/9/9/9/9/9/9 b - 1", Some("1b5b+"));
}

#[test]
fn without_a_king_to_mate_there_is_no_mate() {
    assert_solution("9/9/9/9/9/9/9/9/4K4 b RG 1", None);
}

#[test]
fn a_spent_search_is_unknown() {
    let hard = position("4k4/9/9/9/9/9/9/9/9 b RBGSNrb3g3s3n4l18p 1");
    assert_eq!(solve_with(&hard, Algorithm::DfPn, 20), Solution::Unknown);
    assert_eq!(solve(&hard, &SolveOptions::default(), &AtomicBool::new(true)), Solution::Unknown);
}
