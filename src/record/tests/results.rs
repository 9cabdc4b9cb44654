//! Who won, and why.

use super::{fixture, game, moves, parse};
use crate::record::Termination::{self, *};
use crate::record::{Effect, Outcome};
use crate::shogi::Color;

const BLACK: Outcome = Outcome::Win(Color::Black);
const WHITE: Outcome = Outcome::Win(Color::White);

#[track_caller]
fn assert_result(text: &str, outcome: Outcome, termination: Option<Termination>) {
    let game = game(text);
    assert_eq!((game.outcome, game.termination), (outcome, termination), "{text}");
}

#[test]
fn kif_endings_speak_of_the_side_to_move() {
    for (ending, outcome, termination) in [
        ("2 投了", BLACK, Some(Resignation)),
        ("2 Time-up (0:1/0:0:1)", BLACK, Some(TimeUp)),
        ("2 反則勝ち", WHITE, Some(Foul)),
        ("2 入玉勝ち", WHITE, Some(Declaration)),
        ("2 持将棋", Outcome::Draw, Some(Impasse)),
        ("2 不詰", Outcome::Unknown, None),
        ("2 接続切れ ( 0:09/00:00:12)", BLACK, Some(Interruption)),
        ("2 トライ", BLACK, Some(Declaration)),
        ("△トライ", BLACK, Some(Declaration)),
        ("トライ", BLACK, Some(Declaration)),
        ("まで1手でトライ", BLACK, Some(Declaration)),
        ("*時間切れにて終局", BLACK, Some(TimeUp)),
        ("*接続切れにて終局", BLACK, Some(Interruption)),
        ("* Sente resigns.", WHITE, Some(Resignation)),
        ("* [%eval 0.1] Gote wins on time.", WHITE, Some(TimeUp)),
        ("* The game is a draw.", Outcome::Draw, None),
        ("* Black wins a pawn.", Outcome::Unknown, None),
        ("* Sente resigns.\n2 ３四歩(33)", Outcome::Unknown, None),
        ("* Sente resigns.\n2 投了", BLACK, Some(Resignation)),
        ("* Sente resigns.\n2 投了\n場所：https://lishogi.org/x", WHITE, Some(Resignation)),
        ("▲投了", WHITE, Some(Resignation)),
        ("後手の勝ち", WHITE, None),
        ("まで先手の勝ち", BLACK, Some(Resignation)),
        ("まで1手で後手の時間切れにより先手の勝ち", BLACK, Some(TimeUp)),
        ("△投了", BLACK, Some(Resignation)),
        ("まで1手で先手の勝ち", BLACK, Some(Resignation)),
        ("まで、1手で時間切れにより先手の勝ち", BLACK, Some(TimeUp)),
        ("まで1手で先手の反則負け", WHITE, Some(Foul)),
        ("まで1手で千日手", Outcome::Draw, Some(Repetition)),
        ("2 投了\nまで1手で後手の勝ち", WHITE, None),
        ("変化：1手\n1 ２六歩(27)\n2 投了\nまで1手で先手の勝ち", Outcome::Unknown, None),
        ("", Outcome::Unknown, None),
    ] {
        assert_result(&format!("1 ７六歩(77)\n{ending}"), outcome, termination);
    }
    assert_result("手合割：角落ち\n1 ６二銀(71)\n2 投了", WHITE, Some(Resignation));
    assert_result(&format!("{}まで1手詰", fixture!("problem.bod")), Outcome::Unknown, None);
}

#[test]
fn a_csa_summary_overrules_the_ending() {
    for (ending, outcome, termination) in [
        ("%TORYO,T3", BLACK, Some(Resignation)),
        ("%+ILLEGAL_ACTION", WHITE, Some(Foul)),
        ("%MAX_MOVES", Outcome::Draw, Some(MoveLimit)),
        ("%ERROR", Outcome::Unknown, None),
        ("%KACHI", Outcome::Unknown, Some(Declaration)),
        ("%KACHI\n%KACHI,'* 0\n'summary:illegal kachi:b lose:a:x win", BLACK, Some(Foul)),
        ("%TORYO\n'summary:abnormal:a:x lose:b win", WHITE, Some(Interruption)),
        ("'summary:max_moves:a:x draw:b draw", Outcome::Draw, Some(MoveLimit)),
    ] {
        assert_result(&format!("N+a:x\nN-b\nPI\n+\n+7776FU\n{ending}"), outcome, termination);
    }
}

#[test]
fn the_board_decides_where_the_record_is_silent_or_missed_a_perpetual_check() {
    assert_result("4k4/9/4G4/9/9/9/9/9/9 b G moves G*5b", BLACK, Some(Mate));
    assert_result(&"5i5h 5a5b 5h5i 5b5a ".repeat(3), Outcome::Draw, Some(Repetition));
    let checks = "1b1a 5a5b 1a1b 5b5a ".repeat(3);
    assert_result(
        &format!("4k4/8R/9/9/9/9/9/9/4K4 b - moves {checks} rep_draw"),
        WHITE,
        Some(PerpetualCheck),
    );
}

#[test]
fn a_recorded_foul_keeps_the_moves_before_it_and_the_result() {
    for text in [
        "1 ７六歩(77)\n2 ３五歩(33)\n3 反則勝ち\n*反則手にて終局\nまで2手で先手の勝ち",
        "1 ７六歩(77)\n2 ３五歩(33)\n3 反則負け",
        "▲７六歩△３五歩\nまで2手で先手の勝ち",
        "To_Move:+\n+7776FU\n-3335FU\n#ILLEGAL_MOVE\n#SENTE_WIN",
        "1 ７六歩(77)\n2 ３五歩(33)\n*反則手にて終局",
        "+7776FU\n-3335FU\n%-ILLEGAL_ACTION",
    ] {
        let parsed = parse(text);
        let game = &parsed.games[0];
        assert_eq!(
            (moves(game).as_str(), game.outcome, game.termination),
            ("7g7f", BLACK, Some(Foul)),
            "{text}"
        );
        assert_eq!(parsed.problems[0].effect, Effect::Foul);
    }
}

#[test]
fn a_king_that_is_taken_loses() {
    for text in [
        "1 ７六歩(77)\n2 ３四歩(33)\n3 ３三角成(88)\n4 １四歩(13)\n5 ５一馬(33)\n6 反則負け\nまで5手で先手の勝ち",
        "1 ７六歩(77)\n2 ３四歩(33)\n3 ３三角成(88)\n4 ４二玉(51)\n5 同　馬(33)\n6 反則勝ち",
        "▲７六歩△３四歩▲３三角成△４二玉▲同　馬",
        "+7776FU\n-3334FU\n+8833UM\n-1314FU\n+3351UM\n%TORYO",
    ] {
        let game = &parse(text).games[0];
        assert_eq!((game.moves.len(), game.outcome, game.termination), (3, BLACK, Some(Foul)), "{text}");
    }
}
