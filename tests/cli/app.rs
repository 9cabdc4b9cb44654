//! `engine app` over HTTP: its guards, and what it keeps. `.ci/app.cjs` uses its screens in a browser.

use std::fs;
use std::io::{BufRead, BufReader, Cursor, Read, Write};
use std::net::TcpStream;
use std::path::Path;
use std::process::{Child, Stdio};
use std::time::{Duration, Instant};

use musubi::record;
use serde_json::Value;

use crate::learn::in_package;
use crate::support::{command, run_in};

struct App {
    child: Child,
    host: String,
    secret: String,
}

impl Drop for App {
    /// A kill, so that every restart tests what a crash leaves.
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

impl App {
    fn start(folder: &Path) -> App {
        let mut command = command(folder);
        command.args(["app", "--port", "0", "--no-open", "--home", "home"]);
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        let mut address = String::new();
        BufReader::new(child.stdout.take().unwrap()).read_line(&mut address).unwrap();
        let ["http:", "", host, secret, ""] = address.trim_end().split('/').collect::<Vec<_>>()[..] else {
            panic!("{address}")
        };
        App { child, host: host.into(), secret: secret.into() }
    }

    /// The status, the headers and the body. `head` lacks its last line break.
    fn exchange(&self, head: &str, body: &[u8]) -> (u16, String, Vec<u8>) {
        let mut stream = TcpStream::connect(&self.host).unwrap();
        stream
            .write_all(&[format!("{head}\r\nConnection: close\r\n\r\n").as_bytes(), body].concat())
            .unwrap();
        let mut answer = Vec::new();
        stream.read_to_end(&mut answer).unwrap();
        let body = answer.split_off(answer.windows(4).position(|bytes| bytes == b"\r\n\r\n").unwrap() + 4);
        let head = String::from_utf8(answer).unwrap();
        (head[9..12].parse().unwrap(), head, body)
    }

    fn send(&self, method: &str, route: &str, body: &[u8]) -> (u16, String, Vec<u8>) {
        let App { host, secret, .. } = self;
        let head =
            format!("{method} /{secret}/{route} HTTP/1.1\r\nHost: {host}\r\nContent-Length: {}", body.len());
        self.exchange(&head, body)
    }

    #[track_caller]
    fn get(&self, route: &str) -> String {
        let (status, _, body) = self.send("GET", route, b"");
        assert_eq!(status, 200, "{}", String::from_utf8_lossy(&body));
        String::from_utf8_lossy(&body).into()
    }

    #[track_caller]
    fn post(&self, route: &str, body: impl AsRef<[u8]>) -> Value {
        let (status, _, body) = self.send("POST", route, body.as_ref());
        assert_eq!(status, 200, "{}", String::from_utf8_lossy(&body));
        serde_json::from_slice(&body).unwrap()
    }

    fn import(&self, files: &[(&str, &[u8])]) {
        let mut archive = tar::Builder::new(Vec::new());
        for (name, bytes) in files {
            let mut header = tar::Header::new_gnu();
            header.set_size(bytes.len() as u64);
            archive.append_data(&mut header, name, *bytes).unwrap();
        }
        self.post("import", archive.into_inner().unwrap());
    }

    fn count(&self, query: &str) -> usize {
        self.get(&format!("library-rows?{query}")).matches("<li>").count()
    }

    fn table(&self) -> Value {
        serde_json::from_str(&self.get("table-state?id=1")).unwrap()
    }
}

const GAMES: &str = "N+Alice 三段\nN-<b>bob\n$START_TIME:2024/05/01 10:00:00\nPI\n+\n+7776FU\n-3334FU\n+2868HI\n%TORYO\n/\n\
                     N+<b>bob\nN-ali\n$START_TIME:2024/06/01 10:00:00\nPI\n+\n+2726FU\n%TORYO\n/\n\
                     N+carol\nN-☃\nPI\n+\n+2726FU\n%TORYO\n";

#[test]
fn nothing_is_served_without_the_secret_or_to_a_foreign_host_or_origin() {
    let folder = tempfile::tempdir().unwrap();
    let app = App::start(folder.path());
    let App { host, secret, .. } = &app;
    assert!(host.starts_with("127.0.0.1:") && secret.len() >= 32);
    let wrong = format!("{}{}", &secret[1..], if secret.ends_with('0') { 1 } else { 0 });
    for (path, headers) in [
        ("/import-samples".into(), format!("Host: {host}")),
        (format!("/{wrong}/import-samples"), format!("Host: {host}")),
        (format!("/{}/import-samples", &secret[..8]), format!("Host: {host}")),
        (
            format!("/{secret}/import-samples"),
            format!("Host: {}", host.replace("127.0.0.1", "example.invalid")),
        ),
        (format!("/{secret}/import-samples"), format!("Host: {host}\r\nOrigin: http://example.invalid")),
        (format!("/{secret}/import-samples"), format!("Host: {host}\r\nOrigin: http://127.0.0.1:1")),
        (format!("/{secret}/import-samples"), format!("Host: {host}\r\nOrigin: null")),
    ] {
        let (status, _, body) = app.exchange(&format!("POST {path} HTTP/1.1\r\n{headers}"), b"");
        assert!(status == 403 && !String::from_utf8_lossy(&body).contains(secret), "{path} {headers}");
    }
    assert_eq!(app.send("GET", "import-samples", b"").0, 404, "a GET changes nothing");
    assert_eq!(app.count(""), 0);
    for route in ["../address", "puzzles/../address", "library.sqlite", "game?id=7", "model-file?id=1"] {
        assert_eq!(app.send("GET", route, b"").0, 404, "{route}");
    }
    let (_, head, _) = app.send("GET", "", b"");
    assert!(head.contains("default-src 'none'") && !head.contains("unsafe"), "{head}");

    let huge = format!("POST /{secret}/import HTTP/1.1\r\nHost: {host}\r\nContent-Length: 9000000000");
    let (status, _, body) = app.exchange(&huge, b"");
    assert!(status == 413 && String::from_utf8_lossy(&body).contains("256 MB"));
    assert_eq!(app.send("POST", "add-network?fv_scale=16", b"no network").0, 400);
    assert_eq!(app.send("POST", "new-table", b"level=3&position=nonsense").0, 400);
}

#[test]
fn the_library_finds_duplicates_names_broken_files_filters_and_gives_the_games_back() {
    let folder = tempfile::tempdir().unwrap();
    let app = App::start(folder.path());
    let archive = fs::read(in_package("tests/fixtures/records/archives/games.zip")).unwrap();
    let twin = b"position startpos moves 7g7f 3c3d 2h6h";
    app.import(&[("a.usi", twin), ("club/games.csa", GAMES.as_bytes()), ("壊れた.kif", b"shopping list")]);
    let page = app.get("library");
    assert!(
        page.contains("Games added: 3. Already in the library: 1.") && page.contains("<li>壊れた.kif: "),
        "{page}"
    );
    assert!(page.contains("&lt;b&gt;bob") && !page.contains("<b>bob"));

    for name in ["alice", "ALI"] {
        app.post("own-name", format!("name={name}&own=true"));
    }
    let counts = [
        "result=won",
        "result=lost",
        "opponent=BOB",
        "opponent=ali",
        "text=carol",
        "from=2024-05-02",
        "to=2024-05-01",
    ];
    assert_eq!(counts.map(|query| app.count(query)), [1, 1, 2, 0, 1, 1, 1]);
    assert_eq!(
        [app.count("opening=Fourth+File+Rook"), app.count("text=%25"), app.count("text='+OR+1")],
        [1, 0, 0]
    );

    let mut exported = zip::ZipArchive::new(Cursor::new(app.send("GET", "export", b"").2)).unwrap();
    let originals = record::parse("games.csa".as_ref(), GAMES.as_bytes()).games;
    for index in 0..originals.len() {
        let mut bytes = Vec::new();
        exported.by_index(index).unwrap().read_to_end(&mut bytes).unwrap();
        assert!(originals.contains(&record::parse("a.kif".as_ref(), &bytes).games[0]), "{index}");
    }

    let deleted = app.post("delete-games", "opponent=bob")["ids"].to_string();
    drop(app);
    let app = App::start(folder.path());
    assert_eq!([app.count(""), app.count("result=deleted")], [1, 2]);
    app.post("restore-games", format!("ids={}", deleted.trim_matches(['[', ']'])));
    assert_eq!(app.count("result=won"), 1);
    app.import(&[("games.zip", &archive)]);
    assert!(app.count("") > 3);
}

#[test]
fn a_second_start_names_the_first_and_adds_its_files() {
    let folder = tempfile::tempdir().unwrap();
    let app = App::start(folder.path());
    fs::write(folder.path().join("games.csa"), GAMES).unwrap();
    let second = run_in(folder.path(), &["app", "--no-open", "--home", "home", "games.csa"]).succeeds();
    assert_eq!(second.stdout.lines().next(), Some(&*format!("http://{}/{}/", app.host, app.secret)));
    assert_eq!(app.count(""), 3);
    let port = app.host.split_once(':').unwrap().1;
    run_in(folder.path(), &["app", "--no-open", "--home", "other", "--port", port]).fails_with(port);
}

#[test]
fn a_game_survives_a_kill_and_a_stale_tab_cannot_change_it() {
    let folder = tempfile::tempdir().unwrap();
    let app = App::start(folder.path());
    app.post("new-table", "level=1&clock=600%2B0%2B0");
    let act = |app: &App, version: u32, action: &str| {
        app.post("table-action", format!("id=1&version={version}&action={action}"))
    };
    assert_eq!(app.send("POST", "table-action", b"id=1&version=0&action=move&move=7g7e").0, 400);
    act(&app, 0, "move&move=7g7f");
    assert_eq!(act(&app, 0, "move&move=2g2f")["moves"], serde_json::json!(["▲P-7f"]));

    drop(app);
    let app = App::start(folder.path());
    std::thread::scope(|tabs| {
        [(); 2].map(|()| tabs.spawn(|| act(&app, 1, "reply"))).map(|tab| tab.join().unwrap())
    });
    let table = app.table();
    assert_eq!(
        (&table["version"], &table["turn"], table["moves"].as_array().unwrap().len()),
        (&2.into(), &"human".into(), 2)
    );
    let review = act(&app, 2, "resign")["review"].as_str().unwrap().to_owned();
    assert!(app.get(&review).contains("White won at move 2"));
    assert_eq!(app.count("result=lost"), 1);
}

#[test]
fn the_clock_loses_a_game_and_a_declaration_wins_one() {
    let folder = tempfile::tempdir().unwrap();
    let app = App::start(folder.path());
    app.post("new-table", "level=1&clock=0%2B1%2B0");
    let began = Instant::now();
    while app.table()["turn"] == "human" && began.elapsed() < Duration::from_secs(60) {
        std::thread::sleep(Duration::from_millis(50));
    }
    assert!(began.elapsed() >= Duration::from_secs(1) && app.table()["status"] == "Musubi wins on time.");

    app.post("new-table", "level=1&position=K8/RBGGSS3/PPPP5/9/9/9/9/9/8k+b+10P+1");
    assert_eq!(
        app.post("table-action", "id=2&version=0&action=declare")["status"],
        "You win by declaration."
    );
}
