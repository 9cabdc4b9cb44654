//! The game that a server offers: the lines within `Game_Summary`.

use std::path::Path;

use super::clock::{ServerClock, TimeBlock};
use super::message::Echo;
use super::scoresheet::Scoresheet;
use crate::record::{self, Excerpt, Game, csa};
use crate::shogi::Color;

#[derive(Debug)]
pub struct Offer {
    pub id: String,
    pub side: Color,
    /// 0 for no limit.
    pub max_moves: u32,
    pub allows_declaration: bool,
    /// With any moves that are listed as already played.
    pub sheet: Scoresheet,
}

impl Offer {
    pub(super) fn parse(summary: &str) -> Result<Offer, String> {
        let (mut id, mut names, mut side, mut max_moves, mut allows_declaration) =
            ("", [""; 2], None, 0, false);
        let (mut blocks, mut times, mut position) = (Vec::new(), [TimeBlock::default(); 2], Vec::new());
        for line in summary.lines() {
            let unreadable = || format!("cannot make sense of {}", Excerpt::from(line));
            let (key, value) = line.split_once(':').map_or((line, ""), |(key, value)| (key, value.trim()));
            match (blocks.last().copied(), key) {
                _ if line.starts_with("BEGIN ") => blocks.push(&line["BEGIN ".len()..]),
                _ if line.starts_with("END ") => _ = blocks.pop(),
                (Some("Position"), _) => position.push(line),
                (Some(block @ ("Time" | "Time+" | "Time-")), _) => {
                    let owner = block.bytes().last().and_then(csa::color);
                    for color in
                        Color::ALL.into_iter().filter(|&color| owner.is_none_or(|owner| owner == color))
                    {
                        times[color].set(key, value).ok_or_else(unreadable)?;
                    }
                }
                (None, "Game_ID") => id = value,
                (None, "Name+") => names[Color::Black] = value,
                (None, "Name-") => names[Color::White] = value,
                (None, "Your_Turn") => side = value.bytes().next().and_then(csa::color),
                (None, "Max_Moves") => max_moves = value.parse().map_err(|_| unreadable())?,
                (None, "Declaration") => allows_declaration = value.starts_with("Jishogi"),
                _ => {}
            }
        }
        let clocks = times.map(ServerClock::from);
        let first_move =
            position.iter().position(|line| Echo::parse(line).is_some()).unwrap_or(position.len());
        let mut game = start(&position[..first_move])?;
        for color in Color::ALL {
            game.players[color].name = Some(names[color].into());
        }
        game.headers = headers(id, &clocks, max_moves);

        let mut sheet = Scoresheet::new(game, clocks);
        let mut listed = position[first_move..].iter().peekable();
        while let Some(line) = listed.next() {
            if let Some(echo) = Echo::parse(line) {
                let time = echo.time.or_else(|| Echo::time_in(listed.peek()?));
                sheet.play_listed(&Echo { time, ..echo })?;
            }
        }
        Ok(Offer {
            id: id.into(),
            side: side.ok_or("it names no side to play")?,
            max_moves,
            allows_declaration,
            sheet,
        })
    }
}

fn start(lines: &[&str]) -> Result<Game, String> {
    let parsed = record::parse(Path::new(""), lines.join("\n").as_bytes());
    match (parsed.problems.first(), parsed.games.first()) {
        (None, Some(game)) => Ok(Game::new(game.start.clone())),
        (Some(problem), _) if !lines.is_empty() => Err(problem.cause.to_string()),
        _ => Err("it has no position".into()),
    }
}

fn headers(id: &str, clocks: &[ServerClock; 2], max_moves: u32) -> Vec<(String, String)> {
    let mut headers =
        vec![("棋戦", Some(id.to_owned())), ("MAX_MOVES", (max_moves > 0).then(|| max_moves.to_string()))];
    match clocks.map(|clock| clock.header()) {
        [black, white] if black == white => headers.push(("TIME", black)),
        [black, white] => headers.extend([("TIME+", black), ("TIME-", white)]),
    }
    headers.into_iter().filter_map(|(key, value)| Some((key.to_owned(), value?))).collect()
}
