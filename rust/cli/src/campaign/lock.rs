//! Keeping commands that share a folder out of each other's way. The system releases a lock when
//! its command ends, however it ends, so none is ever stale. `run-job` needs none.

use std::fs::{self, File, TryLockError};
use std::path::Path;

use anyhow::{Context, Result, bail};

use crate::output;

const CAMPAIGN: &str = ".campaign.lock";
const REPORT: &str = ".report.lock";

#[must_use]
pub(crate) struct Lock {
    _file: File,
}

impl Lock {
    /// Held from a campaign's plan to its report. A second campaign is refused.
    pub(super) fn campaign(folder: &Path) -> Result<Self> {
        let (file, name) = (open(folder, CAMPAIGN)?, folder.display());
        match file.try_lock() {
            Ok(()) => {}
            Err(TryLockError::WouldBlock) => {
                bail!("another campaign is running in {name}: wait for it, or choose another --out")
            }
            Err(TryLockError::Error(error)) => output::warn(format_args!(
                "cannot lock {name} ({error}), so start no other campaign in it meanwhile"
            )),
        }
        Ok(Self { _file: file })
    }

    /// Held briefly, while the plan or what derives from it is written. A second writer waits.
    pub(super) fn report(folder: &Path) -> Result<Self> {
        let file = open(folder, REPORT)?;
        // Some network file systems have no locks. The campaign has warned of that.
        let _ = file.lock();
        Ok(Self { _file: file })
    }

    /// Whether a campaign has ever locked the folder.
    pub(super) fn has_been_in(folder: &Path) -> bool {
        folder.join(CAMPAIGN).exists()
    }
}

fn open(folder: &Path, name: &str) -> Result<File> {
    let path = folder.join(name);
    fs::create_dir_all(folder)
        .and_then(|()| File::options().append(true).create(true).open(&path))
        // Another user of a shared folder may own it, and a local disk locks it all the same.
        .or_else(|error| File::open(&path).map_err(|_| error))
        .with_context(|| format!("cannot write in {}", folder.display()))
}
