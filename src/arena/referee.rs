//! Playing one game under the full rules.

use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use super::clock::GameClock;
use super::players::player::{Fault, Player, Turn};
use super::{Conditions, DeadDraw, TimeControl};
use crate::record::{Game, Outcome, RecordedMove, RecordedScore, Termination};
use crate::score::Score;
use crate::search::Decision;
use crate::shogi::{Color, Declaration, DeclarationRule, Ending, History};

/// Adjudication needs this many scores in a row: two from each side.
const AGREEING_PLIES: usize = 4;
/// A level game often comes alive again, so a draw needs more.
const DEAD_PLIES: usize = 20;

/// Why a game ended. The names are stored in match folders.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Reason {
    Mate,
    Resignation,
    Adjudication,
    Declaration,
    Repetition,
    PerpetualCheck,
    MoveLimit,
    DeadDraw,
    Time,
    IllegalMove,
    FalseDeclaration,
    Crash,
    Hang,
}

impl Reason {
    pub fn name(self) -> &'static str {
        match self {
            Reason::Mate => "mate",
            Reason::Resignation => "resignation",
            Reason::Adjudication => "adjudication",
            Reason::Declaration => "declaration",
            Reason::Repetition => "repetition",
            Reason::PerpetualCheck => "perpetual check",
            Reason::MoveLimit => "move limit",
            Reason::DeadDraw => "dead draw",
            Reason::Time => "time",
            Reason::IllegalMove => "illegal move",
            Reason::FalseDeclaration => "false declaration",
            Reason::Crash => "crash",
            Reason::Hang => "hang",
        }
    }

    /// Whether the loser misbehaved, other than by being late.
    pub fn is_fault(self) -> bool {
        matches!(self, Reason::IllegalMove | Reason::FalseDeclaration | Reason::Crash | Reason::Hang)
    }

    fn termination(self) -> Option<Termination> {
        Some(match self {
            Reason::DeadDraw => return None,
            Reason::Mate => Termination::Mate,
            Reason::Resignation | Reason::Adjudication => Termination::Resignation,
            Reason::Declaration => Termination::Declaration,
            Reason::Repetition => Termination::Repetition,
            Reason::PerpetualCheck => Termination::PerpetualCheck,
            Reason::MoveLimit => Termination::MoveLimit,
            Reason::Time => Termination::TimeUp,
            Reason::IllegalMove | Reason::FalseDeclaration | Reason::Crash | Reason::Hang => {
                Termination::Foul
            }
        })
    }
}

/// What one side spent.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Effort {
    pub moves: u64,
    pub nodes: u64,
    pub seconds: f64,
    /// Of those, in the mate search. Known only for a model.
    #[serde(default)]
    pub mate_seconds: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct GameEnd {
    pub winner: Option<Color>,
    pub reason: Reason,
}

impl GameEnd {
    fn lost_by(loser: Color, reason: Reason) -> GameEnd {
        GameEnd { winner: Some(!loser), reason }
    }

    fn drawn(reason: Reason) -> GameEnd {
        GameEnd { winner: None, reason }
    }

    fn of_fault(culprit: Color, fault: &Fault, on_the_clock: bool) -> GameEnd {
        let reason = match fault {
            Fault::Crashed => Reason::Crash,
            Fault::Silent if on_the_clock => Reason::Time,
            Fault::Silent => Reason::Hang,
            Fault::Nonsense => Reason::IllegalMove,
        };
        GameEnd::lost_by(culprit, reason)
    }
}

pub struct Played {
    pub record: Game,
    pub end: GameEnd,
    /// By colour.
    pub efforts: [Effort; 2],
}

/// One game in progress. Its arrays are by colour.
pub struct Referee {
    conditions: Conditions,
    history: History,
    record: Game,
    clocks: [Option<GameClock>; 2],
    efforts: [Effort; 2],
}

impl Referee {
    pub fn new(opening: History, controls: [Option<TimeControl>; 2], conditions: Conditions) -> Referee {
        let mut record = Game::new(opening.start().clone());
        record.moves.extend(opening.moves().iter().map(|&mv| RecordedMove::new(mv, None)));
        let clocks = controls.map(|control| control.map(GameClock::from));
        Referee { conditions, history: opening, record, clocks, efforts: Default::default() }
    }

    pub fn play(mut self, mut players: [&mut dyn Player; 2], seed: u64) -> Played {
        let mut end = Color::ALL.into_iter().find_map(|color| {
            let fault = players[color].begin_game(seed.wrapping_add(color.index() as u64)).err()?;
            Some(GameEnd::of_fault(color, &fault, false))
        });
        let end = loop {
            match end
                .or_else(|| self.end_by_rules())
                .or_else(|| self.adjudication())
                .or_else(|| self.dead_draw())
            {
                Some(end) => break end,
                None => end = self.take_turn(players[self.history.current().side_to_move()]),
            }
        };
        for color in Color::ALL {
            players[color].end_game(end.winner.map(|winner| winner == color));
        }
        self.record.outcome = end.winner.map_or(Outcome::Draw, Outcome::Win);
        self.record.termination = end.reason.termination();
        Played { record: self.record, end, efforts: self.efforts }
    }

    fn end_by_rules(&self) -> Option<GameEnd> {
        let position = self.history.current();
        let Some(ending) = self.history.ending() else {
            return (position.move_number() > self.conditions.max_moves)
                .then_some(GameEnd::drawn(Reason::MoveLimit));
        };
        let reason = match ending {
            Ending::NoLegalMove => Reason::Mate,
            Ending::Repetition => Reason::Repetition,
            Ending::PerpetualCheck { .. } => Reason::PerpetualCheck,
        };
        Some(GameEnd { winner: ending.winner(position.side_to_move()), reason })
    }

    /// Only the side to move is judged lost, so that the record reads as its resignation.
    fn adjudication(&self) -> Option<GameEnd> {
        let (margin, mover) = (i32::from(self.conditions.resign?), self.history.current().side_to_move());
        let is_lost = |score: RecordedScore| i32::from(score.0) * mover.sign() <= -margin;
        let latest = self.record.moves.last_chunk::<AGREEING_PLIES>()?;
        let agreed = latest.iter().all(|recorded| recorded.score.is_some_and(is_lost));
        agreed.then_some(GameEnd::lost_by(mover, Reason::Adjudication))
    }

    fn dead_draw(&self) -> Option<GameEnd> {
        let DeadDraw { margin, after_ply } = self.conditions.draw?;
        let is_level = |score: RecordedScore| score.0.unsigned_abs() <= margin;
        let agreed = self
            .record
            .moves
            .last_chunk::<DEAD_PLIES>()?
            .iter()
            .all(|recorded| recorded.score.is_some_and(is_level));
        (agreed && self.history.current().move_number() > after_ply)
            .then_some(GameEnd::drawn(Reason::DeadDraw))
    }

    fn take_turn(&mut self, player: &mut dyn Player) -> Option<GameEnd> {
        let mover = self.history.current().side_to_move();
        let grace = Duration::from_millis(self.conditions.grace_ms.into());
        let patience = self.clocks[mover].map(|clock| clock.allowed() + grace);
        let started = Instant::now();
        let reply = player.reply(&Turn { game: &self.history, clocks: self.clocks, patience });
        let used = started.elapsed();
        let reply = match reply {
            Ok(reply) => reply,
            Err(fault) => return Some(GameEnd::of_fault(mover, &fault, patience.is_some())),
        };

        let effort = &mut self.efforts[mover];
        effort.moves += 1;
        effort.nodes = effort.nodes.saturating_add(reply.nodes);
        effort.seconds += used.as_secs_f64();
        effort.mate_seconds += reply.mate_time.as_secs_f64();
        if patience.is_some_and(|patience| used > patience) {
            return Some(GameEnd::lost_by(mover, Reason::Time));
        }
        if let Some(clock) = &mut self.clocks[mover] {
            clock.charge(used);
        }
        match reply.decision {
            Decision::Resign => Some(GameEnd::lost_by(mover, Reason::Resignation)),
            Decision::DeclareWin => {
                Some(match self.history.current().declaration(DeclarationRule::default()) {
                    Some(Declaration::Win) => GameEnd::lost_by(!mover, Reason::Declaration),
                    _ => GameEnd::lost_by(mover, Reason::FalseDeclaration),
                })
            }
            Decision::Play(mv) => {
                if self.history.play(mv).is_err() {
                    return Some(GameEnd::lost_by(mover, Reason::IllegalMove));
                }
                let score = reply.score.map(|score| match score.mate_distance() {
                    // Games for data keep a mate's length.
                    Some(plies) => RecordedScore::mate(score.is_win() == (mover == Color::Black), plies),
                    None => recorded_score(score, mover),
                });
                self.record.moves.push(RecordedMove::new(mv, score));
                None
            }
        }
    }
}

/// `mover`'s score as a record holds it.
pub fn recorded_score(score: Score, mover: Color) -> RecordedScore {
    let points =
        if score.is_decisive() { i32::from(RecordedScore::MATE) * score.0.signum() } else { score.0 };
    RecordedScore::clamped((points * mover.sign()).into())
}

#[cfg(test)]
mod tests {
    use std::iter::Cycle;
    use std::str::Split;

    use super::*;
    use crate::arena::players::player::Reply;

    /// Repeats its words for ever, always with the same score.
    struct Scripted(Cycle<Split<'static, char>>, Score);

    impl Player for Scripted {
        fn begin_game(&mut self, _: u64) -> Result<(), Fault> {
            Ok(())
        }

        fn reply(&mut self, _: &Turn<'_>) -> Result<Reply, Fault> {
            let decision = match self.0.next().unwrap() {
                "win" => Decision::DeclareWin,
                word => Decision::Play(word.parse().unwrap()),
            };
            Ok(Reply { decision, score: Some(self.1), nodes: 1, mate_time: Duration::ZERO })
        }
    }

    fn play(
        opening: &str,
        scripts: [(&'static str, i32); 2],
        max_moves: u32,
    ) -> (Option<Color>, Reason, usize) {
        let [mut black, mut white] =
            scripts.map(|(words, score)| Scripted(words.split(' ').cycle(), Score(score)));
        let conditions = Conditions {
            max_moves,
            resign: Some(1000),
            draw: Some(DeadDraw { margin: 10, after_ply: 22 }),
            grace_ms: 0,
        };
        let played =
            Referee::new(opening.parse().unwrap(), [None; 2], conditions).play([&mut black, &mut white], 0);
        (played.end.winner, played.end.reason, played.record.moves.len())
    }

    const BLACK: Option<Color> = Some(Color::Black);
    const WHITE: Option<Color> = Some(Color::White);

    #[test]
    fn the_rules_end_games() {
        let shuffles = [("5i5h 5h5i", 0), ("5a5b 5b5a", 0)];
        assert_eq!(play("startpos", shuffles, 99), (None, Reason::Repetition, 12));
        assert_eq!(play("startpos", shuffles, 7), (None, Reason::MoveLimit, 7));
        let checks = [("2e1e 1e2e", 0), ("1a2a 2a1a", 0)];
        assert_eq!(play("8k/9/9/9/7R1/9/9/9/K8 b -", checks, 99), (WHITE, Reason::PerpetualCheck, 12));
        let on_the_last_ply = play("4k4/9/4P4/9/9/9/9/9/K8 b G", [("G*5b", 0), ("", 0)], 1);
        assert_eq!(on_the_last_ply, (BLACK, Reason::Mate, 1));
        assert_eq!(play("startpos", [("7g7e", 0), ("", 0)], 99), (WHITE, Reason::IllegalMove, 0));
    }

    #[test]
    fn declarations_are_checked() {
        let declare = |pawns| play(&format!("K8/RBGGSS3/PPPP5/9/9/9/9/9/8k b {pawns}P"), [("win", 0); 2], 99);
        assert_eq!(declare(10), (BLACK, Reason::Declaration, 0));
        assert_eq!(declare(9), (WHITE, Reason::FalseDeclaration, 0));
        // White has 22 points, and 5 for the rook that it gave.
        let handicap =
            |hands| play(&format!("K8/9/9/9/9/9/5pppp/3ssggbr/8k w {hands}"), [("win", 0); 2], 99).1;
        assert_eq!(handicap("B2G2S4N4L10P4p"), Reason::Declaration);
        assert_eq!(handicap("B2G2S4N4L11P3p"), Reason::FalseDeclaration);
    }

    #[test]
    fn a_dead_draw_needs_both_sides_to_agree_late_in_the_game() {
        let (black, white) = ("2h3h 3h4h 4h5h 5h6h 6h2h", "8b7b 7b6b 6b8b");
        let claiming = |score| play("startpos", [(black, 10), (white, score)], 30);
        assert_eq!(claiming(-10), (None, Reason::DeadDraw, 22));
        assert_eq!(claiming(11), (None, Reason::MoveLimit, 30));
    }

    #[test]
    fn adjudication_needs_both_sides_to_agree() {
        let claiming = |black, white| play("startpos", [("5i5h 5h5i", black), ("5a5b 5b5a", white)], 99);
        assert_eq!(claiming(1000, -1000), (BLACK, Reason::Adjudication, 5));
        assert_eq!(claiming(-1000, 1000), (WHITE, Reason::Adjudication, 4));
        assert_eq!(claiming(9000, -999).1, Reason::Repetition);
    }
}
