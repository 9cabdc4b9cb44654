//! Which patterns a position has, and which come and go when it changes.

use super::node::{Node, NodeSet, Nodes};
use super::pairs::PairFamilies;
use super::paths::{Links, PathHash, king_triples_through};
use super::squares::{Cell, KingView, Label};
use super::{AddedFamily, Connectivity, Family, PathKey, Progress, Settings, added, king_ring};
use crate::shogi::{AttackMap, Bitboard, Color, Hand, PieceKind, Position, Square};

/// The amount that stands for one whole weight.
pub(super) const WHOLE: i32 = 256;

/// Receives patterns. `sign` is 1 for one that appears and -1 for one that goes.
pub(super) trait Visitor {
    /// The pairs of `node` with each of `others`.
    fn pairs(&mut self, node: Node, others: &[Node], sign: i32);

    fn square(&mut self, owner: Color, cell: Cell, sign: i32);

    /// The weight at `index` counts for `owner`, and the next one for the side to move.
    fn twin(&mut self, owner: Color, index: usize);

    /// The weight at `index` counts for Black, `amount / WHOLE` times.
    fn weight(&mut self, index: usize, amount: i32);

    /// Announces a hashed pattern, whose weight follows.
    fn hashed(&mut self, _key: PathKey, _nodes: usize) {}
}

/// What the graph needs to remember of a position to tell how a later one differs.
#[derive(Clone, Debug)]
pub struct Snapshot {
    nodes: Nodes,
    node_set: NodeSet,
    labels: [Label; Square::COUNT],
    attacks: AttackMap,
    kings: [Option<Square>; 2],
    hands: [Hand; 2],
}

impl Snapshot {
    /// A board with nothing on it, from which every position can be reached.
    pub(super) fn empty() -> Snapshot {
        Snapshot {
            nodes: Nodes::new(),
            node_set: NodeSet::EMPTY,
            labels: [Label::default(); Square::COUNT],
            attacks: AttackMap::default(),
            kings: [None; 2],
            hands: [Hand::EMPTY; 2],
        }
    }

    pub(super) fn attacks(&self) -> &AttackMap {
        &self.attacks
    }
}

/// The shape of an evaluator: everything but its weights.
pub struct Graph {
    settings: Settings,
    connectivity: Connectivity,
    /// `None` if no path depends on connectivity.
    links: Option<Links>,
    pair_families: PairFamilies,
    prunes_pairs: bool,
    /// λ^(n-1) as an amount, by the number of nodes n.
    decays: [i32; Settings::MAX_PATH_NODES + 1],
}

impl Graph {
    /// `settings` must be valid.
    pub fn new(settings: Settings, connectivity: Connectivity) -> Graph {
        let prunes_pairs = settings.prunes_pairs();
        Graph {
            links: settings.needs_connectivity().then(|| Links::new(&connectivity, &settings)),
            pair_families: PairFamilies {
                paths: settings.uses(Family::PairAbsolute),
                relative: settings.uses(Family::Added(AddedFamily::RelativePairs)),
                adjacent: settings.uses(Family::Added(AddedFamily::AdjacentPairs)),
            },
            prunes_pairs,
            decays: std::array::from_fn(|nodes| {
                (settings.decay.powi(nodes as i32 - 1) * f64::from(WHOLE)).round() as i32
            }),
            settings,
            connectivity,
        }
    }

    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    pub fn connectivity(&self) -> &Connectivity {
        &self.connectivity
    }

    pub(super) fn decay(&self, nodes: usize) -> i32 {
        self.decays[nodes]
    }

    /// The families that give this pair a weight.
    #[inline(always)]
    pub(super) fn families_of_pair(&self, a: Node, b: Node) -> PairFamilies {
        let pruned = self.prunes_pairs && self.links.as_ref().is_some_and(|links| !links.keeps_pair(a, b));
        PairFamilies { paths: self.pair_families.paths && !pruned, ..self.pair_families }
    }

    /// Brings `snapshot` to `position`, reporting the patterns that go and appear on the way.
    /// `touched` must include every square whose occupant differs.
    #[inline(always)]
    pub(super) fn advance(
        &self,
        snapshot: &mut Snapshot,
        position: &Position,
        touched: Bitboard,
        visitor: &mut impl Visitor,
    ) {
        let (gone, come) = changed_nodes(snapshot, position, touched);
        self.relabel(snapshot, position, touched, visitor);
        for &node in &gone {
            let slot = snapshot
                .nodes
                .iter()
                .position(|&present| present == node)
                .expect("a node that goes was there");
            snapshot.nodes.swap_remove(slot);
            snapshot.node_set.toggle(node);
            self.patterns_with(node, snapshot, -1, visitor);
        }
        for &node in &come {
            self.patterns_with(node, snapshot, 1, visitor);
            snapshot.nodes.push(node);
            snapshot.node_set.toggle(node);
        }
        snapshot.hands = Color::ALL.map(|color| position.hand(color));
    }

    /// The patterns that `node` makes with the snapshot's nodes, which do not include it.
    #[inline(always)]
    fn patterns_with(&self, node: Node, snapshot: &mut Snapshot, sign: i32, visitor: &mut impl Visitor) {
        let piece = node.piece();
        if piece.kind() != PieceKind::King {
            visitor
                .weight(Family::Material.start() + piece.kind().index(), sign * piece.color().sign() * WHOLE);
        }
        if self.pair_families.any() {
            visitor.pairs(node, &snapshot.nodes, sign);
        }
        let mut found = |side: Color, hash: PathHash, nodes: usize| {
            let key = hash.key(side);
            visitor.hashed(key, nodes);
            visitor.weight(
                Family::Hashed.start() + key.slot(&self.settings),
                sign * side.sign() * self.decays[nodes],
            );
        };
        match &self.links {
            Some(links) if self.settings.has_long_paths() => {
                links.paths_through(node, &mut snapshot.node_set, &mut found)
            }
            _ if self.settings.has_king_triples() => king_triples_through(node, &snapshot.nodes, &mut found),
            _ => {}
        }
    }

    #[inline(always)]
    fn relabel(
        &self,
        snapshot: &mut Snapshot,
        position: &Position,
        touched: Bitboard,
        visitor: &mut impl Visitor,
    ) {
        let attacks = position.attack_map();
        let changed = touched
            | attacks[0].differences(&snapshot.attacks[0])
            | attacks[1].differences(&snapshot.attacks[1]);
        let kings =
            Color::ALL.map(|color| position.king(color).filter(|_| self.settings.uses(Family::SquareOffset)));
        let moved = Color::ALL.map(|color| kings[color] != snapshot.kings[color]);
        let view = |color: Color, king: Option<Square>| king.map(|king| KingView::new(color, king));
        let staying = Color::ALL.map(|color| view(color, kings[color]).filter(|_| !moved[color]));

        for owner in Color::ALL.into_iter().filter(|&color| moved[color]) {
            every_square(owner, view(owner, snapshot.kings[owner]), &snapshot.labels, -1, visitor);
        }
        for square in changed {
            let new = Label::of(position.piece_at(square), square, &attacks);
            let old = std::mem::replace(&mut snapshot.labels[square.index()], new);
            for owner in Color::ALL {
                if let Some(view) = &staying[owner] {
                    visitor.square(owner, view.cell(square, old), -1);
                    visitor.square(owner, view.cell(square, new), 1);
                }
            }
        }
        for owner in Color::ALL.into_iter().filter(|&color| moved[color]) {
            every_square(owner, view(owner, kings[owner]), &snapshot.labels, 1, visitor);
        }
        (snapshot.attacks, snapshot.kings) = (attacks, kings);
    }

    /// The patterns that are looked up afresh in each position rather than carried along.
    #[inline(always)]
    pub(super) fn fresh_patterns(
        &self,
        snapshot: &Snapshot,
        position: &Position,
        visitor: &mut impl Visitor,
    ) {
        for owner in Color::ALL {
            let Some(king) = position.king(owner) else { continue };
            if self.settings.uses(Family::KingRing) {
                king_ring::weights(position, &snapshot.attacks, owner, king, |index| {
                    visitor.twin(owner, index)
                });
            }
            for &family in &self.settings.added {
                let amount =
                    owner.sign() * WHOLE * i32::from(Progress::of(position).0) / i32::from(Progress::END.0);
                let indices =
                    snapshot.nodes.iter().filter_map(|&node| added::king_weight(family, owner, king, node));
                indices.for_each(|index| visitor.weight(index, amount));
            }
        }
    }
}

fn every_square(
    owner: Color,
    view: Option<KingView>,
    labels: &[Label; Square::COUNT],
    sign: i32,
    visitor: &mut impl Visitor,
) {
    if let Some(view) = view {
        Square::all()
            .zip(labels)
            .for_each(|(square, &label)| visitor.square(owner, view.cell(square, label), sign));
    }
}

/// The nodes that `position` lacks and those that it adds.
#[inline(always)]
fn changed_nodes(snapshot: &Snapshot, position: &Position, touched: Bitboard) -> (Nodes, Nodes) {
    let (mut gone, mut come) = (Nodes::new(), Nodes::new());
    for square in touched {
        let (old, new) = (snapshot.labels[square.index()].occupant(), position.piece_at(square));
        if old != new {
            gone.extend(old.map(|piece| Node::on_board(piece, square)));
            come.extend(new.map(|piece| Node::on_board(piece, square)));
        }
    }
    for color in Color::ALL {
        let (old, new) = (snapshot.hands[color], position.hand(color));
        if old == new {
            continue;
        }
        for kind in PieceKind::IN_HAND.into_iter().filter(|&kind| old.count(kind) != new.count(kind)) {
            gone.extend((new.count(kind)..old.count(kind)).map(|nth| Node::in_hand(color, kind, nth)));
            come.extend((old.count(kind)..new.count(kind)).map(|nth| Node::in_hand(color, kind, nth)));
        }
    }
    (gone, come)
}
