//! Learning the connectivity of the graph's edges (Yano et al. 2011, section 4.3).

use rand::seq::{IndexedRandom, SliceRandom};

use crate::eval::{Connectivity, Logit, Node, Nodes, Settings, Tied};
use crate::learn::Recipe;
use crate::learn::dataset::corpus::{Corpus, Purpose, Sample, generator};
use crate::learn::optimise::{Adagrad, BLOCK, Batch, Logistic, Optimiser, Problem, Siblings, Stage, Term};
use crate::shogi::PieceKind;

const MOST_POSITIONS: usize = 600_000;
const L2: f32 = 0.002;
const EDGE_RATE: f32 = 4.0;
const MATERIAL_RATE: f32 = 20.0;
/// Every shard must find the same connectivity, so their sums are split alike whatever their cores.
const SHARED_LANES: usize = 4;
/// The mean number in a position.
const THREE_NODE_PATHS: usize = 4;
const CALIBRATION_POSITIONS: usize = 500;
/// The connectivity of the weakest edge kept. Two of these pass the paper's threshold of 0.4; three do not.
const WEAKEST_KEPT: f64 = 0.69;
/// Below twice that threshold, so that an edge that means nothing is never in a long path.
const STRONGEST: f64 = 0.795;

/// Piece values follow the edges in the regression, so that the edges need not explain captures.
const MATERIAL: usize = Tied::ABSOLUTE_CLASSES.next_multiple_of(BLOCK);

/// The position after the played move, and the one after a random other move, as edges.
struct EdgeBatch<'a> {
    corpus: &'a Corpus,
    samples: &'a [Sample],
    settings: &'a Settings,
    seed: u64,
    earlier: usize,
}

/// Adds the edges and pieces that `nodes` has and `other` lacks.
fn add_own_edges(settings: &Settings, nodes: &Nodes, other: &Nodes, side: i32, terms: &mut Vec<Term>) {
    let (mut present, own): (Vec<Node>, Vec<Node>) = nodes.iter().partition(|node| other.contains(node));
    let mut add = |index: usize, sign: i32| {
        terms.push(Term { index: index as u32, amount: (side * sign) as f32, by_turn: 0.0 })
    };
    for node in own {
        add(MATERIAL + node.piece().kind().index(), node.piece().color().sign());
        present
            .iter()
            .filter(|&&neighbour| settings.joins(node) && settings.joins(neighbour))
            .map(|&neighbour| Tied::absolute(node, neighbour))
            .for_each(|edge| add(edge.class, edge.sign));
        present.push(node);
    }
}

impl Batch for EdgeBatch<'_> {
    fn count(&self) -> usize {
        self.samples.len()
    }

    fn fill(&self, index: usize, siblings: &mut Siblings) {
        let (root, played) = self.corpus.position(self.samples[index]);
        let mut others = root.legal_moves();
        others.retain(|&mut mv| mv != played);
        let Some(&other) = others.choose(&mut generator(
            self.seed,
            Purpose::Connectivity,
            (1 + self.earlier + index) as u64,
        )) else {
            return;
        };
        let [played, other] = [played, other].map(|mv| Node::of(&root.after(mv)));
        for (nodes, rest) in [(&played, &other), (&other, &played)] {
            add_own_edges(self.settings, nodes, rest, root.side_to_move().sign(), &mut siblings.terms);
            siblings.end_leaf(-1.0);
        }
    }
}

/// L2 logistic regression on (played move, random sibling) pairs.
fn edge_weights(corpus: &Corpus, settings: &Settings, recipe: &Recipe) -> Vec<i16> {
    let mut samples = corpus.spread_over_all_shards(MOST_POSITIONS);
    samples.shuffle(&mut generator(recipe.seed, Purpose::Connectivity, 0));
    let count = MATERIAL + PieceKind::COUNT;
    let rates = vec![(0..MATERIAL, EDGE_RATE), (MATERIAL..count, MATERIAL_RATE)];
    let threads = if recipe.share.is_some() { SHARED_LANES } else { recipe.summing_threads() };
    let problem = Problem { start: vec![0.0; count], rates, prior: L2, threads };
    let mut regression = Adagrad::new(problem, Logistic);
    for (part, stage) in Stage::of_one_pass(samples.len(), regression.batch_size()) {
        regression.step(
            &EdgeBatch { corpus, settings, earlier: part.start, samples: &samples[part], seed: recipe.seed },
            stage,
        );
    }
    let mut weights = vec![0; Tied::ABSOLUTE_CLASSES];
    regression.export(&mut weights, |weight| (weight * 128.0) as i16);
    weights
}

/// For each node of a position, the weights of its edges for Black.
fn edges_by_node(nodes: &Nodes, weights: &[i16]) -> Vec<Vec<i32>> {
    let edges = |a: Node| nodes.iter().filter(move |&&b| b != a).map(move |&b| Tied::absolute(a, b));
    nodes
        .iter()
        .map(|&node| edges(node).map(|edge| edge.sign * i32::from(weights[edge.class])).collect())
        .collect()
}

/// Only the strongest edges are kept, scaled so that a position has about as many long paths
/// whatever the number of games. This sets what the evaluator costs, as the paper's choice of
/// regularisation does.
pub fn learn_connectivity(corpus: &Corpus, settings: &Settings, recipe: &Recipe) -> Connectivity {
    let weights = edge_weights(corpus, settings, recipe);
    let positions = corpus.spread_over_all_shards(CALIBRATION_POSITIONS);
    let nodes: Vec<Vec<i32>> = positions
        .iter()
        .flat_map(|&sample| edges_by_node(&settings.nodes_of(&corpus.position(sample).0), &weights))
        .collect();
    let touching_edges = |cutoff: i32| {
        let pairs = |edges: &[i32], sign: i32| {
            (0..edges.iter().filter(|&&weight| sign * weight >= cutoff).count()).sum::<usize>()
        };
        nodes.iter().map(|edges| pairs(edges, 1) + pairs(edges, -1)).sum::<usize>()
    };
    let cutoffs: Vec<i32> = (1..=i16::MAX.into()).collect();
    let cutoff = 1 + cutoffs
        .partition_point(|&cutoff| touching_edges(cutoff) > THREE_NODE_PATHS * positions.len())
        as i32;

    let (weakest, strongest) = (i32::from(Logit::of(WEAKEST_KEPT).0), i32::from(Logit::of(STRONGEST).0));
    Connectivity::from_classes(|class| match i32::from(weights[class]) {
        weight if weight.abs() < cutoff => Logit(0),
        weight => Logit((weight * weakest / cutoff).clamp(-strongest, strongest) as i8),
    })
}
