//! Sound records, as different programs and people save them.

use encoding_rs::{EUC_JP, SHIFT_JIS};

use super::{fixture, game, moves, parse};
use crate::record::{Outcome, RecordedScore, Termination};
use crate::shogi::{Color, Handicap};

const SAMPLES: [&str; 7] = [
    fixture!("game.kif"),
    fixture!("game.ki2"),
    fixture!("game.csa"),
    fixture!("game.jkf"),
    fixture!("game.usi"),
    fixture!("problem.bod"),
    fixture!("game.psn"),
];

#[test]
fn every_format_gives_the_same_game() {
    for (index, sample) in SAMPLES[..5].iter().enumerate() {
        let game = game(sample);
        assert_eq!(moves(&game), "7g7f 3c3d 8h2b+ 3a2b B*4e 6a5b 4e6c 5b6c");
        assert_eq!(
            (game.outcome, game.termination),
            (Outcome::Win(Color::White), Some(Termination::Resignation))
        );
        if index < 4 {
            assert_eq!(game.players[0].rating, Some(1520.0));
            assert_eq!(game.players[1].name.as_deref(), Some("花子 三段"));
            assert_eq!(game.moves[0].score, Some(RecordedScore(42)));
            assert!(game.headers.contains(&("棋戦".into(), "練習対局".into())));
        }
    }
    let times =
        game(SAMPLES[0]).moves.iter().map(|recorded| recorded.time.unwrap().seconds()).collect::<Vec<_>>();
    assert_eq!(times, [3, 65, 1, 4, 1, 1, 1, 1]);
}

fn encodings(text: &str) -> Vec<Vec<u8>> {
    let mut all = vec![SHIFT_JIS.encode(text).0.into(), EUC_JP.encode(text).0.into()];
    for text in [text.to_owned(), format!("\u{feff}{text}")] {
        all.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
        all.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
        all.push(text.into());
    }
    all
}

#[test]
fn encodings_line_endings_and_stray_spaces_change_nothing() {
    for sample in SAMPLES {
        let expected = game(sample);
        for ending in ["\n", "\r\n", "\r"] {
            for (before, after) in [("", ""), (" ", "  "), ("\t", "　"), ("　", ending)] {
                let lines: Vec<_> = sample.lines().map(|line| format!("{before}{line}{after}")).collect();
                for bytes in encodings(&format!("{after}{}", lines.join(ending))) {
                    assert_eq!(game(bytes), expected, "{ending:?} {before:?} {after:?}");
                }
            }
        }
    }
}

#[test]
fn joined_files_give_each_game() {
    for sample in SAMPLES {
        let parsed = parse(format!("{sample}\u{feff}{sample}{sample}"));
        assert_eq!((parsed.games, parsed.problems), (vec![game(sample); 3], vec![]), "{sample}");
    }
    for text in [
        "1 ７六歩(77)\n1 ２六歩(27)",
        "▲７六歩\n先手：a\n▲２六歩",
        "+7776FU\n/\n+2726FU\n/\n'the end",
        "7g7f\n\n# note\nstartpos 2g2f",
        r#"[{"moves":[{},{"move":{"to":{"x":7,"y":6},"piece":"FU"}}]},
            {"moves":[{},{"move":{"to":{"x":2,"y":6},"piece":"FU"}}]}]"#,
    ] {
        assert_eq!(parse(text).games.iter().map(moves).collect::<Vec<_>>(), ["7g7f", "2g2f"], "{text}");
    }
}

#[test]
fn start_positions_are_read_in_each_way_that_they_are_given() {
    let problem = "4k4/9/4+S4/9/9/9/9/9/9 b G12P2r2b3g3s4n4l6p 1";
    let csa = format!("P-51OU\nP+53NG00KI{}\nP-00AL\n+", "00FU".repeat(12));
    for text in [SAMPLES[5], &csa, problem] {
        assert_eq!(game(text).start.to_string(), problem);
    }
    for text in ["手合割：二枚落ち　\n1 ６二銀(71)", "手合割：二枚落\n△６二銀", "PI82HI22KA\n-\n-7162GI"]
    {
        assert_eq!(game(text).start, Handicap::TwoPieces.position());
    }
    let lishogi = game("場所：https://lishogi.org/x\n手合割：三枚落ち\n1 １二香(11)");
    assert!(lishogi.start.to_string().starts_with("1nsgkgsnl/9/"));
    let later = game(format!("{}手数＝40 ▲５三銀成 まで\n後手番\n41 ６一玉(51)", SAMPLES[5]));
    assert_eq!((later.start.move_number(), moves(&later).as_str()), (41, "5a6a"));
}

#[test]
fn rare_handicaps_are_known_by_name() {
    for (name, white, hands) in [
        ("九枚落ち", "4kg3/9/ppppppppp", "-"),
        ("歩三兵", "4k4/9/9", "3p"),
        ("トンボ+香", "l3k3l/1r5b1/ppppppppp", "-"),
        ("三枚得", "1nsgkgsnl/9/ppppppppp", "RBL"),
    ] {
        for text in [format!("手合割：{name}"), format!(r#"{{"header":{{"手合割":"{name}"}},"moves":[]}}"#)]
        {
            assert_eq!(
                game(text).start.to_string(),
                format!("{white}/9/9/9/PPPPPPPPP/1B5R1/LNSGKGSNL w {hands} 1")
            );
        }
    }
}

#[test]
fn players_are_found_as_people_type_them() {
    for headers in [
        "先手: 甲(900) / 後手: 乙(800)",
        "後手：乙(800) vs ▲先手：甲(900)",
        "▲先　手：甲(900)\nGote: 乙(800)",
    ] {
        let players = game(format!("{headers}\n▲７六歩"))
            .players
            .map(|player| (player.name.unwrap(), player.rating.unwrap()));
        assert_eq!(players, [("甲(900)".into(), 900.0), ("乙(800)".into(), 800.0)], "{headers}");
    }
}

#[test]
fn a_win_rate_is_the_movers() {
    let game =
        game("+7776FU,'v=0.731,800,7776FU,500\n-3334FU\n'v=0.731\n+2726FU,'v=1.000\n-8384FU,'800,8384FU,3");
    let scores: Vec<_> = game.moves.iter().map(|recorded| recorded.score.map(|score| score.0)).collect();
    assert_eq!(scores, [Some(600), Some(-600), Some(30_000), None]);
}
