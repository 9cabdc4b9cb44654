//! The time that each move took, and what was left, as far as a record tells.

use serde::Serialize;

use crate::record::Game;
use crate::shogi::Color;
use crate::system::text::narrow;

/// Records round each move's time, and servers allow for lag: so many seconds, and a twentieth of the main time.
const SLACK: (u64, u64) = (2, 20);

/// In seconds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct MoveTime {
    pub spent: u64,
    /// Of the main time, when the mover's turn began.
    pub left: Option<u64>,
    /// The main time at the start of the game.
    #[serde(skip)]
    pub allowed: Option<u64>,
}

/// In seconds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct TimeControl {
    main: u64,
    byoyomi: u64,
    increment: u64,
}

impl TimeControl {
    /// What the headers may mean, the likeliest first: `10分+30秒` is written for byoyomi and for increments.
    fn readings(headers: &[(String, String)], color: Color) -> Vec<TimeControl> {
        let header = |wanted: &str| {
            let (_, value) = headers.iter().find(|(key, _)| key.eq_ignore_ascii_case(wanted))?;
            Some(value.chars().map(narrow).collect::<String>())
        };
        if let Some(text) = header(["TIME+", "TIME-"][color]).or_else(|| header("TIME"))
            && let Some(&[main, byoyomi, increment]) = figures(&text).as_deref()
        {
            return vec![TimeControl { main, byoyomi, increment }];
        }
        let keys = [["先手持ち時間", "後手持ち時間"][color], "持ち時間", "TIME_LIMIT", "TimeControl"];
        let event = || header("棋戦").filter(|event| event.contains("ウォーズ"));
        let Some(text) = keys.into_iter().find_map(header).or_else(event) else { return Vec::new() };
        let (main, extra, is_added) = match figures(&text).as_deref() {
            Some(&[hours, minutes, seconds]) if text.contains(':') => {
                (3600 * hours + 60 * minutes, seconds, false)
            }
            Some(&[main, increment]) if text.contains('+') => (main, increment, true),
            _ => {
                let byoyomi = header("秒読み").map(|byoyomi| format!("+{byoyomi}秒")).unwrap_or_default();
                let (main, extra) = in_words(&(text.clone() + &byoyomi));
                (main, extra, ["フィッシャー", "加算"].iter().any(|word| text.contains(word)))
            }
        };
        let reading = |is_added| match is_added {
            true => TimeControl { main, byoyomi: 0, increment: extra },
            false => TimeControl { main, byoyomi: extra, increment: 0 },
        };
        if main == 0 { Vec::new() } else { vec![reading(is_added), reading(!is_added)] }
    }

    /// Before each of a player's moves. `None` if they could not have been played at this control.
    fn times_left(self, spent: &[u64]) -> Option<Vec<u64>> {
        let (mut left, slack) = (self.main, SLACK.0 + self.main / SLACK.1);
        let before = |&spent: &u64| {
            let before = left;
            left = (left + self.increment).saturating_sub(spent);
            (spent <= before + self.increment + self.byoyomi + slack).then_some(before)
        };
        spent.iter().map(before).collect()
    }
}

/// Of text such as `00:25+30`.
fn figures(text: &str) -> Option<Vec<u64>> {
    let figure = |part: &str| part.split('.').next()?.trim().parse::<u32>().ok().map(u64::from);
    text.split([':', '+']).map(figure).collect()
}

/// The main time and the time for each move, of text such as `各1時間30分、秒読み60秒`.
fn in_words(text: &str) -> (u64, u64) {
    let (mut main, mut is_main, mut rest) = (0, true, text);
    while let Some(start) = rest.find(|letter: char| letter.is_ascii_digit()) {
        is_main &= !["+", "秒読み", "手"].iter().any(|sign| rest[..start].contains(sign));
        let after = rest[start..].trim_start_matches(|letter: char| letter.is_ascii_digit());
        let number = rest[start..rest.len() - after.len()].parse::<u32>().map_or(0, u64::from);
        let units = [("時間", 3600), ("h", 3600), ("分", 60), ("m", 60), ("秒", 1), ("s", 1)];
        match units.into_iter().find(|(unit, _)| after.trim_start().starts_with(unit)) {
            Some((_, seconds)) if is_main && seconds > 1 => main += number * seconds,
            Some((_, seconds)) => return (main, number * seconds),
            None => {}
        }
        rest = after;
    }
    (main, 0)
}

/// For each move. Programs that know no times write zeros, which count as none.
pub fn move_times(game: &Game) -> Vec<Option<MoveTime>> {
    let spent = |ply: usize| game.moves[ply].time.map(|time| time.seconds());
    let mut times = vec![None; game.moves.len()];
    if (0..times.len()).all(|ply| spent(ply).unwrap_or(0) == 0) {
        return times;
    }
    for color in Color::ALL {
        let plies: Vec<usize> = (0..times.len()).filter(|&ply| game.mover(ply) == color).collect();
        let all: Vec<u64> = plies.iter().map_while(|&ply| spent(ply)).collect();
        let mut readings = TimeControl::readings(&game.headers, color).into_iter();
        let clock = readings.find_map(|control| Some((control.main, control.times_left(&all)?)));
        for (turn, &ply) in plies.iter().enumerate() {
            let (allowed, left) =
                clock.as_ref().and_then(|(main, left)| Some((*main, *left.get(turn)?))).unzip();
            times[ply] = spent(ply).map(|spent| MoveTime { spent, left, allowed });
        }
    }
    times
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::record;

    #[test]
    fn time_controls_are_read_as_sites_write_them() {
        for (key, value, expected) in [
            ("持ち時間", "10分切れ負け", Some((600, 0, 0))),
            ("持ち時間", "15分＋30秒＋（考慮時間10分）", Some((900, 30, 0))),
            ("持ち時間", "各１時間30分、秒読み1分", Some((5400, 60, 0))),
            ("持ち時間", "5分 1手5秒加算", Some((300, 0, 5))),
            ("持ち時間", "10秒", None),
            ("持ち時間", "なし", None),
            ("棋戦", "将棋ウォーズ(3分切れ負け)", Some((180, 0, 0))),
            ("棋戦", "第3期 10分科会", None),
            ("TIME_LIMIT", "00:25+30", Some((1500, 30, 0))),
            ("TIME", "900+0+5.0", Some((900, 0, 5))),
            ("TimeControl", "300+10", Some((300, 0, 10))),
        ] {
            let readings = TimeControl::readings(&[(key.into(), value.into())], Color::Black);
            let first = readings.first().map(|control| (control.main, control.byoyomi, control.increment));
            assert_eq!(first, expected, "{value}");
        }
    }

    #[test]
    fn time_left_follows_the_reading_that_the_moves_allow() {
        let left = |header: &str, [first, second]: [u64; 2]| {
            let text = format!("{header}\nPI\n+\n+7776FU,T{first}\n-3334FU,T0\n+2726FU,T{second}\n");
            let times = move_times(&record::parse("a.csa".as_ref(), text.as_bytes()).games[0]);
            times[2].map(|time| time.left)
        };
        assert_eq!(left("$TIME_LIMIT:00:01+30", [20, 60]), Some(Some(40)));
        assert_eq!(left("$TIME_LIMIT:00:01+30", [20, 95]), Some(Some(70)));
        assert_eq!(left("$TIME_LIMIT:00:01+30", [20, 500]), Some(None));
        assert_eq!(left("$EVENT:none", [20, 5]), Some(None));
        assert_eq!(left("$TIME_LIMIT:00:01+30", [0, 0]), None);
    }
}
