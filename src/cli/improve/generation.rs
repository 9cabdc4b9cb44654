//! One generation: play, learn and test. Each step finds what an interrupted run left of it.

use std::num::{NonZeroU32, NonZeroU64};
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::{Args, Verdict};
use crate::arena::{
    Allowance, Conditions, Contestant, DataRun, Entry, Folder, Match, Models, Openings, Sprt, Summary,
};
use crate::cli::{learn, note, selfplay};
use crate::learn::Method;
use crate::model::Model;
use crate::report::MatchCurves;

/// Decided games end early. Their last moves are left out of learning anyway.
const CONDITIONS: Conditions = Conditions { max_moves: 320, resign: Some(3000), draw: None, grace_ms: 0 };
/// Even about zero, so that whichever way the test ends, the side that won more games is the champion.
const TEST: Sprt = Sprt { elo0: -15.0, elo1: 15.0 };
/// The default games and nodes of self-play for data, and of a match.
const DATA_DEFAULTS: (u32, u64) = (10_000, 1000);
const MATCH_DEFAULTS: (u32, u64) = (2000, 10_000);

const DATA: &str = "data";
/// Release 0.3.0 played a match instead, and compared its moves. A generation that it began is finished so.
const MATCH_AS_DATA: &str = "games";

pub struct Generation<'a> {
    args: &'a Args,
    number: u32,
    pub folder: PathBuf,
    seed: u64,
}

impl<'a> Generation<'a> {
    pub fn new(args: &'a Args, number: u32) -> Generation<'a> {
        let folder = args.out.join(format!("generation-{number:03}"));
        Generation { args, number, folder, seed: args.seed.wrapping_add(2 * u64::from(number)) }
    }

    pub fn next(&self) -> Generation<'a> {
        Generation::new(self.args, self.number + 1)
    }

    pub fn candidate(&self) -> PathBuf {
        self.folder.join("candidate.model")
    }

    pub fn has_match_as_data(&self) -> bool {
        self.folder.join(MATCH_AS_DATA).exists()
    }

    fn games(&self) -> PathBuf {
        self.folder.join(if self.has_match_as_data() { MATCH_AS_DATA } else { DATA })
    }

    fn jobs(&self) -> usize {
        self.args.threads.count()
    }

    /// `earlier` are the verdicts of the generations before.
    pub fn run(&self, champion: &Path, earlier: &[Verdict]) -> anyhow::Result<Verdict> {
        if !self.candidate().exists() {
            note(format_args!("Generation {} plays.", self.number));
            self.play(champion)?;
            self.learn(champion, earlier)?;
        }
        let nodes = self.args.match_nodes.or(self.args.nodes).map_or(MATCH_DEFAULTS.1, NonZeroU64::get);
        let contest = contest([&self.candidate(), champion], nodes, self.seed.wrapping_add(1))?;
        Ok(Verdict::of(&self.hold(
            &contest,
            &self.folder.join("match"),
            self.args.match_games.get(),
            Some(TEST),
        )?))
    }

    fn play(&self, champion: &Path) -> anyhow::Result<()> {
        let (games, nodes) = if self.has_match_as_data() { MATCH_DEFAULTS } else { DATA_DEFAULTS };
        let (games, nodes) =
            (self.args.games.map_or(games, NonZeroU32::get), self.args.nodes.map_or(nodes, NonZeroU64::get));
        if self.has_match_as_data() {
            return self
                .hold(&contest([champion; 2], nodes, self.seed)?, &self.games(), games, None)
                .map(drop);
        }
        let mut models = Models::default();
        let run = DataRun::new(
            contestants([champion; 2], nodes, &mut models)?,
            &mut models,
            None,
            CONDITIONS,
            self.seed,
        )?;
        let folder = Folder::open(&self.games(), run.setup(), None)?;
        selfplay::data::play(&run, &folder, games as usize, self.jobs()).map(drop)
    }

    fn hold(
        &self,
        contest: &Match,
        folder: &Path,
        games: u32,
        test: Option<Sprt>,
    ) -> anyhow::Result<Summary> {
        let folder = Folder::open(folder, contest.setup(), None)?;
        selfplay::play(contest, &folder, (games as usize, self.jobs()), test, &mut MatchCurves::default())
    }

    fn learn(&self, champion: &Path, earlier: &[Verdict]) -> anyhow::Result<()> {
        let (method, generations) = match self.has_match_as_data() {
            true => (
                Method::Blend,
                1 + earlier.iter().rev().take_while(|verdict| !verdict.is_kept).count() as u32,
            ),
            false => (Method::Value, self.args.window.get().min(self.number)),
        };
        let window = (self.number + 1 - generations..=self.number)
            .map(|number| Generation::new(self.args, number).games());
        // Old games may have been deleted to free the disk.
        let kifu = window.filter(|games| games.exists()).chain(self.args.kifu.iter().cloned()).collect();
        // Material has no patterns to adapt, so its successor gets those of any new model.
        let is_material =
            method == Method::Value && Model::load(champion)?.equals(&Model::named("material".as_ref())?);
        let from = if is_material { "material".into() } else { champion.to_owned() };
        let mut job = learn::Args::resuming(kifu, from, self.candidate(), method);
        (job.seed, job.threads) = (self.seed, self.args.threads);
        if method == Method::Value {
            job.add.clone_from(&self.args.add);
            job.afresh = self.args.afresh && !is_material;
        }
        learn::run(job)
    }
}

fn contestants(sides: [&Path; 2], nodes: u64, models: &mut Models) -> anyhow::Result<[Contestant; 2]> {
    let [player, opponent] = sides.map(|model| {
        let allowance = Allowance { nodes: Some(nodes), ..Allowance::default() };
        let entry =
            Entry { model: Some(model.to_owned()), command: None, options: Default::default(), allowance };
        Contestant::new(entry, models, CONDITIONS, Duration::ZERO)
    });
    Ok([player?, opponent?])
}

fn contest(sides: [&Path; 2], nodes: u64, seed: u64) -> anyhow::Result<Match> {
    let (mut models, openings) =
        (Models::default(), Openings::new(Openings::builtin(), CONDITIONS.max_moves)?);
    Match::new(contestants(sides, nodes, &mut models)?, &mut models, openings, CONDITIONS, seed)
}
