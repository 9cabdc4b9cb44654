//! Turning a player's mistakes into puzzles. A page has no engine, so every legal try is answered here.

use std::cmp::Reverse;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::examine::{Examiner, Line, Pursuit};
use super::{Analysis, Flaw, Slip, end_of};
use crate::model::Model;
use crate::score::Score;
use crate::shogi::{Color, History, Move, Position};

/// Of a game's mistakes, the weightiest so many are tried.
const MOST_TRIED: usize = 3;
const LONGEST_MATE: usize = 9;
const MOST_TURNS: usize = 4;
/// With so many good moves there is nothing to find.
const TOO_MANY_ANSWERS: usize = 4;
/// A move that gives up less of the chance of winning is about as good as the best.
const TOLERANCE: f64 = 0.07;
/// A puzzle is not about losing more slowly.
const LEAST_CHANCE: f64 = 0.25;
/// For each round of searching the tries: its share of the nodes, and the loss that refutes a try in it.
const ROUNDS: [(f64, f64); 3] = [(0.002, 0.2), (0.03, 0.14), (0.3, TOLERANCE)];
/// If more tries than these outlast the first rounds, their refutations are too deep for a puzzle.
const MOST_SURVIVORS: [usize; 2] = [40, 8];
const TURN_SHARE: f64 = 0.5;
const REFUTATION_PLIES: usize = 5;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Puzzle {
    /// The index of the move that was a mistake.
    pub ply: usize,
    /// The solution, and what follows it.
    pub best: Vec<Move>,
    /// One for each move of `best` that the solver has to find.
    pub turns: Vec<Turn>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Turn {
    /// Whether the task is to mate by checks. A try that is no check then has no entry.
    pub is_mate: bool,
    /// The solution's move, and the others that are as good.
    pub accepted: Vec<Move>,
    pub wrong: Vec<WrongTry>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct WrongTry {
    /// The try, and its refutation.
    pub line: Vec<Move>,
    /// For the solver. A mate that gets away has none.
    pub score: Option<Score>,
}

impl WrongTry {
    fn new(mut line: Line) -> WrongTry {
        line.moves.truncate(1 + REFUTATION_PLIES);
        WrongTry { line: line.moves, score: Some(line.score) }
    }
}

impl Analysis {
    /// In the order of the game.
    pub fn puzzles(&self, side: Color, model: &Model, nodes: u64) -> anyhow::Result<Vec<Puzzle>> {
        let is_promising = |slip: &Slip| {
            slip.mover() == side
                && slip.position.legal_moves().len() > TOO_MANY_ANSWERS
                && match slip.mark.flaw {
                    Flaw::Inaccuracy => false,
                    Flaw::MissedMate => slip.better.len() <= LONGEST_MATE,
                    Flaw::Mistake | Flaw::Blunder => {
                        slip.mark.natural.is_some() && slip.chances()[0] >= LEAST_CHANCE
                    }
                }
        };
        let mut tried: Vec<Slip> = self.slips().filter(is_promising).collect();
        // One chance that is missed for several moves makes one puzzle.
        tried.dedup_by_key(|slip| slip.better[0]);
        tried.sort_by(|a, b| b.weight().total_cmp(&a.weight()));
        tried.truncate(MOST_TRIED);
        tried.sort_by_key(|slip| slip.ply);
        let compose = |slip: Slip| {
            let (examiner, game) = (Examiner::new(model, nodes)?, self.history.until(slip.ply));
            Ok(Composer { examiner, game, turns: Vec::new() }.compose(&slip))
        };
        tried.into_par_iter().map(compose).filter_map(Result::transpose).collect()
    }
}

struct Composer<'a> {
    examiner: Examiner<'a>,
    /// Up to the turn that is being made.
    game: History,
    turns: Vec<Turn>,
}

impl Composer<'_> {
    fn compose(mut self, slip: &Slip) -> Option<Puzzle> {
        let [before, after] = slip.scores.map(|score| Score(score.0 * slip.mover().sign()));
        let mut rest = slip.better.clone();
        if slip.mark.flaw == Flaw::MissedMate {
            self.add_mate(&rest);
            return Some(Puzzle { ply: slip.ply, best: rest, turns: self.turns });
        }
        let played = Line { score: after, moves: slip.punished_line() };
        let first =
            self.turn(&Line { score: before, moves: rest.clone() }, Some(played), TOO_MANY_ANSWERS)?;
        self.turns.push(first);
        let mut best = Vec::new();
        while self.turns.len() < MOST_TURNS
            && let Some(&[mv, reply]) = rest.get(..2)
            && [mv, reply].into_iter().all(|mv| self.game.play(mv).is_ok())
        {
            let mate = self.examiner.mate(self.game.current(), 1.0).filter(|mate| mate.len() <= LONGEST_MATE);
            if let Some(mate) = mate {
                self.add_mate(&mate);
                best.extend([mv, reply]);
                rest = mate;
                break;
            }
            let line = self.examiner.best(&self.game, TURN_SHARE);
            let has_choice = !line.moves.is_empty() && self.game.current().legal_moves().len() > 1;
            let Some(turn) = has_choice.then(|| self.turn(&line, None, 2)).flatten() else { break };
            self.turns.push(turn);
            best.extend([mv, reply]);
            rest = self.examiner.lengthened(&self.game, &line.moves);
        }
        Some(Puzzle { ply: slip.ply, best: [best, rest].concat(), turns: self.turns })
    }

    fn add_mate(&mut self, mate: &[Move]) {
        let mut position = self.game.current().clone();
        for pair in mate.chunks(2) {
            let mut turn = Turn { is_mate: true, accepted: vec![pair[0]], wrong: Vec::new() };
            for mv in position.legal_moves().into_iter().filter(|&mv| mv != pair[0]) {
                match self.examiner.pursue(&position, mv) {
                    Pursuit::Mates(_) => turn.accepted.push(mv),
                    Pursuit::Escapes(reply) | Pursuit::Unproved(reply) => {
                        turn.wrong.push(WrongTry { line: vec![mv, reply], score: None });
                    }
                    Pursuit::NoCheck => {}
                }
            }
            self.turns.push(turn);
            pair.iter().for_each(|&mv| position.play(mv));
        }
    }

    /// `None` if `too_many` moves are good. A try is searched deeper for as long as it looks good.
    fn turn(&mut self, best: &Line, played: Option<Line>, too_many: usize) -> Option<Turn> {
        let is_judged =
            |&mv: &Move| mv == best.moves[0] || played.as_ref().is_some_and(|line| line.moves[0] == mv);
        let mut open: Vec<Move> =
            self.game.current().legal_moves().into_iter().filter(|mv| !is_judged(mv)).collect();
        let mut wrong: Vec<WrongTry> = played.into_iter().map(WrongTry::new).collect();
        for (round, (share, refuting_loss)) in ROUNDS.into_iter().enumerate() {
            let mut good = Vec::new();
            for mv in open {
                let line = self.attempt(mv, share)?;
                if best.chance() - line.chance() >= refuting_loss {
                    wrong.push(WrongTry::new(line));
                    continue;
                }
                good.push(line);
                let is_crowded = match MOST_SURVIVORS.get(round) {
                    Some(&most) => good.len() > most,
                    None => answers(good.iter().chain([best])) >= too_many,
                };
                if is_crowded {
                    return None;
                }
            }
            good.sort_by_key(|line| Reverse(line.score));
            open = good.iter().map(|line| line.moves[0]).collect();
        }
        Some(Turn { is_mate: false, accepted: [&best.moves[..1], &open].concat(), wrong })
    }

    fn attempt(&mut self, mv: Move, share: f64) -> Option<Line> {
        self.game.play(mv).ok()?;
        let line = self.examiner.best(&self.game, share).preceded_by(mv);
        self.game.undo();
        Some(line)
    }
}

/// A move is one answer, whether it promotes or not.
fn answers<'a>(lines: impl Iterator<Item = &'a Line>) -> usize {
    let mut ends: Vec<_> =
        lines.map(|line| (line.moves[0].origin_index(), line.moves[0].to().index())).collect();
    ends.sort_unstable();
    ends.dedup();
    ends.len()
}

impl Puzzle {
    /// Whether all its lines can be played from `position`.
    pub(super) fn fits(&self, position: &Position) -> bool {
        let turn_fits = |(number, turn): (usize, &Turn)| {
            let posed = self.best.get(..2 * number).and_then(|before| end_of(position, before));
            posed.is_some_and(|posed| {
                turn.accepted.first().is_some_and(|first| self.best.get(2 * number) == Some(first))
                    && turn.accepted.iter().all(|&mv| posed.is_legal(mv))
                    && turn
                        .wrong
                        .iter()
                        .all(|wrong| !wrong.line.is_empty() && end_of(&posed, &wrong.line).is_some())
            })
        };
        !self.turns.is_empty()
            && end_of(position, &self.best).is_some()
            && self.turns.iter().enumerate().all(turn_fits)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn puzzle(game: &str) -> (Position, Puzzle) {
        let (analysis, model) = (Analysis::of_usi(game, 20_000), Model::named("material".as_ref()).unwrap());
        let puzzle = analysis.puzzles(Color::Black, &model, 20_000).unwrap().remove(0);
        assert!(puzzle.fits(analysis.history.start()));
        (analysis.history.start().clone(), puzzle)
    }

    #[test]
    fn a_puzzle_goes_on_while_there_is_one_good_move_and_answers_every_try() {
        let (position, puzzle) = puzzle("sfen 3k1r3/ppp3ppp/9/9/9/9/PPPPPPPPP/9/4K4 b N 1 moves 5i4i");
        assert_eq!((puzzle.best[0].to_string(), puzzle.turns.len()), ("N*5c".into(), 2), "{:?}", puzzle.best);
        let Turn { accepted, wrong, .. } = &puzzle.turns[0];
        assert_eq!((accepted.len(), 1 + wrong.len()), (1, position.legal_moves().len()));
        assert!(wrong.iter().all(|wrong| wrong.line.len() > 1));
    }

    #[test]
    fn a_mate_is_played_out_and_a_wrong_check_is_shown_the_escape() {
        let (_, puzzle) = puzzle("sfen 3sks3/9/4S4/9/9/8B/9/9/K8 b S 1 moves 9i9h");
        assert_eq!((puzzle.best.len(), puzzle.turns.len()), (3, 2));
        let hasty = puzzle.turns[0].wrong.iter().find(|wrong| wrong.line[0].to_string() == "S*5b");
        assert_eq!(hasty.unwrap().line.len(), 2);
    }
}
