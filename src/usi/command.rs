//! Reading what a GUI sends.

use std::borrow::Cow;
use std::time::Duration;

use crate::engine::{Go, TimeControl};
use crate::search::{Clock, Limits};
use crate::shogi::{Color, Move};

/// GUIs speak UTF-8 or CP932, and do not say which.
pub fn decode(line: &[u8]) -> Cow<'_, str> {
    match str::from_utf8(line) {
        Ok(text) => text.trim_start_matches('\u{feff}').into(),
        Err(_) => encoding_rs::SHIFT_JIS.decode_without_bom_handling(line).0,
    }
}

/// The first word of `text`, and the rest with its inner spaces.
pub fn split_word(text: &str) -> (&str, &str) {
    let text = text.trim_ascii();
    let (word, rest) = text.split_once(|c: char| c.is_ascii_whitespace()).unwrap_or((text, ""));
    (word, rest.trim_ascii_start())
}

/// The name and the value in the arguments of `setoption`.
pub fn option_setting(arguments: &str) -> Option<(&str, &str)> {
    let ("name", rest) = split_word(arguments) else { return None };
    let (name, rest) = split_word(rest);
    match split_word(rest) {
        ("value" | "", value) => Some((name, value)),
        _ => None,
    }
}

/// The arguments of `go` or `ponderhit`. Times are in milliseconds, and may be negative.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct GoArguments {
    pub ponder: bool,
    pub infinite: bool,
    pub mate: bool,
    mate_time: Option<i64>,
    /// By [`Color`].
    time: [Option<i64>; 2],
    increment: [Option<i64>; 2],
    byoyomi: Option<i64>,
    move_time: Option<i64>,
    limits: Limits,
    only_moves: Vec<Move>,
    /// The words that meant nothing.
    pub ignored: Vec<String>,
}

/// Longer than any game, and short enough to be added to a clock.
const LONGEST_TIME_MS: i64 = 1 << 40;

fn duration(milliseconds: i64) -> Duration {
    Duration::from_millis(milliseconds.clamp(0, LONGEST_TIME_MS) as u64)
}

/// Scripts also send `1000.0` and `1e6`. The cast saturates.
fn number(word: &str) -> Option<i64> {
    word.parse::<f64>().ok().filter(|number| number.is_finite()).map(|number| number as i64)
}

impl GoArguments {
    pub fn parse(arguments: &str) -> GoArguments {
        let (mut go, mut words) = (GoArguments::default(), arguments.split_whitespace().peekable());
        while let Some(word) = words.next() {
            let mut value = || words.next_if(|word| number(word).is_some()).and_then(number);
            match word {
                "ponder" => go.ponder = true,
                "infinite" => go.infinite = true,
                "mate" => (go.mate, go.mate_time) = (true, value()),
                "btime" => go.time[Color::Black] = value(),
                "wtime" => go.time[Color::White] = value(),
                "binc" => go.increment[Color::Black] = value(),
                "winc" => go.increment[Color::White] = value(),
                "byoyomi" => go.byoyomi = value(),
                "movetime" => go.move_time = value(),
                "depth" => go.limits.depth = value().map(|depth| depth.clamp(1, u32::MAX.into()) as u32),
                "nodes" => go.limits.nodes = value().map(|nodes| nodes.max(1) as u64),
                "searchmoves" => {
                    while let Some(mv) = words.peek().and_then(|word| word.parse().ok()) {
                        go.only_moves.push(mv);
                        words.next();
                    }
                }
                _ => go.ignored.push(word.into()),
            }
        }
        go
    }

    /// `None` for `go mate infinite`.
    pub fn mate_time(&self) -> Option<Duration> {
        self.mate_time.map(duration)
    }

    pub fn to_go(&self, side: Color) -> Go {
        let (time, only_moves) = (self.time_control(side), self.only_moves.clone());
        Go { limits: self.limits, time, analysis: self.infinite, only_moves }
    }

    pub fn time_control(&self, side: Color) -> Option<TimeControl> {
        if let Some(time) = self.move_time {
            return Some(TimeControl::PerMove(duration(time)));
        }
        self.time.iter().chain(&self.increment).chain([&self.byoyomi]).flatten().next()?;
        let increment = self.increment[side].unwrap_or(0).max(0);
        Some(TimeControl::Clock(Clock {
            // ShogiHome takes the increment off the time that it sends, even below zero.
            remaining: duration(self.time[side].unwrap_or(0).saturating_add(increment)),
            increment: duration(increment),
            byoyomi: duration(self.byoyomi.unwrap_or(0)),
        }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn clock(arguments: &str, side: Color) -> [u128; 3] {
        match GoArguments::parse(arguments).time_control(side) {
            Some(TimeControl::Clock(clock)) => {
                [clock.remaining, clock.increment, clock.byoyomi].map(|time| time.as_millis())
            }
            other => panic!("{other:?}"),
        }
    }

    #[test]
    fn each_side_reads_its_own_clock_and_adds_before_clamping() {
        let fischer = "winc 2000 btime -5000 binc 10000 wtime -7000";
        assert_eq!(clock(fischer, Color::Black), [5000, 10_000, 0]);
        assert_eq!(clock(fischer, Color::White), [0, 2000, 0]);
        assert_eq!(clock("btime 1 wtime 2 byoyomi 1000.0", Color::White), [2, 0, 1000]);
        assert_eq!(GoArguments::parse("depth 3").time_control(Color::Black), None);
    }

    #[test]
    fn a_missing_value_does_not_swallow_the_next_word() {
        let go = GoArguments::parse("depth nodes 5 searchmoves 7g7f P*5e what infinite");
        assert_eq!(go.limits, Limits { depth: None, nodes: Some(5) });
        assert_eq!((go.only_moves.len(), go.infinite, go.ignored), (2, true, vec!["what".into()]));
    }

    #[test]
    fn a_value_is_the_rest_of_the_line() {
        assert_eq!(option_setting(r"name  A  value C:\a  value b"), Some(("A", r"C:\a  value b")));
        assert_eq!(option_setting("name A value"), Some(("A", "")));
        assert_eq!(option_setting("name A"), Some(("A", "")));
        assert_eq!(option_setting("A value 1"), None);
    }
}
