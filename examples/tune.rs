//! Tunes the search's parameters by simultaneous perturbation: each pair of games is between two
//! copies of the engine that differ in every parameter at random, and the parameters then move a
//! little toward the winner's.
//!
//!     cargo run --release --example tune -- --openings data/openings.sfen --pairs 2000

use std::path::PathBuf;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use clap::Parser;
use musubi::model::Model;
use musubi::search::{Decision, Parameters, Request, Searcher, Signals, TimeBudget};
use musubi::shogi::{Ending, History};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;

/// The share of its step that a parameter moves for each game won, at first and at last.
const RATES: (f64, f64) = (0.016, 0.005);
const DECIDED: i32 = 1200;
const MOST_PLIES: usize = 220;

#[derive(Parser)]
pub struct Args {
    /// One `startpos moves ...` a line
    #[arg(long)]
    openings: PathBuf,
    #[arg(long, default_value = "builtin")]
    model: PathBuf,
    #[arg(long, default_value_t = 2000)]
    pairs: usize,
    /// Microseconds a move. Time, not nodes, so that a parameter pays for what it costs.
    #[arg(long, default_value_t = 8000)]
    micros: u64,
}

/// 1 if the first request wins, -1 if the second does, and 0 for a draw. The first moves first.
fn play(
    model: &Model,
    mut game: History,
    requests: [&Request; 2],
    searchers: &mut [Searcher; 2],
    time: Duration,
) -> f64 {
    searchers.iter_mut().for_each(Searcher::clear);
    let mut last_score = 0;
    for (side, wins) in [(0, 1.0), (1, -1.0)].into_iter().cycle().take(MOST_PLIES) {
        match game.ending() {
            Some(Ending::Repetition) => return 0.0,
            Some(Ending::PerpetualCheck { loser }) if loser != game.current().side_to_move() => return wins,
            Some(_) => return -wins,
            None => {}
        }
        let signals = Signals::default();
        signals.start_clock(Instant::now(), TimeBudget::exactly(time));
        let (decision, report) =
            searchers[side].search(model.knowledge(), &game, requests[side], &signals, |_| {});
        let Decision::Play(mv) = decision else { return wins };
        let score = report.variations[0].score.0;
        if score <= -DECIDED && last_score >= DECIDED {
            return -wins;
        }
        last_score = score;
        game.play(mv).expect("the search plays legal moves");
    }
    0.0
}

/// The default parameters, each moved by its number of steps.
fn moved(steps: impl IntoIterator<Item = f64>) -> Parameters {
    let mut parameters = Parameters::default();
    for (tunable, steps) in parameters.tunables().into_iter().zip(steps) {
        *tunable.value = (*tunable.value + (steps * f64::from(tunable.step)).round() as i32).max(0);
    }
    parameters
}

pub fn tune(args: Args) -> anyhow::Result<()> {
    let (model, time) = (Model::named(&args.model)?, Duration::from_micros(args.micros));
    let openings: Vec<History> =
        std::fs::read_to_string(&args.openings)?.lines().map(str::parse).collect::<Result<_, _>>()?;
    anyhow::ensure!(!openings.is_empty(), "there is no opening");
    let progress = Mutex::new((0, vec![0.0; Parameters::default().tunables().len()]));
    let searchers = || [(); 2].map(|()| Searcher::new(2, 1).expect("there is room for a small table"));
    (0..args.pairs).into_par_iter().for_each_init(searchers, |searchers, pair| {
        let (mut rng, centre) =
            (Xoshiro256PlusPlus::seed_from_u64(pair as u64), progress.lock().unwrap().1.clone());
        let signs: Vec<f64> = centre.iter().map(|_| if rng.random() { 1.0 } else { -1.0 }).collect();
        let [above, below] = [1.0, -1.0].map(|way| Request {
            parameters: moved(centre.iter().zip(&signs).map(|(centre, sign)| centre + way * sign)),
            ..Request::default()
        });
        let opening = &openings[pair % openings.len()];
        let lead = play(&model, opening.clone(), [&above, &below], searchers, time)
            - play(&model, opening.clone(), [&below, &above], searchers, time);

        let (done, steps) = &mut *progress.lock().unwrap();
        *done += 1;
        let rate = RATES.0 + (RATES.1 - RATES.0) * *done as f64 / args.pairs as f64;
        steps.iter_mut().zip(signs).for_each(|(steps, sign)| *steps += rate * lead * sign);
        if *done % 100 == 0 || *done == args.pairs {
            let mut tuned = moved(steps.iter().copied());
            let tunables = tuned.tunables().into_iter().filter(|tunable| tunable.step > 0);
            println!(
                "{done}:{}",
                tunables.map(|tunable| format!(" {}={}", tunable.name, tunable.value)).collect::<String>()
            );
        }
    });
    Ok(())
}

fn main() -> anyhow::Result<()> {
    rayon::ThreadPoolBuilder::new().stack_size(Searcher::STACK_BYTES).build_global()?;
    tune(Args::parse())
}
