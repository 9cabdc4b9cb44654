//! `engine connect`, against a stand-in for a server on loopback.

use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::process::{Child, ChildStderr, Stdio};
use std::thread;
use std::time::{Duration, Instant};

use musubi::record::{self, Game, Outcome, Termination, csa};
use musubi::shogi::{Color, Position};
use tempfile::TempDir;

use crate::support::{Run, command, run};

const PASSWORD: &str = "test-60-1,sesame";
const PATIENCE: Duration = Duration::from_secs(120);
const EVEN: &str = "PI\n+";
/// With these the engine would think for longer than any test waits.
const ENDLESS: &str = "Byoyomi:9999";
const FEW_NODES: &str = "--option NodesLimit=2000";

/// The server's end, and the client that it has started.
struct Server {
    listener: TcpListener,
    folder: TempDir,
    client: Child,
    errors: BufReader<ChildStderr>,
}

/// One connection.
struct Line(BufReader<TcpStream>);

fn eventually<T>(mut attempt: impl FnMut() -> Option<T>) -> T {
    let deadline = Instant::now() + PATIENCE;
    loop {
        match attempt() {
            Some(outcome) => return outcome,
            None => assert!(Instant::now() < deadline, "the client keeps the server waiting"),
        }
        thread::sleep(Duration::from_millis(10));
    }
}

impl Server {
    fn start(flags: &str) -> Server {
        let (listener, folder) = (TcpListener::bind("127.0.0.1:0").unwrap(), tempfile::tempdir().unwrap());
        listener.set_nonblocking(true).unwrap();
        let port = listener.local_addr().unwrap().port();
        let line = format!(
            "connect --host 127.0.0.1 --port {port} --user me --model material --option USI_Hash=1 {flags}"
        );
        let mut client = command(folder.path());
        client.args(line.split_whitespace()).env("MUSUBI_PASSWORD", PASSWORD);
        let mut client = client.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        Server { listener, folder, errors: BufReader::new(client.stderr.take().unwrap()), client }
    }

    fn answer_login(&self, answer: &str) -> Line {
        let (stream, _) = eventually(|| self.listener.accept().ok());
        stream.set_nonblocking(false).and_then(|()| stream.set_read_timeout(Some(PATIENCE))).unwrap();
        let mut line = Line(BufReader::new(stream));
        line.expect(&format!("LOGIN me {PASSWORD}")).send(answer);
        line
    }

    /// `terms` are further lines of the summary.
    fn offer(&self, side: char, terms: &str, time: &str, position: &str) -> Line {
        let mut line = self.answer_login("LOGIN:me OK");
        line.send(&format!(
            "BEGIN Game_Summary\nGame_ID:../a game\nName+:first\nName-:second\nYour_Turn:{side}\n{terms}\n\
             BEGIN Time\n{time}\nEND Time\nBEGIN Position\n{position}\nEND Position\nEND Game_Summary"
        ));
        line
    }

    fn begin(&self, side: char, time: &str, position: &str) -> Line {
        let mut line = self.offer(side, "Declaration:Jishogi 1.1", time, position);
        line.expect("AGREE").send("START:../a game");
        line
    }

    /// The record of the game of this number, if it can be read without a problem.
    fn record(&self, number: u32) -> Option<Game> {
        let copy = if number == 1 { String::new() } else { format!("~{number}") };
        let path = self.folder.path().join(format!("connect/___a_game{copy}.csa"));
        let text = fs::read_to_string(&path).ok()?;
        assert!(!text.contains("sesame"));
        Some(record::parse(&path, text.as_bytes())).filter(|parsed| parsed.problems.is_empty())?.games.pop()
    }

    fn finish(&mut self) -> Run {
        let code = eventually(|| self.client.try_wait().unwrap()).code();
        let mut run = Run { code, stdout: String::new(), stderr: String::new() };
        self.client.stdout.take().unwrap().read_to_string(&mut run.stdout).unwrap();
        self.errors.read_to_string(&mut run.stderr).unwrap();
        assert!(!run.stdout.contains("sesame") && !run.stderr.contains("sesame"), "{}", run.stderr);
        run
    }

    /// Presses Ctrl-C, and waits for the client to say `words`.
    #[cfg(unix)]
    fn interrupt(&mut self, words: &str) {
        let kill = format!("kill -INT {}", self.client.id());
        assert!(std::process::Command::new("sh").args(["-c", &kill]).status().unwrap().success());
        assert!((&mut self.errors).lines().any(|line| line.unwrap().contains(words)));
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.client.kill().and_then(|()| self.client.wait());
    }
}

impl Line {
    fn send(&mut self, lines: &str) -> &mut Line {
        writeln!(self.0.get_mut(), "{lines}").unwrap();
        self
    }

    /// The next line that is not a keep-alive.
    fn read(&mut self) -> String {
        (&mut self.0)
            .lines()
            .map(Result::unwrap)
            .find(|line| !line.is_empty())
            .expect("the client has hung up")
    }

    #[track_caller]
    fn expect(&mut self, line: &str) -> &mut Line {
        assert_eq!(self.read(), line);
        self
    }

    /// Takes the client's move, which must be legal, and echoes it. Gives the words of its comment.
    fn take_move(&mut self, position: &mut Position) -> Vec<String> {
        let line = self.read();
        let (written, comment) = line.split_once(",'* ").unwrap_or((&line, ""));
        self.play(position, written);
        comment.split_whitespace().map(String::from).collect()
    }

    fn play(&mut self, position: &mut Position, written: &str) {
        let mv = csa::parse_move(position, written).unwrap();
        assert!(position.is_legal(mv) && csa::move_text(position, mv) == written, "{written}");
        position.play(mv);
        self.send(&format!("{written},T2"));
    }
}

#[test]
fn games_follow_one_another_and_are_saved_as_they_go() {
    let mut server = Server::start(&format!("--games 2 {FEW_NODES}"));
    let mut line = server.begin('-', "Total_Time:600\nIncrement:10", "PI82HI\n-\n-3334FU,T7\n+7776FU\nT9");
    let mut position = eventually(|| server.record(1)).final_position();
    for turn in 0..4 {
        let comment = line.take_move(&mut position);
        assert!(comment[0].parse::<i32>().unwrap() > 0, "scores are Black's, who has a rook more");
        // The reply that it ponders on, and then another.
        let mut replies = position.legal_moves().into_iter().map(|mv| csa::move_text(&position, mv));
        let reply = replies.find(|reply| (*reply == comment[1]) == (turn % 2 == 0)).unwrap();
        line.send(&format!("\n##[ERROR] what is {PASSWORD}?")).play(&mut position, &reply);
    }
    line.take_move(&mut position);
    eventually(|| server.record(1).filter(|game| game.moves.len() == 11));
    line.send("%TORYO,T1\n#RESIGN\n#WIN").expect("LOGOUT");

    server.begin('-', ENDLESS, EVEN).send("#MAX_MOVES\n#CENSORED").expect("LOGOUT");
    let run = server.finish().succeeds();
    assert!(run.stdout.starts_with("Won by resignation at ply 11, as White against first"), "{}", run.stdout);
    assert!(run.stdout.ends_with("2 games: 1 won, 0 lost, 1 drawn\n") && run.stderr.contains("what is ***?"));
    let game = server.record(1).unwrap();
    assert_eq!((game.outcome, game.final_position().key()), (Outcome::Win(Color::White), position.key()));
    let times: Vec<_> = game.moves[..3].iter().map(|recorded| recorded.time.unwrap().seconds()).collect();
    assert_eq!((times, game.scores().flatten().count()), (vec![7, 9, 2], 5));
    assert_eq!(server.record(2).unwrap().termination, Some(Termination::MoveLimit));
}

#[test]
fn the_servers_clock_is_kept() {
    let mut server = Server::start("--no-scores");
    // The listed move leaves nothing of a day but the byoyomi.
    let time = "Time_Unit:1msec\nTotal_Time:86400000\nByoyomi:200";
    let mut line = server.begin('+', time, &format!("{EVEN}\n+7776FU,T86400000\n-3334FU,T0"));
    assert_eq!(line.read().len(), "+2726FU".len());
    line.send("#TIME_UP\n#LOSE").expect("LOGOUT");
    assert!(server.finish().succeeds().stdout.starts_with("Lost on time"));
}

#[test]
fn the_client_comes_back_after_any_setback_and_waits_longer_each_time() {
    let mut server = Server::start(FEW_NODES);
    let mut line = server.begin('+', ENDLESS, EVEN);
    line.take_move(&mut Position::start());
    drop(line);
    server.offer('+', "", ENDLESS, "P1 nonsense").expect("REJECT");
    let game = server.record(1).unwrap();
    assert_eq!((game.moves.len(), game.termination), (1, Some(Termination::Interruption)));
    // A server that echoes an illegal move gets no reply to it.
    server.begin('-', ENDLESS, EVEN).send("+7775FU,T1\n#ILLEGAL_MOVE\n#WIN").expect("LOGOUT");
    let run = server.finish().succeeds();
    assert!(run.stderr.contains("again in 1 s") && run.stderr.contains("again in 2 s"), "{}", run.stderr);
    assert_eq!(server.record(2).unwrap().outcome, Outcome::Win(Color::White));
}

#[test]
fn it_declares_where_that_is_allowed_and_resigns_when_mated() {
    let mut server = Server::start(&format!("--games 3 {FEW_NODES}"));
    let entered = format!("P+91OU92HI82KA72KI62KI52GI42GI93FU83FU73FU63FU{}\nP-19OU\n+", "00FU".repeat(10));
    server
        .begin('+', ENDLESS, &entered)
        .expect("%KACHI")
        .send("%KACHI,T0\n%KACHI\n#JISHOGI\n#WIN")
        .expect("LOGOUT");
    let mut line = server.offer('+', "", ENDLESS, &entered);
    assert!(line.expect("AGREE").send("START").read().starts_with('+'));
    line.send("#SENNICHITE\n#DRAW").expect("LOGOUT");
    let mated = "P+59OU52KI53FU\nP-51OU\n-";
    server.begin('-', ENDLESS, mated).expect("%TORYO").send("%TORYO\n#RESIGN\n#LOSE").expect("LOGOUT");
    server.finish().succeeds();
    assert_eq!(server.record(1).unwrap().termination, Some(Termination::Declaration));
}

#[cfg(unix)]
#[test]
fn ctrl_c_finishes_the_game_and_a_second_resigns_in_turn() {
    let mut waiting = Server::start("");
    let mut line = waiting.answer_login("LOGIN:me OK");
    assert!((&mut waiting.errors).lines().any(|line| line.unwrap().contains("waiting for a game")));
    waiting.interrupt("Stopping");
    line.expect("LOGOUT");
    waiting.finish().succeeds();

    let mut server = Server::start(&format!("--games 9 {FEW_NODES}"));
    let (mut line, mut position) = (server.begin('-', ENDLESS, EVEN), Position::start());
    server.interrupt("Stopping");
    line.play(&mut position, "+7776FU");
    line.take_move(&mut position);
    server.interrupt("Resigning");
    line.play(&mut position, "+1716FU");
    line.expect("%TORYO").send("%TORYO\n#RESIGN\n#LOSE");
    assert!(server.finish().succeeds().stdout.ends_with("1 game: 0 won, 1 lost, 0 drawn\n"));
}

#[test]
fn mistakes_are_told_without_the_password() {
    let mut server = Server::start("");
    let _line = server.answer_login("LOGIN:incorrect");
    server.finish().fails_with("refuses the login of me");

    let file = server.folder.path().join("password");
    fs::write(&file, "open sesame\n").unwrap();
    let flags = ["connect", "--user", "me", "--password-file", file.to_str().unwrap(), "--host", "127.0.0.1"];
    assert!(!run(&flags).fails_with("one word").stderr.contains("sesame"));
    run(&flags[..5]).fails_with("--host");
}
