//! The search that PDS and df-pn share. It keeps its own stack, so no problem is too deep for it.

use super::algorithm::Algorithm;
use super::convention::{Convention, can_only_interpose, checking_captures};
use super::fact::{Ancestors, Depth, Fact, Finding, Identity, Numbers, Plies};
use super::node::{Child, Counting, Family, ProofNode, Survey};
use super::path::Path;
use super::table::Table;
use super::{estimate, hands, one_ply};
use crate::shogi::{Bitboard, Color, Hand, Move, MoveList, Position, split_mix};

/// Several times the longest problem composed. Lines beyond it are neither mates nor disproofs.
pub const MAX_DEPTH: Depth = 10_000;
/// The stacks start with room for this depth, which a search of a few thousand nodes keeps to.
const USUAL_DEPTH: usize = 256;
const USUAL_MOVES: usize = 16;

/// A position to decide.
#[derive(Clone, Copy)]
pub struct Question<'a> {
    pub position: &'a Position,
    pub attacker: Color,
    /// By the strict count, at least 1 if the attacker is to move, and 2 if the defender is and has a move.
    pub limit: Plies,
}

pub struct Search<'a> {
    algorithm: Algorithm,
    convention: Convention,
    table: Table<'a>,
    path: Path,
    stack: Vec<ProofNode>,
    children: Vec<Child>,
    /// Scratch space for the moves of one node.
    moves: MoveList,
    /// Keeps apart boards whose attacker or whose set of pieces differs.
    salt: u64,
    nodes: u64,
}

impl<'a> Search<'a> {
    pub fn new(algorithm: Algorithm, convention: Convention, table: Table<'a>) -> Search<'a> {
        Search {
            algorithm,
            convention,
            table,
            path: Path::with_capacity(USUAL_DEPTH),
            stack: Vec::with_capacity(USUAL_DEPTH),
            children: Vec::with_capacity(USUAL_DEPTH * USUAL_MOVES),
            moves: MoveList::new(),
            salt: 0,
            nodes: 0,
        }
    }

    /// How many times a position has been expanded.
    pub fn nodes(&self) -> u64 {
        self.nodes
    }

    pub fn clear(&mut self) {
        self.table.clear();
    }

    /// Searches until the question is decided, or `is_spent` says so of the node count.
    pub fn run(&mut self, question: Question, mut is_spent: impl FnMut(u64) -> bool) -> Fact {
        let Question { position, attacker, limit } = question;
        self.salt = salt(position, attacker);
        let identity = Identity { board: position.board_key().0 ^ self.salt, hand: position.hand(attacker) };
        // The conventions differ in the length of a mate, never in whether there is one.
        let counting = match self.convention {
            Convention::Book if limit != Plies::UNLIMITED => Counting::Book,
            _ => Counting::Strict,
        };
        self.stack.push(ProofNode::new(
            position,
            identity,
            position.side_to_move() == attacker,
            limit,
            counting,
        ));
        self.expand(false);
        let mut spent = false;
        loop {
            spent = spent || is_spent(self.nodes);
            let Some(finding) = self.step(spent) else { continue };
            self.leave(finding);
            if self.stack.is_empty() {
                return finding.fact;
            }
            self.report_to_parent(finding);
        }
    }

    /// Enters the best child of the top node, or returns that node's result if it is done.
    #[inline]
    fn step(&mut self, spent: bool) -> Option<Finding> {
        let node = self.stack.last_mut().expect("a node is being searched");
        let children = &self.children[node.first_child..];
        if node.is_won() || children.is_empty() {
            return Some(node.conclusion(&self.path));
        }
        let survey = Survey::of(children);
        if node.near_repetition && node.entered_at == self.nodes {
            // Numbers that feed on themselves round a repetition would pass any threshold for ever
            // without a new position being searched (Kishimoto's threshold control).
            node.thresholds.proof = node.thresholds.proof.max(survey.numbers.proof + 1);
            node.thresholds.disproof = node.thresholds.disproof.max(survey.numbers.disproof + 1);
        }
        if spent || self.algorithm.gives_up(survey.numbers, node.thresholds) {
            let numbers = survey.numbers.for_mover(node.attacking);
            let fact = Fact::Open { numbers, limit: node.limit, depth: self.path.depth() };
            return Some(Finding { fact, hand: node.identity.hand });
        }
        let child = children[survey.best];
        node.current = node.first_child + survey.best;
        let thresholds = self.algorithm.child_thresholds(&survey, node.thresholds, child.numbers);
        let parent = self.stack.len() - 1;
        self.stack.extend_from_within(parent..);
        self.stack[parent + 1].descend(&child, thresholds);
        self.expand(child.visited);
        None
    }

    /// Lists and looks up the moves of the node just pushed.
    fn expand(&mut self, visited: bool) {
        self.nodes += 1;
        let node = self.stack.last_mut().expect("a node was pushed");
        (node.first_child, node.entered_at) = (self.children.len(), self.nodes);
        self.path.push(node.identity);
        let flights = if node.attacking { one_ply::flights(&node.position) } else { Bitboard::EMPTY };
        if node.attacking
            && !visited
            && node.room() > Plies(0)
            && let Some(mv) = one_ply::mate_closing(&node.position, flights)
        {
            let hand = hands::denying_interpositions(&node.position.after(mv));
            let mate = Finding { fact: Fact::Mate { plies: Plies(0), mv: None }, hand };
            node.absorb(&mut new_child(node, mv, self.salt), mate);
            return;
        }
        if node.attacking && node.room() < Plies(3) {
            node.run_out_of_plies();
            if node.counting == Counting::Strict {
                return;
            }
        }
        self.moves.clear();
        if node.attacking {
            node.position.generate_checks(&mut self.moves);
        } else {
            node.position.generate(Bitboard::ALL, &mut self.moves);
        }
        if node.counting != Counting::Strict {
            keep_moves_with_room(node, &mut self.moves, self.salt);
        }
        if let Counting::Interposed(square) = node.counting {
            self.children.extend(checking_captures(&node.position, square).into_iter().map(|capture| {
                let child = new_child(node, capture, self.salt);
                let identity = Identity { hand: node.identity.hand, ..child.identity };
                Child { identity, family: Some(Family::Returns), ..child }
            }));
        }
        for &mv in &self.moves {
            let child = new_child(node, mv, self.salt);
            self.table.prefetch(child.identity.board);
            self.children.push(child);
        }
        let mut kept = node.first_child;
        for index in node.first_child..self.children.len() {
            let mut child = self.children[index];
            child.waiting = child.family.is_some()
                && self.children[node.first_child..kept].iter().any(|other| other.family == child.family);
            if child.waiting || !look_up(&self.table, &self.path, node, &mut child, flights) {
                node.near_repetition |= child.looks_back;
                self.children[kept] = child;
                kept += 1;
            }
        }
        self.children.truncate(kept);
    }

    fn leave(&mut self, finding: Finding) {
        let node = self.stack.last().expect("a node is being searched");
        self.table.store(node.identity, finding, self.nodes - node.entered_at + 1);
        self.children.truncate(node.first_child);
        self.stack.truncate(self.stack.len() - 1);
        self.path.pop();
    }

    /// A move that is decided leaves the list, and the next of its family stops waiting.
    fn report_to_parent(&mut self, finding: Finding) {
        let node = self.stack.last_mut().expect("the root has no parent");
        let mut index = node.current;
        self.children[index].visited = true;
        let mut is_decided = node.absorb(&mut self.children[index], finding);
        while is_decided && !node.is_won() {
            let Some(family) = self.children.remove(index).family else { break };
            let Some(offset) = self.children[index..].iter().position(|child| child.family == Some(family))
            else {
                break;
            };
            index += offset;
            self.children[index].waiting = false;
            is_decided = look_up(&self.table, &self.path, node, &mut self.children[index], Bitboard::EMPTY);
        }
    }
}

/// By the books' count, a node with no plies to spare still has the moves that may be free.
fn keep_moves_with_room(node: &mut ProofNode, moves: &mut MoveList, salt: u64) {
    match (node.attacking, node.room()) {
        (true, Plies(0)) => moves.clear(),
        (true, Plies(1 | 2)) => moves.retain(|check| can_only_interpose(&node.position.after(*check))),
        (false, Plies(0 | 1)) => {
            if let Some(&evasion) = moves.iter().find(|&&evasion| node.interposition(evasion).is_none()) {
                let escape = Finding { fact: Fact::NoMate { plies: Plies(0), mv: None }, hand: Hand::FULL };
                node.absorb(&mut new_child(node, evasion, salt), escape);
                moves.clear();
            }
        }
        _ => {}
    }
}

#[inline(always)]
fn new_child(node: &ProofNode, mv: Move, salt: u64) -> Child {
    let hand = if node.attacking { hands::after_check(&node.position, mv) } else { node.identity.hand };
    // The length of a mate just after an interposition is not that of the same board reached otherwise.
    let salt = salt ^ node.interposition(mv).map_or(0, |square| split_mix(!(square.index() as u64)));
    Child {
        mv,
        identity: Identity { board: node.position.board_key_after(mv).0 ^ salt, hand },
        numbers: Numbers::UNREACHABLE,
        family: Family::of(&node.position, mv, node.attacking),
        waiting: false,
        visited: false,
        looks_back: false,
    }
}

/// Gives `child` its numbers, or returns true if it is decided already.
#[inline(always)]
fn look_up(table: &Table, path: &Path, node: &mut ProofNode, child: &mut Child, flights: Bitboard) -> bool {
    // With a limit on the length there are no repetitions, and every result is free of the path.
    let is_unlimited = node.limit == Plies::UNLIMITED;
    let repetition = if is_unlimited { path.repetition(child.identity) } else { None };
    let known = repetition.or_else(|| table.probe(child.identity, node.limit_after(child), path));
    if is_unlimited && path.depth() >= MAX_DEPTH {
        // Resting on a depth above the root, this never becomes a disproof.
        let fact = path.resting_on(Ancestors { shallowest: 0, deepest: path.depth() });
        return node.absorb(child, Finding { fact, hand: child.identity.hand });
    }
    let Some(finding) = known else {
        child.numbers = if node.attacking {
            estimate::after_check(&node.position, child.mv, flights)
        } else {
            estimate::after_evasion(&node.position, child.mv).opposite()
        };
        return false;
    };
    if let Fact::Open { depth, .. } = finding.fact {
        child.visited = true;
        child.looks_back = is_unlimited && depth <= path.depth();
    }
    node.absorb(child, finding)
}

fn salt(position: &Position, attacker: Color) -> u64 {
    let mut on_board = Hand::EMPTY;
    let kings: Bitboard = Color::ALL.into_iter().filter_map(|color| position.king(color)).collect();
    for piece in (position.occupied() - kings).into_iter().filter_map(|square| position.piece_at(square)) {
        on_board.add(piece.kind().unpromoted());
    }
    let pieces = on_board.bits() + position.hand(attacker).bits() + position.hand(!attacker).bits();
    split_mix(u64::from(pieces) << 1 | attacker.index() as u64)
}
