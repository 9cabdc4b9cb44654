//! Miwa et al., move history: the 2-, 3- and 4-grams of move categories that best foretell the next move, and how much
//! each longer history tells on other games. A move counts in its first category.
//!
//!     cargo run --release --example ngrams -- games other-games

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::path::PathBuf;

use clap::Parser;
use musubi::policy::{Category, categories_of};
use musubi::record::{self, Game};

const LONGEST: usize = 4;
const SHOWN: usize = 3;
/// A rarer history has a low entropy by chance.
const FEWEST_SIGHTINGS: u32 = 1000;

#[derive(Parser)]
struct Args {
    train: PathBuf,
    test: PathBuf,
}

/// By the categories of the last moves: how often each category came next.
type Counts<'a> = BTreeMap<&'a [u8], Vec<u32>>;

fn categories(game: &Game) -> Vec<u8> {
    let classify = |last: &mut Option<_>, (position, recorded): (_, &record::RecordedMove)| {
        Some(categories_of(&position, last.replace(recorded.mv), recorded.mv).first() as u8)
    };
    game.replay().scan(None, classify).collect()
}

fn read(path: PathBuf) -> Vec<Vec<u8>> {
    let mut games = Vec::new();
    let _ = record::read_paths(&[path], |parsed| {
        games.extend(parsed.games.iter().map(categories));
        ControlFlow::<()>::Continue(())
    });
    games
}

fn entropy(next: &[u32]) -> f64 {
    let total = f64::from(next.iter().sum::<u32>());
    next.iter()
        .filter(|&&count| count > 0)
        .map(|&count| f64::from(count) / total)
        .map(|share| -share * share.log2())
        .sum()
}

/// Of the last of `gram` after the others, each history drawn toward the shorter one by Witten-Bell smoothing.
fn probability(counts: &Counts<'_>, gram: &[u8]) -> f64 {
    let Some((&next, history)) = gram.split_last() else { return 1.0 / Category::ALL.len() as f64 };
    let shorter = probability(counts, &gram[1..]);
    let Some(seen) = counts.get(history) else { return shorter };
    let kinds = seen.iter().filter(|&&count| count > 0).count() as f64;
    (f64::from(seen[usize::from(next)]) + kinds * shorter) / (f64::from(seen.iter().sum::<u32>()) + kinds)
}

fn main() {
    let Args { train, test } = Args::parse();
    let ([train, test], mut counts) = ([train, test].map(read), Counts::new());
    for gram in (1..=LONGEST).flat_map(|length| train.iter().flat_map(move |game| game.windows(length))) {
        let next = counts.entry(&gram[..gram.len() - 1]).or_insert_with(|| vec![0; Category::ALL.len()]);
        next[usize::from(gram[gram.len() - 1])] += 1;
    }

    let tested = || test.iter().flat_map(|game| game.windows(LONGEST));
    println!("{} games, and {} moves of other games.\n", train.len(), tested().count());
    println!("| n | Bits for the next move's category |\n|---|---|");
    for length in 1..=LONGEST {
        let bits: f64 = tested().map(|gram| -probability(&counts, &gram[LONGEST - length..]).log2()).sum();
        println!("| {length} | {:.3} |", bits / tested().count() as f64);
    }

    println!("\n| n | After | Entropy (bits) | Likeliest next | Its share |\n|---|---|---|---|---|");
    for length in 2..=LONGEST {
        let is_common = |next: &[u32]| next.iter().sum::<u32>() >= FEWEST_SIGHTINGS;
        let mut common: Vec<_> =
            counts.iter().filter(|(history, next)| history.len() + 1 == length && is_common(next)).collect();
        common.sort_by(|a, b| entropy(a.1).total_cmp(&entropy(b.1)));
        for (history, next) in common.into_iter().take(SHOWN) {
            let after: Vec<&str> =
                history.iter().map(|&index| Category::ALL[usize::from(index)].name()).collect();
            let (count, likeliest) =
                next.iter().zip(Category::ALL).max_by_key(|&(count, _)| count).expect("there are categories");
            let share = 100.0 * f64::from(*count) / f64::from(next.iter().sum::<u32>());
            println!(
                "| {length} | {} | {:.2} | {} | {share:.0}% |",
                after.join(" → "),
                entropy(next),
                likeliest.name()
            );
        }
    }
}
