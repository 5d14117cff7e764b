//! A model and its schema as one ONNX graph that takes raw columns.

mod graph;
mod inputs;
mod proto;

use prost::Message;
use veridl_core::fixed::Grid;
use veridl_dnn::Model;

use self::proto::{Attribute, Entry, Graph, OperatorSet, ValueInfo, element};
use crate::schema::{Kind, Target};
use crate::setup::FLOAT32_HARMS;
use crate::words::{Notes, quoted};
use crate::{Result, Scale, Schema};

/// An exported model.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Onnx {
    /// The contents of `model.onnx`.
    pub bytes: Vec<u8>,
    /// Warnings about columns that the graph cannot take as exactly as `predict` does, safe to print.
    pub notes: Vec<String>,
}

/// Exports the float network, with the scaling and the categories in front of it.
pub fn to_onnx(schema: &Schema, model: &Model) -> Result<Onnx> {
    schema.check_model(model)?;
    let names = |is_it: fn(&Kind) -> bool| {
        Vec::from_iter(
            schema.0.columns.iter().filter(|field| is_it(&field.kind)).map(|field| field.name.clone()),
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
    let sums = network(&mut graph, model, inputs);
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
    let job = schema.job_id().map(|id| Entry { key: "job_id".into(), value: id.into() });
    let file = proto::Model {
        ir_version: 7,
        producer_name: "veridl".into(),
        producer_version: env!("CARGO_PKG_VERSION").into(),
        graph: Some(graph),
        opset_import: [("", 13), (graph::ML_DOMAIN, 2)]
            .map(|(domain, version)| OperatorSet { domain: domain.into(), version })
            .into(),
        metadata_props: lists.into_iter().chain(job).collect(),
    };
    Ok(Onnx { bytes: file.encode_to_vec(), notes: warnings(schema).0 })
}

/// The output layer's sums.
fn network(graph: &mut Graph, model: &Model, mut value: String) -> String {
    // ONNX calls each of them as we do, with a capital.
    let (initial, rest) = model.architecture().activation.name().split_at(1);
    let activation = &(initial.to_uppercase() + rest);
    let real = |&weight: &i32| Grid::WEIGHT.decode(weight);
    for (index, layer) in model.layers().iter().enumerate() {
        if index > 0 {
            value = graph.op(activation, &[&value]);
        }
        let weight = graph.floats(
            Some(format!("layers.{index}.weight")),
            layer.weight.shape(),
            layer.weight.iter().map(real),
        );
        let bias = graph.floats(
            Some(format!("layers.{index}.bias")),
            layer.bias.shape(),
            layer.bias.iter().map(real),
        );
        value = graph.node("Gemm", &[&value, &weight, &bias], vec![Attribute::int("transB", 1)]);
    }
    value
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

fn warnings(schema: &Schema) -> Notes {
    let mut notes = Notes::default();
    for field in &schema.0.columns {
        let is_too_fine = match &field.kind {
            Kind::Number { .. } if schema.0.scale == Scale::None => false,
            Kind::Number { scaling, .. } | Kind::Date { scaling, .. } => {
                !scaling.float32 && scaling.low < scaling.high && scaling.float32_error() > FLOAT32_HARMS
            }
            Kind::Target(target) => target.centre.abs() * f64::from(f32::EPSILON) > 1e-3 * target.spread,
            _ => false,
        };
        if is_too_fine {
            notes.add(format!(
                "float32 cannot hold the differences in column {}, so the exported model will not match \
                 predict; subtract an offset from the column (or rescale it) and set up again",
                quoted(&field.name)
            ));
        }
    }
    notes
}
