//! What other programs expect of a file.

use super::game;
use crate::record::{Format, Outcome, write, write_all};

fn as_csa(text: &str) -> String {
    String::from_utf8(write(&game(text), Format::Csa)).unwrap()
}

#[test]
fn a_win_has_an_ending_that_gives_the_winner() {
    for (text, ending) in [
        ("4k4/9/4G4/9/9/9/9/9/9 b G moves G*5b", "%TORYO\n'summary:tsumi"),
        ("▲７六歩△接続切れ", "%TORYO\n'summary:abnormal"),
        ("▲７六歩▲投了", "%+ILLEGAL_ACTION\n'summary:toryo"),
        ("▲７六歩\n後手の勝ち", "%+ILLEGAL_ACTION\n'summary:unknown"),
    ] {
        let (csa, original) = (as_csa(text), game(text));
        assert!(csa.contains(ending), "{csa}");
        assert_eq!(game(csa), original);
    }
}

#[test]
fn a_score_keeps_its_line() {
    let lines = "+7776FU\n'** 30 -3334FU +2726FU\n'*good\n";
    assert!(as_csa(lines).ends_with(lines));
}

#[test]
fn the_encoding_is_declared_once_on_the_first_line() {
    let games = [game("7g7f"), game("先手：甲"), game("先手：乙")];
    let csa = String::from_utf8(write_all(&games, Format::Csa)).unwrap();
    assert!(csa.starts_with("'CSA encoding=UTF-8\nV2.2\n") && csa.matches("encoding").count() == 1);
    assert!(as_csa("7g7f").starts_with("V2.2\n"));
}

#[test]
fn dates_take_the_form_of_csa() {
    for (date, line) in [
        ("2024/1/2(火) 9:05", "\n$START_TIME:2024/01/02 09:05:00\n"),
        ("2024年12月31日", "\n$START_TIME:2024/12/31\n"),
        ("2024-01-02T23:59:58", "\n$START_TIME:2024/01/02 23:59:58\n"),
        ("昭和の頃", "\n'$START_TIME:昭和の頃\n"),
    ] {
        assert!(as_csa(&format!("開始日時：{date}")).contains(line), "{date}");
    }
}

#[test]
fn text_does_not_turn_into_a_result_or_a_player() {
    let mut original = game("7g7f");
    original.players[0].name = Some("甲 / 後手: 乙".into());
    original.moves[0].comment = Some("Sente resigns.".into());
    for format in [Format::Csa, Format::Kif, Format::Jkf] {
        let copy = game(write(&original, format));
        assert_eq!((&copy.players, copy.outcome), (&original.players, Outcome::Unknown), "{format:?}");
    }
}
