//! Building a plug-in in C++, against the library and the ns-3 that the command's programs use.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};

use super::sources;
use crate::campaign::{Program, at_once, digest, digest_file};
use crate::output;

pub(super) fn has_sources(folder: &Path) -> bool {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    entries.into_iter().any(|entry| {
        let is_folder = entry.file_type().is_ok_and(|kind| kind.is_dir());
        let path = entry.path();
        path.extension().is_some_and(|end| end == "cc") || (is_folder && has_sources(&path))
    })
}

pub(super) fn build(folder: &Path) -> Result<PathBuf> {
    let project = sources::find()?.join("cmake/plugin");
    let package = Program::default_folder()?.join("../lib/cmake/rustmanet");
    let missing = || format!("rustmanet's library is not at {}", package.display());
    let package = package.canonicalize().with_context(missing)?;
    // CMake keeps these paths, so each set of them has a folder of its own.
    let paths = format!("{:?}", [folder, &project, &package]);
    let build = folder.join("build").join(digest(paths.as_bytes()));
    let unwritable = || {
        format!(
            "cannot write {}: copy it to a folder of your own",
            build.display()
        )
    };
    fs::create_dir_all(&build).with_context(unwritable)?;
    let lock = File::create(build.join("lock")).with_context(unwritable)?;
    lock.lock()?;

    // An upgrade may bring files that are older than the last build, so their times tell nothing.
    let library = package.join("../../librustmanet.so");
    let unreadable = || format!("cannot read {}", library.display());
    let library = digest_file(&library).with_context(unreadable)?;
    let (note, build) = (build.join("built-for"), build.join("cmake"));
    if fs::read_to_string(&note).ok().as_ref() != Some(&library) {
        // It is not there the first time.
        let _ = fs::remove_dir_all(&build);
        output::note(format_args!("Building the plug-in in {}", folder.display()));
        let mut configure = Command::new("cmake");
        configure.arg("-S").arg(project).arg("-B").arg(&build);
        configure.arg(format!("-DPLUGIN={}", folder.display()));
        configure.arg(format!("-Drustmanet_DIR={}", package.display()));
        if Command::new("ninja").arg("--version").output().is_ok() {
            configure.arg("-GNinja");
        }
        run(&mut configure)?;
        output::write(&note, library)?;
    }
    let mut compile = Command::new("cmake");
    compile.arg("--build").arg(&build);
    run(compile.arg(format!("-j{}", at_once(None))))?;
    Ok(build.join("libplugin.so"))
}

/// Shows the output only if it holds an error or a warning.
fn run(command: &mut Command) -> Result<()> {
    let ran = command.stdin(Stdio::null()).output();
    let ran = ran.context("cannot start cmake: install it, and a C++ compiler")?;
    let text = String::from_utf8_lossy(&[ran.stdout, ran.stderr].concat()).into_owned();
    if !ran.status.success() || text.contains("warning:") {
        output::note(text.trim_end());
    }
    ensure!(ran.status.success(), "the compiler's messages are above");
    Ok(())
}
