//! One score for each position of a game.
//!
//! A position is worth the better of two things: the next position, and the best move that was not
//! played. Only the latter is searched, from the end of the game backwards, so what a later position
//! reveals reaches the move that caused it. Wherever the score then falls, both ends are searched deeper.

use rayon::prelude::*;

use super::examine::{Examiner, Line, Pursuit};
use super::{Flaw, Phase};
use crate::mate::Solution;
use crate::model::Model;
use crate::policy::sensible_moves;
use crate::score::Score;
use crate::shogi::{Bitboard, Color, Declaration, DeclarationRule, History, Move, MoveList};

/// Threads take a stretch of the game each, with a hash table of its own.
const SHORTEST_STRETCH: usize = 24;
const MOST_STRETCHES: usize = 8;
/// A line that is no mate is cut here.
const LONGEST_LINE: usize = 16;

/// Beyond this score a deeper search seldom changes who wins.
const DECIDED: i32 = 2400;
/// A played move that leads the others by this chance of winning was forced.
const FORCED_LEAD: f64 = 0.3;
/// The losses that get a second look, and that are near enough to a mark to be studied.
const NOTICEABLE: f64 = 0.04;
const SUSPECT: f64 = 0.07;
/// Calling a move a mistake in error does the most harm, and with a greater loss that is unlikely.
const DOUBTFUL: std::ops::Range<f64> = Flaw::MISTAKE_LOSS..0.35;
const SHORTENING_SHARE: f64 = 4.0;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Effort {
    #[default]
    None,
    Glance,
    Look,
    Study,
    Confirm,
}

impl Effort {
    const ALL: [Effort; 5] = [Effort::None, Effort::Glance, Effort::Look, Effort::Study, Effort::Confirm];

    fn share(self) -> f64 {
        [0.0, 0.06, 0.45, 1.2, 3.0][self as usize]
    }

    fn more(self) -> Effort {
        *Effort::ALL.get(self as usize + 1).unwrap_or(&self)
    }

    fn less(self) -> Effort {
        Effort::ALL[(self as usize).saturating_sub(1)]
    }
}

/// What has been found out about a position by itself.
#[derive(Clone, Default)]
struct Reading {
    effort: Effort,
    /// The best that the mover had besides the move played, or else a proved win.
    rival: Option<Line>,
    is_proved: bool,
    has_no_mate: bool,
    /// The next position's line, if the move played is proved to mate.
    sequel: Option<Line>,
}

impl Reading {
    fn deepen(&mut self, examiner: &mut Examiner<'_>, game: &History, played: Option<Move>) {
        self.effort = self.effort.more();
        let (position, share) = (game.current(), self.effort.share());
        // A record may go on past a repetition; only its last position is taken as ended.
        let is_over = played.is_none() && game.ending().is_some();
        if !self.is_proved && !is_over {
            self.prove(examiner, game, played);
        }
        if self.is_proved {
            return;
        }
        let mut moves = MoveList::new();
        sensible_moves(position, Bitboard::ALL, &mut moves);
        self.rival = match played {
            Some(played) => {
                examiner.best_among(game, moves.into_iter().filter(|&mv| mv != played).collect(), share)
            }
            None => Some(examiner.best(game, share)),
        };
    }

    fn prove(&mut self, examiner: &Examiner<'_>, game: &History, played: Option<Move>) {
        let position = game.current();
        if position.declaration(DeclarationRule::default()) == Some(Declaration::Win) {
            (self.rival, self.is_proved) =
                (Some(Line { score: Score::WON_REPETITION, moves: Vec::new() }), true);
        }
        if self.is_proved || self.has_no_mate {
            return;
        }
        let mate = match examiner.solve(position, self.effort.share()) {
            Solution::Mate { line, proved_shortest: true } => line,
            Solution::Mate { line, .. } => examiner
                .mate(position, SHORTENING_SHARE)
                .filter(|other| other.len() < line.len())
                .unwrap_or(line),
            unsolved => {
                self.has_no_mate = unsolved == Solution::NoMate;
                return;
            }
        };
        self.sequel = played.and_then(|played| match played == mate[0] {
            true => Some(Line { score: Score::mated_in(mate.len() - 1), moves: mate[1..].to_vec() }),
            false => match examiner.pursue(position, played) {
                Pursuit::Mates(line) => Some(line),
                _ => None,
            },
        });
        (self.rival, self.is_proved) = (Some(Line::mating(mate)), true);
    }
}

pub struct Scorer<'a> {
    game: &'a History,
    player: Option<Color>,
    phases: Vec<Phase>,
    readings: Vec<Reading>,
    stretch: usize,
    examiners: Vec<Examiner<'a>>,
}

impl<'a> Scorer<'a> {
    pub fn new(
        game: &'a History,
        model: &'a Model,
        nodes: u64,
        player: Option<Color>,
    ) -> anyhow::Result<Scorer<'a>> {
        let count = game.positions().len();
        let stretch = count.div_ceil((count / SHORTEST_STRETCH).clamp(1, MOST_STRETCHES));
        let examiners = (0..count.div_ceil(stretch)).map(|_| Examiner::new(model, nodes));
        Ok(Scorer {
            game,
            player,
            phases: Phase::along(game.positions()),
            readings: vec![Reading::default(); count],
            stretch,
            examiners: examiners.collect::<anyhow::Result<_>>()?,
        })
    }

    /// Each position's line. `on_position` hears of each one when it first needs no more work,
    /// and ends all work by failing.
    pub fn settle(&mut self, on_position: impl Fn() -> anyhow::Result<()>) -> anyhow::Result<Vec<Line>> {
        let mut is_due = vec![true; self.readings.len()];
        let mut is_told = vec![false; self.readings.len()];
        loop {
            self.deepen(&is_due);
            let lines = self.lines();
            for (ply, deserved) in self.efforts_deserved(&lines).into_iter().enumerate() {
                is_due[ply] = self.readings[ply].effort < deserved;
                if !is_due[ply] && !std::mem::replace(&mut is_told[ply], true) {
                    on_position()?;
                }
            }
            if !is_due.contains(&true) {
                return Ok(lines);
            }
        }
    }

    /// Something for each position, by the examiner that has searched it.
    pub fn map<T: Send>(&mut self, find: impl Fn(&mut Examiner<'a>, usize) -> T + Sync) -> Vec<T> {
        let (stretch, count) = (self.stretch, self.readings.len());
        let along = |(number, examiner): (usize, &mut Examiner<'a>)| -> Vec<T> {
            (number * stretch..count).take(stretch).map(|ply| find(examiner, ply)).collect()
        };
        self.examiners.par_iter_mut().enumerate().flat_map_iter(along).collect()
    }

    fn deepen(&mut self, is_due: &[bool]) {
        let (game, stretch) = (self.game, self.stretch);
        let stretches = self.readings.par_chunks_mut(stretch).zip(&mut self.examiners).enumerate();
        stretches.for_each(|(number, (readings, examiner))| {
            for (offset, reading) in readings.iter_mut().enumerate().rev() {
                let ply = number * stretch + offset;
                if is_due[ply] {
                    reading.deepen(examiner, &game.until(ply), game.moves().get(ply).copied());
                }
            }
        });
    }

    fn lines(&self) -> Vec<Line> {
        let mut lines: Vec<Line> = Vec::new();
        for (ply, reading) in self.readings.iter().enumerate().rev() {
            let played = lines.last().map(|next| next.preceded_by(self.game.moves()[ply]));
            // Of two equals this takes the later, which is the move played.
            let best = reading.rival.clone().into_iter().chain(played).max_by_key(|line| line.score);
            let mut best = best.expect("the last position has a line of its own");
            let proof = self.readings[..ply].last().and_then(|earlier| earlier.sequel.as_ref());
            if let Some(proof) = proof.filter(|proof| proof.score < best.score) {
                best = proof.clone();
            }
            if best.score.mate_distance().is_none() {
                best.moves.truncate(LONGEST_LINE);
            }
            lines.push(best);
        }
        lines.reverse();
        lines
    }

    fn efforts_deserved(&self, lines: &[Line]) -> Vec<Effort> {
        let by_itself = |(ply, line): (usize, &Line)| {
            let rival = self.readings[ply].rival.as_ref();
            let has_choice = rival.is_some_and(|rival| line.chance() - rival.chance() < FORCED_LEAD);
            let is_sharp = self.phases[ply] > Phase::Opening && line.score.0.abs() < DECIDED;
            if has_choice && is_sharp { Effort::Look } else { Effort::Glance }
        };
        let mut efforts: Vec<Effort> = lines.iter().enumerate().map(by_itself).collect();
        let moves = self.game.moves();
        for ply in 0..moves.len() {
            let is_players = self.player.is_none_or(|side| side == self.game.positions()[ply].side_to_move());
            let effort = match loss(lines, ply) {
                loss if is_players && DOUBTFUL.contains(&loss) => Effort::Confirm,
                loss if loss >= if is_players { SUSPECT } else { Flaw::MISTAKE_LOSS } => Effort::Study,
                loss if loss >= NOTICEABLE => Effort::Look,
                _ => continue,
            };
            // The score after the move comes from where the game leaves the best line.
            let source =
                (ply + 1..moves.len()).find(|&later| lines[later].moves.first() != Some(&moves[later]));
            let source = source.unwrap_or(moves.len());
            for (later, deserved) in efforts.iter_mut().enumerate().take(source + 1).skip(ply) {
                *deserved =
                    (*deserved).max(if later == ply || later == source { effort } else { effort.less() });
            }
        }
        efforts
    }
}

/// Of the move of index `ply`.
pub fn loss(lines: &[Line], ply: usize) -> f64 {
    lines[ply].chance() - (1.0 - lines[ply + 1].chance())
}

#[cfg(test)]
mod tests {
    use super::super::Analysis;
    use super::*;
    use crate::shogi::Position;
    use crate::shogi::testing::random_game;

    #[test]
    fn no_move_gains_and_every_fall_is_marked() {
        for seed in 0..3 {
            let analysis = Analysis::of_usi(&random_game(Position::start(), seed, 60).to_string(), 300);
            for (ply, played) in analysis.history.moves().iter().enumerate() {
                let mover = analysis.game.mover(ply);
                let fall = analysis.chance(ply, mover) - analysis.chance(ply + 1, mover);
                assert!(fall > -1e-9, "{seed} {ply}");
                assert!(fall < 1e-9 || analysis.findings[ply].best[0] != *played, "{seed} {ply}");
                let flaw = analysis.flaw(ply);
                assert!(flaw == Flaw::of_loss(fall) || flaw == Some(Flaw::MissedMate), "{seed} {ply}");
            }
        }
    }

    #[test]
    fn what_a_later_position_reveals_reaches_the_move_that_caused_it() {
        let (game, model) =
            ("startpos moves 7g7f 3c3d 2g2f".parse().unwrap(), Model::named("material".as_ref()));
        let model = model.unwrap();
        let mut scorer = Scorer::new(&game, &model, 1, None).unwrap();
        // Each score is for the side to move. Only the last shows that Black is lost.
        for (reading, score) in scorer.readings.iter_mut().zip([50, 0, -950, 900]) {
            reading.rival = Some(Line { score: Score(score), moves: Vec::new() });
        }
        let lines = scorer.lines();
        assert_eq!(lines.iter().map(|line| line.score.0).collect::<Vec<_>>(), [50, 900, -900, 900]);
        let efforts = scorer.efforts_deserved(&lines);
        assert_eq!(efforts, [Effort::Confirm, Effort::Study, Effort::Study, Effort::Confirm]);
    }
}
