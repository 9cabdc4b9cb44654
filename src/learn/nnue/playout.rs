//! Making positions, and having teachers label them.
//!
//! A quick playout draws its moves from the move policy, and wanders off for a few random moves now and then. Its
//! positions teach by their static scores. One that looks ahead tries a few moves at each ply, plays out the captures
//! after each, and takes the best. Its positions teach by what those small searches found.

use arrayvec::ArrayVec;
use rand::Rng;
use rand::seq::IndexedRandom;

use super::{Starts, win_rate};
use crate::eval::Evaluator;
use crate::eval::nnue::View;
use crate::mate::{MateBudget, mate_in_one_with};
use crate::policy::{MovePolicy, Prediction, Recent, Surprisal, is_tactical, sensible_moves};
use crate::score::Score;
use crate::search::{Evaluated, Knowledge, LeafSearch, Limits, Line, Request, Searcher, Signals};
use crate::shogi::{Bitboard, History, Move, MoveList, Position};

const PLIES: std::ops::Range<u32> = 12..60;
/// A playout from earlier in the game than this ply goes on for longer.
const MIDDLE_GAME: u32 = 50;
/// It ends when one side leads by this much more than at its start.
const DECIDED: i32 = 3200;
/// Of the playouts: those in which the kings head for the far side.
const ENTERING_SHARE: f64 = 0.04;
/// Of the plies: those at which the turn is given away, as searches do.
const NULL_MOVE_SHARE: f64 = 0.01;
/// About so many drops are sampled from a position that has nothing else, and other moves twice as often.
const SAMPLED_MOVES: u32 = 16;
const OFFSHOOT_SHARE: f64 = 0.8;
const OFFSHOOT_PLIES: std::ops::RangeInclusive<usize> = 1..=3;

const LIKELY_MOVES: usize = 6;
/// Of the plies of a playout that looks ahead: those at which any candidate is played.
const STRAYING_SHARE: f64 = 0.06;
/// Of the positions that its searches evaluate: those that teach too.
const LEAF_SHARE: f64 = 0.08;
/// λ: what the searches of later plies count in a label, beside the position's own.
const LAMBDA: f32 = 0.5;

const STUDENT_NODES: u64 = 500;
/// One in this many of the positions in the student's tree teaches.
const TREE_STRIDE: usize = 4;

/// Evaluators, each with the weight of its score in a label.
pub type Teachers = Vec<(Evaluator, f32)>;

#[derive(Clone, Copy)]
pub struct Mix {
    /// The share of the playouts that look ahead.
    pub lookahead: f64,
    /// The share of the plies at which the student searches.
    pub student_trees: f64,
}

/// What a small search found at one ply.
struct Look {
    /// Where the position is among the labelled ones, if it is quiet.
    lesson: Option<usize>,
    /// The mover's win rate after its best move.
    best: f32,
    plays_best: bool,
}

pub struct Playouts<'a, R> {
    teachers: &'a Teachers,
    starts: &'a Starts,
    policy: &'a MovePolicy,
    student: Knowledge<'a>,
    searcher: Searcher,
    mix: Mix,
    rng: R,
    /// For the position at hand.
    prediction: Prediction,
    /// Of the playout at hand.
    labelled: Vec<(Evaluated, f32)>,
    looks: Vec<Look>,
}

impl<'a, R: Rng> Playouts<'a, R> {
    pub fn new(
        (teachers, starts, policy): (&'a Teachers, &'a Starts, &'a MovePolicy),
        student: Knowledge<'a>,
        mix: Mix,
        rng: R,
    ) -> anyhow::Result<Playouts<'a, R>> {
        let mut searcher = Searcher::new(1, 1)?;
        searcher.list_evaluated();
        let (prediction, labelled, looks) = Default::default();
        Ok(Playouts { teachers, starts, policy, student, searcher, mix, rng, prediction, labelled, looks })
    }

    /// Plays one, and gives its positions with the mover's win rate in each.
    pub fn next(&mut self) -> impl Iterator<Item = (View<'_>, f32)> {
        self.labelled.clear();
        self.play();
        let mut later = None;
        for look in self.looks.drain(..).rev() {
            let next = later.filter(|_| look.plays_best).map_or(look.best, |later: f32| 1.0 - later);
            let target = *later.insert(look.best + LAMBDA * (next - look.best));
            look.lesson.into_iter().for_each(|lesson| self.labelled[lesson].1 = target);
        }
        self.labelled.iter().map(|(lesson, target)| (lesson.view(), *target))
    }

    fn line(&self, root: &Position) -> Line<'a> {
        let mut line =
            Line::mixing(self.teachers.iter().map(|(evaluator, weight)| (evaluator, *weight)), root);
        line.evaluated = Some(Vec::new());
        line
    }

    fn play(&mut self) {
        let mut position = self.starts.choose(&mut self.rng);
        let (mut search, mut recent) = (LeafSearch::along(self.line(&position)), Recent::default());
        let length = self.rng.random_range(PLIES) + MIDDLE_GAME.saturating_sub(position.move_number());
        let (looks_ahead, enters) =
            (self.rng.random_bool(self.mix.lookahead), self.rng.random_bool(ENTERING_SHARE));
        let mut decided = None;
        for _ in 0..length {
            let (attacks, mut lesson) = (*search.line.attacks(), None);
            if !position.in_check() {
                let lead = search.line.evaluate().0.abs();
                lesson = Some(self.labelled.len());
                self.keep(&mut search.line, 1.0);
                if lead > *decided.get_or_insert(lead.min(DECIDED / 2) + DECIDED) {
                    return;
                }
            }
            self.list_moves(View { position: &position, attacks: &attacks }, looks_ahead);
            self.policy.predict_among(&position, &attacks, recent, &mut self.prediction);
            let is_mated = self.prediction.moves.is_empty();
            if is_mated || lesson.is_some() && mate_in_one_with(&position, &attacks).is_some() {
                return self.looks.push(Look { lesson: None, best: (!is_mated).into(), plays_best: false });
            }
            let chosen = if looks_ahead {
                self.look_ahead(&mut search, lesson)
            } else {
                self.wander(&mut search.line)
            };
            if self.rng.random_bool(self.mix.student_trees) {
                self.add_students_tree(&position);
            }
            let played = match enters.then(|| self.kings_advance(&position)).flatten() {
                None if lesson.is_some() && self.rng.random_bool(NULL_MOVE_SHARE) => None,
                advance => advance.or(Some(chosen)),
            };
            self.looks.last_mut().into_iter().for_each(|look| look.plays_best &= played == Some(chosen));
            recent = played.map_or(Recent::default(), |mv| recent.after(&position, mv));
            match played {
                Some(mv) => position.play(mv),
                None => position.play_null_move(),
            }
            search.line.restart(&position);
        }
    }

    /// Asking the policy about every move would take most of a quick playout's time. So it gets the captures, the
    /// moves of attacked pieces, and a sample of the rest.
    fn list_moves(&mut self, View { position, attacks }: View<'_>, wants_all: bool) {
        let moves = &mut self.prediction.moves;
        moves.clear();
        sensible_moves(position, Bitboard::ALL, moves);
        let (count, attacked) = (moves.len() as u32, attacks[!position.side_to_move()].at_least_once());
        if wants_all || count <= SAMPLED_MOVES {
            return;
        }
        let (last, threshold) = (moves[moves.len() - 1], u32::MAX / count * SAMPLED_MOVES);
        moves.retain(|&mut mv| {
            let is_urgent = position.is_capture(mv) || mv.from().is_some_and(|from| attacked.contains(from));
            is_urgent | (mv == last) | (self.rng.random::<u32>() >> u32::from(!mv.is_drop()) < threshold)
        });
    }

    /// Labels a share of the positions that `line` has evaluated. A search evaluates none in check.
    fn keep(&mut self, line: &mut Line<'_>, share: f64) {
        for evaluated in line.evaluated.iter_mut().flat_map(|evaluated| evaluated.drain(..)) {
            if self.rng.random_bool(share) && !evaluated.position.in_check() {
                let target = win_rate(evaluated.score);
                self.labelled.push((evaluated, target));
            }
        }
    }

    /// A move drawn by its probability to the power of so many halves.
    fn draw(&mut self, halves: u16) -> Move {
        let likeliest = self.prediction.surprisals.iter().min().map_or(0, |surprisal| surprisal.0);
        let odds = |surprisal: Surprisal| {
            Surprisal((u16::from(surprisal.0 - likeliest) * halves / 2).min(255) as u8).odds()
        };
        let mut left = self
            .rng
            .random_range(0..self.prediction.iter().map(|(_, surprisal)| odds(surprisal)).sum::<u32>());
        let is_drawn = |&(_, surprisal): &(Move, Surprisal)| {
            left.checked_sub(odds(surprisal)).map(|rest| left = rest).is_none()
        };
        self.prediction.iter().find(is_drawn).map_or(self.prediction.moves[0], |(mv, _)| mv)
    }

    /// A ply of a quick playout: perhaps an offshoot, and then the move to play.
    fn wander(&mut self, line: &mut Line<'_>) -> Move {
        if self.rng.random_bool(OFFSHOOT_SHARE) {
            let mut next = Some(self.draw(1));
            for _ in 0..self.rng.random_range(OFFSHOOT_PLIES) {
                let Some(mv) = next.take().or_else(|| self.random_move(line.position())) else { break };
                line.push(Some(mv));
                if !line.position().in_check() {
                    line.evaluate();
                }
            }
            self.keep(line, 1.0);
        }
        self.draw(3)
    }

    /// Half of the time a capture, if there is one.
    fn random_move(&mut self, position: &Position) -> Option<Move> {
        let mut moves = MoveList::new();
        if self.rng.random() {
            sensible_moves(position, position.occupied_by(!position.side_to_move()), &mut moves);
        }
        if moves.is_empty() {
            sensible_moves(position, Bitboard::ALL, &mut moves);
        }
        moves.choose(&mut self.rng).copied()
    }

    /// A ply of a playout that looks ahead, whose position is that `lesson`. Returns the move to play.
    fn look_ahead(&mut self, search: &mut LeafSearch<'_>, lesson: Option<usize>) -> Move {
        let mut likely = ArrayVec::<(Move, Surprisal), { LIKELY_MOVES + 1 }>::new();
        for (mv, surprisal) in self.prediction.iter() {
            likely.insert(likely.partition_point(|&(_, other)| other <= surprisal), (mv, surprisal));
            likely.truncate(LIKELY_MOVES);
        }
        let (mut best, mut score) = (likely[0].0, -Score::INFINITE);
        for &(mv, _) in &likely {
            (best, score) = search.score(mv, 1, score).map_or((best, score), |better| (mv, better));
        }
        self.keep(&mut search.line, LEAF_SHARE);
        let played = if self.rng.random_bool(STRAYING_SHARE) { self.draw(2) } else { best };
        let lesson = lesson.filter(|_| !is_tactical(search.line.position(), best));
        self.looks.push(Look { lesson, best: win_rate(score), plays_best: played == best });
        played
    }

    /// Quick games hardly ever get a king across by themselves.
    fn kings_advance(&mut self, position: &Position) -> Option<Move> {
        let (us, king) = (position.side_to_move(), position.king(position.side_to_move())?);
        let advances = |mv: &Move| mv.from() == Some(king) && mv.to().rank_for(us) < king.rank_for(us);
        let is_time = position.move_number() > MIDDLE_GAME && self.rng.random();
        self.prediction.moves.iter().copied().find(advances).filter(|_| is_time)
    }

    /// A search steers toward the positions that its evaluator overrates, so those are the ones to correct.
    fn add_students_tree(&mut self, root: &Position) {
        let limits = Limits { depth: None, nodes: Some(STUDENT_NODES) };
        let request = Request { mate_budget: MateBudget::Off, ..limits.into() };
        self.searcher.search(
            self.student,
            &History::new(root.clone()),
            &request,
            &Signals::default(),
            |_| {},
        );
        let mut line = self.line(root);
        for evaluated in self.searcher.take_evaluated().step_by(TREE_STRIDE) {
            line.restart(&evaluated.position);
            line.evaluate();
        }
        self.keep(&mut line, 1.0);
    }
}
