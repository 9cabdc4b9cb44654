use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

use crate::support::{Run, run, run_in};

const GAME: &str = "position startpos moves 7g7f 3c3d 8h2b+ 3a2b B*4e 6a5b 4e6c 5b6c\n";

fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/records").join(name)
}

fn bytes_of(name: &str) -> Vec<u8> {
    fs::read(fixture(name)).unwrap()
}

fn folder_with(files: &[(&str, &[u8])]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, bytes) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }
    folder
}

fn to_usi(folder: &Path, path: &str) -> Run {
    run_in(folder, &["convert", path, "--to", "usi"])
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

/// A tar with one member, whose header may say anything.
fn tar(name: &[u8], size: u64, content: &[u8]) -> Vec<u8> {
    let mut header = tar::Header::new_ustar();
    header.as_old_mut().name[..name.len()].copy_from_slice(name);
    header.set_size(size);
    header.set_cksum();
    [header.as_bytes(), content, &vec![0; 2048 - content.len()]].concat()
}

#[test]
fn a_mixed_folder_gives_one_line_a_game_in_order_and_names_what_is_broken() {
    let folder = folder_with(&[
        ("in/a.txt", &bytes_of("game.ki2")),
        ("in/b/wrong.KIF", &bytes_of("game.csa")),
        ("in/c.csa", b"PI\n+\n+2726FU\n-2726FU\n/\nPI\n+\n"),
        ("in/d.kif", "手合割：五々将棋\n".as_bytes()),
        ("in/e.csa", b"<html>404</html>"),
        ("in/notes.md", b"# My games"),
        ("in/photo.jpg", &[0; 99]),
        ("in/.hidden/f.usi", b"startpos"),
    ]);
    let output = to_usi(folder.path(), "in").succeeds();
    assert_eq!(output.stdout, format!("{GAME}{GAME}position startpos moves 2g2f\nposition startpos\n"));
    assert_eq!(
        output.stderr.replace('\\', "/"),
        "in/c.csa:4: illegal move \"-2726FU\" (kept the moves before it)\n\
         in/d.kif:1: unknown handicap \"五々将棋\", and no diagram (skipped)\n\
         in/e.csa: not a game record (skipped)\n\
         read 4 games from 3 files; 1 cut short (illegal move: 1); \
         2 skipped (not a game record: 1, unknown handicap: 1); 2 other files ignored\n"
    );
    run_in(folder.path(), &["convert", "in", "--to", "usi", "--strict"]).fails_with("c.csa:4: illegal move");
}

#[test]
fn nothing_to_read_is_an_error() {
    run(&["convert", "missing.kif", "--to", "usi"]).fails_with("cannot read missing.kif");
    run(&["convert", ".", "--to", "usi"]).fails_with("no games in .");
    let folder = folder_with(&[("notes.md", b"hello"), ("a.rar", b"Rar!\x1a\x07\0")]);
    to_usi(folder.path(), "notes.md").fails_with("notes.md: not a game record");
    to_usi(folder.path(), "a.rar").fails_with("unpack this RAR archive first");
}

#[test]
fn archives_are_read_by_content_even_inside_one_another() {
    for (name, games) in [
        ("games.zip", 2),
        ("games.tar.xz", 2),
        ("games.7z", 2),
        ("deflate.7z", 1),
        ("bzip2.7z", 1),
        ("ppmd.7z", 1),
        ("bzip2.zip", 1),
        ("game.csa.gz", 1),
        ("game.csa.bz2", 1),
        ("game.csa.zst", 1),
    ] {
        let archive = bytes_of(&format!("archives/{name}"));
        let nested = gzip(&tar(b"inner", archive.len() as u64, &archive));
        let cut = &archive[..archive.len() - 30];
        let folder = folder_with(&[("plain", &archive), ("nested", &nested), ("cut", cut)]);
        for path in ["plain", "nested"] {
            assert_eq!(to_usi(folder.path(), path).succeeds().stdout, GAME.repeat(games), "{name}");
        }
        run_in(folder.path(), &["convert", "cut", "--to", "usi", "--strict"]).fails_with("cannot be read");
    }
}

#[test]
fn compressed_streams_may_be_joined_and_padded_with_zeros() {
    let tgz = gzip(&tar(b"a.usi", GAME.len() as u64, GAME.as_bytes()));
    let joined =
        ["gz", "bz2", "zst"].map(|kind| (bytes_of(&format!("archives/game.csa.{kind}")).repeat(2), 2));
    for (bytes, games) in joined.into_iter().chain([(tgz, 1)]) {
        let folder = folder_with(&[
            ("padded", &[&bytes[..], &[0; 10_000]].concat()),
            ("spoilt", &[&bytes[..], b"\0junk"].concat()),
        ]);
        let strictly = |name| run_in(folder.path(), &["convert", name, "--to", "usi", "--strict"]);
        assert_eq!(strictly("padded").succeeds().stdout, GAME.repeat(games));
        strictly("spoilt").fails_with("cannot be read");
    }
}

#[test]
fn a_small_file_that_swells_keeps_its_order_and_counts_once() {
    let folder = folder_with(&[("a.usi", &b"7g7f\n2g2f\n".repeat(500)), ("b.kif", &bytes_of("game.kif"))]);
    let output = to_usi(folder.path(), ".").succeeds();
    assert_eq!(
        output.stdout,
        "position startpos moves 7g7f\nposition startpos moves 2g2f\n".repeat(500) + GAME
    );
    assert_eq!(output.stderr, "read 1001 games from 2 files\n");
}

#[cfg(unix)]
#[test]
fn file_names_in_messages_are_plain_text() {
    let name = "a\n\u{1b}[2Jb.csa";
    let folder = folder_with(&[(name, b"?")]);
    for path in [name, "gone\n\u{1b}[2Jb.csa"] {
        let output = to_usi(folder.path(), path).fails_with("  [2Jb.csa");
        assert!(!output.stderr.contains('\u{1b}') && !output.stderr.contains("\n "), "{}", output.stderr);
    }
}

#[test]
fn mate_does_not_deny_a_mate_in_what_it_read_only_in_part() {
    let problem =
        String::from_utf8(bytes_of("problem.bod")).unwrap().replace("金歩十二", "なし").replace("全 ", "・ ");
    let folder = folder_with(&[
        ("whole.kif", problem.as_bytes()),
        ("part.kif", format!("{problem}駒箱から金一枚\n").as_bytes()),
    ]);
    assert!(run_in(folder.path(), &["mate", "whole.kif"]).succeeds().stdout.contains("no mate"));
    let output = run_in(folder.path(), &["mate", "part.kif"]).succeeds();
    assert!(
        output.stdout.contains("only in part") && output.stderr.contains("駒箱から金一枚"),
        "{}",
        output.stdout
    );
}

#[test]
fn archives_beyond_the_limits_are_refused() {
    let deep = (0..7).fold(b"startpos".to_vec(), |bytes, _| gzip(&bytes));
    let folder = folder_with(&[("deep", &deep), ("vast", &gzip(&tar(b"a.csa", 4 << 30, b"PI\n")))]);
    to_usi(folder.path(), "deep").fails_with("nested deeper than the limit");
    to_usi(folder.path(), "vast").fails_with("unpacks to more than the limit");
}

#[cfg(unix)]
#[test]
fn link_loops_and_vast_files_do_no_harm() {
    let folder = folder_with(&[("in/a.kif", &bytes_of("game.kif")), ("in/b.csa", &b"PI\n".repeat(2000))]);
    let inside = |name: &str| folder.path().join("in").join(name);
    std::os::unix::fs::symlink(".", inside("loop")).unwrap();
    std::os::unix::fs::symlink("knot", inside("knot")).unwrap();
    fs::File::options().write(true).open(inside("b.csa")).unwrap().set_len(1 << 30).unwrap();
    let output = to_usi(folder.path(), "in").succeeds();
    assert_eq!(output.stdout, GAME);
    assert!(output.stderr.contains("b.csa: the file is larger than the limit"), "{}", output.stderr);
}

#[test]
fn every_format_written_is_read_back() {
    let folder = folder_with(&[("two.csa", &bytes_of("game.csa").repeat(2))]);
    for (format, file) in [
        ("usi", "two.usi"),
        ("csa", "two.csa"),
        ("kif", "two-2.kif"),
        ("kifu", "two-2.kifu"),
        ("jkf", "two-1.jkf"),
    ] {
        let output =
            run_in(folder.path(), &["convert", "two.csa", "--to", format, "--out", format]).succeeds();
        assert_eq!(output.stdout, "");
        assert!(folder.path().join(format).join(file).is_file(), "{file}");
        assert_eq!(to_usi(folder.path(), format).succeeds().stdout, GAME.repeat(2));
    }
}

#[test]
fn output_replaces_nothing_and_stays_in_its_folder() {
    let folder = folder_with(&[
        ("in/a.jkf", &bytes_of("game.jkf")),
        ("in/a.kif", &bytes_of("game.kif")),
        ("in/b.tar", &tar(b"/../../\x8a\xfb\x95\x88.usi", 4, b"7g7f")),
        ("out/a.usi", b"mine"),
    ]);
    for _ in 0..2 {
        run_in(folder.path(), &["convert", "in", "--to", "usi", "--out", "out"]).succeeds();
    }
    let read = |name: &str| fs::read_to_string(folder.path().join("out").join(name)).unwrap();
    assert_eq!([read("a.usi"), read("a~2.usi"), read("a~3.usi")], ["mine", GAME, GAME]);
    assert_eq!(read("b.tar/棋譜.usi"), "position startpos moves 7g7f\n");
    assert_eq!(fs::read_dir(folder.path().join("out")).unwrap().count(), 4);
}
