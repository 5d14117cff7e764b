//! The part of the graph that does what `predict` does with a picture of the right shape: pixels in, the network's
//! inputs out.

use std::iter::repeat_n;

use serde_json::{Value, json};
use veridl_data::{Channel, Kind, Picture, Schema};
use veridl_dnn::{Model, Rows, Shape};

use super::proto::{Graph, ValueInfo, element};

/// The least and the greatest pixel of a picture's file.
const BYTES: [f64; 2] = [0.0, 255.0];

/// Adds the graph's input `pixels`, and scales it in double precision, as [`Channel::apply`] does.
pub(crate) fn build(graph: &mut Graph, picture: &Picture, model: &Model) -> String {
    let Shape { channels, height, width } = picture.shape;
    graph.input.push(ValueInfo::rows("pixels", element::FLOAT, &[channels, height, width]));
    let mut each = |part: fn(&Channel) -> f64| {
        graph.reals(None, element::DOUBLE, &[channels, 1, 1], picture.channels.iter().map(part))
    };
    let (centres, spreads) = (each(|channel| channel.centre), each(|channel| channel.spread));
    let mut value = graph.cast("pixels", element::DOUBLE);
    value = graph.op("Sub", &[&value, &centres]);
    value = graph.op("Div", &[&value, &spreads]);
    value = graph.with("Max", &value, [-largest_input()]);
    value = graph.with("Min", &value, [largest_input()]);
    if model.architecture().convolutions.is_some() { value } else { graph.op("Flatten", &[&value]) }
}

/// The least and the greatest value of each of the network's inputs.
///
/// Where the training pixels could be a file's, so can all others. In other units, a pixel may be whatever `predict`
/// takes.
pub(crate) fn ranges(picture: &Picture) -> Vec<[f64; 2]> {
    let range = |channel: &Channel| match could_be_bytes(picture) {
        true => BYTES.map(|pixel| channel.apply(pixel)),
        false => [-largest_input(), largest_input()],
    };
    picture.channels.iter().flat_map(|channel| repeat_n(range(channel), picture.shape.pixels())).collect()
}

/// What the caller must feed the graph, and do to a picture first.
pub(crate) fn preparation(picture: &Picture) -> String {
    let (Shape { channels, height, width }, [low, high]) = (picture.shape, picture.range);
    let mut text = format!("Feed it `pixels`: float32, [N, {channels}, {height}, {width}], ");
    text += &match picture.range {
        BYTES => "from 0 to 255.".into(),
        _ => format!(
            "in the units of the training pixels, which ran from {:?} to {:?}.",
            low as f32, high as f32
        ),
    };
    text += " Do not scale them: the graph does.";
    let grey = picture.grey.then(|| "turn each picture grey, as Pillow's convert(\"L\") does".to_owned());
    let resize = picture.resize.map(|_| {
        format!("resize each picture to {height} high and {width} wide, with Pillow's BILINEAR filter")
    });
    let steps = Vec::from_iter(grey.into_iter().chain(resize));
    if steps.is_empty() { text } else { format!("{text} First {}.", steps.join(", and then ")) }
}

/// The same for a program, with the columns of a table that the pixels came from.
pub(crate) fn metadata(schema: &Schema, picture: &Picture) -> [(&'static str, Value); 4] {
    let Shape { height, width, .. } = picture.shape;
    let resize = picture.resize.map(|_| json!({ "height": height, "width": width, "filter": "bilinear" }));
    let columns = schema.columns().iter().filter(|field| field.kind == Kind::Pixel);
    [
        ("pixel_range", json!(picture.range)),
        ("grey", json!(picture.grey)),
        ("resize", json!(resize)),
        ("pixel_columns", columns.map(|field| field.name.as_str()).collect()),
    ]
}

/// `predict` cuts an input back to this size.
fn largest_input() -> f64 {
    f64::from(Rows::GRID.limit()) - Rows::GRID.decode(1)
}

fn could_be_bytes(picture: &Picture) -> bool {
    picture.range.iter().all(|end| (BYTES[0]..=BYTES[1]).contains(end))
}
