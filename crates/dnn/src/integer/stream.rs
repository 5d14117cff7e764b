//! Passes over many rows, a chunk at a time on all threads, so that memory does not grow with the table.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use super::gradient::Gradient;
use super::network::IntegerNetwork;
use super::product::{Operand, Sums};
use crate::error::Divergence;
use crate::network::Network;
use crate::rows::Rows;

/// Rows in a dense network's chunk. Fixed, because it decides which of several divergences is reported.
pub const CHUNK_ROWS: usize = 256;
/// The most pictures in a convolutional network's chunk, so that a batch has work for several threads.
const CHUNK_PICTURES: usize = 16;
/// The inputs and sums in such a chunk, unless one picture has more.
const CHUNK_VALUES: usize = 1 << 20;

impl Network {
    /// The rows that one thread takes through a pass at a time.
    pub fn chunk_rows(&self) -> usize {
        let first = self.first_map();
        match first.is_convolution {
            true => (CHUNK_VALUES / self.units().saturating_add(first.inputs)).clamp(1, CHUNK_PICTURES),
            false => CHUNK_ROWS,
        }
    }
}

/// Buffers that one thread reuses from chunk to chunk.
#[derive(Default)]
pub(crate) struct Workspace {
    inputs: Operand,
    gradient: Vec<[Sums; 2]>,
}

impl Workspace {
    /// The gradient sums of the last backward pass, for each parameter of the network.
    pub(crate) fn gradient(&self) -> &[Sums] {
        self.gradient.as_flattened()
    }

    /// The loss sum of the chosen rows. With `backward`, keeps their [`gradient`](Self::gradient).
    pub(crate) fn pass(
        &mut self,
        network: &IntegerNetwork,
        rows: &Rows,
        chosen: &[usize],
        backward: bool,
    ) -> Result<u128, Divergence> {
        let inputs = rows.inputs();
        self.inputs.load(rows.features(), chosen.iter().map(|&row| inputs.row(row)));
        let label = |row: usize| rows.labels().get(chosen[row]);
        let loss = network.run(&self.inputs).and_then(|forward| {
            if backward {
                network.gradient(
                    &self.inputs,
                    &forward,
                    forward.output_signals(label).view(),
                    &mut self.gradient,
                )?;
            }
            Ok(forward.loss_sum(label))
        });
        loss.map_err(|divergence| divergence.renumbered(|row| chosen[row]))
    }
}

/// The loss sum of the chosen rows.
pub(crate) fn loss_sum(network: &IntegerNetwork, rows: &Rows, chosen: &[usize]) -> Result<u128, Divergence> {
    let parts =
        for_chunks(network, chosen.len(), <(u128, Workspace)>::default, |(loss, workspace), chunk| {
            *loss += workspace.pass(network, rows, &chosen[chunk], false)?;
            Ok(())
        })?;
    Ok(parts.iter().map(|(loss, _)| loss).sum())
}

/// The loss sum and the gradient sums of the chosen rows.
pub(crate) fn gradient_sums(
    network: &IntegerNetwork,
    rows: &Rows,
    chosen: &[usize],
) -> Result<(u128, Gradient), Divergence> {
    let zeros = || Gradient::zeros(network.model().architecture());
    let start = || (0, zeros(), Workspace::default());
    let parts = for_chunks(network, chosen.len(), start, |(loss, gradient, workspace), chunk| {
        *loss += workspace.pass(network, rows, &chosen[chunk], true)?;
        gradient.add_chunk(workspace.gradient());
        Ok(())
    })?;
    let total = parts.into_iter().map(|(loss, gradient, _)| (loss, gradient)).reduce(|mut total, part| {
        total.0 += part.0;
        total.1 += &part.1;
        total
    });
    Ok(total.unwrap_or_else(|| (0, zeros())))
}

/// Deals the chunks of `0..count` out in order, and returns each thread's state or the first chunk's error.
fn for_chunks<T: Send>(
    network: &IntegerNetwork,
    count: usize,
    start: impl Fn() -> T + Sync,
    work: impl Fn(&mut T, Range<usize>) -> Result<(), Divergence> + Sync,
) -> Result<Vec<T>, Divergence> {
    let (next, chunk_rows) = (AtomicUsize::new(0), network.network.chunk_rows());
    let worker = |_| {
        let mut state = start();
        loop {
            let first = next.fetch_add(chunk_rows, Ordering::Relaxed);
            if first >= count {
                return Ok(state);
            }
            if let Err(divergence) = work(&mut state, first..count.min(first + chunk_rows)) {
                // Every earlier chunk has been dealt already, and no later one matters.
                next.fetch_max(count, Ordering::Relaxed);
                return Err((first, divergence));
            }
        }
    };
    let workers = rayon::current_num_threads().min(count.div_ceil(chunk_rows));
    let results: Vec<_> = (0..workers).into_par_iter().map(worker).collect();
    match results.iter().filter_map(|result| result.as_ref().err()).min_by_key(|(first, _)| first) {
        Some(&(_, divergence)) => Err(divergence),
        None => Ok(results.into_iter().flatten().collect()),
    }
}
