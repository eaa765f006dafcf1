//! Whole installs, against an older build of riptool.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use serde_json::Value;

use crate::goals::{Goal, report, report_ratio};
use crate::measure::{Scratch, clock_and_cpu};

const ROUNDS: usize = 7;

pub fn run(old: &Path, folders: &[String]) {
    let (old, mut total) = (std::path::absolute(old).expect("the path is not empty"), [0.0; 2]);
    for folder in folders {
        let [before, now] = install(&old, &std::path::absolute(folder).expect("the path is not empty"));
        total = [total[0] + before, total[1] + now];
    }
    report_ratio("all: old / new", total, Goal::AtLeast(2.0));
}

fn sizes(folder: &Path) -> BTreeMap<PathBuf, f64> {
    let files = walkdir::WalkDir::new(folder).into_iter().flatten().filter(|entry| entry.file_type().is_file());
    files
        .map(|file| {
            (
                file.path().strip_prefix(folder).unwrap_or(folder).into(),
                file.metadata().map_or(0.0, |one| one.len() as f64),
            )
        })
        .collect()
}

fn report_sizes(what: &str, [first, second]: [f64; 2], goal: Goal) {
    report(what, first / second, goal, &format!("{:.0} MiB / {:.0} MiB", first / 1_048_576.0, second / 1_048_576.0));
}

/// Gives the seconds of the old build and of this one.
fn install(old: &Path, folder: &Path) -> [f64; 2] {
    let (scratch, name) = (Scratch::new(), folder.file_name().unwrap_or_default().to_string_lossy());
    let convert = |program: &Path, options: &str| {
        let mut command = scratch.command(program, "--quiet --jobs 2 convert");
        command.arg(folder).arg("out").args(options.split_whitespace());
        command
    };
    let afresh = |mut command: Command| {
        scratch.clear();
        clock_and_cpu(&mut command)
    };
    let new = Path::new(env!("CARGO_BIN_EXE_riptool"));
    let [(old_inputs, old_sizes), (new_inputs, new_sizes)] = [old, new].map(|program| {
        afresh(convert(program, "--report report.json"));
        let report: Value =
            serde_json::from_slice(&std::fs::read(scratch.path("report.json")).expect("there is a report"))
                .expect("it is JSON");
        let converted = report["inputs"].as_array().into_iter().flatten().filter(|row| row["status"] == "converted");
        (
            converted.filter_map(|row| row["input"].as_str().map(str::to_owned)).collect::<BTreeSet<_>>(),
            sizes(&scratch.path("out")),
        )
    });
    // Whole scenes and ships, say, which the old build passed over.
    let on_common = || {
        let mut command = convert(new, "");
        command.args(new_inputs.difference(&old_inputs).map(|input| format!("--exclude={}", globset::escape(input))));
        command
    };
    let mut rounds: Vec<[f64; 7]> = Vec::new();
    for _ in 0..ROUNDS {
        let (before, now, whole) = (afresh(convert(old, "")), afresh(on_common()), afresh(convert(new, "")));
        let again = clock_and_cpu(&mut convert(new, ""));
        rounds.push([
            before[0],
            now[0],
            whole[0],
            whole[1],
            again[0],
            afresh(convert(new, "--gallery"))[1],
            first_page(&scratch, folder),
        ]);
    }
    let [before, now, whole, whole_cpu, again, gallery_cpu, page] = std::array::from_fn(|figure| {
        rounds.sort_by(|a, b| a[figure].total_cmp(&b[figure]));
        rounds[ROUNDS / 2][figure]
    });
    report_ratio(&format!("{name}: old / new"), [before, now], Goal::AtLeast(1.0));
    report_ratio(&format!("{name}: CPU with --gallery / without"), [gallery_cpu, whole_cpu], Goal::AtMost(1.5));
    report_ratio(&format!("{name}: rerun / first run"), [again, whole], Goal::AtMost(0.15));
    report_ratio(&format!("{name}: first page of view / batch"), [page, whole], Goal::AtMost(0.1));
    let common = old_sizes.iter().filter_map(|(path, &old)| Some([*new_sizes.get(path)?, old]));
    let common = common.fold([0.0; 2], |sum, one| [sum[0] + one[0], sum[1] + one[1]]);
    // Medal of Honor's and X4's outputs are mostly meshes, which are meant to shrink. The others have no goal.
    let is_mostly_meshes = old_inputs.iter().any(|input| input.ends_with(".skd") || input.ends_with(".xmf"));
    let goal = if is_mostly_meshes { Goal::AtMost(0.7) } else { Goal::None };
    report_sizes(&format!("{name}: size of the same outputs, new / old"), common, goal);
    afresh(convert(new, "--compact"));
    report_sizes(
        &format!("{name}: size with --compact / input"),
        [&scratch.path("out"), folder].map(|one| sizes(one).values().sum()),
        Goal::AtMost(1.5),
    );
    [before, now]
}

/// The seconds from the start of `view` until the page, its script and a screenful of rows have been fetched.
fn first_page(scratch: &Scratch, folder: &Path) -> f64 {
    const SCREENFUL: usize = 48;
    let start = Instant::now();
    let mut server =
        scratch.riptool("view --no-open").arg(folder).stdout(Stdio::piped()).spawn().expect("the viewer starts");
    let address = BufReader::new(server.stdout.take().expect("it is piped"))
        .lines()
        .map_while(Result::ok)
        .next()
        .unwrap_or_default();
    let (host, token) = address.trim_start_matches("http://").split_once('/').expect("it prints an address");
    let get = |page: &str| {
        let (mut stream, mut answer) = (TcpStream::connect(host).expect("it listens"), String::new());
        write!(stream, "GET /{token}{page} HTTP/1.1\r\nHost: {host}\r\nConnection: close\r\n\r\n")
            .expect("it takes a request");
        stream.read_to_string(&mut answer).expect("it answers");
        answer
    };
    assert!(["", "page.css", "page.js"].map(get).iter().all(|answer| answer.starts_with("HTTP/1.1 200")));
    std::iter::repeat_with(|| get("index?from=0"))
        .find(|rows| rows.contains("\"is_whole\":true") || rows.matches("\"path\"").count() >= SCREENFUL);
    let seconds = start.elapsed().as_secs_f64();
    server.kill().and_then(|()| server.wait()).expect("the viewer stops");
    seconds
}
