//! Assembles a [`Game`] for every format's reader: checks each move and settles the result.

use super::collector::Collector;
use super::comment::Notes;
use super::fault::{Fault, Foul};
use super::japanese::Description;
use super::limits::{self, Limit};
use super::problem::{Cause, Effect};
use super::unread::{self, Unread};
use super::verdict::{Ruling, StatedResult};
use super::{
    Excerpt, Game, Outcome, Player, RecordedMove, RecordedScore, Termination, TimeSpent, closing, handicaps,
    player,
};
use crate::shogi::{Color, Ending, Move, Position};

pub struct GameBuilder {
    game: Game,
    position: Position,
    first_line: u32,
    /// Of the last move.
    last_line: u32,
    notes: Notes,
    text_bytes: usize,
    unread: Unread,
    fault: Option<Fault>,
    ending: Option<StatedResult>,
    summary: Option<StatedResult>,
    /// What a comment after the last move says of the result.
    closing: Option<(StatedResult, Excerpt)>,
}

impl GameBuilder {
    /// An even game, until [`GameBuilder::start_from`] says otherwise.
    pub fn new(first_line: u32) -> GameBuilder {
        GameBuilder {
            game: Game::new(Position::start()),
            position: Position::start(),
            first_line,
            last_line: first_line,
            notes: Notes::default(),
            text_bytes: 0,
            unread: Unread::default(),
            fault: None,
            ending: None,
            summary: None,
            closing: None,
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
        } else if !key.is_empty() && !value.is_empty() && self.has_room_for(key.len() + value.len()) {
            self.game.headers.push((key.to_owned(), value.to_owned()));
        }
    }

    fn has_room_for(&mut self, bytes: usize) -> bool {
        self.text_bytes += bytes;
        if self.text_bytes > limits::GAME_BYTES {
            self.reject(self.last_line, Limit::GameBytes.into());
        }
        self.text_bytes <= limits::GAME_BYTES
    }

    /// A line that the reader does not understand.
    pub fn pass_over(&mut self, line: u32, text: &str) {
        if self.fault.is_none() {
            self.unread.add_line(line, text, unread::may_matter(text));
        }
    }

    pub fn unread(&mut self) -> &mut Unread {
        &mut self.unread
    }

    /// For a doubtful line that was named under another game, and may be this one's.
    pub fn mark_as_partly_read(&mut self) {
        self.game.is_partly_read = true;
    }

    /// A line that is not kept, and may give the result.
    pub fn remark(&mut self, line: &str) {
        if (!self.game.moves.is_empty() || self.fault.is_some())
            && let Some(verdict) = closing::read(line)
        {
            self.closing = Some((verdict, line.trim().into()));
        }
    }

    /// Of the last move.
    pub fn score(&mut self, score: RecordedScore) {
        if self.fault.is_none() && !self.has_ended() && !self.game.moves.is_empty() {
            self.notes.add_score(score);
        }
    }

    /// One line of comment on the last move, or on the start position.
    pub fn comment(&mut self, line: &str) {
        self.remark(line);
        if self.fault.is_some() || !self.has_room_for(line.len() + 1) {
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
        (self.last_line, self.closing) = (line, None);
        let attempt = mv.as_ref().ok().copied();
        if let Some(fault) = &mut self.fault {
            return fault.foul = fault.foul.take().and_then(|foul| foul.followed_by(attempt.map(Move::to)));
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
        let foul = matches!(cause, Cause::IllegalMove(_)).then(|| Foul::new(&self.position, mover, attempt));
        self.fault = Some(Fault { line, cause, effect: Effect::CutShort, foul });
    }

    pub fn play_described(&mut self, line: u32, text: &str, description: Description) {
        // After an illegal move there is no position to find the piece in.
        if let Some(fault) = &mut self.fault {
            let reply = |foul: Foul| {
                let to = description.to.or(foul.destination());
                foul.followed_by(to)
            };
            return fault.foul = fault.foul.take().and_then(reply);
        }
        self.play(line, text, description.mover, description.resolve(&self.position, self.last_move(), text));
    }

    /// Gives up the whole game.
    pub fn reject(&mut self, line: u32, cause: Cause) {
        self.fault.get_or_insert(Fault { line, cause, effect: Effect::Skipped, foul: None });
    }

    /// The ending that stands in place of a move. The first that says anything counts.
    pub fn end(&mut self, verdict: StatedResult) {
        self.ending = self.ending.filter(|&first| first != StatedResult::UNKNOWN).or(Some(verdict));
    }

    /// An ending in words that the reader does not know.
    pub fn end_unclearly(&mut self, line: u32, text: &str) {
        self.unread.add_ending(line, text);
        self.end(StatedResult::UNKNOWN);
    }

    pub fn forget_ending(&mut self) {
        self.ending = None;
    }

    /// A statement of the result, which overrules the ending.
    pub fn summarise(&mut self, verdict: StatedResult) {
        self.summary = Some(verdict);
    }

    pub fn finish(mut self, found: &mut Collector) {
        self.attach_notes();
        let verdict = self.verdict();
        match &mut self.fault {
            None => self.settle(),
            Some(fault) => {
                if let Some(winner) = fault.foul.as_ref().and_then(|foul| foul.winner(verdict)) {
                    (self.game.outcome, self.game.termination) =
                        (Outcome::Win(winner), Some(Termination::Foul));
                    fault.effect = Effect::Foul;
                }
            }
        }
        if let Some((_, text)) = &self.closing {
            self.unread.add_hint_of_result(self.last_line, text.as_str());
        }
        let effect = self.fault.as_ref().map(|fault| fault.effect);
        self.game.is_partly_read |= self.unread.has_doubt() || effect == Some(Effect::CutShort);
        let is_interrupted = self.game.termination == Some(Termination::Interruption);
        self.unread
            .report(effect.is_none() && self.game.outcome == Outcome::Unknown && !is_interrupted, found);
        if let Some(Fault { line, cause, effect, .. }) = self.fault {
            found.report(Some(line), cause, effect);
        }
        if effect != Some(Effect::Skipped) {
            found.add(self.first_line, self.game);
        }
    }

    /// For lines that turn out to make no game.
    pub fn abandon(self, found: &mut Collector) {
        self.unread.report(false, found);
    }

    fn attach_notes(&mut self) {
        let (score, comment) = self.notes.take();
        match self.game.moves.last_mut() {
            Some(last) => (last.score, last.comment) = (score, comment),
            None => self.game.comment = comment,
        }
    }

    /// A closing comment speaks where the record is silent.
    fn verdict(&self) -> Option<StatedResult> {
        let stated = self
            .stated_verdict()
            .filter(|&stated| stated != StatedResult::UNKNOWN || !self.unread.has_ending());
        let Some(&(closing, _)) =
            self.closing.as_ref().filter(|(closing, _)| *closing != StatedResult::UNKNOWN)
        else {
            return stated;
        };
        // lishogi lets a player resign out of turn, which only its comment can say.
        let corrects = |stated: &StatedResult| {
            matches!((stated.ruling, closing.ruling), (Ruling::MoverLoses, Ruling::Winner(winner)) if winner == self.position.side_to_move())
                && self.summary.is_none()
                && handicaps::is_from_lishogi(&self.game.headers)
        };
        stated.filter(|stated| !corrects(stated)).or(Some(closing))
    }

    fn stated_verdict(&self) -> Option<StatedResult> {
        let (Some(summary), Some(ending)) = (self.summary, self.ending) else {
            return self.summary.or(self.ending);
        };
        let mover = self.position.side_to_move();
        let agree = summary.ruling.outcome(mover) == ending.ruling.outcome(mover);
        let keeps_reason = agree || ending.termination == Some(Termination::Foul);
        Some(StatedResult {
            termination: summary.termination.or(ending.termination.filter(|_| keeps_reason)),
            ..summary
        })
    }

    /// Takes the record's word, unless it is silent or has missed a perpetual check.
    fn settle(&mut self) {
        let (verdict, mover) = (self.verdict(), self.position.side_to_move());
        let StatedResult { termination, ruling } = verdict.unwrap_or(StatedResult::UNKNOWN);
        let may_repeat = matches!(termination, Some(Termination::Repetition | Termination::Foul));
        let on_board = (verdict.is_none() || may_repeat).then(|| self.game.history().ending()).flatten();
        // Perpetual check overrules what the record says, and the other endings only speak for a silent one.
        let on_board =
            on_board.filter(|ending| verdict.is_none() || matches!(ending, Ending::PerpetualCheck { .. }));
        (self.game.outcome, self.game.termination) =
            match on_board.map(|ending| Termination::on_board(ending, mover)) {
                Some((outcome, termination)) => (outcome, Some(termination)),
                None => (ruling.outcome(mover), termination),
            };
    }
}
