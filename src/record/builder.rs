//! Assembles a [`Game`] for every format's reader: checks each move and settles the result.

use super::collector::Collector;
use super::comment::Notes;
use super::limits::{self, Limit};
use super::problem::{Cause, Effect};
use super::verdict::{Ruling, Verdict};
use super::{Game, Outcome, Player, RecordedMove, Termination, TimeSpent, player};
use crate::shogi::{Color, Ending, Move, Position};

/// The first thing in a game that could not be read.
struct Fault {
    line: u32,
    cause: Cause,
    effect: Effect,
    /// Who played an illegal move, as long as that is the last move of the record.
    offender: Option<Color>,
}

pub struct GameBuilder {
    game: Game,
    position: Position,
    first_line: u32,
    notes: Notes,
    fault: Option<Fault>,
    ending: Option<Verdict>,
    summary: Option<Verdict>,
}

impl GameBuilder {
    /// An even game, until [`GameBuilder::start_from`] says otherwise.
    pub fn new(first_line: u32) -> GameBuilder {
        GameBuilder {
            game: Game::new(Position::start()),
            position: Position::start(),
            first_line,
            notes: Notes::default(),
            fault: None,
            ending: None,
            summary: None,
        }
    }

    /// Comes before any move.
    pub fn start_from(&mut self, line: u32, start: Result<Position, Cause>) {
        match start {
            Ok(start) => (self.game.start, self.position) = (start.clone(), start),
            Err(cause) => self.reject(line, cause),
        }
    }

    pub fn position(&self) -> &Position {
        &self.position
    }

    pub fn last_move(&self) -> Option<Move> {
        self.game.moves.last().map(|recorded| recorded.mv)
    }

    pub fn headers(&self) -> &[(String, String)] {
        &self.game.headers
    }

    pub fn has_ended(&self) -> bool {
        self.ending.is_some() || self.summary.is_some()
    }

    pub fn player(&mut self, color: Color) -> &mut Player {
        &mut self.game.players[color]
    }

    pub fn name(&mut self, color: Color, name: &str) {
        let player = self.player(color);
        player.name = (!name.is_empty()).then(|| name.to_owned());
        player.rating = player.rating.or_else(|| player::rating_in_name(name));
    }

    pub fn header(&mut self, line: u32, key: &str, value: &str) {
        if self.game.headers.len() == limits::HEADERS {
            self.reject(line, Limit::Headers.into());
        } else if !key.is_empty() && !value.is_empty() {
            self.game.headers.push((key.to_owned(), value.to_owned()));
        }
    }

    /// One line of comment on the last move, or on the start position.
    pub fn comment(&mut self, line: &str) {
        if self.fault.is_some() {
            return;
        }
        if self.game.moves.is_empty() || self.has_ended() {
            self.notes.add_text(line);
        } else {
            self.notes.add(line);
        }
    }

    /// The time spent on the last move.
    pub fn time(&mut self, seconds: u64) {
        if self.fault.is_none()
            && !self.has_ended()
            && let Some(last) = self.game.moves.last_mut()
        {
            last.time = Some(TimeSpent::from_seconds(seconds));
        }
    }

    /// Plays the move that a reader made of `text`, or ends the game here.
    /// `mover` is the side that the record gives the move to, if it says.
    pub fn play(&mut self, line: u32, text: &str, mover: Option<Color>, mv: Result<Move, Cause>) {
        if let Some(fault) = &mut self.fault {
            fault.offender = None;
            return;
        }
        let mover = mover.unwrap_or(self.position.side_to_move());
        let cause = match mv {
            _ if self.has_ended() => Cause::MoveAfterEnd(text.into()),
            _ if self.game.moves.len() == limits::PLIES => Limit::Plies.into(),
            Ok(mv) if mover == self.position.side_to_move() && self.position.is_legal(mv) => {
                self.attach_notes();
                self.position.play(mv);
                return self.game.moves.push(RecordedMove::new(mv, None));
            }
            Ok(_) => Cause::IllegalMove(text.into()),
            Err(cause) => cause,
        };
        let offender = matches!(cause, Cause::IllegalMove(_)).then_some(mover);
        self.fault = Some(Fault { line, cause, effect: Effect::CutShort, offender });
    }

    /// Gives up the whole game.
    pub fn reject(&mut self, line: u32, cause: Cause) {
        self.fault.get_or_insert(Fault { line, cause, effect: Effect::Skipped, offender: None });
    }

    /// The ending that stands in place of a move. The first one counts.
    pub fn end(&mut self, verdict: Verdict) {
        self.ending.get_or_insert(verdict);
    }

    pub fn forget_ending(&mut self) {
        self.ending = None;
    }

    /// A statement of the result, which overrules the ending.
    pub fn summarise(&mut self, verdict: Verdict) {
        self.summary = Some(verdict);
    }

    pub fn finish(mut self, found: &mut Collector) {
        self.attach_notes();
        match self.fault.take() {
            None => self.settle(),
            Some(Fault { line, cause, mut effect, offender }) => {
                if let Some(winner) = offender.and_then(|offender| self.winner_by_foul(offender)) {
                    (self.game.outcome, self.game.termination) =
                        (Outcome::Win(winner), Some(Termination::Foul));
                    effect = Effect::Foul;
                }
                found.report(Some(line), cause, effect);
                if effect == Effect::Skipped {
                    return;
                }
            }
        }
        found.add(self.first_line, self.game);
    }

    fn attach_notes(&mut self) {
        let (score, comment) = self.notes.take();
        match self.game.moves.last_mut() {
            Some(last) => (last.score, last.comment) = (score, comment),
            None => self.game.comment = comment,
        }
    }

    fn verdict(&self) -> Option<Verdict> {
        let (Some(summary), Some(ending)) = (self.summary, self.ending) else {
            return self.summary.or(self.ending);
        };
        let mover = self.position.side_to_move();
        let agree = summary.ruling.outcome(mover) == ending.ruling.outcome(mover);
        let keeps_reason = agree || ending.termination == Some(Termination::Foul);
        Some(Verdict {
            termination: summary.termination.or(ending.termination.filter(|_| keeps_reason)),
            ..summary
        })
    }

    /// The winner, if the record owns that its last move was a foul.
    fn winner_by_foul(&self, offender: Color) -> Option<Color> {
        let verdict = self.verdict()?;
        match (verdict.termination, verdict.ruling) {
            (Some(Termination::Foul), Ruling::Winner(winner)) => Some(winner),
            (Some(Termination::Foul), _) => Some(!offender),
            (None | Some(Termination::Resignation), Ruling::Winner(winner)) if winner != offender => {
                Some(winner)
            }
            _ => None,
        }
    }

    /// Takes the record's word, unless it is silent or has missed a perpetual check.
    fn settle(&mut self) {
        let (verdict, mover) = (self.verdict(), self.position.side_to_move());
        let Verdict { termination, ruling } = verdict.unwrap_or(Verdict::UNKNOWN);
        let may_repeat = matches!(termination, Some(Termination::Repetition | Termination::Foul));
        let on_board = (verdict.is_none() || may_repeat).then(|| self.game.history().ending()).flatten();
        (self.game.outcome, self.game.termination) = match on_board {
            Some(Ending::PerpetualCheck { loser }) => {
                (Outcome::Win(!loser), Some(Termination::PerpetualCheck))
            }
            Some(Ending::Repetition) if verdict.is_none() => (Outcome::Draw, Some(Termination::Repetition)),
            Some(Ending::NoLegalMove) if verdict.is_none() => (Outcome::Win(!mover), Some(Termination::Mate)),
            _ => (ruling.outcome(mover), termination),
        };
    }
}
