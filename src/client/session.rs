//! Logging in, taking a game, and coming back for the next.

use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::{Duration, Instant};

use anyhow::{bail, ensure};

use super::link::{Input, Link, LinkEvent};
use super::message::{Message, ServerResult};
use super::offer::Offer;
use super::recorder::Recorder;
use super::table::{Table, Thinker};
use crate::engine::{Answer, Background, Engine, Event};
use crate::record::{Excerpt, Game};
use crate::shogi::{Color, DeclarationRule};
use crate::system::text::Shown;

/// The pause before logging in again. It doubles with each attempt that brings no finished game.
const PAUSES: (Duration, Duration) = (Duration::from_secs(1), Duration::from_secs(64));
/// A server that has never been reached is more likely a mistyped name than one that is down.
const FIRST_ATTEMPTS: u32 = 3;
const LOGIN_PATIENCE: Duration = Duration::from_secs(60);
/// How often the silence is broken to look at the link and the engine.
const TICK: Duration = Duration::from_secs(1);

/// It cannot be printed by accident.
pub struct Password(String);

impl FromStr for Password {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Password, &'static str> {
        match text.trim().trim_start_matches('\u{feff}') {
            "" => Err("the password is empty"),
            word if word.bytes().all(|byte| byte.is_ascii_graphic()) => Ok(Password(word.into())),
            _ => Err("the password must be one word of ASCII"),
        }
    }
}

impl Password {
    /// A server may quote it, or on shogi-server the secret after the game's name.
    fn hidden_in(&self, text: &str) -> String {
        // Hiding a letter or two wherever they occur would spell them out.
        const SHORTEST_HIDDEN: usize = 4;
        let secret =
            self.0.split_once(',').map(|(_, secret)| secret).filter(|secret| secret.len() >= SHORTEST_HIDDEN);
        text.replace(&self.0, "***").replace(secret.unwrap_or(&self.0), "***")
    }
}

pub struct Settings {
    pub host: String,
    pub port: u16,
    pub user: String,
    pub password: Password,
    /// How many are played to a result.
    pub games: u32,
    pub folder: PathBuf,
    /// With each move, in floodgate's extension of the protocol.
    pub sends_scores: bool,
}

/// What a [`Client`] tells its user.
pub enum News<'a> {
    Note(String),
    Ended { game: &'a Game, side: Color, file: Option<&'a Path> },
}

/// Once ends the session after any game that is being played, and twice resigns that.
pub struct Interrupter(Sender<Input>);

impl Interrupter {
    pub fn interrupt(&self) {
        let _ = self.0.send(Input::Interrupt);
    }
}

pub struct Client<'a> {
    settings: Settings,
    thinker: Thinker,
    /// The user's, which hold where the server has no rule of its own.
    rule: DeclarationRule,
    max_moves: u32,
    tell: &'a mut dyn FnMut(News<'_>),
    sender: Sender<Input>,
    inputs: Receiver<Input>,
    /// How many connections have been tried. Only the latest is listened to.
    attempts: u64,
    has_connected: bool,
    has_logged_in: bool,
    interrupts: u32,
}

/// What [`Client::next`] gives.
enum Step {
    Link(LinkEvent),
    Answer(Option<Box<Answer>>),
    Interrupt,
    Tick,
}

/// Why a connection brought no finished game.
type Setback = String;

impl<'a> Client<'a> {
    pub fn new(
        settings: Settings,
        engine: Engine,
        tell: &'a mut dyn FnMut(News<'_>),
    ) -> anyhow::Result<Client<'a>> {
        let (sender, inputs) = mpsc::channel();
        let answers = sender.clone();
        let engine = Background::of(engine, move |event| {
            if let Event::Answer(answer) = event {
                let _ = answers.send(Input::Answer(answer.cloned().map(Box::new)));
            }
        })?;
        Ok(Client {
            settings,
            rule: engine.options.entering_king_rule,
            max_moves: engine.options.max_moves_to_draw,
            thinker: Thinker::new(engine),
            tell,
            sender,
            inputs,
            attempts: 0,
            has_connected: false,
            has_logged_in: false,
            interrupts: 0,
        })
    }

    pub fn interrupter(&self) -> Interrupter {
        Interrupter(self.sender.clone())
    }

    pub fn run(mut self) -> anyhow::Result<()> {
        let (mut games, mut pause) = (0, PAUSES.0);
        loop {
            let setback = self.visit()?.err();
            games += u32::from(setback.is_none());
            if games == self.settings.games || self.interrupts > 0 {
                break;
            }
            match setback {
                None => pause = PAUSES.0,
                Some(cause) if !self.has_connected && self.attempts >= FIRST_ATTEMPTS.into() => bail!(cause),
                Some(ref cause) => self.note(format!("{cause}; trying again in {} s", pause.as_secs())),
            }
            let until = Instant::now() + pause;
            while self.interrupts == 0 && Instant::now() < until {
                self.next(until.saturating_duration_since(Instant::now()))?;
            }
            if self.interrupts > 0 {
                break;
            }
            pause = (2 * pause).min(PAUSES.1);
        }
        self.thinker.engine.finish();
        Ok(())
    }

    fn note(&mut self, text: String) {
        (self.tell)(News::Note(text));
    }

    /// The next input that still matters, or a tick.
    fn next(&mut self, patience: Duration) -> anyhow::Result<Step> {
        ensure!(!self.thinker.engine.has_failed(), "the engine has failed");
        Ok(match self.inputs.recv_timeout(patience) {
            Ok(Input::Link(_, LinkEvent::Heard(Message::Notice(text), _))) => {
                self.note(format!("the server says: {}", self.settings.password.hidden_in(&text)));
                Step::Tick
            }
            Ok(Input::Link(number, event)) if number == self.attempts => Step::Link(event),
            Ok(Input::Answer(answer)) if self.thinker.takes_answer() => Step::Answer(answer),
            Ok(Input::Interrupt) => {
                self.interrupts += 1;
                Step::Interrupt
            }
            _ => Step::Tick,
        })
    }

    /// One connection. shogi-server gives one game for each.
    fn visit(&mut self) -> anyhow::Result<Result<(), Setback>> {
        let mut link = match self.log_in()? {
            Ok(link) => link,
            Err(setback) => return Ok(Err(setback)),
        };
        let outcome = match self.await_game(&mut link)? {
            Ok((offer, began)) => self.play(offer, began, &mut link)?,
            Err(setback) => Err(setback),
        };
        self.thinker.engine.new_game();
        Ok(outcome)
    }

    fn log_in(&mut self) -> anyhow::Result<Result<Link, Setback>> {
        let Settings { host, port, user, .. } = &self.settings;
        let (server, user) = (format!("{host} port {port}"), user.clone());
        self.attempts += 1;
        Link::open((host.clone(), *port), self.attempts, self.sender.clone())?;
        let (mut link, deadline) = (None, Instant::now() + LOGIN_PATIENCE);
        while self.interrupts == 0 && Instant::now() < deadline {
            match self.next(TICK)? {
                Step::Link(LinkEvent::Opened(opened)) => {
                    self.has_connected = true;
                    link.insert(opened).send(&format!("LOGIN {user} {}", self.settings.password.0));
                }
                Step::Link(LinkEvent::Heard(Message::Login { is_accepted: true }, _)) => {
                    self.has_logged_in = true;
                    self.note(format!("Logged in to {server} as {user}; waiting for a game."));
                    return Ok(link.ok_or_else(String::new));
                }
                Step::Link(LinkEvent::Heard(Message::Login { is_accepted: false }, _)) => {
                    let refusal = format!("{server} refuses the login of {user}");
                    ensure!(
                        self.has_logged_in,
                        "{refusal}: the name or the password is wrong, or the name is still in a game"
                    );
                    return Ok(Err(refusal));
                }
                Step::Link(LinkEvent::Closed(error)) => {
                    return Ok(Err(format!("cannot log in to {server}: {error}")));
                }
                _ => {}
            }
        }
        Ok(Err(format!("{server} does not answer")))
    }

    /// Pairing can take any time. Gives the game, and when its clock started.
    fn await_game(&mut self, link: &mut Link) -> anyhow::Result<Result<(Offer, Instant), Setback>> {
        let mut agreed = None;
        // A game that has been agreed to may have begun already, so one interrupt waits for it.
        while self.interrupts <= u32::from(agreed.is_some()) {
            link.keep_alive();
            match self.next(TICK)? {
                Step::Link(LinkEvent::Heard(Message::Offer(Ok(offer)), _)) => {
                    link.send("AGREE");
                    agreed = Some(offer);
                }
                Step::Link(LinkEvent::Heard(Message::Offer(Err(flaw)), _)) => {
                    link.send("REJECT");
                    return Ok(Err(format!("rejected a game: {flaw}")));
                }
                Step::Link(LinkEvent::Heard(Message::Start, began)) => {
                    if let Some(offer) = agreed {
                        return Ok(Ok((*offer, began)));
                    }
                }
                Step::Link(LinkEvent::Heard(Message::Rejected, _)) => {
                    return Ok(Err("the game was called off".into()));
                }
                Step::Link(LinkEvent::Closed(error)) => return Ok(Err(error.to_string())),
                _ => {}
            }
        }
        link.send("LOGOUT");
        Ok(Err("interrupted".into()))
    }

    fn play(&mut self, offer: Offer, began: Instant, link: &mut Link) -> anyhow::Result<Result<(), Setback>> {
        let options = &mut self.thinker.engine.options;
        options.entering_king_rule =
            if offer.allows_declaration { self.rule } else { DeclarationRule::Never };
        options.max_moves_to_draw = if offer.max_moves > 0 { offer.max_moves } else { self.max_moves };
        let recorder = Recorder::start(&self.settings.folder, &offer.id)?;
        let opponent =
            Excerpt::from(offer.sheet.record().players[!offer.side].name.as_deref().unwrap_or_default());
        let mut table = Table::start(offer, self.settings.sends_scores, began, &mut self.thinker, link);
        self.note(format!("Playing {:?} against {opponent}.", table.side));
        recorder.save(table.sheet.record());

        let mut reason = None;
        let verdict = loop {
            link.keep_alive();
            match self.next(TICK)? {
                Step::Link(LinkEvent::Heard(message, heard)) => match message {
                    Message::Move(echo) => match table.hear(&echo, heard, &mut self.thinker, link) {
                        Ok(()) => recorder.save(table.sheet.record()),
                        Err(flaw) => self.note(format!("the server sent an {flaw}")),
                    },
                    Message::LastWord => table.stop(&mut self.thinker),
                    Message::Reason(given) => {
                        reason = Some(given);
                        table.stop(&mut self.thinker);
                    }
                    Message::Result(ServerResult::Suspended) => {
                        break Err("the server suspended the game".into());
                    }
                    Message::Result(verdict) => break Ok(verdict),
                    _ => {}
                },
                Step::Link(LinkEvent::Closed(error)) => break Err(error.to_string()),
                Step::Answer(answer) => table.answer(answer.as_deref(), link),
                Step::Interrupt if self.interrupts > 1 => table.resign(&mut self.thinker, link),
                _ => {}
            }
        };
        table.stop(&mut self.thinker);
        table.sheet.end(table.side, verdict.clone().unwrap_or(ServerResult::Suspended), reason);
        recorder.save(table.sheet.record());
        let (file, saved) = recorder.finish();
        if let Err(error) = &saved {
            self.note(format!("cannot write {}: {error}", file.shown()));
        }
        (self.tell)(News::Ended {
            game: table.sheet.record(),
            side: table.side,
            file: saved.is_ok().then_some(&file),
        });
        if verdict.is_ok() {
            link.send("LOGOUT");
        }
        Ok(verdict.map(drop))
    }
}
