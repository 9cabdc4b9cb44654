//! Which patterns a position has, and which come and go when it changes.

pub(super) mod connectivity;
#[cfg(test)]
pub(super) mod definition;
pub(super) mod features;
pub(super) mod node;
pub(super) mod paths;
pub(super) mod snapshot;
pub(super) mod visitor;

use self::node::{Node, NodeList, Nodes};
use self::paths::{Links, PathHash, king_triples_through};
use self::snapshot::{Relabelled, Snapshot, changed_nodes};
use self::visitor::{FreshVisitor, Visitor, WHOLE};
use super::families::added;
use super::families::king_paths;
use super::families::king_ring::Ring;
use super::families::king_zone::KingZone;
use super::families::label::Label;
use super::families::pairs::PairFamilies;
use super::families::squares::{Change, KingView};
use super::nnue::View;
use super::{AddedFamily, Connectivity, Family, Progress, Settings};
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
    /// Labelled squares, and king rings with them.
    has_squares: bool,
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
            has_squares: settings.uses(Family::SquareOffset),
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

    #[inline(always)]
    pub(super) fn links(&self) -> Option<&Links> {
        self.links.as_ref()
    }

    pub(super) fn has_pairs(&self) -> bool {
        self.pair_families.any()
    }

    pub(super) fn has_squares(&self) -> bool {
        self.has_squares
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
        view: View<'_>,
        touched: Bitboard,
        visitor: &mut impl Visitor,
    ) {
        let position = view.position;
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
        for &node in come.iter().chain(&gone) {
            visitor.expect_node(node, &snapshot.nodes, snapshot.kings);
        }
        if let Some(links) = &self.links {
            come.iter().filter(|&&node| links.reach(node)).for_each(|&node| links.expect(node));
        }
        // The squares' weights are asked for now and reported last, when they have arrived.
        let mut relabelled = Relabelled::default();
        self.relabel(snapshot, view, touched, &mut relabelled, visitor);

        for &node in &gone {
            snapshot.nodes.remove(node);
            snapshot.node_set.toggle(node);
            self.long_paths(node, snapshot, -1, visitor);
        }
        if self.pair_families.any() {
            report_pairs(&gone, &come, &snapshot.nodes, visitor);
        }
        for &node in &come {
            self.long_paths(node, snapshot, 1, visitor);
            snapshot.nodes.push(node);
            snapshot.node_set.toggle(node);
        }
        relabelled.report(Color::Black, snapshot, (&gone, &come), visitor);
        relabelled.report(Color::White, snapshot, (&gone, &come), visitor);
        snapshot.hands = Color::ALL.map(|color| position.hand(color));
    }

    /// Reports the hashed patterns that `node` makes with the snapshot's nodes, which it is not among.
    #[inline(always)]
    fn long_paths(&self, node: Node, snapshot: &mut Snapshot, sign: i32, visitor: &mut impl Visitor) {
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
    }

    #[inline(always)]
    fn relabel(
        &self,
        snapshot: &mut Snapshot,
        View { position, attacks }: View<'_>,
        touched: Bitboard,
        relabelled: &mut Relabelled,
        visitor: &mut impl Visitor,
    ) {
        if !self.has_squares {
            for square in touched {
                snapshot.labels[square.index()] = Label::new(position.piece_at(square), [0; 2]);
            }
            return;
        }
        let changed = touched
            | attacks[0].differences(&snapshot.attacks[0])
            | attacks[1].differences(&snapshot.attacks[1]);
        let kings = Color::ALL.map(|color| position.king(color));
        snapshot.attacks = *attacks;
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
    }

    /// The patterns that are looked up afresh in each position rather than carried along.
    #[inline(always)]
    pub(super) fn fresh_patterns(
        &self,
        snapshot: &Snapshot,
        position: &Position,
        visitor: &mut impl FreshVisitor,
    ) {
        if self.has_squares {
            let zones = KingZone::both(position, &snapshot.attacks);
            if self.king_paths.is_some() {
                visitor.gates(king_paths::gates(position, &zones));
            }
            if let Some(zone) = &zones[Color::Black] {
                visitor.ring(Color::Black, &Ring::of(zone, Color::Black, position.hand(Color::White)));
            }
            if let Some(zone) = &zones[Color::White] {
                visitor.ring(Color::White, &Ring::of(zone, Color::White, position.hand(Color::Black)));
            }
        }
        if self.has_added_kings {
            self.added_king_patterns(&snapshot.nodes, position, visitor);
        }
    }

    #[inline(always)]
    fn added_king_patterns(&self, nodes: &[Node], position: &Position, visitor: &mut impl FreshVisitor) {
        let amount = WHOLE * i32::from(Progress::of(position).0) / i32::from(Progress::END.0);
        for owner in Color::ALL {
            let Some(king) = position.king(owner) else { continue };
            for &family in &self.settings.added {
                for index in nodes.iter().filter_map(|&node| added::king_weight(family, owner, king, node)) {
                    visitor.scaled(index, owner.sign() * amount);
                }
            }
        }
    }
}

#[inline(always)]
fn report_pairs(gone: &[Node], come: &[Node], staying: &NodeList, visitor: &mut impl Visitor) {
    for (rank, (&old, &new)) in gone.iter().zip(come).enumerate() {
        visitor.replace_pairs(old, new, staying);
        if rank > 0 {
            visitor.pairs(old, &gone[..rank], -1);
            visitor.pairs(new, &come[..rank], 1);
        }
    }
    // A move keeps the number of pieces, so there is usually nothing left.
    let (longer, sign) = if gone.len() > come.len() { (gone, -1) } else { (come, 1) };
    for rank in gone.len().min(come.len())..longer.len() {
        visitor.pairs(longer[rank], staying, sign);
        visitor.pairs(longer[rank], &longer[..rank], sign);
    }
}
