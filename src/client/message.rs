//! What the server's lines say.

use super::clock;
use super::offer::Offer;
use crate::record::Termination;
use crate::record::csa;
use crate::shogi::Color;

/// Far more than a position and the longest game before it.
const OFFER_BYTES: usize = 1 << 20;

const REASONS: [(&str, Termination); 9] = [
    ("#RESIGN", Termination::Resignation),
    ("#JISHOGI", Termination::Declaration),
    ("#TIME_UP", Termination::TimeUp),
    ("#ILLEGAL_MOVE", Termination::Foul),
    ("#ILLEGAL_ACTION", Termination::Foul),
    ("#OUTE_SENNICHITE", Termination::PerpetualCheck),
    ("#SENNICHITE", Termination::Repetition),
    ("#MAX_MOVES", Termination::MoveLimit),
    ("#TSUMI", Termination::Mate),
];

#[derive(Debug)]
pub enum Message {
    Login {
        is_accepted: bool,
    },
    /// The error says why it cannot be played.
    Offer(Result<Box<Offer>, String>),
    Start,
    Rejected,
    Move(Echo),
    /// A resignation or a declaration, whose ruling follows.
    LastWord,
    Reason(Termination),
    Result(ServerResult),
    /// An error of the server's, which ends nothing.
    Notice(String),
}

/// How a game came out for this side.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ServerResult {
    Won,
    Lost,
    Drawn,
    Suspended,
}

/// A move as the server tells it to both sides: `+7776FU,T3`.
#[derive(Debug)]
pub struct Echo {
    pub mover: Color,
    pub written: String,
    pub time: Option<f64>,
}

impl Echo {
    pub(super) fn parse(line: &str) -> Option<Echo> {
        let mut parts = line.split(',');
        let written = parts.next().filter(|written| written.len() == "+7776FU".len())?;
        let mover = csa::color(written.as_bytes()[0])?;
        Some(Echo { mover, written: written.into(), time: parts.find_map(Echo::time_in) })
    }

    pub(super) fn time_in(statement: &str) -> Option<f64> {
        clock::number(statement.strip_prefix('T')?)
    }
}

/// Makes messages of the lines of one connection.
#[derive(Default)]
pub struct Decoder {
    /// The lines so far of an offer.
    offer: Option<String>,
}

impl Decoder {
    /// `None` for a line that is blank, unknown or part of an offer.
    pub fn read(&mut self, line: &str) -> Option<Message> {
        match (line.trim(), &mut self.offer) {
            ("BEGIN Game_Summary", offer) => *offer = Some(String::new()),
            ("END Game_Summary", Some(_)) => {
                return Some(Message::Offer(Offer::parse(&self.offer.take()?).map(Box::new)));
            }
            (_, Some(offer)) if offer.len() > OFFER_BYTES => {
                self.offer = None;
                return Some(Message::Offer(Err("it does not end".into())));
            }
            (line, Some(offer)) => offer.extend([line, "\n"]),
            (line, None) => return message(line),
        }
        None
    }
}

fn message(line: &str) -> Option<Message> {
    Some(match line {
        "#WIN" => Message::Result(ServerResult::Won),
        "#LOSE" => Message::Result(ServerResult::Lost),
        "#DRAW" | "#CENSORED" => Message::Result(ServerResult::Drawn),
        "#CHUDAN" => Message::Result(ServerResult::Suspended),
        _ if line.starts_with("LOGIN:") => Message::Login { is_accepted: line.ends_with(" OK") },
        _ if line.starts_with("START") => Message::Start,
        _ if line.starts_with("REJECT") => Message::Rejected,
        _ if line.starts_with("%TORYO") || line.starts_with("%KACHI") => Message::LastWord,
        _ if line.starts_with("##[ERROR]") || line.starts_with("##[WARN]") => Message::Notice(line.into()),
        _ => match REASONS.iter().find(|(word, _)| *word == line) {
            Some(&(_, reason)) => Message::Reason(reason),
            None => Message::Move(Echo::parse(line)?),
        },
    })
}
