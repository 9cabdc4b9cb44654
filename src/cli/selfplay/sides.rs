//! The flags that describe the two sides of a match.

use std::num::{NonZeroU32, NonZeroU64};
use std::path::PathBuf;
use std::str::FromStr;

use super::opponents::Opponents;
use crate::arena::{Allowance, Entry, Side, TimeControl};
use crate::cli::fv_scale::FvScale;
use crate::cli::option::parse_option;

/// For a side with no other limit: 500 games then take a few minutes on a laptop.
const DEFAULT_NODES: u64 = 4000;

#[derive(clap::Args)]
pub struct Sides {
    /// The player's model: a file, an nn.bin, `builtin` (the default) or `material`
    #[arg(long, value_name = "MODEL", help_heading = "Sides")]
    pub model: Option<PathBuf>,
    /// An external USI engine to be the player
    #[arg(long, value_name = "COMMAND", conflicts_with = "model", help_heading = "Sides")]
    engine: Option<String>,
    /// A USI option of the player; repeat it for several
    #[arg(long, value_name = "NAME=VALUE", value_parser = parse_option, help_heading = "Sides")]
    option: Vec<(String, String)>,
    #[command(flatten)]
    opponents: Opponents,
    #[command(flatten)]
    pub fv_scale: FvScale,

    /// Nodes a move [default: 4000, if there is no other limit]
    #[arg(long, value_name = "N", allow_hyphen_values = true, help_heading = LIMITS)]
    nodes: Option<PerSide<NonZeroU64>>,
    /// Depth a move
    #[arg(long, value_name = "N", allow_hyphen_values = true, help_heading = LIMITS)]
    depth: Option<PerSide<NonZeroU32>>,
    /// Main time in milliseconds; alone, it is sudden death
    #[arg(long, value_name = "MS", allow_hyphen_values = true, help_heading = LIMITS)]
    time: Option<PerSide<u32>>,
    /// Milliseconds a move once the main time is used
    #[arg(long, value_name = "MS", allow_hyphen_values = true, help_heading = LIMITS)]
    byoyomi: Option<PerSide<u32>>,
    /// Milliseconds added for each move
    #[arg(long, value_name = "MS", allow_hyphen_values = true, help_heading = LIMITS)]
    increment: Option<PerSide<u32>>,
}

const LIMITS: &str = "Limits (one value for both sides, or PLAYER,OPPONENT with - for none)";

impl Sides {
    pub fn has_external_engine(&self) -> bool {
        self.engine.is_some() || self.opponents.all().iter().any(|opponent| opponent.command.is_some())
    }

    pub fn player(&self) -> anyhow::Result<Entry> {
        Ok(self.scaled(Entry {
            model: self.model.clone(),
            command: self.engine.clone(),
            options: self.option.iter().cloned().collect(),
            allowance: self.allowance(Side::Player)?,
        }))
    }

    /// A side's own `FV_SCALE` goes before the flag.
    fn scaled(&self, mut entry: Entry) -> Entry {
        let has_its_own = entry.options.keys().any(|name| name.eq_ignore_ascii_case("FV_SCALE"));
        if let Some(scale) = self.fv_scale.fv_scale.filter(|_| entry.model.is_some() && !has_its_own) {
            entry.options.insert("FV_SCALE".into(), scale.to_string());
        }
        entry
    }

    /// At least one.
    pub fn opponents(&self) -> anyhow::Result<Vec<Entry>> {
        let allowance = self.allowance(Side::Opponent)?;
        Ok(self
            .opponents
            .all()
            .iter()
            .map(|opponent| self.scaled(Entry { allowance, ..opponent.clone() }))
            .collect())
    }

    fn allowance(&self, side: Side) -> anyhow::Result<Allowance> {
        let times = [self.time, self.byoyomi, self.increment].map(|flag| flag?.0[side]);
        let [main_ms, byoyomi_ms, increment_ms] = times.map(Option::unwrap_or_default);
        let time = (times != [None; 3]).then_some(TimeControl { main_ms, byoyomi_ms, increment_ms });
        anyhow::ensure!(time != Some(TimeControl::default()), "the {} has no time at all", side.name());
        let depth = self.depth.and_then(|flag| flag.0[side]).map(NonZeroU32::get);
        let nodes = self.nodes.and_then(|flag| flag.0[side]).map(NonZeroU64::get);
        Ok(Allowance {
            nodes: nodes.or((time.is_none() && depth.is_none()).then_some(DEFAULT_NODES)),
            depth,
            time,
        })
    }
}

#[derive(Clone, Copy)]
struct PerSide<T>([Option<T>; 2]);

impl<T: FromStr> FromStr for PerSide<T> {
    type Err = T::Err;

    fn from_str(text: &str) -> Result<PerSide<T>, T::Err> {
        let (player, opponent) = text.split_once(',').unwrap_or((text, text));
        let value = |text: &str| (text != "-").then(|| text.trim().parse()).transpose();
        Ok(PerSide([value(player)?, value(opponent)?]))
    }
}
