//! Opens the library of a plug-in, for ns-3 and for the command alike. That takes unsafe code, which
//! the host may not have.

#![allow(unsafe_code)]

use std::mem::ManuallyDrop;
use std::path::Path;

use rustmanet_host::Registry;
use rustmanet_host::remote::{self, ENTRY, Entry};

/// The exit status after a fault in a plug-in: that of a Rust program which panics.
const FAULT: i32 = 101;

/// Opens the library at `path` for good, and gives its Rust protocols.
///
/// One in C++ has none, and registers itself while it is opened. `ns3_version` is that of this
/// process, if it has ns-3 in it.
pub fn open(path: &Path, ns3_version: Option<&str>) -> Result<Option<Registry>, String> {
    let name = path.display().to_string();
    let explain = |cause: String| format!("cannot load the plug-in {name}: {cause}");
    // An absolute path, or the system would search its own folders for the name.
    let path = path.canonicalize().map_err(|e| explain(e.to_string()))?;
    let bytes = std::fs::read(&path).map_err(|e| explain(e.to_string()))?;
    remote::check_stamp(&bytes, ns3_version).map_err(explain)?;
    // SAFETY: opening a library runs its code, which is what the user has asked for.
    let library = unsafe { libloading::Library::new(&path) };
    let library = ManuallyDrop::new(library.map_err(|e| explain(e.to_string()))?);
    // SAFETY: `export!` gives this symbol this type, and the stamp is that of this very version.
    // The library is never closed, so the function stays valid.
    let entry = unsafe { library.get::<Entry>(ENTRY.as_bytes()) };
    let connect = |entry: libloading::Symbol<'_, Entry>| remote::connect(*entry, &name, end_run);
    Ok(entry.ok().map(connect))
}

fn end_run(cause: &str) -> ! {
    unsafe extern "C" {
        safe fn _exit(status: i32) -> !;
    }
    eprintln!("rustmanet: {cause}");
    // The static destructors of ns-3 are not safe to run from inside an event.
    _exit(FAULT)
}
