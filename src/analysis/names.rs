//! The common openings and castles, each as a pattern from Black's seat.
//!
//! Every word of a pattern must hold. `S3h` is a piece on a square, `R2-` one on the mover's half of a
//! file, and `B*` one in hand; small letters are the opponent's. `|` separates alternatives, and `!`
//! says that none of them holds. `ranging` and `static` are about the opponent's rook in this game.

/// The English name, the Japanese one, the last ply at which it counts, and the pattern.
pub type Entry = (&'static str, &'static str, u32, &'static str);

/// Where a ranging rook goes, and by when.
pub const RANGING: (u32, &str) = (30, "R5h|R5i|R6h|R6i|R7h|R7i|R8h|R8i");

/// An earlier group goes before a later one. Within a group, what comes first in the game does.
#[rustfmt::skip]
pub const OPENINGS: &[&[Entry]] = &[
    &[
        ("Demon Killer", "鬼殺し", 8, "N7g|N6e S7i G6i K5i P2g R2h"),
        ("Wrong-Diagonal Bishop", "筋違い角", 12, "B4e|B3d b*"),
        ("Ureshino", "嬉野流", 16, "S6h|S5g|S6f B7i P7g R2h"),
        ("Side Pawn Capture", "横歩取り", 22, "R3d|r7f G7h g3b P* p* !P2g !p8c static"),
        ("Cheerful Central Rook", "ゴキゲン中飛車", 14, "R5h P5f|P5e P6g P7f B8h|B7g static"),
        ("Ishida", "石田流", 26, "R7h|R7f P7e"),
        ("Bishop-Exchange Fourth File Rook", "角交換四間飛車", 22, "R6h P6g B* b*"),
        ("Bishop-Exchange Opposing Rook", "角交換向かい飛車", 22, "R8h P6g B* b*"),
    ],
    &[
        ("Central Rook", "中飛車", RANGING.0, "R5h|R5i"),
        ("Fourth File Rook", "四間飛車", RANGING.0, "R6h|R6i"),
        ("Third File Rook", "三間飛車", RANGING.0, "R7h|R7i"),
        ("Opposing Rook", "向かい飛車", RANGING.0, "R8h|R8i"),
        ("Right Fourth File Rook", "右四間飛車", 36, "R4h|R4i P4f|P4e S4g|S5f"),
        ("Sleeve Rook", "袖飛車", 20, "R3h P3f|P3e"),
    ],
    &[
        ("Bishop Exchange, Climbing Silver", "角換わり棒銀", 36, "B* b* S2f|S1e R2h static"),
        ("Bishop Exchange, Rushing Silver", "角換わり早繰り銀", 36, "B* b* S4f P3f|P3e R2- static"),
        ("Bishop Exchange, Reclining Silver", "角換わり腰掛け銀", 44, "B* b* S5f P4f P5g R2- static"),
    ],
    &[
        ("Double Wing", "相掛かり", 16, "P2e p8e B8h b2b P7g|p3c G7h g3b static"),
        ("Bishop Exchange", "角換わり", 18, "B* b* R2- static"),
        ("Static Rook Anaguma", "居飛車穴熊", 50, "K9i L9h R2-|R3-"),
    ],
    &[
        ("Climbing Silver", "棒銀", 36, "S2f|S2e|S1e R2h"),
        ("Rushing Silver", "早繰り銀", 30, "S4f P3f|P3e R2h|R3h static"),
        ("Rapid Attack against Ranging Rook", "居飛車急戦", 40, "S4f|P4e R2h|R3h K7h|K6h ranging"),
        ("Yagura", "矢倉", 40, "S7g G7h|G6g P6f !B* R2-|R3- static"),
        ("Snow Roof", "雁木", 36, "S6g G7h P6f R2h|R2i"),
    ],
    &[("Reclining Silver", "腰掛け銀", 36, "S5f P4f P5g R2-")],
    &[
        ("Static Rook against Ranging Rook", "居飛車（対振り飛車）", 30, "R2- !P2g ranging"),
        ("Double Static Rook", "相居飛車", 30, "R2- !P2g r8- !p8c static"),
    ],
];

const BUILT_BY: u32 = 80;

/// A castle goes before those that it is built from.
#[rustfmt::skip]
pub const CASTLES: &[Entry] = &[
    ("Static Rook Anaguma", "居飛車穴熊", BUILT_BY, "K9i L9h S8h|G8h"),
    ("Ranging Rook Anaguma", "振り飛車穴熊", BUILT_BY, "K1i L1h S2h|G2h"),
    ("Millennium", "ミレニアム", BUILT_BY, "K8i N7g S8h|S7h G7i|G7h"),
    ("Silver Crown", "銀冠", BUILT_BY, "K2h S2g G3h"),
    ("Left Silver Crown", "居飛車銀冠", BUILT_BY, "K8h S8g G7h"),
    ("Diamond Mino", "ダイヤモンド美濃", BUILT_BY, "K2h S3h G4i G5h S4g"),
    ("High Mino", "高美濃", BUILT_BY, "K2h|K3i S3h G4i G4g"),
    ("Mino", "美濃囲い", BUILT_BY, "K2h|K3i S3h G4i G5h"),
    ("Kimura Mino", "木村美濃", BUILT_BY, "K2h G3h S4g"),
    ("Half Mino", "片美濃", BUILT_BY, "K2h|K3i S3h G4i"),
    ("Gold Mino", "金美濃", BUILT_BY, "K2h G3h S4h"),
    ("Tower Mino", "天守閣美濃", BUILT_BY, "K8g S7h G6i"),
    ("Left Mino", "左美濃", BUILT_BY, "K8h|K7i S7h G6i"),
    ("Gold Yagura", "金矢倉", BUILT_BY, "K8h|K7i|K6i S7g G7h G6g"),
    ("Silver Yagura", "銀矢倉", BUILT_BY, "K8h|K7i S7g G7h S6g"),
    ("Half Yagura", "片矢倉", BUILT_BY, "K7h S7g G6h G6g"),
    ("Low Yagura", "へこみ矢倉", BUILT_BY, "K8h|K7i S7g G7h G6h"),
    ("Yagura", "矢倉", BUILT_BY, "K8h|K7i S7g G7h"),
    ("Bonanza", "ボナンザ囲い", BUILT_BY, "K7h S7g G6h G5h"),
    ("Snow Roof", "雁木囲い", BUILT_BY, "K6i|K7i S6g G7h G5h|G4h"),
    ("Elmo", "エルモ囲い", BUILT_BY, "K7h S6h G7i"),
    ("Right King", "右玉", BUILT_BY, "K4h|K3h S4g N3g R2i"),
    ("Peerless Golds", "金無双", BUILT_BY, "K3h G4h G5h"),
    ("Girl in the House", "箱入り娘", BUILT_BY, "K7h G6h G6i S7i"),
    ("Boat", "舟囲い", BUILT_BY, "K7h G6i G5h S7i|S6h"),
    ("Nakahara", "中原囲い", BUILT_BY, "K6i G7h G5i S4h"),
    ("Crab", "カニ囲い", BUILT_BY, "K6i S6h G7h G5h"),
    ("Duck", "アヒル囲い", BUILT_BY, "K5h G7i G3i S4h S6h"),
    ("Central House", "中住まい", BUILT_BY, "K5h G7h G3h|G4h|S3h"),
    ("Strawberry", "いちご囲い", BUILT_BY, "K6h G7h G5h S7i"),
    ("Quick Castle", "早囲い", BUILT_BY, "K3h S4h G4i"),
    ("Invincible", "無敵囲い", BUILT_BY, "K5i R5h S4h S6h G4i G6i"),
];
