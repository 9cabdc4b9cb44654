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
    /// Narrows `teaching` to the shard. A start that was merged from the same games is the same
    /// run's last pass, so this one goes on from it rather than adapting it.
    pub fn new(shard: Shard, teaching: &mut Teaching, start: &Model, adapting: bool) -> ShardPlan {
        let games = teaching.fingerprint();
        teaching.keep(shard);
        let earlier = start.mixing.filter(|mixing| mixing.games == games && mixing.part.is_none());
        ShardPlan { shard, mixing: earlier.unwrap_or(Mixing { games, adapting, passes: 0, part: None }) }
    }

    pub fn is_adapting(&self) -> bool {
        self.mixing.adapting
    }

    pub fn share(&self) -> Share {
        Share { shard: self.shard, earlier_passes: self.mixing.passes }
    }

    /// What the shard's model carries, so that only shards of one pass are merged.
    pub fn mark(&self, recipe: &Recipe, start: &Model) -> Mixing {
        let options = Recipe { origin: String::new(), threads: 0, ..recipe.clone() };
        let options = serde_json::to_vec(&options).expect("plain data can be encoded");
        let [options, start] = [options, start.to_bytes()].map(|bytes| u64::from(crc32fast::hash(&bytes)));
        Mixing { part: Some((self.shard, options << 32 | start)), ..self.mixing }
    }
}
