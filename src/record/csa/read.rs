use super::layout::Layout;
use super::{HEADER_KEYS, RATING_LABELS, color, ending, may_declare, piece_kind, square, summary};
use crate::record::builder::GameBuilder;
use crate::record::collector::Collector;
use crate::record::problem::Cause;
use crate::record::verdict::{Ruling, StatedResult};
use crate::record::{Termination, comment, player, text};
use crate::shogi::{Color, Move, PieceKind, Position};

pub fn recognises(line: &str) -> bool {
    match line.as_bytes() {
        [b'N', b'+' | b'-', ..] | [b'P', b'I'] => true,
        [b'P', b'I' | b'+' | b'-', b'0'..=b'9', b'0'..=b'9', b'A'..=b'Z', ..] => true,
        [b'P', b'1', cells @ ..] => matches!(cells.trim_ascii_start(), [b'*' | b'+' | b'-', ..]),
        [b'+' | b'-', b'0'..=b'9', b'0'..=b'9', b'1'..=b'9', b'1'..=b'9', a, b, ..] => {
            piece_kind(&[*a, *b]).is_some()
        }
        _ => false,
    }
}

fn is_version(line: &str) -> bool {
    matches!(line.as_bytes(), [b'V', b'0'..=b'9'] | [b'V', b'0'..=b'9', b'.', b'0'..=b'9'])
}

pub fn read(text: &str, found: &mut Collector) {
    let mut current: Option<Reader> = None;
    for (number, line) in text::lines(text) {
        let is_separator = line == "/";
        if let Some(reader) = current.take_if(|reader| is_separator || reader.is_followed_by_new_game(line)) {
            reader.finish(found);
            if found.must_stop_at(number) {
                return;
            }
        }
        if !is_separator {
            current.get_or_insert_with(|| Reader::new(number)).line(number, line);
        }
    }
    if let Some(reader) = current {
        reader.finish(found);
    }
}

/// Reads one game.
struct Reader {
    game: GameBuilder,
    /// `None` once the start position is settled.
    layout: Option<Layout>,
    layout_line: u32,
    /// For a record with no line of its own for the side to move.
    first_mover: Option<Color>,
    /// Comments alone, as after a last `/`, make no game.
    has_content: bool,
}

impl Reader {
    fn new(line: u32) -> Reader {
        Reader {
            game: GameBuilder::new(line),
            layout: Some(Layout::default()),
            layout_line: line,
            first_mover: None,
            has_content: false,
        }
    }

    /// Files joined with `cat` have no `/` between them.
    fn is_followed_by_new_game(&self, line: &str) -> bool {
        self.layout.is_none()
            && match line.as_bytes() {
                [b'V', ..] => is_version(line),
                [b'N' | b'P', ..] => {
                    recognises(line) && (self.game.last_move().is_some() || self.game.has_ended())
                }
                _ => false,
            }
    }

    fn line(&mut self, number: u32, line: &str) {
        let mut rest = line;
        // Commas join statements, but are text inside comments, names and headers.
        while !matches!(rest.as_bytes(), [b'\'' | b'N' | b'$', ..])
            && let Some(comma) = rest.bytes().position(|byte| byte == b',')
        {
            self.statement(number, text::trim(&rest[..comma]));
            rest = text::trim(&rest[comma + 1..]);
        }
        self.statement(number, rest);
    }

    fn statement(&mut self, number: u32, statement: &str) {
        match *statement.as_bytes() {
            [] => return,
            [b'\'', ..] => return self.comment(number, &statement[1..]),
            [sign @ (b'+' | b'-')] => self.settle_start(color(sign)),
            [sign @ (b'+' | b'-'), ..] => self.play(number, color(sign), statement),
            [b'T'] | [b'T', b'-' | b'0'..=b'9', ..] => self.time(&statement[1..]),
            [b'%', ..] => self.end(number, &statement[1..]),
            [b'#', ..] => return self.server_message(number, statement),
            [b'$', ..] if statement.contains(':') => self.header(number, &statement[1..]),
            [b'N', b'+', ..] => self.game.name(Color::Black, text::trim(&statement[2..])),
            [b'N', b'-', ..] => self.game.name(Color::White, text::trim(&statement[2..])),
            [b'P', b'I' | b'+' | b'-' | b'0'..=b'9', ..] => self.add_to_layout(number, statement),
            // 81Dojo's side to move, and its notes on the players.
            [.., sign @ (b'+' | b'-')] if statement.starts_with("To_Move:") => {
                return self.first_mover = color(sign);
            }
            [b'I', b'+' | b'-', ..] => return,
            _ if is_version(statement) => return,
            _ if self.is_damaged_move(statement) => self.play(number, None, statement),
            _ => return self.game.pass_over(number, statement),
        }
        self.has_content = true;
    }

    /// Among the moves, any unknown line may have been one. Elsewhere, only one that looks it.
    fn is_damaged_move(&self, statement: &str) -> bool {
        let ends_like_a_move = || match statement.as_bytes() {
            [.., b'1'..=b'9', a, b] => piece_kind(&[*a, *b]).is_some(),
            _ => false,
        };
        self.layout.is_none() && !self.game.has_ended() || ends_like_a_move()
    }

    fn add_to_layout(&mut self, number: u32, statement: &str) {
        let late = || Err(Cause::BadPosition("it continues after the side to move".into()));
        self.layout_line = number;
        if let Err(cause) = self.layout.as_mut().map_or_else(late, |layout| layout.add(statement)) {
            self.game.reject(number, cause);
        }
    }

    fn settle_start(&mut self, side_to_move: Option<Color>) {
        if self.layout.is_some()
            && let Some(layout) = self.layout.take()
        {
            self.game.start_from(
                self.layout_line,
                layout.finish(side_to_move.or(self.first_mover).unwrap_or(Color::Black)),
            );
        }
    }

    fn play(&mut self, number: u32, mover: Option<Color>, statement: &str) {
        self.settle_start(mover);
        let (written, comment) =
            statement.split_at(statement.bytes().position(|byte| byte == b'\'').unwrap_or(statement.len()));
        let mv = parse_move(self.game.position(), text::trim(written));
        self.game.play(number, written, mover, mv);
        self.statement(number, comment);
    }

    fn time(&mut self, seconds: &str) {
        if let Some(Ok(whole)) = seconds.split('.').next().map(str::parse) {
            self.game.time(whole);
        }
    }

    fn end(&mut self, number: u32, word: &str) {
        self.settle_start(None);
        let word = word.split(['\'', ' ']).next().unwrap_or_default();
        let Some(mut verdict) = ending(word) else { return self.game.end_unclearly(number, word) };
        // A failed declaration is written like a good one.
        if verdict.termination == Some(Termination::Declaration) && !may_declare(self.game.position()) {
            verdict.ruling = Ruling::Undecided;
        }
        self.game.end(verdict);
    }

    /// 81Dojo leaves lines of the server protocol in its files.
    fn server_message(&mut self, number: u32, message: &str) {
        match &message[1..] {
            "SENTE_WIN" => self.game.summarise(StatedResult::bare(Ruling::Winner(Color::Black))),
            "GOTE_WIN" => self.game.summarise(StatedResult::bare(Ruling::Winner(Color::White))),
            "DRAW" => self.game.summarise(StatedResult::bare(Ruling::Draw)),
            "RESIGN" => self.end(number, "TORYO"),
            "OUTE_SENNICHITE" => self.end(number, "SENNICHITE"),
            word if ending(word).is_some() => self.end(number, word),
            word if word.bytes().all(|byte| byte.is_ascii_uppercase() || byte == b'_') => {
                self.game.unread().add_ending(number, message)
            }
            _ => self.game.unread().add_line(number, message, false),
        }
    }

    fn header(&mut self, number: u32, header: &str) {
        if let Some((key, value)) = header.split_once(':') {
            let key = HEADER_KEYS.iter().find(|(csa, _)| *csa == key).map_or(key, |(_, kif)| kif);
            self.game.header(number, text::trim(key), text::trim(value));
        }
    }

    fn comment(&mut self, number: u32, comment: &str) {
        if let Some(line) = comment.strip_prefix('*') {
            self.game.comment(line);
        } else if let Some(header) = comment.strip_prefix('$') {
            self.header(number, header);
        } else if let Some(summary) = comment.strip_prefix(summary::LABEL) {
            let names = Color::ALL.map(|color| self.game.player(color).name.clone().unwrap_or_default());
            if let Some(verdict) = summary::read(summary, [&names[0], &names[1]]) {
                if summary.starts_with(summary::NO_REASON) {
                    self.game.forget_ending();
                }
                self.game.summarise(verdict);
            } else {
                self.game.unread().add_ending(number, comment);
            }
        } else if let Some(color) =
            Color::ALL.into_iter().find(|&color| comment.starts_with(RATING_LABELS[color]))
        {
            self.game.player(color).rating = comment.rsplit(':').next().and_then(player::rating);
        } else if let Some(score) = comment::win_rate_score(comment, !self.game.position().side_to_move()) {
            self.game.score(score);
        } else {
            self.game.remark(comment);
        }
    }

    fn finish(mut self, found: &mut Collector) {
        if self.has_content {
            self.settle_start(None);
            self.game.finish(found);
        } else {
            self.game.abandon(found);
        }
    }
}

/// Whether the move is legal is left open, but the piece named must be the one that moves.
pub fn parse_move(position: &Position, written: &str) -> Result<Move, Cause> {
    let unreadable = || Cause::UnreadableMove(written.into());
    let [b'+' | b'-', from_file, from_rank, to_file, to_rank, a, b] = *written.as_bytes() else {
        return Err(unreadable());
    };
    let (to, landed) = square(to_file, to_rank).zip(piece_kind(&[a, b])).ok_or_else(unreadable)?;
    let mv = if [from_file, from_rank] == *b"00" {
        PieceKind::IN_HAND.contains(&landed).then(|| Move::drop(landed, to))
    } else {
        let from = square(from_file, from_rank).ok_or_else(unreadable)?;
        let moved = position.piece_at(from).map(|piece| piece.kind());
        moved
            .filter(|&kind| kind == landed || kind.promoted() == landed)
            .map(|kind| Move::board(from, to, kind != landed))
    };
    mv.ok_or_else(|| Cause::IllegalMove(written.into()))
}
