//! `trail.bin`: as the owner reads it, as another server's, and as what a killed run left.
#![no_main]

use std::io::Cursor;
use std::ops::ControlFlow;

use sha2::{Digest, Sha256};
use veridl_fuzz::Files;
use veridl_prove::{Sample, Trail, Trained, audit, inspect, train};
use veridl_verify::SILENT;

/// The file with each of its links, and its end, made to match.
fn rechained(file: &[u8], parameters: usize) -> Vec<u8> {
    let (head, records) = file.split_at(file.len().min(70));
    let (mut file, mut link) = (head.to_vec(), Sha256::digest(head));
    for record in records.chunks_exact(4 * parameters + 64) {
        let record = &record[..record.len() - 32];
        link = Sha256::digest([link, Sha256::digest(record)].concat());
        file.extend(record.iter().chain(&link));
    }
    file.extend(Sha256::digest([&link[..], b"end"].concat()));
    file
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Files { job, model, proof, trail, .. } = Files::named_by(bytes);
    let _ = (inspect(bytes), Trail::read(job.terms(), Cursor::new(bytes)));
    let file = rechained(bytes, job.terms().recipe.architecture.parameters());
    let _ = train(job, Cursor::new(file.clone()), |_| ControlFlow::Continue(()));
    if let Ok(mut read) = Trail::read(job.terms(), Cursor::new(&file)) {
        let _ = Trained::from_trail(job, &mut read);
        // Checking the proof is slow, so only some inputs go this far.
        if file.last().is_some_and(|byte| byte % 64 == 0) {
            let trails = (Cursor::new(trail), Some(Cursor::new(&file)));
            let audit = audit(job, model, proof, trails, Sample::All, SILENT).unwrap();
            let other_is_right = audit.comparison.unwrap().other_wrong_at.is_none();
            assert!(audit.is_passed() && other_is_right == same(&mut read, job, trail));
        }
    }
});

fn same(read: &mut Trail<Cursor<&Vec<u8>>>, job: &veridl_prove::Job, honest: &[u8]) -> bool {
    let mut honest = Trail::read(job.terms(), Cursor::new(honest)).unwrap();
    read.epochs() == honest.epochs()
        && (0..=honest.epochs()).all(|epoch| read.record(epoch).ok() == honest.record(epoch).ok())
}
