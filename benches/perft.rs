//! Perft beside the `haitaka` crate's. Both count the last ply without playing it.

use std::hint::black_box;

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use musubi::shogi::{Position, perft};

const POSITIONS: [(&str, &str, u8); 3] = [
    ("start", "lnsgkgsnl/1r5b1/ppppppppp/9/9/9/PPPPPPPPP/1B5R1/LNSGKGSNL b - 1", 5),
    ("middlegame", "ln1g3nl/1ks1g1r2/1pppsb1pp/p4pp2/9/2P1P1P1P/PP1PSP1P1/1BK1G2R1/LNSG3NL b P 1", 4),
    ("endgame", "l6nl/5+P1gk/2np1S3/p1p4Pp/3P2Sp1/1PPb2P1P/P5GS1/R8/LN4bKL w GR5pnsg 1", 3),
];

fn haitaka_perft(board: &haitaka::Board, depth: u8) -> u64 {
    let mut count = 0;
    if depth == 1 {
        board.generate_moves(|moves| {
            count += moves.into_iter().len() as u64;
            false
        });
    } else {
        board.generate_moves(|moves| {
            for mv in moves {
                let mut next = board.clone();
                next.play_unchecked(mv);
                count += haitaka_perft(&next, depth - 1);
            }
            false
        });
    }
    count
}

fn compare(criterion: &mut Criterion) {
    for (name, sfen, depth) in POSITIONS {
        let position: Position = sfen.parse().unwrap();
        let board = haitaka::Board::from_sfen(sfen).unwrap();
        let count = perft(&position, depth);
        assert_eq!(count, haitaka_perft(&board, depth), "both must do the same work");
        let mut group = criterion.benchmark_group(format!("perft/{name}"));
        group.sample_size(10).throughput(Throughput::Elements(count));
        group.bench_function("musubi", |b| b.iter(|| perft(black_box(&position), depth)));
        group.bench_function("haitaka", |b| b.iter(|| haitaka_perft(black_box(&board), depth)));
    }
}

criterion_group!(benches, compare);
criterion_main!(benches);
