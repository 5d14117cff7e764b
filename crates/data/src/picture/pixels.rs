//! Pictures of one shape. Whatever they came in, they give the same numbers in the same order, and so the same inputs.

use std::hash::BuildHasher;

use hashbrown::DefaultHashBuilder;
use ndarray::Array2;
use rayon::prelude::*;
use veridl_dnn::limits::{MAX_CELLS, MAX_ROWS, MAX_WIDTH};
use veridl_dnn::{Rows, Shape};

use super::axes::Axes;
use super::raster::{Form, Raster};
use crate::array::Array;
use crate::encode::{self, on_grid};
use crate::report::{Error, Result, say};
use crate::schema::Channel;
use crate::values::{Reader, Reading, Values};

pub(crate) struct Pictures<'a> {
    pub shape: Shape,
    pub count: usize,
    pixels: Pixels<'a>,
}

enum Pixels<'a> {
    /// With the offset of each pixel in a row.
    Array(Array, Vec<usize>),
    /// For each pixel, each row's spelling and each spelling's value.
    Columns(Vec<(&'a [u32], Values)>),
}

/// Refuses more than a job can hold.
pub(super) fn check_size(count: usize, shape: Shape) -> Result<()> {
    let cells = (count as u64).saturating_mul(shape.values() as u64);
    if shape.values() > MAX_WIDTH || count > MAX_ROWS || cells > MAX_CELLS {
        let limits =
            format!("the limit of {MAX_ROWS} pictures, {MAX_WIDTH} numbers in each or {MAX_CELLS} in all");
        let trouble = format!("{count} pictures of {shape} are past {limits}");
        return Err(Error::ask(trouble, "use fewer, or make them smaller with --resize"));
    }
    Ok(())
}

impl<'a> Pictures<'a> {
    /// The rows of an array of numbers, brought to a form.
    pub fn of_array(array: Array, axes: Axes, form: Form) -> Result<Self> {
        let (own, shape) = (axes.shape, form.shape(axes.shape));
        check_size(array.rows(), shape)?;
        let pictures = Self::new(array, axes);
        if shape == own {
            return Ok(pictures);
        }
        let refusal = |what: &str| {
            let trouble =
                format!("pictures of {own} would have to become {shape}, which is done only {what}");
            Error::ask(trouble, "give the array that shape yourself")
        };
        if ![own, shape].iter().all(|shape| [1, 3].contains(&shape.channels)) {
            return Err(refusal("with 1 or 3 channels"));
        }
        let rasters = pictures.map(&Vec::from_iter(0..pictures.count), |pixels| {
            if pixels.iter().any(|&pixel| f64::from(pixel as u8) != pixel) {
                return Err(refusal("to whole numbers from 0 to 255"));
            }
            let byte = |at: usize| pixels[at % own.channels * own.pixels() + at / own.channels] as u8;
            let bytes = (0..pixels.len()).map(byte).collect();
            let raster = form.apply(Raster {
                channels: own.channels,
                size: [own.height, own.width],
                bytes,
                was_deep: false,
            });
            raster.map_err(|error| Error::table(say!("a picture of the array: {}", error.message())))
        });
        Ok(Self::of_rasters(rasters.into_iter().collect::<Result<_>>()?, shape))
    }

    fn new(array: Array, axes: Axes) -> Self {
        let (offsets, count) = (array.offsets(), array.rows());
        let offsets = axes.order().map(|place| offsets[place]).collect();
        Self { shape: axes.shape, count, pixels: Pixels::Array(array, offsets) }
    }

    /// Pictures of the shape's size. A grey one is repeated in each channel.
    pub(super) fn of_rasters(rasters: Vec<Raster>, shape: Shape) -> Self {
        let (count, mut all) = (rasters.len(), Vec::with_capacity(rasters.len() * shape.values()));
        for Raster { channels, bytes, .. } in rasters {
            all.extend(
                bytes.into_iter().flat_map(|byte| std::iter::repeat_n(byte, shape.channels / channels)),
            );
        }
        Self::new(Array::of_bytes(vec![count, shape.values()], all), Axes { shape, has_channels_last: true })
    }

    /// The table's columns at these places, one for each of the shape's values. Every cell must be a number.
    pub fn of_columns(reader: &'a Reader, places: &[usize], shape: Shape) -> Result<Self> {
        let column = |&place: &usize| {
            let mut reading = Reading::new(reader, place);
            reading.column.check(false)?;
            let values = reading.numbers("", false)?;
            match (0..values.len()).find(|&code| values[code].is_nan() && reading.column.counts[code] > 0) {
                Some(code) => {
                    Err(reading.error(code, "is not the number of a pixel; correct it, or take that row out"))
                }
                None => Ok((&reading.column.codes[..], values)),
            }
        };
        // Through a Vec, so that the error is the first column's whichever thread finds one.
        let columns = places.par_iter().map(column).collect::<Vec<_>>().into_iter().collect::<Result<_>>()?;
        Ok(Self { shape, count: reader.table.rows(), pixels: Pixels::Columns(columns) })
    }

    fn read(&self, row: usize, pixels: &mut [f64]) {
        match &self.pixels {
            Pixels::Array(array, offsets) => array.gather(row, offsets, pixels),
            Pixels::Columns(columns) => {
                let cells = columns.iter().map(|(codes, values)| values[codes[row] as usize]);
                pixels.iter_mut().zip(cells).for_each(|(pixel, cell)| *pixel = cell);
            }
        }
    }

    /// What `work` makes of the pixels of each of some rows, in their order.
    pub fn map<T: Send>(&self, rows: &[usize], work: impl Fn(&[f64]) -> T + Sync) -> Vec<T> {
        let of_row = |pixels: &mut Vec<f64>, &row: &usize| {
            self.read(row, pixels);
            work(pixels)
        };
        rows.par_iter().map_init(|| vec![0.0; self.shape.values()], of_row).collect()
    }

    pub fn pixels(&self, row: usize) -> Vec<f64> {
        let mut pixels = vec![0.0; self.shape.values()];
        self.read(row, &mut pixels);
        pixels
    }

    /// A row's pixels in a form that is equal if they are.
    pub fn bits(&self, row: usize) -> Vec<u64> {
        bits(&self.pixels(row))
    }

    /// A hash of that for every row, which holds for this process only.
    pub fn hashes(&self) -> Vec<u64> {
        let hasher = DefaultHashBuilder::default();
        self.map(&Vec::from_iter(0..self.count), |pixels| hasher.hash_one(bits(pixels)))
    }

    /// The inputs of some rows. One that would leave the grid is held at its end.
    pub fn inputs(&self, rows: &[usize], channels: &[Channel]) -> Result<Array2<i32>> {
        let (shape, largest) = (self.shape, Rows::GRID.decode((1 << Rows::GRID.bits()) - 1));
        let input = |channel: &Channel, pixel| on_grid(channel.apply(pixel).clamp(-largest, largest));
        // Most pixels are bytes, whose inputs are worked out once.
        let few = if shape.pixels() * rows.len() > 256 { 256 } else { 0 };
        let of_bytes =
            channels.iter().map(|channel| Vec::from_iter((0..few).map(|byte| input(channel, byte.into()))));
        let of_bytes = Vec::from_iter(of_bytes);
        encode::filled(rows, shape.values(), "use fewer pictures, or --resize them", |block, rows| {
            let mut pixels = vec![0.0; shape.values()];
            for (inputs, &row) in block.chunks_exact_mut(shape.values()).zip(rows) {
                self.read(row, &mut pixels);
                let planes = inputs.chunks_exact_mut(shape.pixels()).zip(pixels.chunks_exact(shape.pixels()));
                for ((inputs, pixels), (channel, of_bytes)) in planes.zip(channels.iter().zip(&of_bytes)) {
                    for (to, &pixel) in inputs.iter_mut().zip(pixels) {
                        let known = of_bytes
                            .get(usize::from(pixel as u8))
                            .filter(|_| f64::from(pixel as u8) == pixel);
                        *to = known.copied().unwrap_or_else(|| input(channel, pixel));
                    }
                }
            }
        })
    }
}

fn bits(pixels: &[f64]) -> Vec<u64> {
    // Adding zero turns −0 into 0.
    pixels.iter().map(|pixel| (pixel + 0.0).to_bits()).collect()
}
