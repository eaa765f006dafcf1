use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::builders::{Files, files, write_all};
use crate::glb::Glb;

/// A scratch folder that riptool is run in.
pub struct Sandbox(tempfile::TempDir);

pub struct Run {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

pub fn sandbox(files: Files) -> Sandbox {
    let sandbox = Sandbox(tempfile::tempdir().unwrap());
    sandbox.add(files);
    sandbox
}

pub fn with_file(name: &str, bytes: impl Into<Vec<u8>>) -> Sandbox {
    sandbox(files([(name, bytes.into())]))
}

impl Sandbox {
    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn add(&self, files: Files) {
        write_all(self.0.path(), &files);
    }

    pub fn put(&self, name: &str, bytes: impl Into<Vec<u8>>) {
        self.add(files([(name, bytes.into())]));
    }

    pub fn remove(&self, name: &str) {
        std::fs::remove_file(self.path(name)).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    pub fn read_json(&self, name: &str) -> Value {
        serde_json::from_slice(&self.read(name)).unwrap()
    }

    pub fn tree(&self, folder: &str) -> BTreeMap<String, Vec<u8>> {
        tree(&self.path(folder))
    }

    /// Without the record that `convert` keeps for itself.
    pub fn outputs(&self, folder: &str) -> BTreeMap<String, Vec<u8>> {
        self.tree(folder).into_iter().filter(|file| file.0 != ".riptool-record.json").collect()
    }

    pub fn names(&self, folder: &str) -> Vec<String> {
        self.outputs(folder).into_keys().collect()
    }

    /// Arguments are split at spaces; `+` stands for a space inside one.
    pub fn run(&self, arguments: &str) -> Run {
        self.run_at_home(None, arguments)
    }

    pub fn run_at_home(&self, home: Option<&str>, arguments: &str) -> Run {
        let mut command = assert_cmd::cargo::cargo_bin_cmd!("riptool");
        command
            .current_dir(self.0.path())
            .env("COLUMNS", "110")
            .envs(home.into_iter().flat_map(|home| ["HOME", "USERPROFILE"].map(|name| (name, self.path(home)))))
            .env_remove("CLICOLOR_FORCE")
            .timeout(std::time::Duration::from_secs(120));
        let output =
            command.args(arguments.split_whitespace().map(|argument| argument.replace('+', " "))).output().unwrap();
        let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert!(!stderr.contains("panicked"), "{arguments}: {stderr}");
        Run { status: output.status.code().expect("it was killed"), stdout, stderr }
    }

    #[track_caller]
    pub fn ok(&self, arguments: &str) -> Run {
        let run = self.run(arguments);
        assert_eq!(run.status, 0, "{arguments}: {}", run.stderr);
        run
    }

    #[track_caller]
    pub fn fails(&self, arguments: &str, status: i32, message: &str) {
        let run = self.run(arguments);
        assert_eq!(run.status, status, "{arguments}: {}", run.stderr);
        run.says(message);
    }

    /// The input gives exit status 1, a message with its name and `cause`, and no output.
    #[track_caller]
    pub fn refuses(&self, input: &str, extension: &str, cause: &str) {
        let run = self.run(&format!("convert {input} refused.{extension}"));
        assert_eq!(run.status, 1, "{input}: {}", run.stderr);
        run.says(input).says(cause);
        assert!(!self.path(&format!("refused.{extension}")).exists());
    }

    /// `input` may be followed by options.
    #[track_caller]
    pub fn model(&self, input: &str) -> Glb {
        let run = self.ok(&format!("convert {input} result.glb"));
        Glb::read(&self.read("result.glb"), run.stderr)
    }

    #[track_caller]
    pub fn json(&self, input: &str) -> Value {
        self.ok(&format!("convert {input} result.json"));
        self.read_json("result.json")
    }

    #[track_caller]
    pub fn pixels(&self, input: &str) -> Vec<[u8; 4]> {
        self.ok(&format!("convert {input} result.png"));
        pixels(&self.read("result.png"))
    }
}

impl Run {
    #[track_caller]
    pub fn says(&self, text: &str) -> &Self {
        assert!(self.stderr.contains(text), "{text:?} is not in {:?}", self.stderr);
        self
    }

    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap()
    }
}

pub fn pixels(file: &[u8]) -> Vec<[u8; 4]> {
    image::load_from_memory(file).unwrap().into_rgba8().pixels().map(|pixel| pixel.0).collect()
}

pub fn tree(root: &Path) -> BTreeMap<String, Vec<u8>> {
    let found = walkdir::WalkDir::new(root).into_iter().flatten().filter(|entry| entry.file_type().is_file());
    let name = |path: &Path| path.strip_prefix(root).unwrap().to_str().unwrap().replace('\\', "/");
    found.map(|entry| (name(entry.path()), std::fs::read(entry.path()).unwrap())).collect()
}

/// A text as people's editors save it.
pub fn as_saved(text: &str) -> [Vec<u8>; 4] {
    let utf16 =
        |mark: &str, bytes: fn(u16) -> [u8; 2]| format!("{mark}{text}").encode_utf16().flat_map(bytes).collect();
    [
        format!("\u{feff}{text}").into(),
        format!("\n{}", text.replace('\n', "  \r\n")).into(),
        utf16("\u{feff}", u16::to_be_bytes),
        utf16("", u16::to_le_bytes),
    ]
}

/// Overwrites the four bytes at an offset.
pub fn patched(mut bytes: Vec<u8>, offset: usize, word: u32) -> Vec<u8> {
    bytes[offset..offset + 4].copy_from_slice(&word.to_le_bytes());
    bytes
}
