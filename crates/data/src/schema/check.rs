//! What must hold of the columns of a schema, so that nothing later has to doubt it.

use itertools::Itertools;
use veridl_dnn::Rows;
use veridl_dnn::limits::MAX_CLASSES;

use super::contents::{Classes, Field, Kind};
use super::names::Names;
use super::picture::Picture;
use crate::report::quoted;

pub(super) fn require(holds: bool, problem: &str) -> Result<(), String> {
    if holds { Ok(()) } else { Err(problem.into()) }
}

pub(super) fn columns(columns: &[Field]) -> Result<(), String> {
    require(columns.iter().map(|field| &field.name).all_unique(), "two columns have one name")?;
    for field in columns {
        kind(&field.kind).map_err(|problem| format!("column {} {problem}", quoted(&field.name)))?;
    }
    let labels = columns.iter().filter(|field| field.kind.outputs() > 0).count();
    require(labels == 1, "it does not have exactly one label")
}

/// The inputs are a picture's pixels and nothing else, or else no column is a pixel.
pub(super) fn picture(picture: Option<&Picture>, columns: &[Field]) -> Result<(), String> {
    let pixels = columns.iter().filter(|field| field.kind == Kind::Pixel).count();
    let Some(&Picture { shape, ref channels, range: [low, high], grey, .. }) = picture else {
        return require(pixels == 0, "it has pixels and no picture");
    };
    let inputs: usize = columns.iter().map(|field| field.kind.inputs()).sum();
    require(
        inputs == pixels && [0, shape.values()].contains(&pixels),
        "its columns are not its picture's pixels",
    )?;
    require(channels.len() == shape.channels && (!grey || shape.channels == 1), "its channels do not agree")?;
    let are_usable = channels.iter().all(|channel| channel.centre.is_finite() && channel.spread.is_normal());
    require(
        are_usable && channels.iter().all(|it| it.spread > 0.0) && low <= high,
        "its picture has an impossible scaling",
    )
}

fn kind(kind: &Kind) -> Result<(), String> {
    let (names, exact) = kind.names();
    let are_distinct = names.iter().map(|name| Names::key(exact)(name)).all_unique();
    if let Some((scaling, periods)) = kind.scaling() {
        require(periods.iter().all(|&period| period >= 1e-3), "has a period that is too short")?;
        return range(scaling.low, scaling.high, scaling.centre, scaling.spread);
    }
    match kind {
        Kind::Category { .. } => {
            require(!names.is_empty() && are_distinct, "has no categories, or one twice")
        }
        Kind::Classes(Classes { values, .. }) => {
            require((2..=MAX_CLASSES).contains(&names.len()), "has too few or too many classes")?;
            let in_order = values.len() == names.len() && values.is_sorted_by(|a, b| a < b);
            require(if values.is_empty() { are_distinct } else { in_order }, "has classes that do not agree")
        }
        Kind::Target(target) => {
            let is_finite = [-16_384.0, 16_384.0].iter().all(|&output| target.undo(output).is_finite());
            require(is_finite && target.knee.is_none_or(|knee| knee > 0.0), "has an impossible scale")?;
            range(target.low, target.high, target.centre, target.spread)
        }
        _ => Ok(()),
    }
}

fn range(low: f64, high: f64, centre: f64, spread: f64) -> Result<(), String> {
    let on_grid = [low, high].iter().all(|end| Rows::GRID.encode((end - centre) / spread).is_some());
    require(spread > 0.0 && low <= high && on_grid, "has a scaling that leaves the range of inputs")
}
