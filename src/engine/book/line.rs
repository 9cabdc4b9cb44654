//! What one line of a book says.

use super::text::LONGEST_LINE;
use crate::record::text::trim;
use crate::shogi::{Move, Position, SfenError};

/// The move, the reply, the score, the depth and the count.
const COLUMNS: usize = 5;
const NO_MOVE: [&str; 6] = ["none", "resign", "win", "pass", "null", "-"];

pub enum Line {
    /// A comment, a blank, or a row without a move.
    Nothing,
    /// Whether or not it can be read, the rows below it are not those of the position above.
    Position(Result<Box<Position>, Oddity>),
    Row(Result<Row, Oddity>),
}

/// A blank column is 0.
pub struct Row {
    pub mv: Move,
    pub reply: Option<Move>,
    pub score: i16,
    pub depth: u8,
    pub count: u32,
}

#[derive(Debug, thiserror::Error)]
pub enum Oddity {
    #[error("it is neither a position nor a move")]
    Unknown,
    #[error("it is too long")]
    TooLong,
    #[error("{0}")]
    Position(#[from] SfenError),
    #[error("the reply is not a move")]
    Reply,
    #[error("the {0} is not a whole number")]
    Number(&'static str),
    #[error("it is not clear which columns are blank")]
    Columns,
    #[error("no position comes before it")]
    NoPosition,
    #[error("the move is not legal in its position")]
    Illegal,
}

pub fn read(line: &str) -> Line {
    let content = line.split('#').next().and_then(|line| line.split("//").next()).unwrap_or_default();
    let (is_cut, content) = (content.len() >= LONGEST_LINE, trim(content));
    let first = content.split_whitespace().next().unwrap_or_default();
    let is_position = ["sfen", "position", "startpos"].iter().any(|word| first.eq_ignore_ascii_case(word));
    if is_position || content.matches('/').nth(3).is_some() {
        Line::Position(if is_cut { Err(Oddity::TooLong) } else { position(content).map(Box::new) })
    } else if is_cut {
        Line::Row(Err(Oddity::TooLong))
    } else if is_no_move(first) {
        Line::Nothing
    } else {
        Line::Row(row(content))
    }
}

fn is_no_move(word: &str) -> bool {
    word.is_empty() || NO_MOVE.iter().any(|name| name.eq_ignore_ascii_case(word))
}

fn position(line: &str) -> Result<Position, Oddity> {
    let is_label = |word: &&str| ["sfen", "position"].iter().any(|label| word.eq_ignore_ascii_case(label));
    match &line.split_whitespace().skip_while(is_label).collect::<Vec<_>>()[..] {
        ["startpos"] => Ok(Position::start()),
        words if words.contains(&"moves") => Err(SfenError::Fields.into()),
        // The move number plays no part.
        words => Ok(words[..words.len().min(3)].join(" ").parse()?),
    }
}

/// Some programs leave a column blank between its separators, and some people line columns up.
fn row(line: &str) -> Result<Row, Oddity> {
    let words: Vec<&str> = line.split_whitespace().collect();
    let after_move = &line[words[0].len()..];
    let first_gap = &after_move[..after_move.len() - after_move.trim_start().len()];
    if words.len() >= COLUMNS || first_gap.is_empty() {
        return columns(&words);
    }
    let by_position = |cells: Vec<&str>| columns(&cells).ok().filter(|_| cells.len() <= COLUMNS);
    if let Some(row) = by_position(line.split(first_gap).collect())
        .or_else(|| by_position(line.split(char::is_whitespace).collect()))
    {
        return Ok(row);
    }
    let row = columns(&words)?;
    // A lone number far to the right could be in any column.
    if words.len() == 3 { Err(Oddity::Columns) } else { Ok(row) }
}

fn columns(cells: &[&str]) -> Result<Row, Oddity> {
    let cell = |column: usize| cells.get(column).copied().filter(|cell| !is_no_move(cell));
    let number = |column, name, least: i64, most: i64| match cell(column).map(str::parse::<i64>) {
        Some(number) => number.map(|number| number.clamp(least, most)).map_err(|_| Oddity::Number(name)),
        None => Ok(0),
    };
    Ok(Row {
        mv: cells[0].parse().map_err(|_| Oddity::Unknown)?,
        reply: cell(1).map(str::parse).transpose().map_err(|_| Oddity::Reply)?,
        score: number(2, "score", i16::MIN.into(), i16::MAX.into())? as i16,
        depth: number(3, "depth", 0, u8::MAX.into())? as u8,
        count: number(4, "count", 0, u32::MAX.into())? as u32,
    })
}
