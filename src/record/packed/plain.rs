//! YaneuraOu's training positions as text: the lines `sfen`, `move`, `score`, `ply` and `result`, and then `e`.

use super::chain::Chain;
use super::read_score;
use crate::record::collector::Collector;
use crate::record::{Cause, Effect, Outcome, text};
use crate::shogi::{Move, Position};

const END: &str = "e";
/// What stands in the place of a move where there is none.
const NO_MOVE: [&str; 4] = ["none", "null", "resign", "win"];

fn split_field(line: &str) -> (&str, &str) {
    line.split_once(char::is_whitespace).map_or((line, ""), |(key, value)| (key, value.trim_start()))
}

/// Its `sfen` lines alone would pass for a list of positions.
pub fn recognises(text: &str) -> bool {
    const LINES_SEARCHED: usize = 20;
    let keys: Vec<_> = text::lines(text).take(LINES_SEARCHED).map(|(_, line)| split_field(line).0).collect();
    keys.windows(2).any(|pair| matches!(pair, ["sfen", "move" | "score" | "ply" | "result"]))
}

pub fn read(text: &str, found: &mut Collector) {
    let (mut chain, mut record) = (Chain::default(), None::<Record>);
    for (number, line) in text::lines(text).filter(|(_, line)| !line.starts_with('#')) {
        let (key, value) = split_field(line);
        if let Some(ended) = record.take_if(|_| matches!(key, END | "sfen")) {
            ended.finish(&mut chain, found);
            if found.must_stop_at(number) {
                return;
            }
        }
        let is_understood = match (key, &mut record) {
            (END, _) => true,
            ("sfen", _) => {
                record = Some(Record { line: number, sfen: value, ..Record::default() });
                true
            }
            (_, record) => record.as_mut().and_then(|record| record.set(key, value)).is_some(),
        };
        if !is_understood {
            found.report(Some(number), Cause::UnreadLine(line.into()), Effect::Doubtful);
        }
    }
    if let Some(last) = record {
        last.finish(&mut chain, found);
    }
    if let Some((line, game)) = chain.finish() {
        found.add(line, game);
    }
}

/// The score and the result are the mover's.
#[derive(Default)]
struct Record<'a> {
    line: u32,
    sfen: &'a str,
    mv: Option<Move>,
    score: Option<i16>,
    ply: Option<u32>,
    result: Option<i8>,
}

impl Record<'_> {
    fn set(&mut self, key: &str, value: &str) -> Option<()> {
        match key {
            "move" if NO_MOVE.contains(&value) => {}
            "move" => self.mv = Some(value.parse().ok()?),
            "score" => self.score = Some(value.parse().ok()?),
            "ply" => self.ply = Some(value.parse().ok()?),
            "result" => self.result = Some(value.parse().ok().filter(|result| (-1..=1).contains(result))?),
            _ => return None,
        }
        Some(())
    }

    fn finish(self, chain: &mut Chain, found: &mut Collector) {
        let mut fields: Vec<String> = self.sfen.split_whitespace().map(String::from).collect();
        if let Some(ply @ 1..) = self.ply {
            fields.truncate(3);
            fields.push(ply.to_string());
        }
        let position: Position = match fields.join(" ").parse() {
            Ok(position) => position,
            Err(error) => {
                return found.report(Some(self.line), Cause::BadPosition(error.to_string()), Effect::Skipped);
            }
        };
        let (mover, mut mv) = (position.side_to_move(), self.mv);
        if let Some(illegal) = mv.take_if(|mv| !position.is_legal(*mv)) {
            let cause = Cause::IllegalMove(illegal.to_string().as_str().into());
            found.report(Some(self.line), cause, Effect::Doubtful);
        }
        let outcome = match self.result {
            Some(1) => Outcome::Win(mover),
            Some(-1) => Outcome::Win(!mover),
            Some(_) => Outcome::Draw,
            None => Outcome::Unknown,
        };
        let score = self.score.map(|score| read_score(score.to_le_bytes(), mover));
        if let Some((line, game)) = chain.push(self.line, position, (mv, score), outcome) {
            found.add(line, game);
        }
    }
}
