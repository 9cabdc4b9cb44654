//! One connection to the server, and the channel by which everything reaches the client's thread.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::net::{Shutdown, TcpStream, ToSocketAddrs};
use std::sync::mpsc::Sender;
use std::thread;
use std::time::{Duration, Instant};

use super::message::{Decoder, Message};
use crate::engine::Answer;

/// For connecting to one address, and for writing a line.
const PATIENCE: Duration = Duration::from_secs(10);
/// A server may forfeit a client that sends one within 30 s of its last line.
const KEEP_ALIVE: Duration = Duration::from_secs(40);
const LINE_BYTES: u64 = 64 << 10;

pub enum Input {
    /// From the connection of this number.
    Link(u64, LinkEvent),
    /// To the oldest search that is not yet answered.
    Answer(Option<Box<Answer>>),
    Interrupt,
}

pub enum LinkEvent {
    Opened(Link),
    /// With the time of its arrival, since the server's clock does not wait for this thread.
    Heard(Message, Instant),
    Closed(io::Error),
}

/// Dropping it hangs up.
pub struct Link {
    stream: TcpStream,
    last_sent: Instant,
}

impl Link {
    /// Connects and then listens on a thread of its own. The last event is always `Closed`.
    pub fn open(address: (String, u16), number: u64, inputs: Sender<Input>) -> io::Result<()> {
        let tell = move |event| drop(inputs.send(Input::Link(number, event)));
        let work = move || {
            let Err(error) = listen(address, &tell);
            tell(LinkEvent::Closed(error));
        };
        thread::Builder::new().spawn(work).map(drop)
    }

    /// A failure shows as the connection's closing.
    pub fn send(&mut self, line: &str) {
        self.last_sent = Instant::now();
        if self.stream.write_all(format!("{line}\n").as_bytes()).is_err() {
            let _ = self.stream.shutdown(Shutdown::Both);
        }
    }

    /// Keeps routers from forgetting a silent connection, and finds out a dead one.
    pub fn keep_alive(&mut self) {
        if self.last_sent.elapsed() >= KEEP_ALIVE {
            self.send("");
        }
    }
}

impl Drop for Link {
    fn drop(&mut self) {
        let _ = self.stream.shutdown(Shutdown::Both);
    }
}

fn connect(address: (String, u16)) -> io::Result<TcpStream> {
    let mut failure = io::Error::other("the host has no address");
    for address in address.to_socket_addrs()? {
        match TcpStream::connect_timeout(&address, PATIENCE) {
            Ok(stream) => return Ok(stream),
            Err(error) => failure = error,
        }
    }
    Err(failure)
}

fn listen(address: (String, u16), tell: &impl Fn(LinkEvent)) -> io::Result<std::convert::Infallible> {
    let stream = connect(address)?;
    stream.set_nodelay(true)?;
    stream.set_write_timeout(Some(PATIENCE))?;
    tell(LinkEvent::Opened(Link { stream: stream.try_clone()?, last_sent: Instant::now() }));
    let (mut reader, mut decoder, mut line) = (BufReader::new(stream), Decoder::default(), Vec::new());
    loop {
        line.clear();
        if (&mut reader).take(LINE_BYTES).read_until(b'\n', &mut line)? == 0 {
            return Err(io::Error::other("the server closed the connection"));
        }
        if let Some(message) = decoder.read(&String::from_utf8_lossy(&line)) {
            tell(LinkEvent::Heard(message, Instant::now()));
        }
    }
}
