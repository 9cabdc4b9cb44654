//! Which patterns a position has, and which come and go when it changes.

use super::king_paths;
use super::king_ring::Ring;
use super::label::Label;
use super::node::{Node, Nodes};
use super::pairs::PairFamilies;
use super::paths::{Links, PathHash, king_triples_through};
use super::snapshot::{Relabelled, Snapshot, changed_nodes};
use super::squares::{Change, KingView};
use super::visitor::{Visitor, WHOLE};
use super::{AddedFamily, Connectivity, Family, Progress, Settings, added};
use crate::shogi::{Bitboard, Color, Piece, PieceKind, Position};

/// The shape of an evaluator: everything but its weights.
pub struct Graph {
    settings: Settings,
    connectivity: Connectivity,
    /// `None` if no path depends on connectivity.
    links: Option<Links>,
    pair_families: PairFamilies,
    prunes_pairs: bool,
    /// Where the weights of king paths start, if there are any.
    king_paths: Option<usize>,
    /// Likewise.
    network: Option<usize>,
    has_added_kings: bool,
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
            king_paths: settings.uses(Family::KING_PATHS).then(|| Family::KING_PATHS.range(&settings).start),
            network: settings.uses(Family::NETWORK).then(|| Family::NETWORK.range(&settings).start),
            has_added_kings: [AddedFamily::KingRelative, AddedFamily::KingAbsolute]
                .iter()
                .any(|family| settings.added.contains(family)),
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

    pub(super) fn king_paths_start(&self) -> Option<usize> {
        self.king_paths
    }

    pub(super) fn network_start(&self) -> Option<usize> {
        self.network
    }

    /// Whether every pair has the weights of a two-node path, and no others.
    pub(super) fn has_plain_pairs(&self) -> bool {
        self.pair_families == PairFamilies::PLAIN && !self.prunes_pairs
    }

    /// The families that give this pair a weight.
    #[inline(always)]
    pub(super) fn families_of_pair(&self, a: Node, b: Node) -> PairFamilies {
        let pruned = self.prunes_pairs
            && self.links.as_ref().is_some_and(|links| !links.keeps_pair(self.connectivity.between(a, b)));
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
        let (mut gone, mut come) = (Nodes::new(), Nodes::new());
        changed_nodes(
            snapshot,
            position,
            touched,
            (&mut gone, &mut come),
            #[inline(always)]
            |piece: Piece, sign| {
                if piece.kind() != PieceKind::King {
                    let index = Family::Material.start() + piece.kind().index();
                    visitor.weight(index, sign * piece.color().sign() * WHOLE);
                }
            },
        );
        if self.settings.board_only {
            gone.retain(|&mut node| self.settings.joins(node));
            come.retain(|&mut node| self.settings.joins(node));
        }
        for &node in &gone {
            snapshot.nodes.remove(node);
            snapshot.node_set.toggle(node);
        }
        for &node in gone.iter().chain(&come) {
            visitor.expect_pairs(node, &snapshot.nodes);
        }
        if let Some(links) = &self.links {
            come.iter().filter(|&&node| links.reach(node)).for_each(|&node| links.expect(node));
        }
        // The squares' weights are asked for now and reported last, when they have arrived.
        let mut relabelled = Relabelled::default();
        self.relabel(snapshot, position, touched, &mut relabelled, visitor);

        if self.pair_families.any() {
            for (&gone, &come) in gone.iter().zip(&come) {
                visitor.replace_pairs(gone, come, &snapshot.nodes);
            }
            // A move keeps the number of pieces, so there is usually nothing left.
            let replaced = gone.len().min(come.len());
            gone[replaced..].iter().for_each(|&node| visitor.pairs(node, &snapshot.nodes, -1));
            come[replaced..].iter().for_each(|&node| visitor.pairs(node, &snapshot.nodes, 1));
        }

        // What goes is put back for a moment, to find its patterns in the same way as for what comes.
        let staying = snapshot.nodes.len();
        for &node in &gone {
            self.add_node(node, snapshot, staying, -1, visitor);
        }
        snapshot.nodes.truncate(staying);
        gone.iter().for_each(|&node| snapshot.node_set.toggle(node));
        for &node in &come {
            self.add_node(node, snapshot, staying, 1, visitor);
        }
        relabelled.report(Color::Black, snapshot, (&gone, &come), visitor);
        relabelled.report(Color::White, snapshot, (&gone, &come), visitor);
        snapshot.hands = Color::ALL.map(|color| position.hand(color));
    }

    /// Adds `node` to the snapshot and reports its patterns, but for its pairs with the first `staying` nodes.
    #[inline(always)]
    fn add_node(
        &self,
        node: Node,
        snapshot: &mut Snapshot,
        staying: usize,
        sign: i32,
        visitor: &mut impl Visitor,
    ) {
        if self.pair_families.any() && snapshot.nodes.len() > staying {
            visitor.pairs(node, &snapshot.nodes[staying..], sign);
        }
        let mut found = |side: Color, hash: PathHash, nodes: usize| {
            let key = hash.key(side);
            visitor.hashed(key, nodes);
            visitor.weight(
                Family::Hashed.start() + key.slot(&self.settings),
                sign * side.sign() * self.decays[nodes],
            );
        };
        let may_have_paths =
            self.settings.has_long_paths() && (sign > 0 || snapshot.on_paths.may_contain(node));
        match &self.links {
            Some(links) if may_have_paths && links.reach(node) => {
                links.paths_through(node, &mut snapshot.node_set, &mut |side, hash, nodes, members| {
                    snapshot.on_paths = snapshot.on_paths | members;
                    found(side, hash, nodes);
                });
            }
            _ if self.settings.has_king_triples() => king_triples_through(node, &snapshot.nodes, &mut found),
            _ => {}
        }
        snapshot.nodes.push(node);
        snapshot.node_set.toggle(node);
    }

    #[inline(always)]
    fn relabel(
        &self,
        snapshot: &mut Snapshot,
        position: &Position,
        touched: Bitboard,
        relabelled: &mut Relabelled,
        visitor: &mut impl Visitor,
    ) {
        let attacks = snapshot.steps.attack_map(position);
        let changed = touched
            | attacks[0].differences(&snapshot.attacks[0])
            | attacks[1].differences(&snapshot.attacks[1]);
        let uses_squares = self.settings.uses(Family::SquareOffset);
        let kings = Color::ALL.map(|color| position.king(color).filter(|_| uses_squares));
        snapshot.attacks = attacks;
        changed.into_iter().for_each(
            #[inline(always)]
            |square| {
                let new = Label::of(position.piece_at(square), square, &snapshot.attacks);
                let old = std::mem::replace(&mut snapshot.labels[square.index()], new);
                relabelled.squares.push(Change { square, old, new });
                if let [Some(black), Some(white)] = kings {
                    visitor.expect_square(KingView::new(Color::Black, black).cell(square, new));
                    visitor.expect_square(KingView::new(Color::White, white).cell(square, new));
                }
            },
        );
        relabelled.kings = std::mem::replace(&mut snapshot.kings, kings);
        for owner in Color::ALL {
            if let Some(king) = kings[owner].filter(|_| kings[owner] != relabelled.kings[owner]) {
                for cell in KingView::new(owner, king).cells(&snapshot.labels) {
                    visitor.expect_square(cell);
                }
            }
        }
    }

    /// The patterns that are looked up afresh in each position rather than carried along.
    #[inline(always)]
    pub(super) fn fresh_patterns(
        &self,
        snapshot: &Snapshot,
        position: &Position,
        visitor: &mut impl Visitor,
    ) {
        if self.king_paths.is_some() {
            let [black, white] = &king_paths::circumstances(position, &snapshot.attacks);
            visitor.circumstances(Color::Black, black);
            visitor.circumstances(Color::White, white);
        }
        for owner in Color::ALL {
            let Some(king) = position.king(owner) else { continue };
            if self.settings.uses(Family::KingRing) {
                visitor.ring(owner, &Ring::of(position, &snapshot.attacks, owner, king));
            }
            for &family in self.settings.added.iter().filter(|_| self.has_added_kings) {
                let amount =
                    owner.sign() * WHOLE * i32::from(Progress::of(position).0) / i32::from(Progress::END.0);
                let indices =
                    snapshot.nodes.iter().filter_map(|&node| added::king_weight(family, owner, king, node));
                indices.for_each(|index| visitor.weight(index, amount));
            }
        }
    }
}
