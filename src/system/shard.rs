//! One of several equal parts of a job, each of which can run on a machine of its own.

use std::fmt;
use std::path::Path;
use std::str::FromStr;

use anyhow::{bail, ensure};
use serde::{Deserialize, Serialize};

use crate::system::text::Shown;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Shard {
    /// From 1.
    number: u16,
    count: u16,
}

impl Shard {
    pub fn number(self) -> usize {
        self.number.into()
    }

    pub fn count(self) -> usize {
        self.count.into()
    }

    /// Items are dealt out in turn, from 0.
    pub fn has(self, item: usize) -> bool {
        item % self.count() + 1 == self.number()
    }

    /// Sorts `parts` by their number, unless they are not every shard of one job, once each.
    pub fn sort_whole<T>(parts: &mut [(Shard, &Path, T)]) -> anyhow::Result<()> {
        parts.sort_by_key(|(shard, ..)| (shard.count, shard.number));
        for ((shard, path, _), (next, next_path, _)) in parts.iter().zip(parts.iter().skip(1)) {
            let (path, next_path) = (path.shown(), next_path.shown());
            ensure!(
                shard.count == next.count,
                "the shards do not match: {path} is {shard}, and {next_path} is {next}"
            );
            ensure!(shard != next, "duplicate shard: {path} and {next_path} are both {shard}");
        }
        let count = parts.first().map_or(1, |(shard, ..)| shard.count);
        let all = (1..=count).map(|number| Shard { number, count });
        let mut missing =
            all.filter(|wanted| parts.binary_search_by_key(&wanted.number, |part| part.0.number).is_err());
        let Some(first) = missing.next() else { return Ok(()) };
        match missing.count() {
            0 => bail!("shard {first} is missing"),
            more => bail!("shard {first} is missing, and {more} more"),
        }
    }
}

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[error("expected I/N, such as 2/4, with I from 1 to N")]
pub struct ParseShardError;

impl FromStr for Shard {
    type Err = ParseShardError;

    fn from_str(text: &str) -> Result<Shard, ParseShardError> {
        let numbers =
            text.split_once('/').and_then(|(number, count)| number.parse().ok().zip(count.parse().ok()));
        let shard = numbers.map(|(number, count)| Shard { number, count });
        shard.filter(|shard| (1..=shard.count).contains(&shard.number)).ok_or(ParseShardError)
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.number, self.count)
    }
}

impl TryFrom<String> for Shard {
    type Error = ParseShardError;

    fn try_from(text: String) -> Result<Shard, ParseShardError> {
        text.parse()
    }
}

impl From<Shard> for String {
    fn from(shard: Shard) -> String {
        shard.to_string()
    }
}
