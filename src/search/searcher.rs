//! The entry to the search, and its threads.

use std::collections::TryReserveError;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::thread;
use std::time::Instant;

use super::table::Table;
use super::worker::{Memory, Shared, Worker};
use super::{Bound, Decision, Evaluated, Knowledge, Report, Request, Signals, Variation};
use crate::score::Score;
use crate::shogi::{Declaration, History};

/// The address space that a running helper takes: its stack, its search, and with glibc a heap of its own.
const HELPER_BYTES: usize =
    Searcher::STACK_BYTES + (4 << 20) + if cfg!(all(unix, target_env = "gnu")) { 64 << 20 } else { 0 };
/// Room for one more helper's tables, and for all else that the program does.
const SPARE_BYTES: usize = 256 << 20;

/// What carries over from one search to the next: the hash table and each thread's histories.
///
/// With one thread and no clock, the same searches after a [`Searcher::clear`] give the same results.
pub struct Searcher {
    table: Table,
    memories: Vec<Memory>,
    evaluated: Option<Vec<Evaluated>>,
}

impl Searcher {
    /// Enough for the longest line, in any build.
    pub const STACK_BYTES: usize = 16 << 20;

    /// Fails if the hash table does not fit in memory. Of the threads, it takes as many as fit.
    pub fn new(hash_megabytes: usize, threads: usize) -> Result<Searcher, TryReserveError> {
        let (table, mut memories) = (Table::new(hash_megabytes)?, vec![Memory::new()]);
        // A failed allocation ends the program, so what a helper will need is tried first, and is held until all have been.
        let reserve = |bytes| {
            let mut room = Vec::<u8>::new();
            room.try_reserve_exact(bytes).ok().map(|()| std::hint::black_box(room))
        };
        let mut held = Vec::new();
        while memories.len() < threads
            && let Some(room) = reserve(HELPER_BYTES).filter(|_| reserve(SPARE_BYTES).is_some())
        {
            held.push(room);
            memories.push(Memory::new());
        }
        Ok(Searcher { table, memories, evaluated: None })
    }

    pub fn threads(&self) -> usize {
        self.memories.len()
    }

    /// From now on, keeps each position that the main thread evaluates.
    pub fn list_evaluated(&mut self) {
        self.evaluated = Some(Vec::new());
    }

    pub fn take_evaluated(&mut self) -> impl Iterator<Item = Evaluated> {
        self.evaluated.iter_mut().flat_map(|evaluated| evaluated.drain(..))
    }

    /// Forgets all earlier searches.
    pub fn clear(&mut self) {
        self.table.clear();
        self.memories.iter_mut().for_each(Memory::clear);
    }

    /// A generous guess at how many positions the hash table must hold for a search.
    fn most_positions(&self, request: &Request, signals: &Signals) -> u64 {
        /// What one thread of a fast machine searches.
        const NODES_PER_SECOND: f64 = 1.2e6;
        /// A count of nodes is exact, so room is added for what the last searches found.
        const KEPT_SEARCHES: u64 = 3;
        let speed = NODES_PER_SECOND * self.memories.len() as f64;
        let by_time = signals.time_limit().map(|limit| (limit.as_secs_f64() * speed) as u64);
        let by_count = request.limits.nodes.map(|nodes| nodes.saturating_mul(KEPT_SEARCHES));
        by_time.into_iter().chain(by_count).min().unwrap_or(u64::MAX)
    }

    /// Chooses a move for the current position of `game`, on this thread and any helpers.
    /// `on_report` hears of each finished iteration; the report returned is the final one.
    pub fn search(
        &mut self,
        knowledge: Knowledge<'_>,
        game: &History,
        request: &Request,
        signals: &Signals,
        mut on_report: impl FnMut(&Report),
    ) -> (Decision, Report) {
        match game.current().declaration(request.rules.declaration).filter(|_| request.only_moves.is_empty())
        {
            Some(Declaration::Win) => return (Decision::DeclareWin, Report::default()),
            Some(Declaration::Try(mv)) => {
                let variation =
                    Variation { moves: vec![mv], score: Score::mate_in(1), bound: Bound::Exact, depth: 1 };
                return (Decision::Play(mv), Report { variations: vec![variation], ..Report::default() });
            }
            Some(Declaration::Draw) | None => {}
        }
        self.table.begin_search(self.most_positions(request, signals));
        let shared = &Shared {
            knowledge,
            game,
            request,
            signals,
            table: &self.table,
            started: Instant::now(),
            nodes: AtomicU64::new(0),
            finished: AtomicBool::new(false),
        };
        let (own, helpers) = self.memories.split_at_mut(1);
        // Lazy SMP: helpers search the same root, and help only through the hash table.
        let report = thread::scope(|scope| {
            for memory in helpers {
                let help = move || drop(Worker::new(shared, memory).deepen(None));
                // A helper that cannot be started costs speed, not the move.
                let _ = thread::Builder::new().stack_size(Searcher::STACK_BYTES).spawn_scoped(scope, help);
            }
            let mut worker = Worker::new(shared, &mut own[0]);
            worker.line.evaluated = self.evaluated.take();
            let report = worker.deepen(Some(&mut on_report));
            self.evaluated = worker.line.evaluated;
            shared.finished.store(true, Ordering::Relaxed);
            report
        });
        (report.variations.first().map_or(Decision::Resign, |best| Decision::Play(best.moves[0])), report)
    }
}

#[cfg(test)]
mod tests {
    use std::sync::LazyLock;

    use super::*;
    use crate::eval::testing::material_evaluator;
    use crate::mate::{ProofResult, Prover};
    use crate::model::Model;
    use crate::search::{Limits, Rules};
    use crate::shogi::Position;
    use crate::shogi::testing::random_positions;

    fn search_with(game: &History, request: &Request, threads: usize) -> (Decision, Report) {
        // The shipped guidance, over scores that a test can work out by hand.
        static BUILT_IN: LazyLock<Model> = LazyLock::new(Model::builtin);
        let knowledge = Knowledge { evaluator: material_evaluator(), ..BUILT_IN.knowledge() };
        Searcher::new(1, threads).unwrap().search(knowledge, game, request, &Signals::default(), |_| {})
    }

    fn best(game: &str, rules: Rules) -> (String, Score) {
        let request = Request { rules, ..Limits { depth: Some(8), nodes: None }.into() };
        let (_, report) = search_with(&game.parse().unwrap(), &request, 1);
        (report.variations[0].moves[0].to_string(), report.variations[0].score)
    }

    #[test]
    fn finds_a_mate_with_its_length() {
        let problem = "3sks3/9/4S4/9/9/8B/9/9/K8 b S";
        assert_eq!(best(problem, Rules::default()).1, Score::mate_in(3));
        assert_eq!(best(problem, Rules { move_limit: Some(2), ..Rules::default() }).1, Score::ZERO);
    }

    #[test]
    fn a_short_search_shows_the_whole_of_the_long_mates_that_pds_finds_quickly() {
        let (mut prover, mut found) = (Prover::new(), 0);
        for position in random_positions(24, 3000) {
            prover.clear();
            if let ProofResult::Mate { plies: 7.., .. } = prover.prove(&position, 100) {
                let request = Limits { depth: None, nodes: Some(20_000) }.into();
                let (_, report) = search_with(&History::new(position.clone()), &request, 1);
                let (Variation { moves, score, .. }, mut game) =
                    (&report.variations[0], History::new(position));
                moves.iter().for_each(|&mv| game.play(mv).unwrap());
                assert!(score.is_win() && game.current().legal_moves().is_empty(), "{game}");
                assert!(moves.len() as u32 <= score.mate_distance().unwrap(), "{game}");
                found += 1;
            }
        }
        assert!(found >= 10, "{found}");
    }

    #[test]
    fn the_side_behind_takes_a_repetition_and_the_checker_avoids_one() {
        let shuffle = "4k4/r8/9/9/9/9/9/9/4K4 w - moves 9b8b 5i5h 8b9b";
        assert_eq!(best(shuffle, Rules::default()), ("5h5i".into(), Score::ZERO));
        let checks = "8k/9/9/9/8R/9/9/9/K8 w 4g4s moves 1a2a 1e2e 2a1a";
        assert_ne!(best(checks, Rules::default()).0, "2e1e");
    }

    #[test]
    fn declares_when_it_can_and_sees_it_coming() {
        let (decision, _) =
            search_with(&"K8/RBGGSS3/PPPP5/9/9/9/9/9/8k b 10P".parse().unwrap(), &Request::default(), 1);
        assert_eq!(decision, Decision::DeclareWin);
        assert_eq!(best("K8/RBGGSS3/PPPP5/9/9/9/9/9/8k w 10P", Rules::default()).1, Score::mated_in(2));
    }

    #[test]
    fn the_root_skips_unlikely_moves_unless_they_are_asked_for() {
        let (model, game) = (Model::builtin(), History::new(Position::start()));
        let (all, limits) = (game.current().legal_moves(), Limits { depth: Some(1), nodes: None });
        let search = |request: Request| {
            Searcher::new(1, 1)
                .unwrap()
                .search(model.knowledge(), &game, &request, &Signals::default(), |_| {})
                .1
        };
        assert!(search(limits.into()).nodes < all.len() as u64);
        assert!(search(Request { only_moves: all.to_vec(), ..limits.into() }).nodes >= all.len() as u64);
        let lines = search(Request { multi_pv: all.len(), ..limits.into() }).variations;
        assert_eq!(lines.iter().filter(|line| line.depth == 1).count(), all.len());
        let unlikely = "1i1h".parse().unwrap();
        let lines = search(Request { compared: Some(unlikely), ..limits.into() }).variations;
        assert!(lines.iter().any(|line| line.moves[0] == unlikely && line.depth == 1));
    }

    #[test]
    fn variations_are_legal_distinct_and_reproducible() {
        let request = Request { multi_pv: 3, ..Limits { depth: None, nodes: Some(3000) }.into() };
        for (number, position) in random_positions(22, 1500).into_iter().step_by(50).enumerate() {
            let (game, threads) = (History::new(position), 1 + number % 2);
            let (_, report) = search_with(&game, &request, threads);
            let firsts: std::collections::BTreeSet<_> =
                report.variations.iter().map(|line| line.moves[0]).collect();
            assert_eq!(firsts.len(), report.variations.len());
            for variation in &report.variations {
                let mut replay = game.clone();
                variation.moves.iter().for_each(|&mv| replay.play(mv).unwrap());
            }
            if threads == 1 {
                assert_eq!(search_with(&game, &request, 1).1.variations, report.variations);
            }
        }
    }
}
