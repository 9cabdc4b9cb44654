//! Training data through `convert`.

use std::fs;
use std::io::Write;

use tempfile::TempDir;

use crate::support::{Run, command, run_in};

const FORMATS: [&str; 4] = ["psv", "hcpe", "hcpe3", "pack"];
const SCORED: &str = "+7776FU\n'** 30\n-3334FU\n'** -20\n+2726FU\n'** 45\n%TORYO\n";
const SCORED_USI: &str = "position startpos moves 7g7f 3c3d 2g2f\n";
const PSV_BYTES: usize = 40;
const HCPE_BYTES: usize = 38;
/// In a record of either: the move follows the position and the score.
const MOVE_AT: usize = 34;

struct Desk(TempDir);

impl Desk {
    fn with(csa: &str) -> Desk {
        let desk = Desk(tempfile::tempdir().unwrap());
        desk.put("a.csa", csa.as_bytes());
        desk
    }

    fn put(&self, name: &str, bytes: &[u8]) {
        fs::write(self.0.path().join(name), bytes).unwrap();
    }

    fn convert(&self, line: &str) -> Run {
        run_in(self.0.path(), &format!("convert {line}").split(' ').collect::<Vec<_>>())
    }

    fn packed(&self, file: &str, format: &str) -> Vec<u8> {
        let output = command(self.0.path()).args(["convert", file, "--to", format]).output().unwrap();
        assert!(output.status.success());
        output.stdout
    }
}

#[test]
fn games_come_back_with_their_scores_and_winners() {
    let desk = Desk::with(&format!("{SCORED}/\n{SCORED}"));
    let expected = desk.convert("a.csa --to csa").stdout;
    for format in FORMATS {
        desk.convert(&format!("a.csa --to {format} --out out")).succeeds();
        let back = desk.convert(&format!("out/a.{format} --to csa --strict")).succeeds().stdout;
        let essence = |text: &str| -> Vec<String> {
            text.lines().filter(|line| !line.starts_with("'summary")).map(String::from).collect()
        };
        assert_eq!(essence(&back), essence(&expected), "{format}");
    }
}

#[test]
fn a_move_without_a_score_is_left_out_unless_none_has_one() {
    let desk = Desk::with("+7776FU\n-3334FU\n'** 9\n+2726FU\n-8384FU\n'** 7\n%TORYO\n");
    for format in FORMATS {
        let output = desk.convert(&format!("a.csa --to {format} --out out")).succeeds();
        assert!(output.stderr.contains("left out 2 moves without a score"), "{}", output.stderr);
        let back = desk.convert(&format!("out/a.{format} --to usi")).stdout;
        let moves: Vec<_> = back.lines().map(|line| line.split_once(" moves ").unwrap().1).collect();
        assert_eq!(moves, ["3c3d", "8c8d"]);
        assert_eq!(desk.convert(&format!("out/a.{format} --to csa")).stdout.matches("'**").count(), 2);
    }
    desk.put("b.usi", SCORED_USI.as_bytes());
    assert!(desk.convert("b.usi a.csa --to psv").stderr.contains("left out 5 moves"));
    let alone = desk.convert("b.usi --to psv").succeeds().stderr;
    assert!(alone.contains("the score 0 for 3 moves") && alone.contains("a draw for 1 game"), "{alone}");
}

#[cfg(unix)]
#[test]
fn a_pipe_is_read_once() {
    use std::process::Stdio;

    let desk = Desk::with(SCORED);
    for (others, records) in [(&[][..], 1), (&["a.csa"], 3)] {
        let mut convert = command(desk.0.path());
        convert.args(["convert", "--to", "psv", "/dev/stdin"]).args(others);
        let mut child =
            convert.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        child.stdin.take().unwrap().write_all(b"startpos moves 7g7f").unwrap();
        assert_eq!(child.wait_with_output().unwrap().stdout.len(), records * PSV_BYTES);
    }
}

#[test]
fn positions_without_a_move_pass_between_psv_and_hcpe() {
    let desk = Desk::with(SCORED);
    let mut psv = desk.packed("a.csa", "psv");
    let mut hcpe = desk.packed("a.csa", "hcpe");
    psv[PSV_BYTES + MOVE_AT..][..2].fill(0);
    hcpe[HCPE_BYTES + MOVE_AT..][..2].fill(0);
    desk.put("b.bin", &psv);
    desk.put("b.hcpe", &hcpe);
    assert_eq!((desk.packed("b.bin", "hcpe"), desk.packed("b.bin", "psv")), (hcpe, psv.clone()));
    assert_eq!(desk.packed("b.hcpe", "psv")[..2 * PSV_BYTES], psv[..2 * PSV_BYTES]);
    assert!(desk.convert("b.bin --to pack").stderr.contains("left out 1 position without a move"));
}

#[test]
fn damaged_and_foreign_files_are_named() {
    let desk = Desk::with(SCORED);
    for format in FORMATS {
        let (name, whole) = (format!("b.{format}"), desk.packed("a.csa", format));
        desk.put(&name, &[&whole[..], &whole[..5]].concat());
        let output = desk.convert(&format!("{name} --to usi")).succeeds();
        assert_eq!(output.stdout, SCORED_USI);
        assert!(output.stderr.contains("it ends in the middle of a record"), "{}", output.stderr);
        desk.convert(&format!("{name} --to usi --strict")).fails_with(&name);
        for foreign in [&[7; 999][..], &[0; 999], "Plain words. ".repeat(9).as_bytes(), b""] {
            desk.put(&name, foreign);
            desk.convert(&format!("{name} --to usi")).fails_with(&format!("{name}: not {format} data"));
        }
    }
    let mut psv = desk.packed("a.csa", "psv").repeat(2);
    psv[..PSV_BYTES].fill(0);
    desk.put("c.psv", &psv);
    let output = desk.convert("c.psv --to usi").succeeds();
    assert!(
        output.stdout.ends_with(&format!("3c3d 2g2f\n{SCORED_USI}")) && output.stderr.contains("c.psv:1: ")
    );
    desk.put("text.bin", SCORED.as_bytes());
    assert_eq!(desk.convert("text.bin --to usi").stdout, SCORED_USI);
}

#[test]
fn a_file_that_is_read_in_pieces_stays_one_file() {
    let desk = Desk::with(SCORED);
    let psv = desk.packed("a.csa", "psv").repeat(40_000);
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    gzip.write_all(&psv).unwrap();
    desk.put("b.psv.gz", &gzip.finish().unwrap());
    for _ in 0..2 {
        let output = desk.convert("b.psv.gz --to psv --out out").succeeds();
        assert!(output.stderr.starts_with("read 40000 games from 1 file; wrote 1 file"), "{}", output.stderr);
    }
    let files: Vec<_> =
        fs::read_dir(desk.0.path().join("out")).unwrap().map(|file| file.unwrap().path()).collect();
    assert!(files.len() == 1 && fs::read(&files[0]).unwrap() == psv);
}

#[test]
fn an_hcpe_file_ends_with_a_move_or_says_that_it_cannot() {
    let desk = Desk::with(SCORED);
    let mut hcpe = desk.packed("a.csa", "hcpe");
    hcpe[2 * HCPE_BYTES + MOVE_AT..][..2].fill(0);
    desk.put("b.hcpe", &hcpe);
    let records: Vec<_> = hcpe.chunks(HCPE_BYTES).collect();
    assert_eq!(desk.packed("b.hcpe", "hcpe"), [records[0], records[2], records[1]].concat());
    desk.put("c.hcpe", records[2]);
    assert!(desk.convert("c.hcpe --to hcpe").succeeds().stderr.contains("dlshogi takes for hcpe3"));
}

/// A game of this many scored plies, which Black wins.
fn long_game(plies: usize) -> String {
    let moves = ["+5958OU", "-5152OU", "+5859OU", "-5251OU"].iter().cycle().take(plies);
    moves.map(|mv| format!("{mv}\n'** 5\n")).collect::<String>() + "%TORYO\n"
}

#[test]
fn hcpe3_cuts_a_game_that_is_too_long_for_dlshogi() {
    let desk = Desk::with(&long_game(601));
    desk.put("b.hcpe3", &desk.packed("a.csa", "hcpe3"));
    let back = desk.convert("b.hcpe3 --to usi --strict").succeeds().stdout;
    let plies: Vec<_> =
        back.lines().map(|line| line.split_once(" moves ").unwrap().1.split(' ').count()).collect();
    assert_eq!(plies, [513, 88]);
}

#[test]
fn a_pack_tells_an_ending_only_where_it_is_and_as_it_was() {
    const BLACK_WINS: [u8; 2] = [0x81, 0];
    let desk = Desk::with("+7776FU\n'** 9\n-3334FU\n+2726FU\n'** 7\n%TIME_UP\n");
    let pack = desk.packed("a.csa", "pack");
    assert_eq!((&pack[5..7], pack[7]), (&BLACK_WINS[..], 3), "the fragment is interrupted");
    assert_eq!(pack.last(), Some(&4));
    for ending in [0, 3, 4, 5, 6, 10, 12, 13] {
        let game = [&pack[..7], &[ending]].concat();
        desk.put("b.pack", &game);
        assert_eq!(desk.packed("b.pack", "pack"), game);
    }
}

#[test]
fn mates_keep_their_lengths_and_those_of_text_stay_mates() {
    let desk = Desk::with("+7776FU\n'** 99999\n-3334FU\n'** 30000\n%TORYO\n");
    let scores = |bytes: &[u8], len| -> Vec<_> {
        bytes.chunks(len).map(|record| i16::from_le_bytes([record[32], record[33]])).collect()
    };
    let mut psv = desk.packed("a.csa", "psv");
    assert_eq!(scores(&psv, PSV_BYTES), [31_800, -31_800]);
    psv[32..34].copy_from_slice(&31_995i16.to_le_bytes());
    desk.put("b.psv", &psv);
    assert_eq!(scores(&desk.packed("b.psv", "hcpe"), HCPE_BYTES), [31_995, -31_800]);
    assert_eq!(desk.convert("b.psv --to csa").stdout.matches("'** 30000").count(), 2);
}

#[test]
fn a_move_in_another_code_costs_only_itself() {
    let desk = Desk::with(SCORED);
    let (mut psv, mut expected) = (desk.packed("a.csa", "psv"), desk.packed("a.csa", "psv"));
    for at in [MOVE_AT, PSV_BYTES + MOVE_AT] {
        psv[at..][..2].copy_from_slice(&(82u16 << 7 | 40).to_le_bytes());
        expected[at..][..2].fill(0);
    }
    desk.put("b.psv", &psv);
    assert_eq!(desk.packed("b.psv", "psv"), expected);
    assert_eq!(desk.convert("b.psv --to psv").stderr.matches("the moves of 2 of the records").count(), 1);
}

#[test]
fn a_damaged_game_costs_only_itself() {
    let desk = Desk::with(SCORED);
    for (format, first_move) in [("hcpe3", 36), ("pack", 1)] {
        let sound = desk.packed("a.csa", format);
        let mut damaged = sound.clone();
        damaged[first_move] -= 1;
        for (games, named) in [([&damaged[..], &sound, &sound], 1), ([&sound, &damaged, &sound], 2)] {
            desk.put(&format!("b.{format}"), &games.concat());
            let output = desk.convert(&format!("b.{format} --to usi")).succeeds();
            assert_eq!(output.stdout, SCORED_USI.repeat(2));
            assert!(
                output.stderr.contains(&format!(":{named}: a record holds an illegal move")),
                "{}",
                output.stderr
            );
        }
    }
}

#[test]
fn zeros_throughout_are_no_scores() {
    let desk = Desk::with(&long_game(41).replace("'** 5\n", ""));
    for format in FORMATS {
        desk.put(&format!("b.{format}"), &desk.packed("a.csa", format));
        let output = desk.convert(&format!("b.{format} --to csa")).succeeds();
        assert!(output.stderr.contains("it has no scores") && !output.stdout.contains("'**"), "{format}");
    }
}
