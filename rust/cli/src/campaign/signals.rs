//! Stopping cleanly on Ctrl-C, `kill`, or a file that grows past the size limit.

use std::fmt;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, LazyLock};

use signal_hook::consts::{SIGINT, SIGTERM, SIGXFSZ};
use signal_hook::flag;

struct Flags {
    /// While no campaign runs, a signal ends the process as usual.
    idle: Arc<AtomicBool>,
    received: Arc<AtomicUsize>,
}

static FLAGS: LazyLock<Flags> = LazyLock::new(|| {
    let flags = Flags {
        idle: Arc::new(AtomicBool::new(true)),
        received: Arc::default(),
    };
    for signal in [SIGINT, SIGTERM] {
        // Without handlers a signal acts like a hard kill, which a campaign survives too.
        let _ = flag::register_conditional_default(signal, flags.idle.clone());
        let _ = flag::register_usize(signal, flags.received.clone(), signal as usize);
    }
    flags
});

/// Makes a write past `ulimit -f` an error here, and the end of any program that we start.
/// A child would inherit "ignore" from the user's shell, but it does not inherit a handler.
pub(crate) fn heed_size_limit() {
    // Without the handler the signal ends this process, which a campaign survives too.
    let _ = flag::register(SIGXFSZ, Arc::default());
}

/// While it lives, signals are noted instead of ending the process.
pub(super) struct Watch(());

impl Watch {
    pub fn start() -> Self {
        FLAGS.idle.store(false, SeqCst);
        Self(())
    }

    pub fn interruption(&self) -> Option<Interrupted> {
        let signal = FLAGS.received.load(SeqCst) as u8;
        (signal != 0).then_some(Interrupted { signal })
    }
}

impl Drop for Watch {
    fn drop(&mut self) {
        FLAGS.idle.store(true, SeqCst);
    }
}

/// The error of a campaign that a signal stopped.
#[derive(Debug)]
pub(crate) struct Interrupted {
    signal: u8,
}

impl Interrupted {
    /// The status that shells give to a process which this signal ended.
    pub fn exit_status(&self) -> u8 {
        128 + self.signal
    }
}

impl fmt::Display for Interrupted {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("interrupted")
    }
}

impl std::error::Error for Interrupted {}
