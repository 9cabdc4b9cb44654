//! Files from other programs, with the results that `faults/new/cases.tsv` gives for them.

use std::collections::HashSet;
use std::ops::ControlFlow;

use musubi::engine::{Book, Engine, Go, Options, Resources};
use musubi::record::packed::{Chunk, PackedFormat};
use musubi::record::{self, Effect, Game, Outcome, Parsed, Termination};
use musubi::search::{Decision, Limits};
use musubi::shogi::{Color, History, Position};

use crate::shared;

const BLACK: Outcome = Outcome::Win(Color::Black);

fn read(name: &str) -> Parsed {
    record::read_paths(&[shared(&format!("faults/new/{name}"))], ControlFlow::Break).break_value().unwrap()
}

fn plies(games: &[Game]) -> Vec<usize> {
    games.iter().map(|game| game.moves.len()).collect()
}

#[test]
#[ignore = "needs ../shared"]
fn records_have_their_moves_and_results() {
    for (name, moves, outcome, termination) in [
        ("ending-timeup.psn", &[3][..], BLACK, Some(Termination::TimeUp)),
        ("ending-interrupt.psn", &[4], Outcome::Unknown, Some(Termination::Interruption)),
        ("ending-repetition.psn", &[12], Outcome::Draw, Some(Termination::Repetition)),
        ("ending-maxmoves.psn", &[4], Outcome::Draw, Some(Termination::MoveLimit)),
        ("pychess.pgn", &[13], BLACK, None),
        ("illegal-win.usi", &[3], BLACK, Some(Termination::Foul)),
        ("wars-piece-use.kif", &[5], BLACK, Some(Termination::Resignation)),
        ("teacher-oneline.csa", &[44, 57], BLACK, None),
        ("teacher-plain.txt", &[1; 6], BLACK, None),
    ] {
        let Parsed { games, problems, .. } = read(name);
        assert!(problems.iter().all(|problem| problem.effect == Effect::Foul), "{problems:?}");
        assert_eq!(
            (&plies(&games)[..], games[0].outcome, games[0].termination),
            (moves, outcome, termination),
            "{name}"
        );
    }
    let pychess = &read("pychess.pgn").games[0];
    let moves = "7g7f 3c3d 8h2b+ 3a2b B*4e 6a5b 4e3d B*6e 4i5h 6e7f 3d4c+ 5b4c 2g2f";
    assert_eq!(pychess.history().to_string(), format!("startpos moves {moves}"));
    assert_eq!(pychess.players[Color::Black].name.as_deref(), Some("aoki"));
}

#[test]
#[ignore = "needs ../shared"]
fn packed_data_keeps_all_that_is_sound() {
    for (name, positions, problem) in [
        ("move-code.psv", 60, "unreadable moves"),
        ("bad-game.hcpe3", 24, "damaged data"),
        ("unscored.psv", 84, "no scores"),
    ] {
        let (Parsed { games, problems, file, .. }, count) = (read(name), |game: &Game| game.scores().count());
        let (chunks, scanned) = Chunk::all_of(&file, PackedFormat::of(&file).unwrap(), 256);
        assert!(
            matches!(&problems[..], [only] if only.cause.kind() == problem) && problems == scanned,
            "{scanned:?}"
        );
        assert_eq!(games.iter().map(count).sum::<usize>(), positions);
        assert_eq!(
            chunks.iter().flat_map(|chunk| chunk.games().unwrap()).map(|game| count(&game)).sum::<usize>(),
            positions
        );
    }
    let lengths: Vec<_> =
        read("mate-scores.psv").games[0].scores().flatten().map(|score| score.0.abs()).collect();
    assert_eq!(lengths, [31_995, 31_996, 31_997, 31_998, 31_999]);
}

#[test]
#[ignore = "needs ../shared"]
fn shogihomes_books_are_read_whole() {
    // The .ybb also has positions that its own moves do not lead to.
    for (name, size, reachable, line) in [
        ("shogigui.sbk", 69, 69, "2g2f 3c3d 7g7f 8c8d"),
        ("apery.bin", 21, 21, "2g2f 3c3d 7g7f"),
        ("yaneuraou.ybb", 18, 8, "2g2f"),
    ] {
        let book = Book::load(&shared(&format!("faults/new/book-{name}"))).unwrap();
        let (mut seen, mut pending, mut reached) = (HashSet::new(), vec![Position::start()], 0);
        while let Some(position) = pending.pop() {
            for entry in book.entries(&position).filter(|entry| seen.insert((position.key(), entry.mv))) {
                pending.push(position.after(entry.mv));
                reached += 1;
            }
        }
        assert_eq!((book.size(), reached, book.warnings()), (size, reachable, &[][..]), "{name}");
        let game: History = format!("startpos moves {line}").parse().unwrap();
        for (position, &mv) in game.positions().iter().zip(game.moves()) {
            assert!(book.entries(position).any(|entry| entry.mv == mv), "{name}: {mv}");
        }
    }
}

fn engine() -> Engine {
    let options = Options { hash_megabytes: 16, eval_file: Some("material".into()), ..Options::default() };
    Engine::new(options.clone(), Resources::load(&options).unwrap()).unwrap()
}

#[test]
#[ignore = "needs ../shared"]
fn the_giver_of_a_handicap_declares() {
    let go = Go::from(Limits { depth: Some(1), nodes: None });
    assert_eq!(
        engine().choose(&read("declare-handicap.usi").games[0].history(), &go).decision,
        Decision::DeclareWin
    );
}

#[test]
#[ignore = "needs ../shared"]
fn a_long_mate_is_shown_whole_and_ends_the_thinking() {
    const NODES: u64 = 20_000_000;
    let mut game = read("long-mate.sfen").games[0].history();
    let report = engine().choose(&game, &Limits { depth: None, nodes: Some(NODES) }.into()).report;
    let best = &report.variations[0];
    best.moves.iter().for_each(|&mv| game.play(mv).unwrap());
    assert!(
        best.score.is_win() && game.current().legal_moves().is_empty() && report.nodes < NODES / 2,
        "{report:?}"
    );
    assert_eq!(best.score.mate_distance(), Some(best.moves.len() as u32));
}
