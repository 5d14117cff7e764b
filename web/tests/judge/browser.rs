//! The stored files, and a stand-in for the page that keeps what an answer tells it to.

use std::sync::Mutex;

use serde_json::{Value, json};
use veridl_web::{Event, Given, Host, Options, Origin, Request, judge};

pub const NAMES: [&str; 4] = ["owner.pub", "signature.bin", "model.safetensors", "proof.bin"];
/// A public job that the owner of `2/private` signed too.
pub const SAME_OWNER: &str = "../../web/tests/same-owner";

pub type Named = (&'static str, Vec<u8>);

pub fn stored(path: &str) -> Vec<u8> {
    std::fs::read(format!("{}/../tests/formats/{path}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

pub fn set(folder: &str) -> [Vec<u8>; 4] {
    NAMES.map(|name| match (folder, name) {
        (SAME_OWNER, "owner.pub") => stored("2/private/owner.pub"),
        _ => stored(&format!("{folder}/{name}")),
    })
}

pub fn named(folder: &str) -> Vec<Named> {
    NAMES.into_iter().zip(set(folder)).collect()
}

/// Holds files, and keeps how much of each was read and what was told. It accepts either claim.
#[derive(Default)]
pub struct Browser {
    pub given: Vec<Given>,
    pub contents: Vec<Vec<u8>>,
    pub unreadable: Vec<usize>,
    pub events: Mutex<Vec<Value>>,
    reads: Mutex<Vec<(usize, usize)>>,
}

impl Host for Browser {
    fn read(&self, file: usize, bytes: &mut [u8]) -> bool {
        self.reads.lock().unwrap().push((file, bytes.len()));
        // A file that claims to be larger goes on with zeros.
        bytes.iter_mut().zip(&self.contents[file]).for_each(|(to, from)| *to = *from);
        !self.unreadable.contains(&file)
    }

    fn tell(&self, event: &Event) {
        self.events.lock().unwrap().push(json!(event));
    }
}

impl Browser {
    pub fn of(files: [Vec<u8>; 4]) -> Self {
        Self::default().give(NAMES.into_iter().zip(files))
    }

    /// One drop, about which nothing is asked yet.
    pub fn give(mut self, files: impl IntoIterator<Item = Named>) -> Self {
        self.add(files, Origin::File);
        self
    }

    pub fn add(&mut self, files: impl IntoIterator<Item = Named>, origin: Origin) {
        let drop = self.given.last().map_or(0, |last| last.drop + 1);
        for (name, content) in files {
            self.given.push(Given {
                name: name.into(),
                size: content.len() as u64,
                drop,
                origin,
                known: None,
            });
            self.contents.push(content);
        }
    }

    pub fn copy(&self) -> Self {
        Self { given: self.given.clone(), contents: self.contents.clone(), ..Self::default() }
    }

    /// Asks, and keeps only the files that the answer names.
    pub fn answer(&mut self) -> Value {
        let options = Options([("require".into(), "convergence".into())].into());
        let answer = judge(&Request { files: self.given.clone(), options }, self);
        let kept = answer.kept.iter().map(|(index, known)| {
            (
                Given { known: Some(known.clone()), ..self.given[*index].clone() },
                self.contents[*index].clone(),
            )
        });
        (self.given, self.contents) = kept.unzip();
        self.unreadable.clear();
        json!(answer)
    }

    /// The state as the page names it.
    pub fn state(&mut self) -> String {
        let outcome = &self.answer()["outcome"];
        match outcome["is_accepted"].as_bool() {
            Some(true) => "accepted".into(),
            Some(false) => "rejected".into(),
            None => outcome["state"].as_str().unwrap().into(),
        }
    }

    /// One drop, and the state that follows.
    pub fn then(&mut self, files: impl IntoIterator<Item = Named>) -> String {
        self.add(files, Origin::File);
        self.state()
    }

    pub fn assert_fails(&mut self, words: &str) {
        let outcome = &self.answer()["outcome"];
        assert_eq!(outcome["state"], "failed", "{outcome}");
        assert!(outcome["reason"].as_str().unwrap().contains(words), "{outcome}");
    }

    pub fn most_read(&self, file: usize) -> usize {
        self.reads.lock().unwrap().iter().filter(|read| read.0 == file).map(|read| read.1).max().unwrap()
    }
}
