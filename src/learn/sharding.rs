//! Making a run one shard of a pass over the games.

use super::{Recipe, Share, Teaching};
use crate::model::{Mixing, Model};
use crate::system::shard::Shard;

/// Where a shard's run stands, before it is given its recipe.
pub struct ShardPlan {
    shard: Shard,
    mixing: Mixing,
}

impl ShardPlan {
    /// Narrows `teaching` to the shard.
    pub fn new(shard: Shard, teaching: &mut Teaching, start: &Model, adapting: bool) -> ShardPlan {
        let mixing = Mixing::next_pass(start, teaching.fingerprint(), adapting);
        teaching.keep(shard);
        ShardPlan { shard, mixing }
    }

    pub fn is_adapting(&self) -> bool {
        self.mixing.adapting
    }

    pub fn share(&self) -> Share {
        Share { shard: self.shard, earlier_passes: self.mixing.passes }
    }

    pub fn mark(&self, recipe: &Recipe, start: &Model) -> Mixing {
        self.mixing.part(self.shard, &Recipe { origin: String::new(), threads: 0, ..recipe.clone() }, start)
    }
}
