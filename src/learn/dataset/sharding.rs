//! Making a run one shard of a pass over the games.

use crate::learn::{Dataset, Recipe, Share};
use crate::model::{Mixing, Model};
use crate::system::shard::Shard;

/// Where a shard's run stands, before it is given its recipe.
pub struct ShardPlan {
    shard: Shard,
    mixing: Mixing,
}

impl ShardPlan {
    /// Narrows `dataset` to the shard.
    pub fn new(shard: Shard, dataset: &mut Dataset, start: &Model, adapting: bool) -> ShardPlan {
        let mixing = Mixing::next_pass(start, dataset.fingerprint(), adapting);
        dataset.keep(shard);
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
