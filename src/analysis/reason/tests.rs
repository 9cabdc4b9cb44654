use super::*;
use crate::analysis::{Analysis, end_of};
use crate::model::Model;
use crate::score::Score;
use crate::shogi::PieceKind::*;

#[test]
fn searched_mistakes_get_the_reasons_that_a_player_would_give() {
    for (game, expected) in [
        ("startpos moves 7g7f 3c3d 8h3c+", Reason::Loses { piece: Bishop, gets: None }),
        ("sfen 4k4/9/9/9/9/9/4p4/9/4K4 b RBg 1 moves B*1f", Reason::IgnoresThreat { plies: 1 }),
        ("sfen 4k4/9/9/9/9/9/4p4/R8/4K4 b g 1 moves 9h9f", Reason::AllowsMate { plies: 1 }),
        ("sfen 8k/9/3b1b3/9/9/9/PPPPPPPPP/9/4K4 b N 1 moves 5i4i", Reason::MissesFork { piece: Bishop }),
        (
            "sfen 4k4/9/9/4s4/4P4/9/9/9/4K4 b - 1 moves 5i4i",
            Reason::MissesGain { piece: Silver, gives: None },
        ),
    ] {
        let slip = Analysis::of_usi(game, 8000).slips().last().expect(game);
        assert_eq!(slip.reason(), Some(expected), "{game}: {:?} {:?}", slip.better, slip.mark);
    }
}

/// The reason and its key move, for two given lines that differ by 500 points.
fn explained(sfen: &str, better: &str, played: &str) -> Option<(Reason, String)> {
    let (game, model): (History, _) = (sfen.parse().unwrap(), Model::named("material".as_ref()).unwrap());
    let line = |moves: &str, score| {
        let moves = moves.split(' ').map(|mv| mv.parse().unwrap()).collect::<Vec<_>>();
        assert!(end_of(game.current(), &moves).is_some(), "{sfen}");
        Line { score: Score(score), moves }
    };
    let (better, played) = (line(better, 0), line(played, -500));
    let found = explain(&Examiner::new(&model, 4000).unwrap(), &game, &better, &played)?;
    Some((found.reason, found.key_move(&better.moves, &played.moves)?.to_string()))
}

#[test]
fn each_reason_is_read_off_the_lines_with_its_key_move() {
    let drop = Invasion { piece: Bishop, chases: Some(Rook), promotes: true, near_king: true };
    let quiet = "9g9f 1c1d";
    for (sfen, better, played, reason, key) in [
        (
            "4k4/4g4/4s3p/9/9/9/P8/4R4/K8 b -",
            quiet,
            "5h5c+ 5b5c",
            Reason::BadExchange { piece: Rook, gets: Silver },
            "5b5c",
        ),
        (
            "4k4/9/8p/9/9/9/P8/9/3R1K3 b n",
            quiet,
            "9g9f N*5g 4i3h 5g6i+",
            Reason::AllowsFork { piece: Rook },
            "N*5g",
        ),
        (
            "4k4/9/8p/9/9/9/P6pP/6P1R/4K3L b g",
            quiet,
            "9g9f G*2h 9f9e 2h1h",
            Reason::Trapped { piece: Rook },
            "G*2h",
        ),
        (
            "k3r4/9/8p/9/9/9/P3S4/4G4/K8 b -",
            quiet,
            "5h5i 5a5g+",
            Reason::LeavesUndefended { piece: Silver },
            "5a5g+",
        ),
        (
            "k3r4/9/8p/9/9/9/P3B4/5G3/K8 b p",
            quiet,
            "9g9f P*3h 4h3h 5a5g+",
            Reason::DefenderDrawn { piece: Bishop, defender: Gold },
            "P*3h",
        ),
        ("k8/9/8p/9/9/9/P8/6R2/2K6 b b", quiet, "9g9f B*4g 3h3e 4g5h+", Reason::AllowsDrop(drop), "B*4g"),
        (
            "k6r1/9/8p/9/9/9/P8/9/K8 b -",
            quiet,
            "9g9f 2a2g+",
            Reason::AllowsPromotion { piece: Rook },
            "2a2g+",
        ),
        (
            "k8/9/8p/9/9/9/P8/3G5/1K7 b -",
            quiet,
            "6h5h 1c1d",
            Reason::WeakensCastle { guards: 0, instead: 1 },
            "1c1d",
        ),
        ("k8/9/8p/9/9/9/P8/9/K8 b S", quiet, "S*1i 1c1d", Reason::SpendsPiece { piece: Silver }, "1c1d"),
        (
            "8k/9/8p/9/9/9/P8/6G2/K7B b -",
            quiet,
            "3h2h 1c1d",
            Reason::ShutsIn { piece: Bishop, squares: 0, instead: 8 },
            "1c1d",
        ),
        (
            "k8/9/8p/9/9/7p1/P6P1/9/K8 b -",
            "2g2f 1c1d",
            "9g9f 2f2g+",
            Reason::LeavesAttacker { piece: Pawn },
            "2f2g+",
        ),
        ("k8/9/8p/9/4s4/9/P8/5G3/K8 b -", "4h4g 1c1d", "9g9f 5e5f", Reason::AllowsReply, "5e5f"),
        ("k8/9/8p/9/9/9/P8/9/K8 b -", "9g9f 1c1d 9i8h", "9i8h 1c1d 9g9f", Reason::WrongOrder, "1c1d"),
        (
            "startpos moves 7g7f 3c3d",
            "2g2f 8c8d",
            "8h2b+ 3a2b",
            Reason::AllowsExchange { piece: Bishop },
            "3a2b",
        ),
        ("4k4/9/8p/9/9/4p4/P8/9/4K4 b Pg", "5i4h 1c1d", "P*4c 5f5g+", Reason::LosesRace, "5f5g+"),
        ("4k4/9/8p/9/9/4p4/P8/9/4K4 b g", "5i4h 1c1d", "9g9f 5f5g+", Reason::AllowsThreat, "5f5g+"),
        ("4k4/9/8p/4P4/9/9/P8/9/4K4 b G", "5d5c+ 1c1d", quiet, Reason::MissesThreat, "5d5c+"),
    ] {
        assert_eq!(explained(sfen, better, played), Some((reason, key.to_owned())), "{sfen}");
    }
}

#[test]
fn a_move_that_the_better_line_never_plays_is_no_matter_of_order() {
    assert_eq!(explained("k8/9/8p/9/9/9/P8/9/K8 b -", "9g9f 1c1d 9f9e", "9i8h 1c1d 9g9f"), None);
}

#[test]
fn nothing_is_claimed_that_the_better_line_suffers_too() {
    assert_eq!(explained("k3r4/9/8p/9/9/9/P3S1PP1/9/K8 b -", "3g3f 5a5g+", "2g2f 5a5g+"), None);
}
