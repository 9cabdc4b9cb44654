//! Other engines' `nn.bin` files, wherever a model is named.

use std::fs;

use musubi::model::Model;
use musubi::search::Line;
use musubi::shogi::{Color, Handicap, PieceKind, Position};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use serde_json::Value;

use crate::learn::{engine, folder_with_games};
use crate::usi::gui::Gui;

const MIDDLE_GAME: &str = "l6nl/5+P1gk/2np1S3/p1p4Pp/3P2Sp1/1PPb2P1P/P5GS1/R8/LN4bKL w GR5pnsg 1";

/// Random weights, and the format's arithmetic in plain loops.
struct RandomNetwork {
    is_half_kp: bool,
    width: usize,
    /// The biases, and then each input's.
    rows: Vec<i16>,
    /// Each output's bias and weights.
    layers: [Vec<(i32, Vec<i8>)>; 3],
}

impl RandomNetwork {
    fn new(is_half_kp: bool, [width, first, second]: [usize; 3], seed: u64) -> RandomNetwork {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        let inputs = if is_half_kp { 125_388 } else { 1710 };
        let rows = (0..(1 + inputs) * width).map(|_| rng.random_range(-20..=22)).collect();
        let mut layer = |inputs: usize, outputs: usize, most: i8| {
            let mut unit = || {
                let weights =
                    (0..inputs.next_multiple_of(32)).map(|_| rng.random_range(-most..=most)).collect();
                (rng.random_range(-500..2000), weights)
            };
            (0..outputs).map(|_| unit()).collect()
        };
        let layers = [layer(2 * width, first, 8), layer(first, second, 40), layer(second, 1, 127)];
        RandomNetwork { is_half_kp, width, rows, layers }
    }

    fn bytes(&self) -> Vec<u8> {
        let description = b"Features=Anything[1->2x2],and so on";
        let hash = if self.is_half_kp { 0x5D69_D5B8 } else { 0x3F57_17FF } ^ (2 * self.width as u32);
        let mut bytes = [0x7AF3_2F16, 0, description.len() as u32].map(u32::to_le_bytes).concat();
        bytes.extend(description.iter().chain(&hash.to_le_bytes()));
        bytes.extend(self.rows.iter().flat_map(|weight| weight.to_le_bytes()).chain([0; 4]));
        for layer in &self.layers {
            bytes.extend(layer.iter().flat_map(|(bias, _)| bias.to_le_bytes()));
            bytes.extend(layer.iter().flat_map(|(_, weights)| weights).map(|&weight| weight as u8));
        }
        bytes
    }

    fn inputs(&self, position: &Position, seat: Color) -> Vec<usize> {
        use PieceKind::*;
        let (mut numbers, seen) = (Vec::new(), |square: musubi::shogi::Square| square.seen_by(seat).index());
        for square in position.occupied() {
            let piece = position.piece_at(square).unwrap();
            let starts = [
                (Pawn, 90),
                (Lance, 252),
                (Knight, 414),
                (Silver, 576),
                (Bishop, 900),
                (Horse, 1062),
                (Rook, 1224),
                (Dragon, 1386),
            ];
            let start = starts.iter().find(|entry| entry.0 == piece.kind()).map_or(738, |entry| entry.1);
            numbers.extend(
                (piece.kind() != King)
                    .then(|| start + 81 * usize::from(piece.color() != seat) + seen(square)),
            );
        }
        let held = [
            (Pawn, 1, 20),
            (Lance, 39, 44),
            (Knight, 49, 54),
            (Silver, 59, 64),
            (Gold, 69, 74),
            (Bishop, 79, 82),
            (Rook, 85, 88),
        ];
        for (kind, own, other) in held {
            numbers.extend((own..).take(position.hand(seat).count(kind).into()));
            numbers.extend((other..).take(position.hand(!seat).count(kind).into()));
        }
        numbers.resize(38, 0);
        let [own, other] = [seat, !seat].map(|color| seen(position.king(color).unwrap()));
        match self.is_half_kp {
            true => numbers.iter().map(|number| 1548 * own + number).collect(),
            false => numbers.into_iter().chain([1548 + own, 1629 + other]).collect(),
        }
    }

    fn score(&self, position: &Position, fv_scale: i32) -> i32 {
        let mut units = Vec::new();
        for seat in [position.side_to_move(), !position.side_to_move()] {
            let rows: Vec<usize> =
                self.inputs(position, seat).iter().map(|input| input + 1).chain([0]).collect();
            let sum = |lane: usize| {
                rows.iter().map(|row| i32::from(self.rows[row * self.width + lane])).sum::<i32>()
            };
            units.extend((0..self.width).map(|lane| sum(lane).clamp(0, 127)));
        }
        let sum = |(bias, weights): &(i32, Vec<i8>), units: &[i32]| {
            bias + units.iter().zip(weights).map(|(unit, &weight)| unit * i32::from(weight)).sum::<i32>()
        };
        for layer in &self.layers[..2] {
            units = layer.iter().map(|unit| (sum(unit, &units) >> 6).clamp(0, 127)).collect();
        }
        sum(&self.layers[2][0], &units) / fv_scale
    }
}

fn explained_score(folder: &tempfile::TempDir, model: &str) -> i64 {
    let arguments =
        ["explain", "--json", "--sfen", MIDDLE_GAME, "--model"].into_iter().chain(model.split(' '));
    let run = crate::support::run_in(folder.path(), &arguments.collect::<Vec<_>>()).succeeds();
    let parts: Value = serde_json::from_str(&run.stdout).unwrap();
    assert!(parts["rounding"].as_i64().unwrap().abs() <= 12, "{parts}");
    parts["score"].as_i64().unwrap()
}

#[test]
fn every_shape_scores_as_the_format_says_along_a_search() {
    let (folder, mut rng) = (tempfile::tempdir().unwrap(), Xoshiro256PlusPlus::seed_from_u64(1));
    let shapes =
        [(false, [256, 32, 32]), (false, [768, 16, 64]), (false, [1024, 8, 96]), (true, [32, 8, 32])];
    for (is_half_kp, shape) in shapes {
        let (network, path) = (RandomNetwork::new(is_half_kp, shape, 2), folder.path().join("nn.bin"));
        fs::write(&path, network.bytes()).unwrap();
        let model = Model::scaled(&path, 24).unwrap();
        for start in [Position::start(), MIDDLE_GAME.parse().unwrap(), Handicap::FourPieces.position()] {
            let mut line = Line::new(&model.evaluator, &start);
            for _ in 0..150 {
                let position = line.position().clone();
                assert_eq!(line.evaluate().0, network.score(&position, 24), "{shape:?} in {position}");
                match position.legal_moves().choose(&mut rng) {
                    Some(&mv) if line.ply() == 0 || rng.random_ratio(3, 4) => line.push(Some(mv)),
                    _ => line.pop(),
                }
            }
        }
    }
}

#[test]
fn flags_and_options_name_a_network_and_its_scale() {
    let (folder, network) = (tempfile::tempdir().unwrap(), RandomNetwork::new(false, [256, 32, 32], 3));
    fs::create_dir(folder.path().join("eval")).unwrap();
    fs::write(folder.path().join("eval/nn.bin"), network.bytes()).unwrap();
    let for_black = |fv_scale| -i64::from(network.score(&MIDDLE_GAME.parse().unwrap(), fv_scale));
    assert_eq!(explained_score(&folder, "eval/nn.bin"), for_black(16));
    assert_eq!(explained_score(&folder, "eval --fv-scale 3"), for_black(3));

    let mut gui = Gui::ready_in(folder.path());
    let mut searched = |options: &[(&str, &str)]| {
        for (name, value) in options {
            gui.set(name, value);
        }
        gui.expect_nothing_more();
        gui.send("usinewgame").position("startpos moves 7g7f").go("depth 3").number("cp")
    };
    let by_file = searched(&[("OpeningVariety", "false"), ("EvalFile", "eval/nn.bin")]);
    assert_ne!(searched(&[("EvalFile", "<empty>")]), by_file);
    assert_eq!(searched(&[("EvalDir", "eval")]), by_file);
    assert_eq!(searched(&[("EvalFile", "nn.bin")]), by_file);
    assert_ne!(searched(&[("FV_SCALE", "1")]), by_file);

    let play =
        "selfplay --model eval/nn.bin --opponent material --games 2 --nodes 30 --max-moves 40 --out match";
    engine(&folder, play).succeeds();
    fs::write(folder.path().join("eval/nn.bin"), RandomNetwork::new(false, [256, 32, 32], 4).bytes())
        .unwrap();
    engine(&folder, play).fails_with("match");
}

#[test]
fn a_model_learned_on_top_of_one_finds_it_and_does_not_hold_it() {
    let (folder, bytes) = (folder_with_games(3), RandomNetwork::new(false, [1024, 8, 32], 5).bytes());
    let file = |name: &str| folder.path().join(name);
    fs::write(file("nn.bin"), &bytes).unwrap();
    engine(&folder, "learn --kifu games --from nn.bin --fv-scale 24 --passes 1 --siblings 4").succeeds();
    let (learned, bare) =
        (explained_score(&folder, "musubi.model"), explained_score(&folder, "nn.bin --fv-scale 24"));
    assert_ne!(learned, bare);
    let [model, network] = ["musubi.model", "nn.bin"].map(|name| Model::scaled(&file(name), 24).unwrap());
    let position = MIDDLE_GAME.parse().unwrap();
    assert_eq!(model.evaluator.base_points(&position), network.evaluator.evaluate(&position).0);
    assert!(fs::metadata(file("musubi.model")).unwrap().len() < bytes.len() as u64 / 2);

    fs::create_dir(file("moved")).unwrap();
    fs::rename(file("nn.bin"), file("moved/nn.bin")).unwrap();
    fs::write(file("nn.bin"), RandomNetwork::new(false, [128, 8, 32], 6).bytes()).unwrap();
    engine(&folder, "bench --model musubi.model").fails_with("is gone or has changed");
    fs::rename(file("musubi.model"), file("moved/musubi.model")).unwrap();
    assert_eq!(explained_score(&folder, "moved/musubi.model"), learned);
}

#[test]
fn other_kinds_of_file_are_refused_with_what_is_supported() {
    let (folder, bytes) = (tempfile::tempdir().unwrap(), RandomNetwork::new(false, [128, 32, 32], 7).bytes());
    let changed = |at: usize| [&bytes[..at], &[bytes[at] ^ 0x10], &bytes[at + 1..]].concat();
    let files = [
        (changed(50), "another kind (Anything[1->2x2])"),
        (changed(0), "another kind"),
        (changed(11), "truncated"),
        (bytes[..bytes.len() - 1].to_vec(), "truncated"),
        (bytes[..6].to_vec(), "truncated"),
        ([&bytes[..], &[0]].concat(), "layers are of another kind"),
        (b"KK_synthesized".to_vec(), "not a Musubi model"),
    ];
    for (bytes, cause) in files {
        fs::write(folder.path().join("other.bin"), bytes).unwrap();
        engine(&folder, "bench --model other.bin")
            .fails_with(cause)
            .fails_with("other.bin")
            .fails_with("K-P or HalfKP");
    }
}
