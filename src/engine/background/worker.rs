//! The engine's own thread.

use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender};

use super::control::Control;
use super::{Event, Listener};
use crate::engine::resources::Loader;
use crate::engine::{Engine, Go, Options, Resources};
use crate::mate::{Solution, SolveOptions, Solver};
use crate::shogi::{History, Position};

pub enum Job {
    Prepare { options: Options, done: Sender<()> },
    NewGame,
    Search { options: Options, game: Option<History>, go: Go, control: Arc<Control> },
    Mate { position: Option<Box<Position>>, options: SolveOptions, control: Arc<Control> },
}

pub struct Worker {
    listener: Listener,
    loader: Loader,
    engine: Option<Engine>,
}

impl Worker {
    pub fn new(engine: Option<Engine>, listener: Listener) -> Worker {
        Worker { listener, loader: Loader::default(), engine }
    }

    pub fn serve(mut self, jobs: Receiver<Job>) {
        for job in jobs {
            match job {
                Job::Prepare { options, done } => {
                    self.engine_for(options, true).new_game();
                    let _ = done.send(());
                }
                Job::NewGame => self.engine.iter_mut().for_each(Engine::new_game),
                Job::Search { options, game, go, control } => self.search(options, game, &go, &control),
                Job::Mate { position, options, control } => {
                    self.solve_mate(position.as_deref(), &options, &control)
                }
            }
        }
    }

    fn search(&mut self, options: Options, game: Option<History>, go: &Go, control: &Control) {
        let listener = self.listener.clone();
        let answer = game.map(|game| {
            let on_report = |report: &_| listener(Event::Iteration(report));
            self.engine_for(options, false).think(&game, go, &control.signals, on_report)
        });
        answer.iter().for_each(|answer| listener(Event::Searched(answer)));
        control.wait_to_answer();
        listener(Event::Answer(answer.as_ref()));
    }

    fn solve_mate(&self, position: Option<&Position>, options: &SolveOptions, control: &Control) {
        let warn = |message: String| (self.listener)(Event::Warning(message));
        let solution = position.map_or(Solution::Unknown, |diagram| {
            let completed = options.convention.completed(diagram);
            if let Some(problem) = &completed {
                warn(format!("the defender was given all the remaining pieces: {problem}"));
            }
            let mut solver =
                Solver::new(completed.as_ref().unwrap_or(diagram), options, control.signals.stop_flag());
            let solution = solver.solve();
            if solver.counts_futile_interpositions(&solution) {
                warn("this line counts a futile interposition; MateConvention book does not".into());
            }
            solution
        });
        control.wait_to_answer();
        (self.listener)(Event::Mate(&solution));
    }

    /// Redoes only what `options` change. Files that keep their names are looked at again only
    /// with `check_files`, so that a model being retrained is not loaded on the clock.
    fn engine_for(&mut self, options: Options, check_files: bool) -> &mut Engine {
        let files = |options: &Options| {
            (options.model(), options.scaling(), options.book_file.clone(), options.own_book)
        };
        let size = |options: &Options| (options.hash_megabytes, options.threads);
        let old = self.engine.take();
        let resources = match &old {
            Some(old) if !check_files && files(&old.options) == files(&options) => old.resources.clone(),
            _ => self.loader.load(&options, |warning| (self.listener)(Event::Warning(warning))),
        };
        let is_news = check_files || old.as_ref().is_none_or(|old| old.options != options);
        if let Some(error) = resources.suit(&options).err().filter(|_| is_news) {
            (self.listener)(Event::Warning(format!("{error}; playing as with Imitate Off")));
        }
        let mut engine = match old.filter(|old| size(&old.options) == size(&options)) {
            Some(engine) => engine,
            None => self.largest_engine(options.clone(), &resources),
        };
        // The hash table holds the old model's scores.
        if !Arc::ptr_eq(&engine.resources.model, &resources.model) {
            engine.new_game();
        }
        (engine.options, engine.resources) = (options, resources);
        self.engine.insert(engine)
    }

    fn largest_engine(&self, mut options: Options, resources: &Resources) -> Engine {
        loop {
            let error = match Engine::new(options.clone(), resources.clone()) {
                Ok(engine) => {
                    engine
                        .shortfall()
                        .into_iter()
                        .for_each(|warning| (self.listener)(Event::Warning(warning)));
                    return engine;
                }
                Err(error) => error,
            };
            assert!(options.hash_megabytes > 1, "{error}");
            // Not the most that fits, which would leave the machine nothing.
            options.hash_megabytes = (options.hash_megabytes / 2).min(Options::default().hash_megabytes);
            (self.listener)(Event::Warning(format!("{error}; using {} MB", options.hash_megabytes)));
        }
    }
}
