//! Builds a graph node by node. Each method returns the name of the value that it adds.

use super::proto::{Attribute, Graph, Node, Tensor, element};

pub(crate) const ML_DOMAIN: &str = "ai.onnx.ml";

impl Graph {
    pub fn node(&mut self, op: &str, inputs: &[&str], attribute: Vec<Attribute>) -> String {
        let name = format!("{}_{}", op.to_lowercase(), self.node.len());
        self.node.push(Node {
            input: inputs.iter().map(|&input| input.into()).collect(),
            output: vec![name.clone()],
            op_type: op.into(),
            attribute,
            domain: if op == "LabelEncoder" { ML_DOMAIN.into() } else { String::new() },
        });
        name
    }

    pub fn op(&mut self, op: &str, inputs: &[&str]) -> String {
        self.node(op, inputs, Vec::new())
    }

    /// `op(value, constants)`, with one double for each column.
    pub fn with(&mut self, op: &str, value: &str, constants: impl IntoIterator<Item = f64>) -> String {
        let constants: Vec<_> = constants.into_iter().collect();
        let constants = self.reals(None, element::DOUBLE, &[constants.len()], constants);
        self.op(op, &[value, &constants])
    }

    pub fn cast(&mut self, value: &str, to: i32) -> String {
        self.node("Cast", &[value], vec![Attribute::int("to", to)])
    }

    pub fn columns(&mut self, value: &str, indices: impl IntoIterator<Item = usize>) -> String {
        let indices = self.integers(indices);
        self.node("Gather", &[value, &indices], vec![Attribute::int("axis", 1)])
    }

    /// `value` in the shape `sizes`, after a first dimension that takes what is left.
    pub fn reshape(&mut self, value: &str, sizes: &[usize]) -> String {
        let shape = [-1].into_iter().chain(sizes.iter().map(|&size| size as i64));
        let shape = self.constant(
            None,
            element::INT64,
            &[1 + sizes.len()],
            shape.flat_map(i64::to_le_bytes).collect(),
        );
        self.op("Reshape", &[value, &shape])
    }

    pub fn transpose(&mut self, value: &str, order: &[usize]) -> String {
        self.node("Transpose", &[value], vec![Attribute::sizes("perm", order)])
    }

    pub fn integers(&mut self, values: impl IntoIterator<Item = usize>) -> String {
        let bytes: Vec<_> = values.into_iter().flat_map(|value| (value as i64).to_le_bytes()).collect();
        self.constant(None, element::INT64, &[bytes.len() / 8], bytes)
    }

    pub fn floats(&mut self, dims: &[usize], values: impl IntoIterator<Item = f64>) -> String {
        self.reals(None, element::FLOAT, dims, values)
    }

    /// `data_type` is a float or a double.
    pub fn reals(
        &mut self,
        name: Option<String>,
        data_type: i32,
        dims: &[usize],
        values: impl IntoIterator<Item = f64>,
    ) -> String {
        let bytes = match data_type {
            element::DOUBLE => values.into_iter().flat_map(f64::to_le_bytes).collect(),
            _ => values.into_iter().flat_map(|value| (value as f32).to_le_bytes()).collect(),
        };
        self.constant(name, data_type, dims, bytes)
    }

    fn constant(
        &mut self,
        name: Option<String>,
        data_type: i32,
        dims: &[usize],
        raw_data: Vec<u8>,
    ) -> String {
        let name = name.unwrap_or_else(|| format!("constant_{}", self.initializer.len()));
        let dims = dims.iter().map(|&size| size as i64).collect();
        self.initializer.push(Tensor { dims, data_type, name: name.clone(), raw_data });
        name
    }
}
