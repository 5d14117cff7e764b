//! The debug checker: which constraints a witness breaks, in plain integers and with no cryptography.

use ndarray::Array2;
use veridl_zk::circuit::builder::Rule;
use veridl_zk::{Error, Plan};

use super::cells::Witness;
use super::source::Source;

/// The first cell at which a constraint does not hold.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the constraint \"{constraint}\" fails at row {row}, unit {unit}")]
#[non_exhaustive]
pub struct Broken {
    /// The constraint's name.
    pub constraint: String,
    /// The row, counted from 0 over the whole part.
    pub row: usize,
    /// The unit, counted from 0.
    pub unit: usize,
}

/// The debug checker: every constraint that the sources' witness breaks, shard by shard in circuit order.
pub fn broken(plan: &Plan, sources: &[&dyn Source], matrices: &[Array2<i64>]) -> Result<Vec<Broken>, Error> {
    let mut broken = Vec::new();
    for (part, source) in sources.iter().enumerate() {
        inspect(plan, part, *source, matrices, |witness| witness.broken().map(|own| broken.extend(own)))?;
    }
    Ok(broken)
}

/// Computes the witness of each shard of a part in turn, and proves nothing.
pub fn inspect(
    plan: &Plan,
    part: usize,
    source: &dyn Source,
    matrices: &[Array2<i64>],
    mut visit: impl FnMut(&Witness) -> Result<(), Error>,
) -> Result<(), Error> {
    let mut buffer = Vec::new();
    for shard in plan.shards_of(part) {
        let witness = Witness::new(plan.circuit(shard), shard, source, matrices, buffer)?;
        visit(&witness)?;
        buffer = witness.values;
    }
    Ok(())
}

impl Witness<'_> {
    /// Every constraint that does not hold, in the circuit's order, and then each implied limb that is not as defined.
    pub(crate) fn broken(&self) -> Result<Vec<Broken>, Error> {
        let (height, rows) = (self.shard.height, &self.shard.rows);
        let at = |name: &str, cell| Broken {
            constraint: name.to_owned(),
            row: rows.start + cell % height,
            unit: cell / height,
        };
        let mut broken = Vec::new();
        for (name, rule) in &self.circuit.rules {
            let cell = match rule {
                Rule::Zero(zero) => self.evaluate_wide(name, zero)?.iter().position(|value| *value != 0),
                Rule::Lookup { table, row } => {
                    let (live, table) =
                        (self.evaluate(&self.circuit.live_for(*table)), &self.circuit.tables[*table]);
                    let row: Vec<_> = row.iter().map(|value| self.evaluate(value)).collect();
                    let has_outputs = |cell: usize, entry: usize| {
                        table.outputs().iter().zip(&row[1..]).all(|(output, own)| output[entry] == own[cell])
                    };
                    let holds = |cell: usize| match live[cell % height] == 1 {
                        true => table.position(row[0][cell]).is_some_and(|entry| has_outputs(cell, entry)),
                        false => row.iter().all(|cells| cells[cell] == 0),
                    };
                    (0..row[0].len()).find(|cell| !holds(*cell))
                }
            };
            broken.extend(cell.map(|cell| at(name, cell)));
        }
        for limb in &self.circuit.implied {
            let defined = self.evaluate_wide(&limb.equation, &limb.definition)?;
            let mut cells = self.terms(self.circuit.implied_values(limb)).iter().zip(defined);
            let cell = cells.position(|(cell, defined)| i128::from(*cell) != defined);
            broken.extend(cell.map(|cell| at(&limb.equation, cell)));
        }
        Ok(broken)
    }
}
