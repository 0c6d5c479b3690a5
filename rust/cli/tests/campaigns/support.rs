//! A scratch folder in which the command runs a fake scenario program, or the real one.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

pub const COMMAND: &str = env!("CARGO_BIN_EXE_rustmanet");
pub const FAKE: &str = "bin/rustmanet-scenario";

pub fn fixture(name: &str) -> PathBuf {
    checkout().join("rust/cli/tests/fixtures").join(name)
}

pub fn checkout() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

pub struct Bench {
    folder: TempDir,
    pub programs: PathBuf,
}

pub struct Ran {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Ran {
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        Self {
            status: output.status.code(),
            stdout: String::from_utf8(output.stdout).unwrap(),
            stderr: String::from_utf8(output.stderr).unwrap(),
        }
    }

    #[track_caller]
    pub fn succeeded(self) -> Self {
        assert_eq!(self.status, Some(0), "{}", self.stderr);
        self
    }

    #[track_caller]
    pub fn failed_with(self, message: &str) -> Self {
        assert_eq!(self.status, Some(1), "{}", self.stderr);
        assert_holds(&self.stderr, message);
        self
    }

    pub fn records(&self) -> Vec<Value> {
        serde_json::from_str(&self.stdout).unwrap()
    }
}

#[track_caller]
pub fn assert_holds(text: &str, part: &str) {
    assert!(text.contains(part), "{part:?} is not in:\n{text}");
}

impl Bench {
    /// The folder's name needs quoting in every shell line.
    pub fn fake() -> Self {
        let folder = TempDir::with_prefix("it's a $bench ").unwrap();
        let programs = folder.path().join("bin");
        fs::create_dir(&programs).unwrap();
        let bench = Self { folder, programs };
        // A program that this process had open for writing could be "busy" for another test's child.
        let mut copy = bench.process("cp");
        Ran::of(copy.arg(fixture("fake-scenario.sh")).arg(FAKE)).succeeded();
        bench
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// The files of a folder, sorted.
    pub fn files(&self, name: &str) -> Vec<PathBuf> {
        let entries = fs::read_dir(self.path(name)).into_iter().flatten();
        let mut files = Vec::from_iter(entries.map(|entry| entry.unwrap().path()));
        files.sort();
        files
    }

    /// The fake program's argument lists since this was last called, sorted, and without the flag
    /// that each first run gets for its playback.
    pub fn take_calls(&self) -> Vec<String> {
        let calls = fs::read_to_string(self.path("bin/calls")).unwrap_or_default();
        self.write("bin/calls", "");
        let mut calls = Vec::from_iter(calls.lines().map(|it| it.replace(" --playback=true", "")));
        calls.sort();
        calls
    }

    pub fn process(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.folder.path());
        command.env("RUSTMANET_PROGRAMS", &self.programs);
        command.env("RUSTMANET_SOURCES", checkout());
        command
    }

    /// Runs the command with arguments that are separated by spaces.
    pub fn run(&self, arguments: &str) -> Ran {
        Ran::of(self.process(COMMAND).args(arguments.split(' ')))
    }

    pub fn shell(&self, script: &str) -> Ran {
        Ran::of(self.process("sh").args(["-c", script, COMMAND]))
    }
}
