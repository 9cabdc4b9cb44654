//! Takes what a reader finds in one file, and hands it on in pieces, so that memory stays bounded.

use std::ops::ControlFlow;
use std::path::Path;

use super::limits::{self, Limit};
use super::problem::{Cause, Effect, Parsed, Problem};
use super::{Game, Source};

/// With a guess at its text.
const PROBLEM_BYTES: usize = size_of::<Problem>() + 100;

pub type Sink<'a> = dyn FnMut(Parsed) -> ControlFlow<()> + 'a;

pub struct Collector<'a> {
    piece: Parsed,
    /// The memory that `piece` takes, and may take.
    bytes: usize,
    most_bytes: usize,
    /// In the whole file, sound or skipped.
    games: usize,
    sink: &'a mut Sink<'a>,
    flow: ControlFlow<()>,
}

impl<'a> Collector<'a> {
    pub fn new(file: &Path, most_bytes: usize, sink: &'a mut Sink<'a>) -> Collector<'a> {
        let piece = Parsed::new(file.into());
        Collector { piece, bytes: 0, most_bytes, games: 0, sink, flow: ControlFlow::Continue(()) }
    }

    /// All that `read` finds in `file`, in one piece.
    pub fn gather(file: &Path, read: impl FnOnce(&mut Collector)) -> Parsed {
        let mut never_called = |_| ControlFlow::Continue(());
        let mut found = Collector::new(file, usize::MAX, &mut never_called);
        read(&mut found);
        found.piece
    }

    fn source(&self, line: Option<u32>) -> Source {
        Source { file: self.piece.file.clone(), line }
    }

    pub fn add(&mut self, line: u32, mut game: Game) {
        game.moves.shrink_to_fit();
        game.source = Some(self.source(Some(line)));
        self.games += 1;
        self.bytes += game.memory_bytes();
        self.piece.games.push(game);
    }

    pub fn report(&mut self, line: Option<u32>, cause: Cause, effect: Effect) {
        self.games += usize::from(effect == Effect::Skipped);
        self.bytes += PROBLEM_BYTES;
        self.piece.problems.push(Problem { source: self.source(line), cause, effect });
    }

    pub fn has_met_a_game(&self) -> bool {
        self.games > 0
    }

    /// Asked between games. Hands on a full piece, and tells whether its taker has seen enough.
    pub fn is_done(&mut self) -> bool {
        if self.bytes > self.most_bytes && self.flow.is_continue() {
            let next = Parsed::new(self.piece.file.clone());
            self.bytes = 0;
            self.flow = (self.sink)(Parsed { continues: true, ..std::mem::replace(&mut self.piece, next) });
        }
        self.flow.is_break()
    }

    /// Like [`Collector::is_done`] for text, whose number of games is limited.
    pub fn must_stop_at(&mut self, line: u32) -> bool {
        let is_full = self.games >= limits::GAMES_IN_FILE;
        if is_full {
            self.report(Some(line), Limit::GamesInFile.into(), Effect::Skipped);
        }
        is_full || self.is_done()
    }

    pub fn finish(self) -> ControlFlow<()> {
        self.flow?;
        (self.sink)(self.piece)
    }
}
