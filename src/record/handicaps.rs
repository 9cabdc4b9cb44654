//! The names of start positions.

use crate::shogi::{Color, Handicap, PieceKind, Position};

/// In the order of [`Handicap`]'s variants: the name in KIF, and the preset in JKF.
const HANDICAP_NAMES: [(&str, &str); 16] = [
    ("平手", "HIRATE"),
    ("香落ち", "KY"),
    ("右香落ち", "KY_R"),
    ("角落ち", "KA"),
    ("飛車落ち", "HI"),
    ("飛香落ち", "HIKY"),
    ("二枚落ち", "2"),
    ("三枚落ち", "3"),
    ("四枚落ち", "4"),
    ("五枚落ち", "5"),
    ("左五枚落ち", "5_L"),
    ("六枚落ち", "6"),
    ("左七枚落ち", "7_L"),
    ("右七枚落ち", "7_R"),
    ("八枚落ち", "8"),
    ("十枚落ち", "10"),
];

/// lishogi takes away the other lance.
const LISHOGI_THREE_PIECES: &str = "1nsgkgsnl/9/ppppppppp";

/// Names that only some programs know, with White's three ranks and hand.
const RARE_HANDICAPS: [(&str, &str, &str); 10] = [
    ("両香落", "1nsgkgsn1/1r5b1/ppppppppp", "-"),
    ("飛落", "lnsgkgsnl/7b1/ppppppppp", "-"),
    ("七枚落", "3gkgs2/9/ppppppppp", "-"),
    ("九枚落", "4kg3/9/ppppppppp", "-"),
    ("歩三兵", "4k4/9/9", "3p"),
    ("裸玉", "4k4/9/9", "-"),
    ("トンボ", "4k4/1r5b1/ppppppppp", "-"),
    ("トンボ＋香", "l3k3l/1r5b1/ppppppppp", "-"),
    ("トンボ＋桂香", "ln2k2nl/1r5b1/ppppppppp", "-"),
    ("太閤将棋", "lnsgkgsnl/1r5b1/p1ppppppp", "-"),
];

pub fn handicap_name(handicap: Handicap) -> &'static str {
    HANDICAP_NAMES[handicap as usize].0
}

pub fn preset_name(handicap: Handicap) -> &'static str {
    HANDICAP_NAMES[handicap as usize].1
}

/// The start position that a `手合割` stands for.
pub fn start_named(name: &str, is_from_lishogi: bool) -> Option<Position> {
    // The final `ち` is often left out.
    let name = name.trim_end_matches('ち').replace('+', "＋");
    if let Some(pieces) = name.strip_suffix('得').filter(|pieces| !pieces.is_empty()) {
        return with_spoils(&start_named(&format!("{pieces}落"), true)?);
    }
    if name == "三枚落" && is_from_lishogi {
        return with_white(LISHOGI_THREE_PIECES, "-");
    }
    let common = Handicap::all().find(|&handicap| handicap_name(handicap).trim_end_matches('ち') == name);
    common.map(Handicap::position).or_else(|| {
        let (_, ranks, hand) = RARE_HANDICAPS.iter().find(|(known, ..)| *known == name)?;
        with_white(ranks, hand)
    })
}

fn with_white(ranks: &str, hand: &str) -> Option<Position> {
    format!("{ranks}/9/9/9/PPPPPPPPP/1B5R1/LNSGKGSNL w {hand} 1").parse().ok()
}

/// In `角得` and its like, Black holds the pieces that White plays without.
fn with_spoils(start: &Position) -> Option<Position> {
    let mut setup = start.setup();
    for kind in PieceKind::IN_HAND {
        setup.hands[Color::Black][kind.index()] = kind.in_set() - setup.in_play(kind) as u8;
    }
    setup.validate().ok()
}

pub fn is_from_lishogi(headers: &[(String, String)]) -> bool {
    headers.iter().any(|(key, site)| key == "場所" && site.to_ascii_lowercase().contains("lishogi"))
}
