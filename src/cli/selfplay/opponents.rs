//! The flags that name a match's opponents, whose order says which options are whose.

use std::path::PathBuf;

use clap::{ArgMatches, Command, FromArgMatches};

use crate::arena::Entry;
use crate::cli::option::parse_option;

#[derive(clap::Args)]
struct Flags {
    /// The opponent's model; repeat it, or --opponent-engine, for a gauntlet
    #[arg(long, value_name = "MODEL", help_heading = "Sides")]
    opponent: Vec<PathBuf>,
    /// An external USI engine to be an opponent
    #[arg(long, value_name = "COMMAND", help_heading = "Sides")]
    opponent_engine: Vec<String>,
    /// A USI option of the opponent named before it, or of all if none is
    #[arg(long, value_name = "NAME=VALUE", value_parser = parse_option, help_heading = "Sides")]
    opponent_option: Vec<(String, String)>,
}

/// At least one, as yet without limits.
pub struct Opponents(Vec<Entry>);

impl Opponents {
    pub fn all(&self) -> &[Entry] {
        &self.0
    }
}

impl FromArgMatches for Opponents {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Opponents, clap::Error> {
        let Flags { opponent, opponent_engine, opponent_option } = Flags::from_arg_matches(matches)?;
        let places = |flag| matches.indices_of(flag).into_iter().flatten();
        let models = opponent.into_iter().map(|model| Entry { model: Some(model), ..Entry::default() });
        let engines =
            opponent_engine.into_iter().map(|command| Entry { command: Some(command), ..Entry::default() });
        let mut named: Vec<_> =
            places("opponent").zip(models).chain(places("opponent_engine").zip(engines)).collect();
        named.sort_by_key(|&(place, _)| place);
        if named.is_empty() {
            named.push((0, Entry::default()));
        }
        for (place, (name, value)) in places("opponent_option").zip(opponent_option) {
            let owners = match named.iter().rposition(|&(earlier, _)| earlier < place) {
                Some(last) => &mut named[last..=last],
                None => &mut named[..],
            };
            for (_, entry) in owners {
                entry.options.insert(name.clone(), value.clone());
            }
        }
        Ok(Opponents(named.into_iter().map(|(_, entry)| entry).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Opponents::from_arg_matches(matches).map(|opponents| *self = opponents)
    }
}

impl clap::Args for Opponents {
    fn augment_args(command: Command) -> Command {
        Flags::augment_args(command)
    }

    fn augment_args_for_update(command: Command) -> Command {
        Flags::augment_args_for_update(command)
    }
}
