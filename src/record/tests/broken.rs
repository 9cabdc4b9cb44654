//! Records with something wrong: none may pass in silence.

use super::{fixture, moves, parse};
use crate::record::{Cause, Effect, Limit, Outcome, limits};

#[test]
fn a_bad_move_ends_the_game_there_without_a_result() {
    let jkf = |second: &str| {
        let first = r#"{"move":{"to":{"x":7,"y":6},"piece":"FU"}}"#;
        format!("{{\"moves\":[{{}},{first},\n{second},{{\"special\":\"TORYO\"}}]}}")
    };
    for (text, kind) in [
        ("1 ７六歩(77)\n2 ３五歩(33)\n3 ２六歩(27)\n4 反則勝ち", "illegal move"),
        ("1 ７六歩(77)\n2 ３四銀(33)\n3 投了", "illegal move"),
        ("1 ７六歩(77)\n2 ３四歩(3", "unreadable move"),
        ("1 ７六歩(77)\n2 ３四\n3 投了", "unreadable move"),
        ("1 ７六歩(77)\nx ３四歩(33) (0:01/0:00:01)", "unreadable move"),
        ("1 ７六歩(77)\n4 ３四歩(33)", "move out of order"),
        ("1 ７六歩(77)\n3 投了", "move out of order"),
        ("▲７六歩\n△５二金 ▲２六歩", "ambiguous move"),
        ("▲７六歩\n?３四歩 ▲２六歩 △８四歩", "unreadable move"),
        ("▲７六歩\n▲３四歩", "illegal move"),
        ("+7776FU\n-3334KI\n%TORYO", "illegal move"),
        ("+7776FU\n+2726FU", "illegal move"),
        ("+7776FU\n3334FU\n2726FU\n-8384FU", "unreadable move"),
        ("+7776FU,%TORYO\n-3334FU", "move out of order"),
        ("\nstartpos moves 7g7f 3c3 2g2f resign", "unreadable move"),
        (&jkf(r#"{"move":{"to":{"x":3,"y":5},"piece":"FU"}}"#), "illegal move"),
        (&jkf(r#"{"move":{"to":"34"}}"#), "malformed record"),
    ] {
        let parsed = parse(text);
        let (game, problem) = (&parsed.games[0], &parsed.problems[0]);
        assert_eq!((moves(game).as_str(), game.outcome), ("7g7f", Outcome::Unknown), "{text}");
        assert_eq!((problem.cause.kind(), problem.effect), (kind, Effect::CutShort), "{text}");
        assert_eq!(problem.source.to_string(), "f:2", "{text}");
    }
}

#[test]
fn a_game_without_a_sound_start_is_skipped() {
    let problem = fixture!("problem.bod");
    for (text, kind) in [
        ("手合割：五々将棋\n1 ６二銀(71)", "unknown handicap"),
        ("手合割：その他", "unknown handicap"),
        (&problem.replace("| ・ ・ ・ ・ ・ ・ ・ ・ ・|五\n", ""), "bad start position"),
        (&problem.replace("金歩十二", "金五"), "bad start position"),
        ("P1 *  *  *  * -OU *  *  *  * \n+", "bad start position"),
        ("PI82KA\n-", "bad start position"),
        ("sfen 9/9 b -", "bad start position"),
        (r#"{"initial":{"preset":"OTHER"},"moves":[]}"#, "bad start position"),
        (r#"{"moves":[{},"#, "malformed record"),
        ("#YANEURAOU-DB2016 1.00\nsfen 4k4/9/9/9/9/9/9/9/4K4 b - 1", "not a game record"),
        ("{\"name\": \"x\"}", "not a game record"),
        ("買い物：卵\n1. milk", "not a game record"),
        ("", "not a game record"),
    ] {
        let parsed = parse(text);
        assert_eq!((parsed.games.len(), parsed.problems[0].cause.kind()), (0, kind), "{text}");
    }
}

#[test]
fn limits_are_refused_by_name() {
    for (text, limit) in [
        ("5i5h 5a5b 5h5i 5b5a ".repeat(limits::PLIES), Limit::Plies),
        (format!("PI\n'{}", "x".repeat(limits::LINE_BYTES)), Limit::LineBytes),
        (
            format!("PI\n{}", format!("'*{}\n", "x".repeat(1 << 16)).repeat(limits::GAME_BYTES >> 16)),
            Limit::GameBytes,
        ),
        (
            format!(r#"{{"moves":[{{"comments":[{}""]}}]}}"#, r#""a","#.repeat(limits::GAME_BYTES / 4)),
            Limit::GameBytes,
        ),
        (format!("PI\n{}", "$A:b\n".repeat(limits::HEADERS + 1)), Limit::Headers),
    ] {
        assert_eq!(parse(text).problems[0].cause, Cause::OverLimit(limit));
    }
    let nested =
        format!("{{\"moves\":[],\"header\":{{\"a\":{}{}}}}}", "[".repeat(99_999), "]".repeat(99_999));
    assert_eq!(parse(nested).games[0].headers.len(), 1);
}
