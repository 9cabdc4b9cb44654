use std::collections::BTreeMap;
use std::path::Path;

use super::*;
use crate::shogi::testing::{random_positions, rng};

const START: &str = "sfen lnsgkgsnl/1r5b1/ppppppppp/9/9/9/PPPPPPPPP/1B5R1/LNSGKGSNL b -";
const FLOOR: Score = Score(-400);

fn read(bytes: &[u8]) -> anyhow::Result<Book> {
    Book::read(Path::new("a.db"), bytes)
}

/// The moves start on line 5.
fn book(moves: &str) -> Book {
    read(format!("\u{feff}#YANEURAOU-DB2016 1.00\r\n\r\n// 注\r\n{START} 0\r\n{moves}").as_bytes()).unwrap()
}

fn best(book: &Book, game: &str, floor: Score) -> Option<String> {
    let no_chance = None::<&mut rand_xoshiro::Xoshiro256PlusPlus>;
    book.choose(&game.parse().unwrap(), floor, no_chance).map(|line| format!("{:?}", line.moves))
}

#[test]
fn good_moves_are_drawn_by_count_and_bad_or_illegal_ones_never() {
    let moves = "7g7f 3c3d 50 20 3 # main\n2g2f 7g7f 40 20 1\n1g1f none -90 20 100\n5a5b none 900 1 100\n";
    let (book, game, mut rng) = (book(moves), "startpos".parse().unwrap(), rng(1));
    let mut drawn = BTreeMap::new();
    for _ in 0..1000 {
        *drawn
            .entry(format!("{:?}", book.choose(&game, FLOOR, Some(&mut rng)).unwrap().moves))
            .or_insert(0) += 1;
    }
    assert_eq!(drawn.keys().collect::<Vec<_>>(), ["[2g2f]", "[7g7f, 3c3d]"]);
    assert!((200..300).contains(&drawn["[2g2f]"]), "{drawn:?}");
}

#[test]
fn the_book_is_left_when_a_position_comes_again() {
    let book = book("5i5h");
    assert!(best(&book, "startpos", FLOOR).is_some());
    assert_eq!(best(&book, "startpos moves 5i5h 5a5b 5h5i 5b5a", FLOOR), None);
}

#[test]
fn no_move_below_the_floor_is_played() {
    let (book, game, mut rng) =
        (book("2g2f none -390 9 1\n7g7f none -410 9 900"), "startpos".parse().unwrap(), rng(2));
    assert!((0..50).all(|_| book.choose(&game, FLOOR, Some(&mut rng)).unwrap().score == Score(-390)));
    assert_eq!(best(&book, "startpos", Score(-389)), None);
}

#[test]
fn a_position_is_found_with_its_colours_swapped_unless_it_is_there_itself() {
    let twin = "sfen 4k4/9/9/9/9/9/9/1B7/K8 b Gp 9\nG*3c P*4b 10 1 1\n";
    let game = "sfen 8k/7b1/9/9/9/9/9/9/4K4 w Pg 2";
    assert_eq!(best(&book(twin), game, FLOOR).unwrap(), "[G*7g, P*6h]");
    assert_eq!(best(&book(&format!("{twin}{game}\n2b8h+ none 0 1 1")), game, FLOOR).unwrap(), "[2b8h+]");
    for position in random_positions(71, 300) {
        let twin = position.flipped();
        assert!(position.legal_moves().iter().all(|&mv| twin.is_legal(mv.rotated())), "{position}");
    }
}

#[test]
fn every_number_stays_in_its_column() {
    for (row, numbers) in [
        ("7g7f none   70", (0, 0, 70)),
        ("7g7f none -5  70", (-5, 0, 70)),
        ("7g7f none  6 70", (0, 6, 70)),
        ("7g7f  -5 6 70", (-5, 6, 70)),
        ("7g7f    70", (0, 0, 70)),
        ("7g7f\tnone\t\t\t70", (0, 0, 70)),
        ("7g7f  none      70", (0, 0, 70)),
        ("7g7f none none none 70", (0, 0, 70)),
        (" 7g7f 3c3d    -5   6  70 ", (-5, 6, 70)),
        ("7g7f 3c3d    -5   6", (-5, 6, 0)),
        ("7g7f 3c3d -5", (-5, 0, 0)),
    ] {
        let Book { entries, warnings, .. } = book(row);
        assert_eq!(
            ((entries[0].score, entries[0].depth, entries[0].count), warnings),
            (numbers, vec![]),
            "{row}"
        );
    }
}

#[test]
fn an_odd_line_is_named_and_costs_only_itself() {
    let long = "7g7f ".repeat(100_000);
    for odd in
        ["a note", "7g7x none 0 0 1", "7g7f none zero 0 1", "7g7f 90 6 1", "7g7f none      9", "7g7e", &long]
    {
        let book = book(&format!("{odd}\n2g2f\n#{long}"));
        assert!(
            matches!(book.warnings(), [only] if only.starts_with("a.db: line 5: ")),
            "{:?}",
            book.warnings()
        );
        assert_eq!((book.entries.len(), &best(&book, "startpos", FLOOR).unwrap()[..]), (1, "[2g2f]"));
    }
    assert_eq!(book(&format!("2g2f\n{}", "?\n".repeat(500))).warnings()[10..], ["a.db: skipped 500 in all"]);
}

#[test]
fn the_moves_of_an_unreadable_position_go_to_no_other() {
    for broken in ["sfen 9/9 b - 1", "sfn 4k4/9/9/9/9/9/9/9/4K4 b - 1", &format!("{START} 1 moves 1g1f 1c1d")]
    {
        let book = book(&format!("2g2f none 0 0 1\n{broken}\n7g7f none 99 0 9"));
        assert_eq!(best(&book, "startpos", FLOOR).unwrap(), "[2g2f]");
        assert!(book.warnings()[0].contains("line 6: "));
    }
}

#[test]
fn any_encoding_and_line_ending_gives_the_same_book() {
    for (mark, ending) in
        ["", "\u{feff}"].into_iter().flat_map(|mark| ["\n", "\r", "\r\n"].map(|ending| (mark, ending)))
    {
        let text = format!("{mark}{START} 1\n{}odd\n2g2f 8c8d 1 2 3", "# 定跡 note\n".repeat(3000))
            .replace('\n', ending);
        let encoded: [Vec<u8>; 4] = [
            text.clone().into(),
            encoding_rs::SHIFT_JIS.encode(&text[mark.len()..]).0.into(),
            text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        ];
        for book in encoded.map(|bytes| read(&bytes).unwrap()) {
            assert_eq!(best(&book, "startpos", FLOOR).unwrap(), "[2g2f, 8c8d]");
            assert!(
                matches!(book.warnings(), [only] if only.contains("line 3002: ")),
                "{:?}",
                book.warnings()
            );
        }
    }
}

#[test]
fn a_file_of_another_kind_is_named_as_such() {
    let binary: Vec<u8> = (0..160).map(|byte| byte % 23).collect();
    for (name, bytes, kind) in [
        ("a.db", &b"YANE-BINBOOK-V2\0"[..], "another version"),
        ("a.ybb", b"YANE-BINBOOK-V1\0", "ends within"),
        ("a.db", b"SQLite format 3\0", "SQLite"),
        ("a.db", b"\x1f\x8b\x08", "unpacked"),
        ("a.db", &binary, "binary"),
        ("book.bin", &binary, "binary"),
        ("a.SBK", &binary, "binary"),
        ("a.db", b"PI\n+\n+7776FU\n", "game record"),
        ("a.db", b"", "no moves"),
    ] {
        let error = Book::read(Path::new(name), bytes).err().unwrap().to_string();
        assert!(error.contains(kind), "{error}");
    }
}

const YBB: &[u8] = include_bytes!("../../../tests/fixtures/books/book.ybb");
const APERY: &[u8] = include_bytes!("../../../tests/fixtures/books/book.bin");
const SBK: &[u8] = include_bytes!("../../../tests/fixtures/books/book.sbk");

/// The playable ones, each as its move, score, depth and count.
fn rows(book: &Book, moves: &str) -> Vec<String> {
    let game: History = format!("startpos moves {moves}").parse().unwrap();
    book.entries(game.current())
        .filter(|row| row.is_playable)
        .map(|row| format!("{} {} {} {}", row.mv, row.score, row.depth, row.count))
        .collect()
}

#[test]
fn binary_books_are_known_by_their_contents() {
    let [ybb, apery, sbk] = [YBB, APERY, SBK].map(|bytes| read(bytes).unwrap());
    assert_eq!(rows(&ybb, ""), ["2g2f 20 18 0", "7g7f 40 255 0"]);
    assert_eq!(rows(&apery, ""), ["2g2f 20 0 1", "7g7f 40 0 3"]);
    assert_eq!(rows(&apery, "2g2f"), ["8c8d -15 0 2"]);
    for book in [ybb, apery, sbk] {
        assert_eq!((&best(&book, "startpos", FLOOR).unwrap()[..], book.warnings()), ("[7g7f]", &[][..]));
    }
}

#[test]
fn a_ybb_may_lack_depths() {
    let mut bytes = [&YBB[..80], &YBB[82..86]].concat();
    bytes[24] = 0;
    assert_eq!(rows(&read(&bytes).unwrap(), ""), ["2g2f 20 0 0", "7g7f 40 0 0"]);
}

#[test]
fn an_sbk_is_followed_past_moves_that_it_only_warns_of() {
    let book = read(SBK).unwrap();
    assert_eq!(rows(&book, ""), ["2g2f 0 0 1", "7g7f 0 0 3"]);
    assert_eq!(rows(&book, "7g7f"), [""; 0]);
    assert_eq!(rows(&book, "7g7f 3c3d"), ["8h2b+ 0 0 1"], "it is marked as the only move");
    assert_eq!(rows(&book, "7g7f 3c3d 8h2b+ 3a2b"), ["B*4e 0 0 1"]);
}

#[test]
fn a_binary_book_that_is_cut_short_says_so() {
    for bytes in [YBB, APERY, SBK] {
        assert!(read(&bytes[..bytes.len() - 3]).map_or(true, |book| book.warnings().len() == 1));
    }
    assert_eq!(read(&APERY[..40]).unwrap().size(), 2);
}

#[test]
fn scores_are_backed_up_by_minimax_and_a_repetition_is_level() {
    let games = "7g7f 3c3d\n7g7f 8c8d 2g2f\n7g7f 8c8d 1g1f\n5i5h 5a5b 5h5i 5b5a\n5i5h 5a5b 9g9f";
    let games = crate::record::parse(Path::new("a.usi"), games.as_bytes()).games;
    let games: Vec<_> =
        games.into_iter().map(|game| crate::record::SelectedGame { game, sides: [true; 2] }).collect();
    let scored = |after_3c3d| {
        let leaves = [
            ("7g7f 3c3d", after_3c3d),
            ("7g7f 8c8d 2g2f", -50),
            ("7g7f 8c8d 1g1f", 10),
            ("5i5h 5a5b 9g9f", 70),
        ];
        let value = |(moves, score)| {
            (
                format!("startpos moves {moves}").parse::<History>().unwrap().current().key(),
                (Score(score), 20),
            )
        };
        let mut draft = BookDraft::new(&games, 9, 1);
        assert_eq!(draft.leaves().len(), leaves.len());
        draft.back_up(leaves.map(value).into());
        read(draft.to_string().as_bytes()).unwrap()
    };
    assert_eq!(rows(&scored(80), "7g7f"), ["8c8d -50 20 2", "3c3d -80 20 1"]);
    assert_eq!(rows(&scored(80), "7g7f 8c8d"), ["2g2f 50 20 1", "1g1f -10 20 1"]);
    assert_eq!(rows(&scored(-30), ""), ["5i5h 0 16 2", "7g7f -30 20 3"]);
}
