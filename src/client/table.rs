//! Playing one game: when to think, to ponder and to speak.

use std::time::Instant;

use super::link::Link;
use super::message::Echo;
use super::offer::Offer;
use super::scoresheet::Scoresheet;
use crate::arena::recorded_score;
use crate::engine::{Answer, Background, Go};
use crate::record::{RecordedScore, csa};
use crate::search::Decision;
use crate::shogi::{Color, Move, Position};

/// A move that has been sent, with what its search thought.
struct Sent {
    mv: Move,
    reply: Option<Move>,
    score: Option<RecordedScore>,
    /// From the reply on, in CSA's notation.
    line: String,
}

/// The game goes on by the server's echo of each move, this side's too.
enum Turn {
    Thinking,
    AwaitingEcho(Sent),
    /// With the reply that is being pondered on.
    Opponents(Option<Move>),
    /// Only the result is still to come.
    Over,
}

pub struct Table {
    pub side: Color,
    pub sheet: Scoresheet,
    sends_scores: bool,
    turn: Turn,
    turn_began: Instant,
    /// The user wants to resign, which can only be done in turn.
    resigns: bool,
}

/// The engine, with a count of its searches, since each is answered even if it has been overtaken.
pub struct Thinker {
    pub engine: Background,
    unanswered: usize,
}

impl Thinker {
    pub fn new(engine: Background) -> Thinker {
        Thinker { engine, unanswered: 0 }
    }

    /// Counts an answer, and tells whether it is to the latest search.
    pub fn takes_answer(&mut self) -> bool {
        self.unanswered -= 1;
        self.unanswered == 0
    }
}

impl Table {
    pub fn start(
        offer: Offer,
        sends_scores: bool,
        began: Instant,
        thinker: &mut Thinker,
        link: &mut Link,
    ) -> Table {
        let Offer { side, sheet, .. } = offer;
        let mut table = Table {
            side,
            sheet,
            sends_scores,
            turn: Turn::Opponents(None),
            turn_began: began,
            resigns: false,
        };
        if table.position().side_to_move() == side {
            table.take_turn(false, thinker, link);
        }
        table
    }

    fn position(&self) -> &Position {
        self.sheet.history().current()
    }

    /// After a move that cannot be played, the server's ruling is awaited.
    pub fn hear(
        &mut self,
        echo: &Echo,
        heard: Instant,
        thinker: &mut Thinker,
        link: &mut Link,
    ) -> Result<(), String> {
        let measured = heard.saturating_duration_since(std::mem::replace(&mut self.turn_began, heard));
        let mv = self.sheet.play(echo, measured).inspect_err(|_| self.stop(thinker))?;
        match std::mem::replace(&mut self.turn, Turn::Opponents(None)) {
            Turn::Over => self.turn = Turn::Over,
            Turn::Opponents(expected) => self.take_turn(expected == Some(mv), thinker, link),
            Turn::AwaitingEcho(sent) if sent.mv == mv => {
                sent.score.into_iter().for_each(|score| self.sheet.annotate(score, &sent.line));
                self.ponder(sent.reply, thinker);
            }
            // The server has moved for this side.
            Turn::AwaitingEcho(_) | Turn::Thinking => thinker.engine.stop(),
        }
        Ok(())
    }

    fn take_turn(&mut self, is_ponder_hit: bool, thinker: &mut Thinker, link: &mut Link) {
        let time = self.sheet.control(self.side);
        self.turn = Turn::Thinking;
        if self.resigns {
            self.resign(thinker, link);
        } else if is_ponder_hit {
            thinker.engine.ponder_hit(Some(time), self.turn_began);
        } else {
            thinker.engine.game = Some(self.sheet.history().clone());
            thinker.engine.go(time.into(), self.turn_began);
            thinker.unanswered += 1;
        }
    }

    fn ponder(&mut self, reply: Option<Move>, thinker: &mut Thinker) {
        let mut game = self.sheet.history().clone();
        if thinker.engine.options.ponder && reply.is_some_and(|reply| game.play(reply).is_ok()) {
            thinker.engine.game = Some(game);
            thinker.engine.ponder(Go::default());
            thinker.unanswered += 1;
            self.turn = Turn::Opponents(reply);
        }
    }

    /// Sends the answer to the latest search, if that is still wanted.
    pub fn answer(&mut self, answer: Option<&Answer>, link: &mut Link) {
        if !matches!(self.turn, Turn::Thinking) {
            return;
        }
        let Some((answer, Decision::Play(mv))) = answer.map(|answer| (answer, answer.decision)) else {
            let declares = answer.is_some_and(|answer| answer.decision == Decision::DeclareWin);
            self.turn = Turn::Over;
            return link.send(if declares { "%KACHI" } else { "%TORYO" });
        };
        let best = answer.report.variations.first();
        let expected =
            best.iter().flat_map(|best| &best.moves[1..]).scan(self.position().after(mv), |position, &mv| {
                let written = csa::move_text(position, mv);
                position.play(mv);
                Some(written)
            });
        let (line, score) =
            (expected.collect::<Vec<_>>().join(" "), best.map(|best| recorded_score(best.score, self.side)));
        let comment = score.filter(|_| self.sends_scores).map(|score| format!(",'* {} {line}", score.0));
        link.send(&format!(
            "{}{}",
            csa::move_text(self.position(), mv),
            comment.unwrap_or_default().trim_end()
        ));
        self.turn = Turn::AwaitingEcho(Sent { mv, reply: answer.expected_reply(), score, line });
    }

    /// Now, or else on this side's next turn.
    pub fn resign(&mut self, thinker: &mut Thinker, link: &mut Link) {
        self.resigns = true;
        if matches!(self.turn, Turn::Thinking) {
            self.stop(thinker);
            link.send("%TORYO");
        }
    }

    /// Nothing more is sent in this game.
    pub fn stop(&mut self, thinker: &mut Thinker) {
        self.turn = Turn::Over;
        thinker.engine.stop();
    }
}
