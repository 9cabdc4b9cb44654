//! The evaluator: one move's update beside a sum from nothing.

use std::hint::black_box;

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use musubi::model::Model;
use musubi::policy::touched_by;
use musubi::shogi::Position;

fn evaluate(criterion: &mut Criterion) {
    let evaluator = Model::builtin().evaluator;
    let roots = include_str!("../data/bench.sfen").lines().map(|sfen| sfen.parse::<Position>().unwrap());
    let families = roots.map(|root| {
        let child = |mv| (root.after(mv), touched_by(mv));
        (evaluator.begin(&root), root.legal_moves().into_iter().map(child).collect::<Vec<_>>())
    });
    let families: Vec<_> = families.collect();
    let children =
        || families.iter().flat_map(|(parent, children)| children.iter().map(move |child| (parent, child)));

    let mut group = criterion.benchmark_group("evaluate");
    group.throughput(Throughput::Elements(children().count() as u64));
    group.bench_function("incremental", |b| {
        b.iter(|| {
            for (parent, (position, touched)) in children() {
                let mut evaluation = *parent;
                evaluator.advance(&mut evaluation, position, *touched);
                black_box(evaluator.score(&evaluation, position));
            }
        });
    });
    group.bench_function("from nothing", |b| {
        b.iter(|| children().map(|(_, (position, _))| evaluator.evaluate(position).0).sum::<i32>())
    });
}

criterion_group!(benches, evaluate);
criterion_main!(benches);
