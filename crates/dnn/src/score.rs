//! A model on test rows, as the exact integers that its score is made of.

use ndarray::ArrayView1;

use crate::error::Error;
use crate::evaluate::predict;
use crate::model::Model;
use crate::rows::{Labels, Rows};

/// A classifier's answer: the first of the likeliest classes.
pub fn best_class(outputs: ArrayView1<i32>) -> usize {
    outputs.iter().enumerate().min_by_key(|&(_, &output)| -i64::from(output)).map_or(0, |(class, _)| class)
}

/// The rows whose class is the model's answer, or a regression's `Σ (o − y)²` with 32 fractional bits.
pub fn score_sum(model: &Model, rows: &Rows) -> Result<u128, Error> {
    rows.check_test_fit(&model.architecture)?;
    let outputs = predict(model, rows.inputs())?;
    Ok(match rows.labels() {
        Labels::Classes(classes) => {
            let answers = outputs.rows().into_iter().map(best_class);
            answers.zip(classes).filter(|&(answer, &class)| answer == class as usize).count() as u128
        }
        Labels::Values(values) => {
            outputs.iter().zip(values).map(|(output, &value)| u128::from(output.abs_diff(value)).pow(2)).sum()
        }
    })
}

impl Labels {
    /// `N·Σ y² − (Σ y)²`, which is N times the squared errors of the best constant answer. Classes have 0.
    pub fn spread(&self) -> u128 {
        let Self::Values(values) = self else { return 0 };
        let power = |exponent| values.iter().map(|&value| i128::from(value).pow(exponent)).sum::<i128>();
        (values.len() as i128 * power(2) - power(1).pow(2)).unsigned_abs()
    }
}
