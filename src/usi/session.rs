//! One conversation with a GUI.

use std::io::{self, BufRead, Write};
use std::ops::ControlFlow;
use std::sync::Arc;
use std::time::Instant;

use super::command::{GoArguments, decode, option_setting, split_word};
use super::output::Output;
use super::reply;
use crate::engine::{Background, Options};
use crate::shogi::Color;

/// Obeys `input` until `quit`, its end, or the closing of `output`.
pub fn serve(input: impl BufRead, output: impl Write + Send + 'static) -> io::Result<()> {
    let output = Arc::new(Output::new(output));
    let listener = output.clone();
    let engine = Background::start(Options::default(), move |event| listener.relay(event))?;
    let mut session = Session { engine, output };
    for line in input.split(b'\n').map_while(Result::ok) {
        let flow = session.obey(&decode(&line), Instant::now());
        if flow.is_break() || session.output.is_closed() || session.engine.has_failed() {
            break;
        }
    }
    session.engine.finish();
    Ok(())
}

struct Session {
    engine: Background,
    output: Arc<Output>,
}

impl Session {
    fn obey(&mut self, line: &str, received: Instant) -> ControlFlow<()> {
        let (command, arguments) = split_word(line);
        match command {
            "" => {}
            "usi" => self.output.send(reply::introduction()),
            "setoption" => self.set_option(arguments),
            "isready" => {
                self.engine.prepare(|| self.output.send([String::new()]));
                self.output.send(["readyok".into()]);
            }
            "usinewgame" => self.engine.new_game(),
            "position" => self.set_position(arguments),
            "go" => self.go(&GoArguments::parse(arguments), received),
            "ponderhit" => {
                self.engine.ponder_hit(GoArguments::parse(arguments).time_control(self.side()), received);
            }
            "stop" | "gameover" => self.engine.stop(),
            "quit" => return ControlFlow::Break(()),
            _ => self.output.tell(format_args!("unknown command: {command}")),
        }
        ControlFlow::Continue(())
    }

    fn set_option(&mut self, arguments: &str) {
        let Some((name, value)) = option_setting(arguments) else {
            return self.output.tell("expected: setoption name NAME value VALUE");
        };
        if let Err(error) = self.engine.options.set(name, value) {
            self.output.tell(error);
        }
    }

    fn set_position(&mut self, arguments: &str) {
        let complain = |error: &_| self.output.tell(format_args!("bad position: {error}"));
        self.engine.game = arguments.parse().inspect_err(complain).ok();
    }

    fn go(&mut self, arguments: &GoArguments, received: Instant) {
        if !arguments.ignored.is_empty() {
            self.output.tell(format_args!("ignored in go: {}", arguments.ignored.join(" ")));
        }
        if self.engine.game.is_none() {
            self.output.tell("nothing to search: the last position was bad");
        }
        let go = arguments.to_go(self.side());
        if arguments.mate {
            self.engine.solve_mate(arguments.mate_time(), received);
        } else if arguments.ponder {
            self.engine.ponder(go);
        } else if arguments.infinite {
            self.engine.go_until_stopped(go);
        } else {
            self.engine.go(go, received);
        }
    }

    fn side(&self) -> Color {
        self.engine.game.as_ref().map_or(Color::Black, |game| game.current().side_to_move())
    }
}
