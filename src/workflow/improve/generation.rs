//! One generation: play, learn and test. Each step finds what an interrupted run left of it.

use std::path::{Path, PathBuf};
use std::time::Duration;

use super::{ImproveJob, Trial};
use crate::arena::{
    Allowance, Conditions, Contestant, DataRun, Entry, Folder, Match, Models, Openings, Sprt, Summary,
};
use crate::learn::Method;
use crate::model::Model;
use crate::workflow::games::GameSource;
use crate::workflow::learn::{Check, Goal, LearningJob};
use crate::workflow::{Watcher, matches};

/// Decided games end early. Their last moves are left out of learning anyway.
const CONDITIONS: Conditions = Conditions { max_moves: 320, resign: Some(3000), draw: None, grace_ms: 0 };
/// Even about zero, so that whichever way the test ends, the side that won more games is the champion.
const TEST: Sprt = Sprt { elo0: -15.0, elo1: 15.0 };
/// The default games and nodes of self-play for data, and of a match.
const DATA_DEFAULTS: (u32, u64) = (10_000, 1000);
const MATCH_DEFAULTS: (u32, u64) = (2000, 10_000);

const DATA: &str = "data";
/// An older folder has a match here instead, whose moves are compared. Its generation is finished so.
const MATCH_AS_DATA: &str = "games";

pub struct Generation<'a> {
    job: &'a ImproveJob,
    number: u32,
    pub folder: PathBuf,
    seed: u64,
}

impl<'a> Generation<'a> {
    pub fn new(job: &'a ImproveJob, number: u32) -> Generation<'a> {
        let folder = job.out.join(format!("generation-{number:03}"));
        Generation { job, number, folder, seed: job.seed.wrapping_add(2 * u64::from(number)) }
    }

    pub fn next(&self) -> Generation<'a> {
        Generation::new(self.job, self.number + 1)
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
        rayon::current_num_threads()
    }

    /// `earlier` are the trials of the generations before.
    pub fn run(&self, champion: &Path, earlier: &[Trial], watcher: &dyn Watcher) -> anyhow::Result<Trial> {
        if !self.candidate().exists() {
            watcher.note(&format_args!("Generation {} plays.", self.number));
            self.play(champion, watcher)?;
            self.learn(champion, earlier, watcher)?;
        }
        let nodes = self.job.match_nodes.or(self.job.nodes).unwrap_or(MATCH_DEFAULTS.1);
        let contest = contest([&self.candidate(), champion], nodes, self.seed.wrapping_add(1))?;
        Ok(Trial::of(&self.hold(
            &contest,
            &self.folder.join("match"),
            self.job.match_games,
            Some(TEST),
            watcher,
        )?))
    }

    fn play(&self, champion: &Path, watcher: &dyn Watcher) -> anyhow::Result<()> {
        let (games, nodes) = if self.has_match_as_data() { MATCH_DEFAULTS } else { DATA_DEFAULTS };
        let (games, nodes) = (self.job.games.unwrap_or(games), self.job.nodes.unwrap_or(nodes));
        if self.has_match_as_data() {
            return self
                .hold(&contest([champion; 2], nodes, self.seed)?, &self.games(), games, None, watcher)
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
        matches::play_for_data(&run, &folder, (games as usize, self.jobs()), watcher).map(drop)
    }

    fn hold(
        &self,
        contest: &Match,
        folder: &Path,
        games: u32,
        test: Option<Sprt>,
        watcher: &dyn Watcher,
    ) -> anyhow::Result<Summary> {
        let folder = Folder::open(folder, contest.setup(), None)?;
        Ok(matches::play(contest, &folder, (games as usize, self.jobs()), test, watcher)?.0)
    }

    fn learn(&self, champion: &Path, earlier: &[Trial], watcher: &dyn Watcher) -> anyhow::Result<()> {
        let (method, generations) = match self.has_match_as_data() {
            true => {
                (Method::Blend, 1 + earlier.iter().rev().take_while(|trial| !trial.is_kept).count() as u32)
            }
            false => (Method::Value, self.job.window.min(self.number)),
        };
        let window = (self.number + 1 - generations..=self.number)
            .map(|number| Generation::new(self.job, number).games());
        // Old games may have been deleted to free the disk.
        let paths = window.filter(|games| games.exists()).chain(self.job.kifu.iter().cloned()).collect();
        // Material has no patterns to adapt, so its successor gets those of any new model.
        let is_material =
            method == Method::Value && Model::load(champion)?.equals(&Model::named("material".as_ref())?);
        let from = if is_material { "material".into() } else { champion.to_owned() };
        let mut learning = LearningJob {
            goal: Goal::Successor,
            from: Some(from),
            check: Check::Games(0),
            seed: self.seed,
            resume: true,
            ..LearningJob::new(GameSource { paths, ..GameSource::default() }, self.candidate())
        };
        learning.learner.method = Some(method);
        if method == Method::Value {
            learning.changes.added.clone_from(&self.job.add);
            if self.job.afresh && !is_material {
                learning.goal = Goal::SuccessorAfresh;
            }
        }
        learning.run(watcher).map(drop)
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
