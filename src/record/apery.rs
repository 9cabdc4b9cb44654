//! Apery's records, two lines a game: `number date black white result plies event opening`, and then
//! the moves in CSA's notation without their signs, run together.

use super::builder::GameBuilder;
use super::collector::Collector;
use super::verdict::{Ruling, StatedResult};
use super::{csa, text};
use crate::shogi::Color;

const MOVE_BYTES: usize = "7776FU".len();
const RULINGS: [Ruling; 3] = [Ruling::Draw, Ruling::Winner(Color::Black), Ruling::Winner(Color::White)];
const LAST_KEYS: [&str; 2] = ["棋戦", "戦型"];

struct Heading<'a> {
    date: &'a str,
    names: [&'a str; 2],
    ruling: Ruling,
    plies: usize,
    rest: Vec<&'a str>,
}

fn heading(line: &str) -> Option<Heading<'_>> {
    let is_number = |word: &str| word.bytes().all(|byte| byte.is_ascii_digit());
    // Only ASCII parts the fields: a name may hold a wide space.
    let mut fields = line.split_ascii_whitespace();
    fields.next().filter(|number| is_number(number))?;
    Some(Heading {
        date: fields.next().filter(|date| date.starts_with(|letter: char| letter.is_ascii_digit()))?,
        names: [fields.next()?, fields.next()?],
        ruling: *RULINGS.get(fields.next()?.parse::<usize>().ok()?)?,
        plies: fields.next()?.parse().ok()?,
        rest: fields.collect(),
    })
}

/// By the moves, since a heading could be a line of any table.
pub fn recognises(line: &str) -> bool {
    matches!(line.as_bytes(), [b'0'..=b'9', b'0'..=b'9', b'1'..=b'9', b'1'..=b'9', a, b, ..] if csa::piece_kind(&[*a, *b]).is_some())
        && line.bytes().all(|byte| byte.is_ascii_alphanumeric())
}

pub fn read(text: &str, found: &mut Collector) {
    let mut lines = text::lines(text).peekable();
    while let Some(&(number, first)) = lines.peek().filter(|&&(number, _)| !found.must_stop_at(number)) {
        let (mut game, its_heading) = (GameBuilder::new(number), heading(first));
        if its_heading.is_none() && !recognises(first) {
            lines.next();
            game.pass_over(number, first);
            game.abandon(found);
            continue;
        }
        lines.next_if(|_| its_heading.is_some());
        let (line, moves) = lines.next_if(|(_, line)| heading(line).is_none()).unwrap_or((number, ""));
        for written in moves.as_bytes().chunks(MOVE_BYTES).map(String::from_utf8_lossy) {
            let mv = csa::parse_move(game.position(), &format!("+{written}"));
            game.play(line, &written, None, mv);
        }
        if let Some(Heading { date, names, ruling, plies, rest }) = its_heading {
            Color::ALL.into_iter().for_each(|color| game.name(color, names[color]));
            game.header(number, "開始日時", date);
            LAST_KEYS.iter().zip(rest).for_each(|(key, value)| game.header(number, key, value));
            game.summarise(StatedResult::bare(ruling));
            if plies != moves.len() / MOVE_BYTES {
                let counts = format!("{plies} plies in the heading, {} below it", moves.len() / MOVE_BYTES);
                game.unread().add_line(number, &counts, true);
            }
        }
        game.finish(found);
    }
}
