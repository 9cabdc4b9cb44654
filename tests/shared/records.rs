use std::ops::ControlFlow;

use musubi::record::{self, Effect, Format, Game, Outcome, Termination};
use musubi::shogi::{Color, Position};

use crate::{shared, shared_text};

/// The games under a path, which must have no problem but recorded fouls.
fn games(relative: &str) -> Vec<Game> {
    let mut games = Vec::new();
    let _ = record::read_paths(&[shared(relative)], |parsed| {
        assert!(
            parsed.problems.iter().all(|problem| problem.effect == Effect::Foul),
            "{:?}",
            parsed.problems
        );
        games.extend(parsed.games);
        ControlFlow::<()>::Continue(())
    });
    games
}

fn moves(game: &Game) -> Vec<String> {
    game.moves.iter().map(|recorded| recorded.mv.to_string()).collect()
}

#[test]
#[ignore = "needs ../shared"]
fn real_records_match_other_readers_and_survive_every_format() {
    let table = shared_text("records/expected.tsv");
    assert!(table.lines().count() > 100);
    for row in table.lines() {
        let [file, start, expected] = row.split('\t').collect::<Vec<_>>()[..] else { panic!("{row}") };
        let start: Position = start.parse().unwrap_or_else(|error| panic!("{file}: {error}"));
        let game = games(&format!("records/{file}")).remove(0);
        assert_eq!(game.start.key(), start.key(), "{file}");
        assert_eq!(moves(&game).join(" "), expected, "{file}");
        for format in [Format::Csa, Format::Kif, Format::Kifu, Format::Jkf] {
            let copies = record::parse(file.as_ref(), &record::write(&game, format)).games;
            let essence =
                |game: &Game| (game.start.key(), game.moves.clone(), game.players.clone(), game.outcome);
            assert_eq!(
                copies.iter().map(essence).collect::<Vec<_>>(),
                [essence(&game)],
                "{file} as {format:?}"
            );
        }
    }
}

#[test]
#[ignore = "needs ../shared"]
fn server_results_are_corrected_by_the_board() {
    for (file, outcome, termination) in [
        ("uchifuzume", Outcome::Win(Color::Black), Termination::Foul),
        ("jishogi_kachi", Outcome::Win(Color::Black), Termination::Foul),
        ("oute_sennichite", Outcome::Win(Color::White), Termination::PerpetualCheck),
    ] {
        let game = games(&format!("records/shogi-server/{file}.csa")).remove(0);
        assert_eq!((game.outcome, game.termination), (outcome, Some(termination)), "{file}");
    }
}

#[test]
#[ignore = "needs ../shared"]
fn the_collections_are_read_whole() {
    let (games, text) = (self::games("games/test"), shared_text("games/test/games.csa"));
    let scores =
        games.iter().flat_map(|game| &game.moves).filter(|recorded| recorded.score.is_some()).count();
    assert_eq!((games.len(), scores), (250, text.matches("'** ").count()));
    assert_eq!(self::games("games/human").len(), 80);
    assert_eq!(self::games("games/next-move").len(), 2000);
}

#[test]
#[ignore = "needs ../shared"]
fn every_handicap_of_lishogi_is_known() {
    for row in shared_text("faults/handicaps.tsv").lines() {
        let (name, sfen) = row.split_once('\t').unwrap();
        let text = format!("場所：https://lishogi.org/x\n手合割：{name}");
        assert_eq!(record::parse(name.as_ref(), text.as_bytes()).games[0].start.to_string(), sfen);
    }
}

#[test]
#[ignore = "needs ../shared"]
fn the_endings_of_sites_give_their_winners() {
    for (site, winner) in [
        ("81dojo", Color::Black),
        ("quest", Color::Black),
        ("lishogi", Color::White),
        ("try", Color::Black),
        ("club24", Color::Black),
    ] {
        assert_eq!(games(&format!("faults/ending-{site}.kif"))[0].outcome, Outcome::Win(winner), "{site}");
    }
}
