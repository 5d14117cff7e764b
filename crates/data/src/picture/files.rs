//! The files of a folder, read in parallel. Each picture is brought to its final size before the next is opened.

use std::io::{self, Read};

use rayon::prelude::*;
use veridl_core::progress::{Progress, SILENT};
use veridl_dnn::Shape;

use super::decode::decode;
use super::pixels::{Pictures, check_size};
use super::raster::{Form, Raster};
use crate::report::{Error, Message, Notes, Result, count, listed, say, shown};
use crate::thresholds::{DIM_BYTE, LARGE_PICTURE};

/// The files that each thread reads between two reports of progress.
const FILES_PER_THREAD: usize = 16;

type Open<'a> = dyn Fn(usize) -> io::Result<Box<dyn Read>> + Sync + 'a;

/// The files of a folder of pictures, which are opened only when their turn comes.
pub struct PictureFiles<'a> {
    pub(crate) paths: Vec<String>,
    pub(crate) folders: Vec<String>,
    open: Box<Open<'a>>,
    pub(crate) progress: Progress<'a>,
}

impl<'a> PictureFiles<'a> {
    /// `paths` are those of all files within the folder, in any order and with `/` between their parts. `folders` are the
    /// names of its subfolders, empty ones too. `open` takes a place in `paths`.
    pub fn new(
        paths: Vec<String>,
        folders: Vec<String>,
        open: impl Fn(usize) -> io::Result<Box<dyn Read>> + Sync + 'a,
    ) -> Self {
        Self { paths, folders, open: Box::new(open), progress: SILENT }
    }

    /// The pictures in the order of their paths, and those paths.
    pub(crate) fn read(&self, form: Form, notes: &mut Notes) -> Result<(Pictures<'static>, Vec<String>)> {
        if let Some(shape) = form.model.filter(|shape| ![1, 3].contains(&shape.channels)) {
            let trouble = format!("the model takes pictures of {shape}, and a file has 1 channel or 3");
            return Err(Error::ask(trouble, "give an array, as in its setup"));
        }
        let mut order = Vec::from_iter(0..self.paths.len());
        order.sort_by(|&a, &b| self.paths[a].split('/').cmp(self.paths[b].split('/')));
        let (mut rasters, mut paths, mut others, mut shape) =
            (Vec::new(), Vec::<String>::new(), Vec::new(), None);
        for batch in order.chunks(FILES_PER_THREAD * rayon::current_num_threads()) {
            (self.progress)("reading", paths.len() + others.len(), order.len());
            let read: Vec<_> = batch.par_iter().map(|&index| self.raster(index, form)).collect();
            for (raster, path) in read.into_iter().zip(batch.iter().map(|&index| &self.paths[index])) {
                let in_file = |error: Error| Error::table(say!("{}: {}", shown(path), error.message()));
                let Some(raster) = raster.map_err(in_file)? else {
                    others.push(shown(path));
                    continue;
                };
                let own = form.shape(Shape {
                    channels: raster.channels,
                    height: raster.size[0],
                    width: raster.size[1],
                });
                let all: &mut Shape = shape.get_or_insert(own);
                if [all.height, all.width] != raster.size {
                    return Err(other_size((&paths[0], *all), (path, own)));
                }
                all.channels = all.channels.max(own.channels);
                check_size(order.len() - others.len(), *all)?;
                rasters.push(raster);
                paths.push(path.clone());
            }
        }
        let none =
            || Error::ask("there is no picture in it", "give a folder of PNG, JPEG, BMP, TIFF or WebP files");
        let shape = shape.ok_or_else(none)?;
        let is_dim = |raster: &Raster| raster.was_deep && raster.bytes.iter().all(|&byte| byte <= DIM_BYTE);
        if form.model.is_none() && rasters.iter().all(is_dim) {
            let trouble =
                format!("{} and all other pictures have 16 bits and are nearly black", shown(&paths[0]));
            let ways =
                "as bytes they would lose their detail, so stretch them to the full range, or give an array";
            return Err(Error::ask(trouble, ways));
        }
        if !others.is_empty() {
            notes.add(format!(
                "passed over {} with no picture: {}",
                count(others.len(), "file"),
                listed(others)
            ));
        }
        Ok((Pictures::of_rasters(rasters, shape), paths))
    }

    fn raster(&self, index: usize, form: Form) -> Result<Option<Raster>> {
        let unreadable =
            |error| Error::ask(format!("it cannot be opened ({error})"), "mend that, or take it out");
        let Some(raster) = decode(&self.paths[index], (self.open)(index).map_err(unreadable)?)? else {
            return Ok(None);
        };
        let [height, width] = raster.size;
        if form.resize.is_none() && form.model.is_none() && height * width > LARGE_PICTURE {
            let own = Message::setting("resize", format!("{height}x{width}"));
            let ways = say!("give a size such as --resize=32x32, or {} if you mean that", own);
            return Err(Error::ask(format!("its {height}x{width} pixels are very many to train on"), ways));
        }
        form.apply(raster).map(Some)
    }
}

fn other_size(first: (&str, Shape), other: (&str, Shape)) -> Error {
    let size = |Shape { height, width, .. }| format!("{height}x{width}");
    let [one, two] =
        [other, first].map(|(path, shape)| format!("{} has {} pixels", shown(path), size(shape)));
    Error::ask(
        format!("{one}, and {two}"),
        say!("give all one size, as with {}", Message::setting("resize", size(first.1))),
    )
}
