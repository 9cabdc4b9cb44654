//! Choosing a move: as a persona, from the book, at a level, or at full strength.

use std::hash::{BuildHasher, RandomState};
use std::time::Instant;

use anyhow::Context;
use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::level::{APPRAISAL_NODES, Weakening};
use super::mates::Mates;
use super::{Go, Level, Options, Resources, variety};
use crate::persona::Imitation;
use crate::search::{Decision, Limits, Report, Request, Rules, Searcher, Signals, Variation};
use crate::shogi::{Declaration, History, Move};

/// One player. Its thread needs a stack of [`Searcher::STACK_BYTES`].
pub struct Engine {
    pub(super) options: Options,
    pub(super) resources: Resources,
    searcher: Searcher,
    /// Levels and personas search on one thread with a table of their own, so that neither the options nor
    /// an earlier analysis change their strength.
    level_searcher: Option<Searcher>,
    /// The rules behind the scores in the hash table, unless it is empty.
    searched_under: Option<Rules>,
    mates: Mates,
    rng: Xoshiro256PlusPlus,
    /// Whether anyone looks at a level's scores.
    appraises: bool,
}

const LEVEL_HASH_MEGABYTES: usize = 2;

/// Made when it is first needed.
fn small_searcher(slot: &mut Option<Searcher>) -> Option<&mut Searcher> {
    if slot.is_none() {
        *slot = Searcher::new(LEVEL_HASH_MEGABYTES, 1).ok();
    }
    slot.as_mut()
}

#[derive(Clone, Debug)]
pub struct Answer {
    /// `Resign` also when the score is past `ResignValue`.
    pub decision: Decision,
    /// Its first variation starts with the move played.
    pub report: Report,
}

impl Answer {
    /// The reply to ponder on.
    pub fn expected_reply(&self) -> Option<Move> {
        self.report.variations.first()?.moves.get(1).copied()
    }
}

impl Engine {
    /// Fails if the hash table does not fit in memory.
    pub fn new(options: Options, resources: Resources) -> anyhow::Result<Engine> {
        let searcher = Searcher::new(options.hash_megabytes as usize, options.threads as usize)
            .with_context(|| format!("no room for a hash table of {} MB", options.hash_megabytes))?;
        let rng = Xoshiro256PlusPlus::seed_from_u64(RandomState::new().hash_one(0));
        Ok(Engine {
            options,
            resources,
            searcher,
            level_searcher: None,
            searched_under: None,
            mates: Mates::default(),
            rng,
            appraises: true,
        })
    }

    /// For games in which nobody looks at a level's scores, which cost a second search.
    pub fn without_appraisal(self) -> Engine {
        Engine { appraises: false, ..self }
    }

    /// What to tell the user, if there is no memory for all the threads.
    pub fn shortfall(&self) -> Option<String> {
        let (wanted, threads) = (self.options.threads, self.searcher.threads());
        (threads < wanted as usize).then(|| format!("no room for {wanted} threads; using {threads}"))
    }

    /// Forgets all earlier searches. Costs nothing if there were none.
    pub fn new_game(&mut self) {
        if self.searched_under.take().is_some() {
            self.searcher.clear();
        }
        self.level_searcher.iter_mut().for_each(Searcher::clear);
        self.mates = Mates::default();
    }

    pub fn level(&self) -> Level {
        self.options.level
    }

    pub fn is_imitating(&self) -> bool {
        self.options.imitation != Imitation::Off && self.resources.model.persona.is_some()
    }

    /// Ends any imitation.
    pub fn set_level(&mut self, level: Level) {
        (self.options.level, self.options.imitation) = (level, Imitation::Off);
    }

    /// Makes the choices of levels, book and variety repeatable. They differ by run otherwise.
    pub fn seed(&mut self, seed: u64) {
        self.rng = Xoshiro256PlusPlus::seed_from_u64(seed);
    }

    /// Chooses a move for the current position of `game`. Any clock starts now.
    pub fn choose(&mut self, game: &History, go: &Go) -> Answer {
        let signals = Signals::default();
        if let Some(time) = go.time {
            signals.start_clock(Instant::now(), time.budget(game.current(), &self.options));
        }
        self.think(game, go, &signals, |_| {})
    }

    /// Like [`Engine::choose`], but the caller starts the clock and hears of each iteration.
    pub(super) fn think(
        &mut self,
        game: &History,
        go: &Go,
        signals: &Signals,
        mut on_report: impl FnMut(&Report),
    ) -> Answer {
        let playing = !go.analysis && go.only_moves.is_empty();
        // Searches to a depth or a node count stay reproducible.
        let may_vary = playing && self.options.variety && go.limits == Limits::default();
        if playing
            && let Some(answer) = self.imitate(game, signals).or_else(|| self.book_answer(game, may_vary))
            && !matches!(answer.decision, Decision::Play(mv) if game.loses_by_perpetual_check(mv))
        {
            return answer;
        }
        let weakening = self.options.level.weakening().filter(|_| playing);
        let varies = may_vary && variety::applies(game);
        let prediction =
            weakening.and(self.resources.model.policy.as_ref()).map(|policy| policy.predict_next(game));
        let mut request = self.request(game, go, weakening, varies);
        if let Some((weakening, prediction)) =
            weakening.zip(prediction.as_ref()).filter(|_| !self.can_declare(game))
        {
            request.only_moves = weakening.candidates(game.current(), prediction);
            request.only_moves.retain(|&mv| !game.loses_by_perpetual_check(mv));
        }

        let shown = self.options.multi_pv as usize;
        let mut last_iteration = Vec::new();
        let goal =
            (playing && weakening.is_none() && go.limits.depth.is_none()).then(|| self.mates.goal(game));
        let (decision, mut report) = self.search(game, &request, weakening.is_some(), signals, |report| {
            last_iteration.clone_from(&report.variations);
            let variations = report.variations.iter().take(shown).cloned().collect();
            if weakening.is_none() {
                on_report(&Report { variations, ..*report });
            }
            if goal.is_some_and(|goal| goal.is_reached(game, report)) {
                signals.stop();
            }
        });
        let Decision::Play(best) = decision else { return Answer { decision, report } };
        self.mates.note(game, &report);

        let mut resigns = playing && self.is_hopeless(&report.variations[0]);
        // If the unfinished iteration found a better move, the older scores are not to be trusted.
        let settled = last_iteration.first().is_some_and(|line| line.moves[0] == best);
        let chosen = match weakening {
            Some(weakening) => weakening.choose(&last_iteration, prediction.as_ref(), &mut self.rng),
            None if varies && settled => variety::choose(&last_iteration, &mut self.rng),
            None => None,
        };
        if let Some(chosen) = chosen.filter(|chosen| chosen.moves[0] != best) {
            report.variations.retain(|line| line.moves[0] != chosen.moves[0]);
            report.variations.insert(0, chosen.clone());
        }
        report.variations.truncate(shown);
        if weakening.is_some() && self.appraises {
            self.appraise(game, go, signals, &mut report);
            resigns &= self.is_hopeless(&report.variations[0]);
        }
        let decision = if resigns { Decision::Resign } else { Decision::Play(report.variations[0].moves[0]) };
        Answer { decision, report }
    }

    fn can_declare(&self, game: &History) -> bool {
        matches!(
            game.current().declaration(self.options.entering_king_rule),
            Some(Declaration::Win | Declaration::Try(_))
        )
    }

    /// `None` where the persona has no say: without one, without a move, or with a win to declare.
    fn imitate(&mut self, game: &History, signals: &Signals) -> Option<Answer> {
        let (began, model) = (Instant::now(), self.resources.model.clone());
        let persona = model.persona.as_ref().filter(|_| self.is_imitating() && !self.can_declare(game))?;
        let forecast =
            persona.forecast(model.knowledge(), small_searcher(&mut self.level_searcher)?, game, signals);
        let line = forecast.choose(self.options.imitation, game, &mut self.rng)?;
        let resigns =
            self.is_hopeless(&line) && forecast.seen.sight.lines.iter().all(|line| self.is_hopeless(line));
        let decision = if resigns { Decision::Resign } else { Decision::Play(line.moves[0]) };
        Some(Answer {
            decision,
            report: Report { variations: vec![line], elapsed: began.elapsed(), ..Report::default() },
        })
    }

    /// Scores a level's lines at full strength, within what is left of the limits of `go`.
    fn appraise(&mut self, game: &History, go: &Go, signals: &Signals, report: &mut Report) {
        let mut request = self.request(game, go, None, false);
        request.only_moves = report.variations.iter().map(|line| line.moves[0]).collect();
        let nodes_left = request.limits.nodes.unwrap_or(u64::MAX).saturating_sub(report.nodes);
        if nodes_left == 0 {
            return;
        }
        request.limits.nodes = Some(nodes_left.min(APPRAISAL_NODES * report.variations.len() as u64));
        let (_, appraisal) = self.search(game, &request, false, signals, |_| {});
        for line in &mut report.variations {
            let is_deeper = |other: &&Variation| other.moves[0] == line.moves[0] && other.depth > line.depth;
            if let Some(deeper) = appraisal.variations.iter().find(is_deeper) {
                line.clone_from(deeper);
            }
        }
        report.selective_depth = report.selective_depth.max(appraisal.selective_depth);
        report.nodes += appraisal.nodes;
        report.elapsed += appraisal.elapsed;
        report.mate_time += appraisal.mate_time;
    }

    fn book_answer(&mut self, game: &History, may_vary: bool) -> Option<Answer> {
        let book = self.resources.book.as_ref().filter(|_| self.options.own_book)?;
        let variation =
            book.choose(game, self.options.book_score_floor, may_vary.then_some(&mut self.rng))?;
        let decision = Decision::Play(variation.moves[0]);
        Some(Answer { decision, report: Report { variations: vec![variation], ..Report::default() } })
    }

    fn request(&self, game: &History, go: &Go, weakening: Option<Weakening>, varies: bool) -> Request {
        let options = &self.options;
        let nodes_limit = Some(options.nodes_limit.into()).filter(|&nodes| nodes > 0);
        let asked = Limits { nodes: go.limits.nodes.or(nodes_limit), ..go.limits };
        // A game that has gone on past the limit evidently has another one.
        let move_limit = Some(options.max_moves_to_draw)
            .filter(|&limit| limit > 0 && limit >= game.current().move_number());
        Request {
            limits: weakening.map_or(asked, |weakening| weakening.restrict(asked)),
            rules: Rules { declaration: options.entering_king_rule, move_limit },
            multi_pv: match weakening {
                Some(weakening) => weakening.lines,
                None => (options.multi_pv as usize).max(if varies { variety::LINES } else { 1 }),
            },
            only_moves: go.only_moves.clone(),
            depth_policy: options.depth_policy,
            mate_budget: options.mate_budget,
            ..Request::default()
        }
    }

    fn search(
        &mut self,
        game: &History,
        request: &Request,
        at_level: bool,
        signals: &Signals,
        on_report: impl FnMut(&Report),
    ) -> (Decision, Report) {
        let small = if at_level { small_searcher(&mut self.level_searcher) } else { None };
        let searcher = small.unwrap_or_else(|| {
            if self.searched_under.replace(request.rules).is_some_and(|rules| rules != request.rules) {
                self.searcher.clear();
            }
            &mut self.searcher
        });
        searcher.search(self.resources.model.knowledge(), game, request, signals, on_report)
    }

    fn is_hopeless(&self, best: &Variation) -> bool {
        i64::from(best.score.0) < -i64::from(self.options.resign_value)
    }
}
