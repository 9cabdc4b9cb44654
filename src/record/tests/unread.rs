//! Lines as people type them are understood, or else named.

use super::{fixture, game, moves, parse};
use crate::record::{Effect, Outcome};
use crate::shogi::Color;

const PROBLEM: &str = fixture!("problem.bod");

/// The sample problem with other lines above and below its board.
fn problem(above: &str, below: &str) -> String {
    let board: Vec<_> = PROBLEM.lines().filter(|line| line.starts_with(['+', '|'])).collect();
    format!("{above}\n{}\n{below}\n", board.join("\n"))
}

#[test]
fn hands_are_read_under_any_label() {
    for (above, below) in [
        ("玉方持駒：残り全部", "攻方持駒：金歩十二"),
        ("後手持ち駒 残り駒全部", "持駒 金、歩12"),
        ("持ち駒：残りすべて", "持ち駒：金１ 歩×12枚"),
        ("持駒　金歩十二\n受け方の持駒＝残り全部", ""),
        ("△持駒 残り全部", "【先手持駒】金 歩十二"),
    ] {
        let text = problem(above, below);
        assert_eq!(game(&text), game(PROBLEM), "{text}");
        assert_eq!(parse(text.repeat(2)).games, [game(PROBLEM), game(PROBLEM)], "{text}");
    }
    for turn in ["手番：後手", "△後手の番です"] {
        assert_eq!(game(problem("", turn)).start.side_to_move(), Color::White);
    }
}

#[test]
fn a_line_that_may_bear_on_the_position_marks_the_game() {
    for text in [
        problem("", "金が一枚あります"),
        problem("", "攻める側：金"),
        problem("Black in hand: G", ""),
        problem("", "▲金"),
        problem("", "").replace("|九", "|九　持駒 金"),
        problem("", "1 ５二全(53)\n持駒：金"),
        "P-51OU\nP+53FU\np+00KI\n+".into(),
        r#"{"Initial":{"preset":"KA"},"moves":[]}"#.into(),
    ] {
        let parsed = parse(&text);
        let effects: Vec<_> = parsed.problems.iter().map(|problem| problem.effect).collect();
        assert_eq!((effects, parsed.games[0].is_partly_read), (vec![Effect::Doubtful], true), "{text}");
    }
    let joined = parse(PROBLEM.to_owned() + &problem("金あり", ""));
    assert!(joined.games.len() == 2 && joined.games[1].is_partly_read);
}

#[test]
fn an_ending_that_is_not_understood_is_named() {
    for text in [
        "1 ７六歩(77)\n2 退席",
        "1 ７六歩(77)\n2 反則",
        "1 ７六歩(77)\n*停電にて終局",
        "▲７六歩\nまで1手で甲の勝ち",
        "勝者：甲\n▲７六歩",
        "+7776FU\n%RESIGN",
        "+7776FU\n#DISCONNECT",
        "+7776FU\n'summary:toryo:a win:b lose",
        r#"{"moves":[{},{"special":"GIVE_UP"}]}"#,
    ] {
        let problems: Vec<_> =
            parse(text).problems.iter().map(|problem| (problem.cause.kind(), problem.effect)).collect();
        assert_eq!(problems, [("unknown ending", Effect::Doubtful)], "{text}");
    }
}

#[test]
fn stray_lines_are_named_and_late_headers_kept() {
    let text = "2024 名人戦\n▲羽生 △藤井\n変化：0手\n先手：a\n手数----\n盤面反転\n1 ▲７六歩(77)\n2 ３四歩(33)\n終了日時：2024";
    let parsed = parse(text);
    assert_eq!((moves(&parsed.games[0]).as_str(), parsed.games[0].headers.len()), ("7g7f 3c3d", 1));
    let problems: Vec<_> =
        parsed.problems.iter().map(|problem| (problem.source.line, problem.effect)).collect();
    assert_eq!(problems, [(Some(1), Effect::Harmless), (Some(2), Effect::Doubtful)]);
}

#[test]
fn statistics_by_piece_are_no_hands() {
    assert_eq!(game("先手の駒使用：歩1 銀0\n後手の玉移動：0回\n1 ７六歩(77)").headers.len(), 2);
}

#[test]
fn a_win_after_an_illegal_move_is_the_other_sides() {
    let parsed = parse("startpos moves 7g7f 3c3d 8h3c+ 1c1d win");
    assert_eq!(
        (parsed.games[0].outcome, parsed.problems[0].effect),
        (Outcome::Win(Color::Black), Effect::Foul)
    );
}
