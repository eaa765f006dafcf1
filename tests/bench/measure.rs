//! Timing commands against each other, and watching their memory.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

const ROUNDS: usize = 7;

/// The folder that commands run in. They write to `out`.
pub struct Scratch(tempfile::TempDir);

impl Scratch {
    pub fn new() -> Self {
        Self(tempfile::tempdir().expect("there is a temporary folder"))
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// Arguments are split at spaces.
    pub fn command(&self, program: impl AsRef<Path>, arguments: &str) -> Command {
        let mut command = Command::new(program.as_ref());
        command.args(arguments.split(' ')).current_dir(self.0.path()).stdout(Stdio::null());
        command
    }

    pub fn riptool(&self, arguments: &str) -> Command {
        self.command(env!("CARGO_BIN_EXE_riptool"), &format!("--quiet {arguments}"))
    }

    pub fn clear(&self) {
        let out = self.path("out");
        if out.exists() {
            std::fs::remove_dir_all(&out).expect("the last output can be removed");
        }
        std::fs::create_dir(out).expect("the output folder can be made");
    }

    /// The median seconds of each command. They take turns, so that a change in the machine's load meets them alike.
    pub fn seconds<const N: usize>(&self, mut commands: [Command; N]) -> [f64; N] {
        let mut times: [Vec<Duration>; N] = std::array::from_fn(|_| Vec::new());
        for _ in 0..ROUNDS {
            for (command, times) in commands.iter_mut().zip(&mut times) {
                self.clear();
                let start = Instant::now();
                let status = command.status().expect("the command starts");
                times.push(start.elapsed());
                assert!(status.success(), "{command:?} failed");
            }
        }
        times.map(|mut times| {
            times.sort();
            times[ROUNDS / 2].as_secs_f64()
        })
    }

    /// The most resident memory that a command had, in MiB; none on a system without Linux's `/proc`.
    pub fn peak_memory(&self, mut command: Command) -> Option<f64> {
        self.clear();
        let (mut child, mut peak) = (command.spawn().expect("the command starts"), None);
        while child.try_wait().expect("the command can be watched").is_none() {
            peak = high_water_mark(child.id()).or(peak);
            std::thread::sleep(Duration::from_millis(2));
        }
        assert!(child.wait().is_ok_and(|status| status.success()), "{command:?} failed");
        peak
    }
}

fn high_water_mark(process: u32) -> Option<f64> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let kibibytes: f64 = status.split_once("VmHWM:")?.1.split_whitespace().next()?.parse().ok()?;
    Some(kibibytes / 1024.0)
}

/// The seconds that a command takes: on the clock, and of the processors where Linux's `/proc` tells.
pub fn clock_and_cpu(command: &mut Command) -> [f64; 2] {
    const TICKS_A_SECOND: f64 = 100.0;
    let of_children = || {
        let stat = std::fs::read_to_string("/proc/self/stat").unwrap_or_default();
        let ticks = stat.rsplit(") ").next().unwrap_or_default().split(' ').skip(13).take(2);
        ticks.filter_map(|ticks| ticks.parse::<f64>().ok()).sum::<f64>() / TICKS_A_SECOND
    };
    let (before, start) = (of_children(), Instant::now());
    // A real install may hold damaged files.
    let status = command.stderr(Stdio::null()).status().expect("the command starts");
    assert!(matches!(status.code(), Some(0 | 1)), "{command:?} failed");
    [start.elapsed().as_secs_f64(), of_children() - before]
}
