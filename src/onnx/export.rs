//! Joins the inputs, the network and the output into one file.

use prost::Message;
use veridl_data::{Kind, Result, Schema, Target};
use veridl_dnn::Model;
use veridl_prove::float32_suffices;

use super::proto::{self, Entry, Graph, OperatorSet, ValueInfo, element};
use super::warnings::warnings;
use super::{graph, inputs, network};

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
            graph.input.push(ValueInfo::matrix(name, element, columns.len()));
        }
    }
    let inputs = inputs::build(&mut graph, schema);
    let is_exact = !float32_suffices(model, &inputs::ranges(schema));
    let sums = if is_exact {
        network::exactly(&mut graph, model, &inputs)
    } else {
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
    graph.output.push(ValueInfo::matrix(output, element::FLOAT, schema.outputs()));

    let lists = [
        ("numeric_columns", &numeric[..]),
        ("text_columns", &text),
        ("date_columns", &dates),
        ("classes", schema.classes()),
    ];
    let lists =
        lists.map(|(key, names)| Entry { key: key.into(), value: serde_json::json!(names).to_string() });
    let origin = [("job_id", schema.job_id()), ("model_sha256", Some(model_sha256))];
    let origin =
        origin.into_iter().filter_map(|(key, value)| Some(Entry { key: key.into(), value: value?.into() }));
    let file = proto::Model {
        ir_version: 7,
        producer_name: "veridl".into(),
        producer_version: env!("CARGO_PKG_VERSION").into(),
        graph: Some(graph),
        opset_import: [("", 13), (graph::ML_DOMAIN, 2)]
            .map(|(domain, version)| OperatorSet { domain: domain.into(), version })
            .into(),
        metadata_props: lists.into_iter().chain(origin).collect(),
    };
    Ok(Onnx {
        bytes: file.encode_to_vec(),
        notes: warnings(schema, &dates).0.iter().map(ToString::to_string).collect(),
        is_exact,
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
