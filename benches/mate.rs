//! What the main search pays at each node: mate in one, the predictor and a short PDS search.

use std::hint::black_box;

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use musubi::mate::{MatePredictor, Prover, mate_in_one, mate_in_one_with};
use musubi::shogi::{AttackMap, Position};

const ROOTS: [(&str, &str); 2] = [
    ("middlegame", "ln1g3nl/1ks1g1r2/1pppsb1pp/p4pp2/9/2P1P1P1P/PP1PSP1P1/1BK1G2R1/LNSG3NL b P 1"),
    ("endgame", "l6nl/5+P1gk/2np1S3/p1p4Pp/3P2Sp1/1PPb2P1P/P5GS1/R8/LN4bKL w GR5pnsg 1"),
];
const POSITIONS: usize = 1000;

/// Positions two plies from the root, as a search would meet them.
fn nodes_below(root: &Position) -> Vec<(Position, AttackMap)> {
    let children =
        |position: &Position| position.legal_moves().iter().map(|&mv| position.after(mv)).collect::<Vec<_>>();
    let all: Vec<Position> = children(root).iter().flat_map(children).collect();
    let spread = all.iter().step_by(all.len().div_ceil(POSITIONS));
    spread.map(|position| (position.clone(), position.attack_map())).collect()
}

fn per_node(criterion: &mut Criterion) {
    let (predictor, mut prover) = (MatePredictor::default(), Prover::new());
    for (name, sfen) in ROOTS {
        let nodes = nodes_below(&sfen.parse().unwrap());
        let mut group = criterion.benchmark_group(format!("mate/{name}"));
        group.sample_size(10).throughput(Throughput::Elements(nodes.len() as u64));
        let mut measure = |name: &str, test: &dyn Fn(&Position, &AttackMap) -> bool| {
            let count = || black_box(&nodes).iter().filter(|(position, map)| test(position, map)).count();
            group.bench_function(name, |b| b.iter(count));
        };
        measure("mate_in_one", &|position, _| mate_in_one(position).is_some());
        measure("mate_in_one_with", &|position, map| mate_in_one_with(position, map).is_some());
        measure("predictor", &|position, map| predictor.margin(position, map) > 0.0);
        group.bench_function("prove_100", |b| {
            b.iter(|| {
                prover.clear();
                for (position, _) in &nodes {
                    black_box(prover.prove(position, 100));
                }
            })
        });
    }
}

criterion_group!(benches, per_node);
criterion_main!(benches);
