//! What is written is read back.

use rand::Rng;
use rand::seq::IndexedRandom;

use super::{game, moves, parse};
use crate::record::Termination::*;
use crate::record::{
    Format, Game, Outcome, RecordedMove, RecordedScore, TimeSpent, japanese, write, write_all,
};
use crate::shogi::testing::{random_game, random_positions, rng};
use crate::shogi::{Handicap, Position};

const RICH_FORMATS: [Format; 4] = [Format::Csa, Format::Kif, Format::Kifu, Format::Jkf];

fn starts() -> Vec<Position> {
    let middles = random_positions(8, 1200).into_iter().step_by(25).map(|position| {
        // Only SFEN has a move number.
        crate::shogi::Setup { move_number: 1, ..position.setup() }.validate().unwrap()
    });
    Handicap::all().map(Handicap::position).chain(middles).collect()
}

fn random_record(start: Position, seed: u64) -> Game {
    let (mut rng, mut game) = (rng(seed), Game::new(start.clone()));
    for &mv in random_game(start, seed, rng.random_range(1..150)).moves() {
        let score = rng.random_bool(0.5).then(|| RecordedScore(rng.random_range(-30_000..=30_000)));
        let time = rng.random_bool(0.5).then(|| TimeSpent::from_seconds(rng.random_range(0..9000)));
        let comment = rng.random_bool(0.1).then(|| "好手, 1：２\n\n*▲７六歩".into());
        game.moves.push(RecordedMove { time, comment, ..RecordedMove::new(mv, score) });
    }
    let (wins, loses) = (Outcome::Win(game.final_mover()), Outcome::Win(!game.final_mover()));
    let endings = [
        (loses, Resignation),
        (loses, Mate),
        (loses, TimeUp),
        (loses, Foul),
        (wins, Foul),
        (wins, Declaration),
        (Outcome::Draw, Repetition),
        (Outcome::Draw, Impasse),
        (Outcome::Unknown, Interruption),
    ];
    let &(outcome, termination) = endings.choose(&mut rng).unwrap();
    (game.outcome, game.termination) = (outcome, Some(termination));
    game.players[0].name = Some("表, ソ:1".into());
    game.players[1].rating = Some(1234.5);
    game.headers = vec![("棋戦".into(), "第1回：決勝".into()), ("作者".into(), "x".into())];
    game.comment = Some("開始".into());
    game
}

#[test]
fn random_games_come_back_whole_singly_and_together() {
    let games: Vec<Game> =
        starts().into_iter().zip(0..).map(|(start, seed)| random_record(start, seed)).collect();
    for format in RICH_FORMATS {
        for original in &games {
            assert_eq!(game(write(original, format)), *original, "{format:?}");
        }
        assert!(parse(write_all(&games, format)).games == games, "{format:?}");
    }
    let listed = parse(write_all(&games, Format::Usi)).games;
    assert!(listed.iter().map(Game::history).eq(games.iter().map(Game::history)));
}

#[test]
fn random_games_come_back_from_ki2() {
    for (start, seed) in starts().into_iter().zip(100..) {
        let (original, mut previous) = (random_record(start, seed), None);
        let mut text = japanese::diagram(&original.start);
        for (position, recorded) in original.replay() {
            text += &japanese::move_text(&position, recorded.mv, previous.replace(recorded.mv));
        }
        assert_eq!(game(text).history(), original.history());
    }
}

#[test]
fn a_result_survives_where_a_format_has_no_word_for_it() {
    let mut original = game("7g7f");
    let reasons =
        [None, Some(Resignation), Some(TimeUp), Some(MoveLimit), Some(Interruption), Some(Declaration)];
    for outcome in
        [Outcome::Win(original.final_mover()), Outcome::Win(!original.final_mover()), Outcome::Draw]
    {
        for termination in reasons {
            (original.outcome, original.termination) = (outcome, termination);
            for format in RICH_FORMATS {
                assert_eq!(game(write(&original, format)).outcome, outcome, "{termination:?} in {format:?}");
            }
        }
    }
}

#[test]
fn names_headers_and_comments_stay_text() {
    for text in [
        "x\n-3334FU\n/\n%TORYO",
        "x\r2 ３四歩(33)\rまで1手で先手の勝ち",
        "x,-3334FU,%TORYO",
        "\"}]}\u{2028}\u{0}\u{1b}",
        "* 500",
        "手合割",
        "後手の持駒",
        "変化",
        "1 ２六歩(27)",
        "N+x",
        "startpos moves",
    ] {
        let mut original = game("7g7f");
        original.players[0].name = Some(text.into());
        original.headers = vec![(text.into(), "金".into()), ("棋戦".into(), text.into())];
        (original.comment, original.moves[0].comment) = (Some(text.into()), Some(text.into()));
        for format in RICH_FORMATS {
            let copy = game(write(&original, format));
            assert_eq!(
                (&copy.start, moves(&copy).as_str()),
                (&original.start, "7g7f"),
                "{text} in {format:?}"
            );
            assert_eq!((copy.outcome, copy.moves[0].score), (Outcome::Unknown, None), "{text} in {format:?}");
        }
    }
}
