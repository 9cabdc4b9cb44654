//! The text formats that other learners are taught from.

use super::{fixture, game, moves, parse};
use crate::record::{Effect, Outcome, RecordedScore};
use crate::shogi::Color;

#[test]
fn apery_has_two_lines_a_game() {
    let text = fixture!("two-lines.csa");
    let parsed = parse(text);
    let ([first, second], []) = (&parsed.games[..], &parsed.problems[..]) else { panic!("{parsed:?}") };
    assert_eq!(moves(first), moves(&game(fixture!("game.usi"))));
    assert_eq!(
        (first.outcome, first.players[Color::White].name.as_deref()),
        (Outcome::Win(Color::White), Some("Hanako"))
    );
    assert_eq!((&moves(second)[..], second.outcome), ("2g2f", Outcome::Draw));
    for (broken, effect) in
        [(text.replace("5263KI", ""), Effect::Doubtful), (text.replace("3122", "3133"), Effect::CutShort)]
    {
        let parsed = parse(broken);
        assert_eq!((parsed.games.len(), parsed.problems[0].effect), (2, effect));
    }
}

#[test]
fn plain_positions_have_the_movers_scores_and_results() {
    let parsed = parse(fixture!("plain.usi"));
    let ([first, second], []) = (&parsed.games[..], &parsed.problems[..]) else { panic!("{parsed:?}") };
    assert_eq!((&moves(first)[..], first.outcome), ("7g7f 3c3d", Outcome::Win(Color::White)));
    assert_eq!(first.scores().flatten().collect::<Vec<_>>(), [RecordedScore(30), RecordedScore(20)]);
    assert_eq!((second.start.move_number(), second.moves[0].score), (77, Some(RecordedScore(31_999))));
    assert_eq!(
        parse(fixture!("plain.usi").replace("score 30", "score high")).problems[0].source.line,
        Some(3)
    );
}
