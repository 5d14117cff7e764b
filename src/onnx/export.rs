//! Joins the inputs, the network and the output into one file.

use prost::Message;
use veridl_data::{Kind, Result, Schema, Target};
use veridl_dnn::Model;
use veridl_prove::float32_suffices;

use super::proto::{self, Entry, Graph, OperatorSet, ValueInfo, element};
use super::warnings::warnings;
use super::{graph, inputs, network, pixels};

/// An exported model.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Onnx {
    /// The contents of `model.onnx`.
    pub bytes: Vec<u8>,
    /// Warnings about columns that the graph cannot take as exactly as `predict` does, safe to print.
    pub notes: Vec<String>,
    /// Whether the graph runs the integer network in float64, since float32 is not sure to stay within 0.01 of it.
    pub is_exact: bool,
    /// For a model of pictures: what to feed the graph, and what to do to a picture first.
    pub preparation: Option<String>,
}

/// Exports the network, with the scaling and the categories in front of it. The metadata names the model's file by
/// `model_sha256`.
pub fn to_onnx(schema: &Schema, model: &Model, model_sha256: &str) -> Result<Onnx> {
    schema.check_model(model)?;
    let names = |is_it: fn(&Kind) -> bool| {
        Vec::from_iter(
            schema.columns().iter().filter(|field| is_it(&field.kind)).map(|field| field.name.clone()),
        )
    };
    let numeric = names(|kind| matches!(kind, Kind::Number { .. } | Kind::Date { .. }));
    let text = names(|kind| matches!(kind, Kind::Category { .. } | Kind::YesNo { .. }));
    let dates = names(|kind| matches!(kind, Kind::Date { .. }));

    let mut graph = Graph { name: "veridl".into(), ..Graph::default() };
    for (name, element, columns) in [("numeric", element::FLOAT, &numeric), ("text", element::STRING, &text)]
    {
        if !columns.is_empty() {
            graph.input.push(ValueInfo::rows(name, element, &[columns.len()]));
        }
    }
    let (inputs, ranges) = match schema.picture() {
        Some(picture) => (pixels::build(&mut graph, picture, model), pixels::ranges(picture)),
        None => (inputs::build(&mut graph, schema), inputs::ranges(schema)),
    };
    let is_exact = !float32_suffices(model, &ranges);
    let sums = if is_exact {
        network::exactly(&mut graph, model, &inputs)
    } else {
        // Pixels come as doubles, so that the exact graph rounds them only once.
        let inputs = if schema.picture().is_some() { graph.cast(&inputs, element::FLOAT) } else { inputs };
        network::in_float32(&mut graph, model, inputs)
    };
    let output = match &schema.label_field().kind {
        Kind::Target(target) => {
            unscale(&mut graph, &sums, target);
            "value"
        }
        _ => {
            graph.op("Softmax", &[&sums]);
            "probabilities"
        }
    };
    graph.node.last_mut().into_iter().for_each(|last| last.output = vec![output.into()]);
    graph.output.push(ValueInfo::rows(output, element::FLOAT, &[schema.outputs()]));

    let lists = [
        ("numeric_columns", &numeric[..]),
        ("text_columns", &text),
        ("date_columns", &dates),
        ("classes", schema.classes()),
    ];
    let lists = lists.map(|(key, names)| (key, serde_json::json!(names)));
    let of_picture = schema.picture().into_iter().flat_map(|picture| pixels::metadata(schema, picture));
    let json = lists.into_iter().chain(of_picture);
    let json = json.map(|(key, value)| Entry { key: key.into(), value: value.to_string() });
    let preparation = schema.picture().map(pixels::preparation);
    let texts = [
        ("job_id", schema.job_id()),
        ("model_sha256", Some(model_sha256)),
        ("preparation", preparation.as_deref()),
    ];
    let texts =
        texts.into_iter().filter_map(|(key, value)| Some(Entry { key: key.into(), value: value?.into() }));
    let file = proto::Model {
        ir_version: 7,
        producer_name: "veridl".into(),
        producer_version: env!("CARGO_PKG_VERSION").into(),
        graph: Some(graph),
        opset_import: [("", 13), (graph::ML_DOMAIN, 2)]
            .map(|(domain, version)| OperatorSet { domain: domain.into(), version })
            .into(),
        metadata_props: json.chain(texts).collect(),
    };
    Ok(Onnx {
        bytes: file.encode_to_vec(),
        notes: warnings(schema, &dates).0.iter().map(ToString::to_string).collect(),
        is_exact,
        preparation,
    })
}

/// As [`Target::undo`].
fn unscale(graph: &mut Graph, output: &str, target: &Target) {
    let mut value = graph.cast(output, element::DOUBLE);
    value = graph.with("Mul", &value, [target.spread]);
    value = graph.with("Add", &value, [target.centre]);
    if let Some(knee) = target.knee {
        value = graph.with("Max", &value, [target.low]);
        value = graph.with("Min", &value, [target.high]);
        value = graph.cast(&value, element::FLOAT);
        value = graph.op("Sinh", &[&value]);
        value = graph.cast(&value, element::DOUBLE);
        value = graph.with("Mul", &value, [knee]);
    }
    graph.cast(&value, element::FLOAT);
}
