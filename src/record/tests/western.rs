//! PSN.

use super::{fixture, game, moves, parse};
use crate::record::{Outcome, Termination};
use crate::shogi::{Color, Handicap};

#[test]
fn long_and_short_moves_give_the_same_game() {
    let expected = game(fixture!("game.usi"));
    for text in [
        fixture!("game.psn"),
        "[Black \"Taro\"]\n[White \"Hanako\"]\n1. P-7f P-3d 2. Bx2b+!? Sx2b $1 3. B'4e G6-5b ; why\n4. Bx6c= Gx 0-1",
        "P-76 P-34 Bx22+ Sx22 B*45 G(61)-52 Bx63= Gx63 0-1",
    ] {
        let game = game(text);
        assert_eq!((moves(&game), game.outcome), (moves(&expected), Outcome::Win(Color::White)), "{text}");
    }
    let [black, white] = game(fixture!("game.psn")).players;
    assert_eq!((black.rating, white.name.as_deref()), (Some(1520.0), Some("Hanako")));
}

#[test]
fn tags_give_the_start() {
    assert_eq!(game("[Handicap \"Two Pieces\"]\n1... S-6b").start, Handicap::TwoPieces.position());
    assert_eq!(moves(&game("[SFEN \"4k4/9/9/4+S4/9/9/9/9/9 b G 1\"]\n1.+S-5c")), "5d5c");
}

#[test]
fn nothing_is_guessed() {
    for (text, kind) in [
        ("1.G-5h", "ambiguous move"),
        ("1.P-7f P-3d 2.Bx2b+ Sx2b 3.B-4e", "illegal move"),
        ("1.P-7f 3.P-3d", "move out of order"),
        ("1.P-7f {oops 2.P-3d", "malformed record"),
        ("[Handicap \"Queen\"]\n1.S-6b", "unknown handicap"),
        ("[White \"a\"]\n[Black \"b\"]\n1. e4 e5 2. Nf3 Nc6 1-0", "not a game record"),
    ] {
        assert_eq!(parse(text).problems[0].cause.kind(), kind, "{text}");
    }
}

#[test]
fn the_endings_of_other_programs_are_known() {
    let black = Outcome::Win(Color::Black);
    for (word, outcome, termination) in [
        ("Timeup", black, Termination::TimeUp),
        ("Time-up", black, Termination::TimeUp),
        ("Interrupt", Outcome::Unknown, Termination::Interruption),
        ("RepetitionDraw", Outcome::Draw, Termination::Repetition),
        ("MaxMovesDraw", Outcome::Draw, Termination::MoveLimit),
        ("RepetitionWin", Outcome::Win(Color::White), Termination::PerpetualCheck),
        ("DeclarationWin", Outcome::Win(Color::White), Termination::Declaration),
        ("TryRuleWin", black, Termination::Declaration),
    ] {
        let game = game(format!("[Sente \"a\"]\n1.P7g-7f (00:02 / 00:00:02)\n2.{word} (00:02 / 00:00:02)"));
        assert_eq!((game.outcome, game.termination), (outcome, Some(termination)), "{word}");
    }
}

#[test]
fn in_the_notation_of_chess_white_is_sente() {
    let found = game(fixture!("chess-style.psn"));
    assert_eq!(moves(&found), moves(&game(fixture!("game.usi"))));
    let [sente, gote] = found.players;
    assert_eq!(
        (sente.name.as_deref(), sente.rating, gote.name.as_deref()),
        (Some("Taro"), Some(1520.0), Some("Hanako"))
    );
    assert_eq!(found.outcome, Outcome::Win(Color::White));

    let text =
        "[Variant \"Shogi\"]\n[FEN \"4k4/9/9/+P1G6/9/9/9/9/4K4[Sp] b 0 5\"]\n5... P@e5 6. Gab6 Pe4 7. S@e8+";
    assert_eq!(
        game(text).history().to_string(),
        "sfen 4k4/9/9/+P1G6/9/9/9/9/4K4 w Sp 10 moves P*5e 9d8d 5e5f S*5b"
    );
    assert_eq!(parse(text.replace("Gab6", "Gb6")).problems[0].cause.kind(), "ambiguous move");
}
