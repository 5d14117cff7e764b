//! The trail as a file: written, taken up again after a kill, and damaged.

use std::cell::RefCell;
use std::io::{self, Cursor, Read, Seek, SeekFrom};
use std::ops::ControlFlow;

use veridl_dnn::{Record, Task};
use veridl_verify::*;

use super::forger::{faking, trail_file};
use crate::tests::fixture::{Case, loose, rows};
use crate::*;

fn short_job() -> Job {
    let options = SetupOptions { batch_size: Some(2), max_epochs: Some(4), ..loose(Scheme::Pairing, &[1]) };
    Case::new(rows(Task::Regress, 6, 1), &options).job
}

/// Trains on top of `file`. Gives the trail, the result and the epochs that were shown.
fn go_on(job: &Job, file: &[u8]) -> Result<(Vec<u8>, Trained, Vec<usize>), TrainError> {
    let (mut file, mut shown) = (Cursor::new(file.to_vec()), Vec::new());
    let trained = train(job, &mut file, |record| {
        shown.push(record.epoch);
        ControlFlow::Continue(())
    })?;
    Ok((file.get_ref()[..file.position() as usize].to_vec(), trained, shown))
}

#[test]
fn the_file_is_the_documented_one_and_its_salt_is_secret() {
    let job = short_job();
    let (file, trained, _) = go_on(&job, b"").unwrap();
    let salt = |file: &[u8]| <[u8; 32]>::try_from(&file[38..70]).unwrap();
    assert_eq!(file, trail_file(&job, salt(&file), &faking(&job, |_| false)));
    assert_eq!(trained.trail, Some(TrailHash(*file.last_chunk().unwrap())));
    let mut same_terms = job.clone();
    same_terms.data.blinding[0] ^= 1;
    assert_ne!(salt(&go_on(&same_terms, b"").unwrap().0), salt(&file));

    let again =
        Trained::from_trail(&job, &mut Trail::read(job.terms(), Cursor::new(&file)).unwrap()).unwrap();
    assert_eq!(
        (again.model_file, again.history, again.trail),
        (trained.model_file, trained.history, trained.trail)
    );
}

#[test]
fn a_run_cut_at_any_byte_goes_on_from_its_last_whole_record_to_the_same_end() {
    let job = short_job();
    let (whole, trained, _) = go_on(&job, b"").unwrap();
    for length in 0..=whole.len() {
        let records = (1..=5)
            .filter(|&records| crate::files::trail::trail_bytes(job.terms(), records) <= length as u64)
            .count();
        let torn = [&whole[..length], &[0; 500]].concat();
        for start in [&whole[..length], &torn].into_iter().take(if length < 70 { 1 } else { 2 }) {
            let (file, resumed, shown) = go_on(&job, start).unwrap();
            assert!(
                file == whole
                    && resumed.model_file == trained.model_file
                    && resumed.history == trained.history
            );
            assert!(shown[0] + 1 >= records && shown.last() == Some(&4), "{length}: {shown:?}");
        }
    }
}

#[test]
fn an_interrupted_run_has_no_trail_to_bind() {
    let (job, mut file) = (short_job(), Cursor::new(Vec::new()));
    let stop =
        |record: &Record| if record.epoch == 2 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
    assert_eq!(train(&job, &mut file, stop).unwrap().trail, None);
    assert!(matches!(Trail::read(job.terms(), &mut file), Err(TrailError::Broken { epoch: 3 })));
    assert_eq!(go_on(&job, file.get_ref()).unwrap().2, [2, 3, 4]);
}

#[test]
fn another_jobs_trail_is_not_taken_up_and_a_full_disk_is_an_error() {
    let (job, other) = (short_job(), go_on(&short_job(), b"").unwrap().0);
    assert!(matches!(go_on(&job, &other), Err(TrainError::Trail(TrailError::OtherJob { .. }))));
    assert!(matches!(Trail::read(job.terms(), Cursor::new(other)), Err(TrailError::OtherJob { .. })));
    assert!(matches!(go_on(&job, b"notes"), Err(TrainError::Trail(TrailError::File(FileError::Foreign)))));
    let full = train(&job, Cursor::new([0; 0]), |_| ControlFlow::Continue(()));
    assert!(matches!(full, Err(TrainError::Trail(TrailError::Io(_)))));
}

#[test]
fn damage_anywhere_is_found() {
    let job = short_job();
    let whole = go_on(&job, b"").unwrap().0;
    let refused = |file: &[u8]| Trail::read(job.terms(), Cursor::new(file)).is_err();
    assert!(!refused(&whole) && refused(&[&whole[..], &[0]].concat()));
    for place in 0..whole.len() {
        let mut flipped = whole.clone();
        flipped[place] ^= 1 << (place % 8);
        assert!(refused(&flipped) && refused(&whole[..place]), "{place}");
    }
    let records = faking(&job, |_| false);
    assert!(refused(&trail_file(&job, [0; 32], &[])));
    assert!(
        refused(&trail_file(&job, [0; 32], &[&records[..], &records[4..]].concat())),
        "past the max epochs"
    );
}

/// A file that its server can still write to.
struct Shared<'a>(&'a RefCell<Cursor<Vec<u8>>>);

impl Read for Shared<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.borrow_mut().read(buffer)
    }
}

impl Seek for Shared<'_> {
    fn seek(&mut self, place: SeekFrom) -> io::Result<u64> {
        self.0.borrow_mut().seek(place)
    }
}

#[test]
fn a_record_swapped_after_the_hash_was_checked() {
    let job = short_job();
    let file = RefCell::new(Cursor::new(trail_file(&job, [0; 32], &faking(&job, |epoch| epoch == 2))));
    let mut trail = Trail::read(job.terms(), Shared(&file)).unwrap();
    *file.borrow_mut().get_mut() = trail_file(&job, [0; 32], &faking(&job, |_| false));
    assert!(trail.record(1).is_ok() && matches!(trail.record(2), Err(TrailError::Changed)));
}
