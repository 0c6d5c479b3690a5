//! The plug-in's end: answers requests, and lets no panic out.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::mem::ManuallyDrop;
use std::panic::{self, AssertUnwindSafe};
use std::sync::{Mutex, OnceLock};

use rustmanet_protocols::log;

use super::pipe::{Pipe, decode, encode};
use super::request::{Call, LEVELS, Reply, Request, Status, ToFamily, ToMachine, ToReplayer};
use crate::family::Family;
use crate::machine::Machine;
use crate::registry::Registry;
use crate::replay::Replayer;

/// What the host has started, by number.
struct Running {
    machines: BTreeMap<u64, Box<dyn Machine>>,
    replayers: BTreeMap<u64, Box<dyn Replayer>>,
    started: u64,
}

thread_local! {
    /// Never dropped: ns-3 may end its protocols after the thread's own variables are gone.
    static RUNNING: ManuallyDrop<RefCell<Running>> = const {
        ManuallyDrop::new(RefCell::new(Running {
            machines: BTreeMap::new(),
            replayers: BTreeMap::new(),
            started: 0,
        }))
    };
}

static REGISTRY: OnceLock<Registry> = OnceLock::new();
/// The message and the place of the last panic.
static PANIC: Mutex<String> = Mutex::new(String::new());

/// Answers one request, for the protocols that `register` adds.
pub fn serve(pipe: &mut Pipe<'_>, register: fn(&mut Registry)) {
    let bytes = pipe.receive();
    let (request, levels): Call<'_> = decode(&bytes);
    if levels > 0 {
        log::begin(LEVELS[levels - 1].into());
    }
    let answer = panic::catch_unwind(AssertUnwindSafe(|| {
        let registry = REGISTRY.get_or_init(|| {
            note_panics();
            let mut registry = Registry::default();
            register(&mut registry);
            registry
        });
        RUNNING.with(|running| running.borrow_mut().answer(registry, request))
    }));
    let mut lines = Vec::new();
    if levels > 0 {
        log::end();
        let index = |level| LEVELS.iter().position(|&it| it == level).unwrap_or(0);
        lines.extend((log::take().into_iter()).map(|(level, text)| (index(level), text)));
    }
    let cause = |_| PANIC.lock().map(|it| it.clone()).unwrap_or_default();
    let reply: Reply = (answer.map_err(cause), lines);
    pipe.send(&encode(&reply));
}

/// A plug-in has its own copy of the standard library, so this changes nothing for its host.
fn note_panics() {
    let usual = panic::take_hook();
    panic::set_hook(Box::new(move |info| {
        if std::env::var_os("RUST_BACKTRACE").is_some_and(|value| value != "0") {
            usual(info);
        }
        if let Ok(mut message) = PANIC.lock() {
            *message = info.to_string().replacen(":\n", ": ", 1);
        }
    }));
}

impl Running {
    fn answer(&mut self, registry: &Registry, request: Request<'_>) -> Vec<u8> {
        match request {
            Request::Describe => encode(&Vec::from_iter(registry.iter().map(|it| &it.description))),
            Request::Family(index, request) => {
                self.ask_family(registry.protocols[index].family.as_ref(), request)
            }
            Request::Machine(number, request) => {
                let machine = self.machines.get_mut(&number);
                ask_machine(machine.expect("one thread").as_mut(), request)
            }
            Request::Replayer(number, request) => {
                let replayer = self.replayers.get_mut(&number).expect("one thread");
                match request {
                    ToReplayer::Progress => encode(&replayer.progress()),
                    ToReplayer::Step(with_log) => encode(&replayer.step(with_log)),
                    ToReplayer::Tables => encode(&replayer.tables()),
                }
            }
            Request::Drop(number) => {
                self.machines.remove(&number);
                self.replayers.remove(&number);
                Vec::new()
            }
        }
    }

    fn ask_family(&mut self, family: &dyn Family, request: ToFamily<'_>) -> Vec<u8> {
        self.started += 1;
        let number = self.started;
        match request {
            ToFamily::Start(given, seed, now) => {
                encode(&family.start(&given, seed, now).map(|machine| {
                    let machine = self.machines.entry(number).or_insert(machine);
                    (number, status(machine.as_mut()))
                }))
            }
            ToFamily::Follow(given, chosen) => encode(&family.follow(&given, &chosen)),
            ToFamily::Contents(port, payload) => encode(&family.contents(port, payload)),
            ToFamily::Replay(path, keep_going) => {
                encode(&family.replay(path, keep_going).map(|replayer| {
                    self.replayers.insert(number, replayer);
                    number
                }))
            }
        }
    }
}

fn ask_machine(machine: &mut dyn Machine, request: ToMachine<'_>) -> Vec<u8> {
    match request {
        ToMachine::StartJournal(path, node) => encode(&machine.start_journal(path, node)),
        ToMachine::Handle(now, prompt) => encode(&(machine.handle(now, prompt), status(machine))),
        ToMachine::NextHop(destination) => encode(&machine.next_hop(destination)),
        ToMachine::Routes => encode(&machine.routes()),
        ToMachine::Counters(now) => encode(&machine.counters(now)),
        ToMachine::Relays => encode(&machine.relays()),
        ToMachine::Adjacencies => encode(&machine.adjacencies()),
    }
}

fn status(machine: &mut dyn Machine) -> Status {
    Status {
        transmits: std::iter::from_fn(|| machine.take_transmit()).collect(),
        deadline: machine.deadline(),
        needs: machine.needs().to_vec(),
        rescue: machine.rescue(),
    }
}
