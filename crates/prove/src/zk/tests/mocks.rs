//! A checkpoint in memory, and threads that stand for ranks.

use std::collections::BTreeMap;
use std::sync::Mutex;
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::{io, thread};

use crate::resources::{Checkpoint, Transport};
use crate::zk::assistant::assist;

/// A store whose disk is full after `room` more entries.
pub(super) struct Store {
    entries: Mutex<BTreeMap<String, Vec<u8>>>,
    room: Mutex<usize>,
}

impl Store {
    pub(super) fn new(entries: impl IntoIterator<Item = (String, Vec<u8>)>, room: usize) -> Self {
        Self { entries: Mutex::new(entries.into_iter().collect()), room: room.into() }
    }

    pub(super) fn entries(&self) -> BTreeMap<String, Vec<u8>> {
        self.entries.lock().unwrap().clone()
    }

    /// Another with only the entries that `keep` names.
    pub(super) fn part(&self, keep: impl Fn(&str) -> bool, room: usize) -> Self {
        Self::new(self.entries().into_iter().filter(|(name, _)| keep(name)), room)
    }
}

impl Checkpoint for Store {
    fn load(&self, name: &str) -> Option<Vec<u8>> {
        self.entries.lock().unwrap().get(name).cloned()
    }

    fn save(&self, name: &str, bytes: &[u8]) -> io::Result<()> {
        let mut room = self.room.lock().unwrap();
        *room = room.checked_sub(1).ok_or(io::ErrorKind::StorageFull)?;
        self.entries.lock().unwrap().insert(name.into(), bytes.to_vec());
        Ok(())
    }

    fn clear(&self) -> io::Result<()> {
        self.entries.lock().unwrap().clear();
        Ok(())
    }
}

type End = (SyncSender<Vec<u8>>, Receiver<Vec<u8>>);

/// One end of some channels without buffers, which block as large MPI messages do. It keeps what it received.
#[derive(Default)]
pub(super) struct Wires {
    ends: BTreeMap<usize, End>,
    received: Mutex<Vec<u8>>,
}

impl Transport for Wires {
    fn ranks(&self) -> usize {
        self.ends.len() + 1
    }

    fn send(&self, rank: usize, message: &[u8]) -> io::Result<()> {
        self.ends[&rank].0.send(message.to_vec()).map_err(io::Error::other)
    }

    fn receive(&self, rank: usize) -> io::Result<Vec<u8>> {
        let message = self.ends[&rank].1.recv().map_err(io::Error::other)?;
        self.received.lock().unwrap().extend(&message);
        Ok(message)
    }
}

/// Runs `lead` as rank 0, and `rank` as each of the others. Gives what each of those received too.
pub(super) fn with_ranks<T>(
    ranks: usize,
    rank: fn(usize, &Wires),
    lead: impl FnOnce(&Wires) -> T,
) -> (T, Vec<Vec<u8>>) {
    let (mut own, mut others) = (Wires::default(), Vec::new());
    for index in 1..ranks {
        let ((orders, ordered), (replies, replied)) = (sync_channel(0), sync_channel(0));
        own.ends.insert(index, (orders, replied));
        let wires = Wires { ends: [(0, (replies, ordered))].into(), ..Wires::default() };
        others.push(thread::spawn(move || {
            rank(index, &wires);
            wires.received.into_inner().unwrap()
        }));
    }
    let result = lead(&own);
    (1..ranks).for_each(|rank| drop(own.send(rank, &[])));
    (result, others.into_iter().map(|other| other.join().unwrap()).collect())
}

pub(super) fn honest(_: usize, wires: &Wires) {
    assist(wires).unwrap();
}
