//! The classes of one node's pairs with many others at once, in vector code. Learners spend much of
//! their time on this; `pairs` has the same classes one by one.

use crate::eval::families::pairs::{SORTS, Traits};
use crate::eval::graph::node::{Node, PIECES};

type Column<T> = [T; PIECES];

/// The traits of a list of nodes, each trait in an array of its own.
pub(in crate::eval) struct PairColumns {
    nodes: Column<Node>,
    len: usize,
    numbers: [Column<i32>; 4],
    sort: Column<i32>,
    /// All bits or none.
    on_board: Column<i32>,
    held: Column<i32>,
    file: Column<i32>,
    rank: Column<i32>,
}

/// For each other node, a class and its sign for Black.
pub(in crate::eval) struct Classes {
    pub classes: Column<i32>,
    pub signs: Column<f32>,
}

impl Classes {
    /// From each pair's numbers as it is and with the colours swapped. The loop is of one length, and
    /// the sign in floating point, since otherwise the compiler makes no vector code of it.
    #[inline(always)]
    fn of(numbers: impl Fn(usize) -> (i32, i32)) -> Classes {
        let mut found = Classes { classes: [0; _], signs: [0.0; _] };
        for slot in 0..PIECES {
            let (as_it_is, swapped) = numbers(slot);
            found.classes[slot] = as_it_is.min(swapped);
            found.signs[slot] = ((swapped - as_it_is) as f32).clamp(-1.0, 1.0);
        }
        found
    }
}

impl PairColumns {
    pub const EMPTY: PairColumns = PairColumns {
        nodes: [Node::from_index(0); _],
        len: 0,
        numbers: [[0; _]; _],
        sort: [0; _],
        on_board: [0; _],
        held: [0; _],
        file: [0; _],
        rank: [0; _],
    };

    /// Becomes the columns of `nodes`, which mostly start as the last ones did.
    #[inline(always)]
    pub fn follow(&mut self, nodes: &[Node], traits: &[Traits]) {
        let shared = self.len.min(nodes.len());
        let kept = if self.nodes[..shared] == nodes[..shared] { shared } else { 0 };
        for (slot, &node) in nodes.iter().enumerate().skip(kept) {
            let Traits { numbers, sort, on_board, held, file, rank, .. } = traits[node.index()];
            self.numbers.iter_mut().zip(numbers).for_each(|(column, number)| column[slot] = number.into());
            (self.nodes[slot], self.sort[slot], self.on_board[slot]) =
                (node, sort.into(), -i32::from(on_board));
            (self.held[slot], self.file[slot], self.rank[slot]) = (held.into(), file.into(), rank.into());
        }
        self.len = nodes.len();
    }

    /// The absolute classes of `first` with each node.
    #[inline(always)]
    pub fn absolute(&self, first: &Traits) -> Classes {
        let own = first.numbers.map(i32::from);
        Classes::of(
            #[inline(always)]
            |slot| {
                let class = |image: usize| {
                    let (a, b) = (own[image], self.numbers[image][slot]);
                    a.min(b) * Node::COUNT as i32 + a.max(b)
                };
                (class(0).min(class(1)), class(2).min(class(3)))
            },
        )
    }

    #[inline(always)]
    pub fn relative(&self, first: &Traits) -> Classes {
        const HALF: i32 = SORTS as i32;
        let exchanged = |sort: i32| sort + HALF - (-i32::from(sort >= HALF) & (2 * HALF));
        let either_order = |a: i32, b: i32, ranks: i32| {
            ((a * 2 * HALF + b) * 17 + ranks).min((b * 2 * HALF + a) * 17 + 16 - ranks)
        };
        let [sort, held, file, rank] = [first.sort, first.held, first.file, first.rank].map(i32::from);
        let on_board = -i32::from(first.on_board);
        Classes::of(
            #[inline(always)]
            |slot| {
                let (both, one) = (on_board & self.on_board[slot], on_board ^ self.on_board[slot]);
                let files = (both & (file - self.file[slot]).abs()) | (one & (held + self.held[slot]));
                let (ranks, other) = (8 + (both & (self.rank[slot] - rank)), self.sort[slot]);
                let swapped = either_order(exchanged(sort), exchanged(other), 16 - ranks);
                (either_order(sort, other, ranks) * 9 + files, swapped * 9 + files)
            },
        )
    }
}
