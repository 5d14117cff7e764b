//! The module's one export and three imports. `page/worker.js` is their other side.
//!
//! They carry only bytes and JSON, so the page needs no generated glue.

#![allow(unsafe_code, reason = "a function that crosses to JavaScript cannot be declared without it")]

use crate::answer::Event;
use crate::files::Host;
use crate::judge::judge;

#[link(wasm_import_module = "worker")]
unsafe extern "C" {
    /// Writes the request, which is `length` bytes long.
    fn request(to: *mut u8, length: usize);
    /// Writes the first `length` bytes of a file, and gives 0 if it cannot.
    fn read(file: usize, to: *mut u8, length: usize) -> u32;
    /// Takes an event as JSON.
    fn tell(from: *const u8, length: usize);
}

struct Worker;

impl Host for Worker {
    fn read(&self, file: usize, bytes: &mut [u8]) -> bool {
        // SAFETY: the worker writes only within these bytes.
        unsafe { read(file, bytes.as_mut_ptr(), bytes.len()) != 0 }
    }

    fn tell(&self, event: &Event) {
        if let Ok(json) = serde_json::to_vec(event) {
            // SAFETY: the worker only reads, and has its copy before it returns.
            unsafe { tell(json.as_ptr(), json.len()) }
        }
    }
}

/// Answers one request. If it returns without an answer, the page treats that as it does a trap.
#[unsafe(no_mangle)]
extern "C" fn run(length: usize) {
    let mut json = vec![0; length];
    // SAFETY: the worker writes only within these bytes.
    unsafe { request(json.as_mut_ptr(), length) };
    if let Ok(request) = serde_json::from_slice(&json) {
        Worker.tell(&Event::Answer(judge(&request, &Worker)));
    }
}
