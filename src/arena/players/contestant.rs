//! A side of a match: checked and loaded once, then seated as a player on each thread.

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, ensure};

use super::external::{External, Launch};
use super::player::{Fault, Player, Reply, Turn};
use crate::arena::openings::variety::Explorer;
use crate::arena::storage::setup::{Identity, MODEL_PREFIX, fingerprint};
use crate::arena::{Allowance, Conditions};
use crate::engine::{self, Book, Engine, Go, Options, Resources, Scaling};
use crate::model::Model;
use crate::search::Limits;
use crate::shogi::{History, Position};
use crate::system::text::Shown;

/// Smaller than a lone engine's, since every thread has two and clears them for each game.
const TIMED_HASH_MEGABYTES: u32 = 64;
const UNTIMED_HASH_MEGABYTES: u32 = 16;
const PROBE_NODES: u64 = 20_000;
const PROBE: &str = "l6nl/5+P1gk/2np1S3/p1p4Pp/3P2Sp1/1PPb2P1P/P5GS1/R8/LN4bKL w GR5pnsg 1";

/// A side as the user describes it.
#[derive(Clone, Default)]
pub struct Entry {
    /// As for [`Model::named`].
    pub model: Option<PathBuf>,
    /// The command line of an external engine, which plays instead of a model.
    pub command: Option<String>,
    pub options: BTreeMap<String, String>,
    pub allowance: Allowance,
}

/// Loads each model once, with its fingerprint.
#[derive(Default)]
pub struct Models(HashMap<(PathBuf, Scaling), (Arc<Model>, u64)>);

impl Models {
    fn get(&mut self, name: &Path, scaling: Scaling) -> anyhow::Result<(Arc<Model>, u64)> {
        let key = (name.to_owned(), scaling);
        if !self.0.contains_key(&key) {
            let model = scaling.load(name)?;
            let fingerprint = fingerprint_of_play(&model)?;
            self.0.insert(key.clone(), (Arc::new(model), fingerprint));
        }
        Ok(self.0[&key].clone())
    }

    /// The model that chooses the moves which neither side does.
    pub(in crate::arena) fn guide(&mut self, contestants: &[Contestant; 2]) -> anyhow::Result<Arc<Model>> {
        match contestants.iter().find_map(Contestant::model) {
            Some(model) => Ok(model),
            None => Ok(self.get("builtin".as_ref(), Options::default().scaling())?.0),
        }
    }
}

/// Changes with the weights, and through short searches with the model's other tables and with
/// the search itself. So a retrained file does not continue an old one's match.
fn fingerprint_of_play(model: &Model) -> anyhow::Result<u64> {
    let weights = (0..).zip(model.evaluator.weights()).filter(|&(_, &weight)| weight != 0);
    let mut words =
        vec![fingerprint(weights.map(|(index, &weight): (u64, _)| index << 16 | u64::from(weight as u16)))];
    words.extend(model.evaluator.base().map(|_| u64::from(model.fingerprint())));
    let mut explorer = Explorer::new(model, 0)?;
    for position in [Position::start(), PROBE.parse()?] {
        for line in explorer.search(&History::new(position), PROBE_NODES, 2) {
            words.extend([line.score.0 as u64, line.depth.into()]);
            words.extend(line.moves.iter().map(|mv| u64::from(mv.bits())));
        }
    }
    Ok(fingerprint(words))
}

pub struct Contestant {
    pub(in crate::arena) name: String,
    pub(in crate::arena) identity: Identity,
    kind: Kind,
}

enum Kind {
    Internal(Options, Resources),
    External(Launch),
}

impl Contestant {
    /// `timeout` is how long an external engine may take over an answer that no clock covers.
    pub fn new(
        entry: Entry,
        models: &mut Models,
        conditions: Conditions,
        timeout: Duration,
    ) -> anyhow::Result<Contestant> {
        let (mut name, engine, kind) = match &entry.command {
            Some(command) => {
                let (launch, name) = Launch::check(command, &entry.options, conditions.max_moves, timeout)
                    .with_context(|| format!("cannot use the engine `{command}`"))?;
                (name.unwrap_or_else(|| command.clone()), format!("usi {command}"), Kind::External(launch))
            }
            None => {
                let options = internal_options(&entry, conditions)?;
                let named = options.model();
                let path = entry.model.as_deref().or(named.as_deref()).unwrap_or("builtin".as_ref());
                let (model, fingerprint) = models.get(path, options.scaling())?;
                let book =
                    options.book_file.as_deref().filter(|_| options.own_book).map(Book::load).transpose()?;
                let resources = Resources { model, book: book.map(Arc::new) };
                resources.suit(&Options { eval_file: Some(path.into()), ..options.clone() })?;
                (
                    format!("Musubi {}", path.shown()),
                    format!("{MODEL_PREFIX}{fingerprint:016x}"),
                    Kind::Internal(options, resources),
                )
            }
        };
        name.extend(entry.options.iter().map(|(option, value)| format!(" {option}={value}")));
        let identity = Identity { engine, options: entry.options, allowance: entry.allowance };
        Ok(Contestant { name: name.replace(char::is_control, " "), identity, kind })
    }

    /// A model that is in memory, at so many nodes a move. Its name is all that identifies it.
    pub fn of_model(name: &str, model: Arc<Model>, nodes: u64, conditions: Conditions) -> Contestant {
        let allowance = Allowance { nodes: Some(nodes), ..Allowance::default() };
        Contestant {
            name: name.into(),
            identity: Identity { engine: name.into(), options: BTreeMap::new(), allowance },
            kind: Kind::Internal(default_options(allowance, conditions), Resources { model, book: None }),
        }
    }

    /// What the user should hear of the files that were loaded, and of the memory.
    pub fn warnings(&self) -> Vec<String> {
        let Kind::Internal(options, resources) = &self.kind else { return Vec::new() };
        let trial =
            (options.threads > 1).then(|| Engine::new(options.clone(), resources.clone()).ok()?.shortfall());
        resources.book.iter().flat_map(|book| book.warnings()).cloned().chain(trial.flatten()).collect()
    }

    pub(in crate::arena) fn model(&self) -> Option<Arc<Model>> {
        match &self.kind {
            Kind::Internal(_, resources) => Some(resources.model.clone()),
            Kind::External(_) => None,
        }
    }

    pub(in crate::arena) fn player(&self) -> anyhow::Result<Box<dyn Player>> {
        let allowance = self.identity.allowance;
        Ok(match &self.kind {
            Kind::Internal(options, resources) => Box::new(Internal {
                engine: Engine::new(options.clone(), resources.clone())?,
                limits: Limits { depth: allowance.depth, nodes: allowance.nodes },
            }),
            Kind::External(launch) => Box::new(External::new(launch.clone(), allowance)),
        })
    }
}

fn default_options(allowance: Allowance, conditions: Conditions) -> Options {
    Options {
        hash_megabytes: if allowance.time.is_some() { TIMED_HASH_MEGABYTES } else { UNTIMED_HASH_MEGABYTES },
        max_moves_to_draw: conditions.max_moves,
        ..Options::default()
    }
}

fn internal_options(entry: &Entry, conditions: Conditions) -> anyhow::Result<Options> {
    let mut options = default_options(entry.allowance, conditions);
    entry.options.iter().try_for_each(|(name, value)| options.set(name, value))?;
    ensure!(
        entry.model.is_none() || options.model().is_none(),
        "a side has both a model and EvalFile or EvalDir"
    );
    Ok(options)
}

/// This engine, on the referee's thread.
pub(in crate::arena) struct Internal {
    pub engine: Engine,
    pub limits: Limits,
}

impl Player for Internal {
    fn begin_game(&mut self, seed: u64) -> Result<(), Fault> {
        self.engine.new_game();
        self.engine.seed(seed);
        Ok(())
    }

    fn reply(&mut self, turn: &Turn<'_>) -> Result<Reply, Fault> {
        let clock = turn.clocks[turn.game.current().side_to_move()];
        let time = clock.map(|clock| engine::TimeControl::Clock(clock.for_search()));
        let answer = self.engine.choose(turn.game, &Go { time, ..self.limits.into() });
        let score = answer.report.variations.first().map(|line| line.score);
        Ok(Reply {
            decision: answer.decision,
            score,
            nodes: answer.report.nodes,
            mate_time: answer.report.mate_time,
        })
    }
}
