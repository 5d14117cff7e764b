//! Encoded rows with their labels.

use ndarray::{Array2, ArrayView2, Axis, Zip};
use veridl_core::fixed::{Grid, NumberFormat};

use crate::architecture::Architecture;
use crate::error::{Error, require};
use crate::limits::{MAX_CLASSES, MAX_ROWS, MAX_WIDTH};
use crate::network::Task;
use crate::random::shuffled;

/// One label for each row.
#[derive(Clone, PartialEq, Eq)]
pub enum Labels {
    /// Class numbers, from 0.
    Classes(Vec<u32>),
    /// A regression's targets, on [`Rows::GRID`].
    Values(Vec<i32>),
}

impl Labels {
    /// The class of a test row that is none of the network's. No network is trained on it, and none answers it.
    pub const UNSEEN: u32 = MAX_CLASSES as u32;

    /// The number of labels.
    pub fn len(&self) -> usize {
        match self {
            Self::Classes(classes) => classes.len(),
            Self::Values(values) => values.len(),
        }
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The task that such labels are for.
    pub fn task(&self) -> Task {
        match self {
            Self::Classes(_) => Task::Classify,
            Self::Values(_) => Task::Regress,
        }
    }

    /// A row's class number or target, as [`Forward`](crate::Forward) takes it.
    ///
    /// # Panics
    /// If there is no such row.
    #[inline]
    pub fn get(&self, row: usize) -> i32 {
        match self {
            Self::Classes(classes) => classes[row] as i32,
            Self::Values(values) => values[row],
        }
    }

    /// Whether none of these rows has a class from `classes` up.
    pub(crate) fn are_below(&self, mut rows: std::ops::Range<usize>, classes: usize) -> bool {
        match self {
            Self::Classes(of_rows) => rows.all(|row| (of_rows[row] as usize) < classes),
            Self::Values(_) => true,
        }
    }
}

/// Shows no label: they are the owner's secret.
impl std::fmt::Debug for Labels {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Labels({} to {})", self.len(), self.task())
    }
}

/// At least one row, with every value in range.
#[derive(Clone, PartialEq, Eq)]
pub struct Rows {
    inputs: Array2<i32>,
    labels: Labels,
}

impl Rows {
    /// The grid of all inputs, and of a regression's labels.
    pub const GRID: Grid = NumberFormat::WIDE.data;

    /// Checks the sizes and ranges. `inputs` is rows × features, on [`Rows::GRID`].
    pub fn new(inputs: Array2<i32>, labels: Labels) -> Result<Self, Error> {
        let (count, features) = inputs.dim();
        require!((1..=MAX_ROWS).contains(&count), "a table has 1 to {MAX_ROWS} rows, not {count}");
        require!((1..=MAX_WIDTH).contains(&features), "a row has 1 to {MAX_WIDTH} inputs, not {features}");
        require!(labels.len() == count, "there are {} labels for {count} rows", labels.len());
        check_inputs(inputs.view(), features)?;
        match &labels {
            Labels::Classes(classes) => {
                let fit = classes.iter().all(|&class| class <= Labels::UNSEEN);
                require!(fit, "there are more than {MAX_CLASSES} classes");
            }
            Labels::Values(values) => {
                if let Some(row) = values.iter().position(|&value| !is_data(value)) {
                    return Err(outside(format!("the label of row {}", row + 1)));
                }
            }
        }
        let inputs =
            if inputs.is_standard_layout() { inputs } else { inputs.as_standard_layout().into_owned() };
        Ok(Self { inputs, labels })
    }

    /// The inputs, rows × features, in standard layout.
    pub fn inputs(&self) -> ArrayView2<'_, i32> {
        self.inputs.view()
    }

    /// The labels.
    pub fn labels(&self) -> &Labels {
        &self.labels
    }

    /// The number of rows, N.
    pub fn count(&self) -> usize {
        self.inputs.nrows()
    }

    /// The number of inputs in a row.
    pub fn features(&self) -> usize {
        self.inputs.ncols()
    }

    /// Reorders the rows in place, so that row `i` is the former row `shuffled(count, seed)[i]`.
    pub fn shuffle(&mut self, seed: u64) {
        let mut source = shuffled(self.count(), seed);
        for start in 0..source.len() {
            let mut row = start;
            while source[row] != start {
                let next = std::mem::replace(&mut source[row], row);
                self.swap(row, next);
                row = next;
            }
            source[row] = row;
        }
    }

    fn swap(&mut self, a: usize, b: usize) {
        let (mut before, mut after) = self.inputs.view_mut().split_at(Axis(0), a.max(b));
        Zip::from(before.row_mut(a.min(b))).and(after.row_mut(0)).for_each(std::mem::swap);
        match &mut self.labels {
            Labels::Classes(classes) => classes.swap(a, b),
            Labels::Values(values) => values.swap(a, b),
        }
    }

    /// These rows, in this order.
    ///
    /// # Panics
    /// If there is no such row, or none is chosen.
    pub fn select(&self, chosen: &[usize]) -> Self {
        assert!(!chosen.is_empty(), "a table has at least one row");
        let labels = match &self.labels {
            Labels::Classes(classes) => Labels::Classes(chosen.iter().map(|&row| classes[row]).collect()),
            Labels::Values(values) => Labels::Values(chosen.iter().map(|&row| values[row]).collect()),
        };
        let mut inputs = Array2::zeros((chosen.len(), self.features()));
        inputs.rows_mut().into_iter().zip(chosen).for_each(|(mut to, &row)| to.assign(&self.inputs.row(row)));
        Self { inputs, labels }
    }

    /// Checks that a network of this architecture takes these inputs and labels.
    pub fn check_fit(&self, architecture: &Architecture) -> Result<(), Error> {
        self.check_shape(architecture)?;
        let outputs = architecture.outputs;
        let fit = self.labels.are_below(0..self.count(), outputs);
        require!(fit, "the rows have more classes than the network's {outputs}");
        Ok(())
    }

    /// Checks that it takes these as test rows, which may also have the class [`Labels::UNSEEN`].
    pub fn check_test_fit(&self, architecture: &Architecture) -> Result<(), Error> {
        self.check_shape(architecture)?;
        let Labels::Classes(classes) = &self.labels else { return Ok(()) };
        let outputs = architecture.outputs;
        let fit = classes.iter().all(|&class| (class as usize) < outputs || class == Labels::UNSEEN);
        require!(fit, "the test rows have more classes than the network's {outputs}");
        Ok(())
    }

    /// Checks the number of inputs and the kind of the labels, without reading a row.
    pub(crate) fn check_shape(&self, architecture: &Architecture) -> Result<(), Error> {
        let Architecture { inputs, task, .. } = *architecture;
        require!(self.features() == inputs, "the rows have {} inputs, the network {inputs}", self.features());
        require!(
            self.labels.task() == task,
            "the labels are to {}, the network to {task}",
            self.labels.task()
        );
        Ok(())
    }
}

/// Shows no cell: they are the owner's secret.
impl std::fmt::Debug for Rows {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Rows({} × {})", self.count(), self.features())
    }
}

pub(crate) fn check_inputs(inputs: ArrayView2<i32>, features: usize) -> Result<(), Error> {
    require!(inputs.ncols() == features, "the rows have {} inputs, the network {features}", inputs.ncols());
    match inputs.rows().into_iter().position(|row| !row.fold(true, |fit, &value| fit & is_data(value))) {
        Some(row) => Err(outside(format!("an input of row {}", row + 1))),
        None => Ok(()),
    }
}

#[inline]
fn is_data(value: i32) -> bool {
    value.unsigned_abs() < 1 << Rows::GRID.bits()
}

fn outside(what: String) -> Error {
    Error::Invalid(format!("{what} is outside ±{}", Rows::GRID.limit()))
}
