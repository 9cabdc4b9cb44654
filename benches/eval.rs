//! The evaluator: one move's update beside a sum from nothing.

use std::hint::black_box;

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use musubi::model::Model;
use musubi::search::Line;
use musubi::shogi::Position;

fn evaluate(criterion: &mut Criterion) {
    let evaluator = Model::builtin().evaluator;
    let roots = include_str!("../data/bench.sfen").lines().map(|sfen| sfen.parse::<Position>().unwrap());
    let mut families: Vec<_> = roots.map(|root| (Line::new(&evaluator, &root), root.legal_moves())).collect();
    let children: Vec<Position> =
        families.iter().flat_map(|(line, moves)| moves.iter().map(|&mv| line.root().after(mv))).collect();

    let mut group = criterion.benchmark_group("evaluate");
    group.throughput(Throughput::Elements(children.len() as u64));
    group.bench_function("incremental", |b| {
        b.iter(|| {
            for (line, moves) in &mut families {
                for &mv in &*moves {
                    black_box(line.evaluation_after(mv));
                }
            }
        });
    });
    group.bench_function("from nothing", |b| {
        b.iter(|| children.iter().map(|position| evaluator.evaluate(position).0).sum::<i32>())
    });
}

criterion_group!(benches, evaluate);
criterion_main!(benches);
