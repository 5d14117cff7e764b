//! The paper's verifier as written: one equation for each value, one pairing for each term, and no challenges.

use ark_bls12_381::{Bls12_381, Fr, G1Affine, G1Projective, G2Affine, G2Projective};
use ark_ec::PrimeGroup;
use ark_ec::pairing::Pairing;
use ndarray::{Array2, ArrayView2, Axis};
use veridl_core::encoding::Element;
use veridl_core::modp::encode;
use veridl_core::pairing::Target;
use veridl_core::synopsis::{CIPHERSUITE, Synopsis, hash_to_g1};
use veridl_dnn::{Forward, IntegerNetwork, Model, Rows, Task};
use veridl_verify::PairingError::{self, *};
use veridl_verify::files::proof::Proof;
use veridl_verify::pairing::layout::Layout;

use super::cheat::{hidden_signals, stepped_model};
use crate::tests::fixture::Case;

type Checked<T = ()> = Result<T, PairingError>;

fn g(exponent: impl Into<i128>) -> G1Projective {
    G1Projective::generator() * encode(exponent)
}

fn h(exponent: impl Into<i128>) -> G2Projective {
    G2Projective::generator() * encode(exponent)
}

fn e(left: impl Into<G1Projective>, right: impl Into<G2Projective>) -> Target {
    Bls12_381::pairing(left.into(), right.into())
}

/// `Π e(g^u, h^v) = e(g, h)^claim`.
fn check(
    terms: impl IntoIterator<Item = (G1Projective, i32)>,
    claim: impl Into<i128>,
    error: PairingError,
) -> Checked {
    let product: Target = terms.into_iter().map(|(digest, known)| e(digest, h(known))).sum();
    if product == e(g(claim), h(1)) { Ok(()) } else { Err(error) }
}

/// The digests of the rows.
struct Table {
    inputs: Array2<G1Projective>,
    labels: Array2<G1Projective>,
    /// `h^y` of each row of a regression.
    twins: Vec<G2Affine>,
}

pub(super) fn literal(case: &Case, file: &[u8]) -> Checked {
    let proof = Proof::from_file(file).unwrap();
    let (samples, sums) = Layout::of(case.job.terms()).read(proof.body)?;
    let table = authenticate(case, &samples)?;
    let forward =
        check_loss(&table, &case.model, &sums.first_sums, proof.head.e1, [FirstSums, ForwardRange, E1])?;

    let output_signals = Array2::from_shape_fn(table.labels.dim(), |(i, c)| {
        if table.twins.is_empty() {
            let if_class =
                |(class, &y): (i32, &G1Projective)| y * encode(forward.signal_if(i, class).nth(c).unwrap());
            (0..).zip(table.labels.row(i)).map(if_class).sum()
        } else {
            g(forward.outputs()[(i, 0)]) - table.labels[(i, 0)]
        }
    });
    for ((i, k), &claim) in sums.signals.indexed_iter() {
        match case.model.layers() {
            [_, .., output] => check(pairs(output_signals.t(), i, output.weight.view(), k), claim, Signals)?,
            _ => check([(output_signals[(i, k)], 1)], claim, Signals)?,
        }
    }
    for ((c, k), &claim) in sums.output_gradient.indexed_iter() {
        let last = forward.activations().last().unwrap();
        let below = last.rows().into_iter().map(|row| row.get(k).copied().unwrap_or(Rows::GRID.one()));
        check(output_signals.column(c).into_iter().copied().zip(below), claim, OutputGradient)?;
    }
    let deltas = hidden_signals(&IntegerNetwork::new(&case.model), &sums).ok_or(SignalRange)?;
    for ((k, j), &claim) in sums.first_gradient.indexed_iter() {
        check(pairs(table.inputs.view(), j, deltas[0].view(), k), claim, FirstGradient)?;
    }
    let stepped = stepped_model(case, &sums).ok_or(StepRange)?;
    check_loss(&table, &stepped, &sums.stepped_sums, proof.head.e2, [SteppedSums, SteppedRange, E2]).map(drop)
}

/// The terms of the dot product of two columns.
fn pairs(
    digests: ArrayView2<G1Projective>,
    left: usize,
    known: ArrayView2<i32>,
    right: usize,
) -> Vec<(G1Projective, i32)> {
    digests.column(left).into_iter().copied().zip(known.column(right).into_iter().copied()).collect()
}

fn authenticate(case: &Case, samples: &veridl_verify::pairing::samples::Samples) -> Checked<Table> {
    let (terms, encoded) = (case.job.terms(), samples.cells.mapv(|index| samples.table[index as usize]));
    let key = G2Affine::from_bytes(&case.job.key.to_bytes()).unwrap();
    let gamma = G1Affine::from_bytes(&case.job.signed.rows_signature.to_bytes()).unwrap();
    let synopses =
        encoded.rows().into_iter().enumerate().map(|(i, row)| Synopsis::of_row(&terms.synopsis(), i, row));
    if synopses.map(|d| e(hash_to_g1(CIPHERSUITE, d.as_bytes()), key)).sum::<Target>() != e(gamma, h(1)) {
        return Err(RowsSignature);
    }
    let points = encoded.mapv(|bytes| G1Projective::from(G1Affine::from_bytes(&bytes).unwrap()));
    let (inputs, labels) = points.view().split_at(Axis(1), terms.recipe.architecture.inputs);
    let (mut seen, mut twins) = (Vec::new(), Vec::new());
    for &label in labels.iter().filter(|_| terms.recipe.architecture.task == Task::Regress) {
        if !seen.contains(&label) {
            seen.push(label);
        }
        let place = seen.iter().position(|&other| other == label).unwrap();
        let twin = G2Affine::from_bytes(&samples.label_twins[place]).ok_or(DigestPoint)?;
        if e(label, h(1)) != e(g(1), twin) {
            return Err(LabelTwins);
        }
        twins.push(twin);
    }
    Ok(Table { inputs: inputs.to_owned(), labels: labels.to_owned(), twins })
}

/// The paper's step 2.
fn check_loss(
    table: &Table,
    model: &Model,
    sums: &Array2<i64>,
    loss: u128,
    errors: [PairingError; 3],
) -> Checked<Forward> {
    let ([false_sums, out_of_range, false_loss], first) = (errors, &model.layers()[0]);
    for ((i, k), &claim) in sums.indexed_iter() {
        let terms = pairs(table.inputs.t(), i, first.weight.t(), k);
        check(terms.into_iter().chain([(g(Rows::GRID.one()), first.bias[k])]), claim, false_sums)?;
    }
    let forward = IntegerNetwork::new(model).forward_from(sums.view()).or(Err(out_of_range))?;
    let terms = table.labels.indexed_iter().map(|((i, c), &y)| match table.twins.get(i) {
        Some(&twin) => e(y - g(forward.outputs()[(i, 0)]), twin - h(forward.outputs()[(i, 0)])),
        None => e(y, h(forward.loss_if(i, c as i32))),
    });
    if terms.sum::<Target>() == e(g(1), h(1)) * Fr::from(loss) { Ok(forward) } else { Err(false_loss) }
}
