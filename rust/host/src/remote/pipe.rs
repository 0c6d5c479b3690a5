//! Passing bytes to a plug-in and back, with nothing but C types and no unsafe code.

use serde::{Deserialize, Serialize};

const CHUNK: usize = 512;

/// A plug-in's one function. It reads a request from the pipe, and writes the answer to it.
pub type Entry = extern "C" fn(&mut Pipe<'_>);

/// The host's end of one call.
#[repr(C)]
pub struct Pipe<'a> {
    /// The plug-in only passes this on, so its layout is the host's own affair.
    buffers: &'a mut Buffers,
    read: extern "C" fn(&mut Buffers, &mut [u8; CHUNK]) -> usize,
    write: extern "C" fn(&mut Buffers, &[u8; CHUNK], usize),
}

struct Buffers {
    request: Vec<u8>,
    taken: usize,
    answer: Vec<u8>,
}

extern "C" fn read(buffers: &mut Buffers, chunk: &mut [u8; CHUNK]) -> usize {
    let rest = &buffers.request[buffers.taken..];
    let size = rest.len().min(CHUNK);
    chunk[..size].copy_from_slice(&rest[..size]);
    buffers.taken += size;
    size
}

extern "C" fn write(buffers: &mut Buffers, chunk: &[u8; CHUNK], size: usize) {
    buffers.answer.extend_from_slice(&chunk[..size]);
}

/// Gives `request` to a plug-in, and returns its answer.
pub(super) fn call(entry: Entry, request: Vec<u8>) -> Vec<u8> {
    let mut buffers = Buffers {
        request,
        taken: 0,
        answer: Vec::new(),
    };
    entry(&mut Pipe {
        buffers: &mut buffers,
        read,
        write,
    });
    buffers.answer
}

impl Pipe<'_> {
    pub(super) fn receive(&mut self) -> Vec<u8> {
        let (mut request, mut chunk) = (Vec::new(), [0; CHUNK]);
        loop {
            let size = (self.read)(self.buffers, &mut chunk);
            request.extend_from_slice(&chunk[..size]);
            if size < CHUNK {
                return request;
            }
        }
    }

    pub(super) fn send(&mut self, answer: &[u8]) {
        let mut chunk = [0; CHUNK];
        for part in answer.chunks(CHUNK) {
            chunk[..part.len()].copy_from_slice(part);
            (self.write)(self.buffers, &chunk, part.len());
        }
    }
}

pub(super) fn encode(value: &impl Serialize) -> Vec<u8> {
    bincode::serde::encode_to_vec(value, bincode::config::standard()).expect("plain data")
}

pub(super) fn decode<'a, T: Deserialize<'a>>(bytes: &'a [u8]) -> T {
    let decoded = bincode::serde::borrow_decode_from_slice(bytes, bincode::config::standard());
    decoded.expect("both ends have one stamp").0
}
