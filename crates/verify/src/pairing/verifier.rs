//! The paper's verify, steps 1 to 3. Step 4, convergence, is the same for every scheme.
//!
//! In the equations `i` runs over rows, `j` over inputs, `k` over hidden units and `c` over outputs. Each is
//! checked in the exponent, for all its indices at once: see [`challenges`](super::challenges).

use ark_bls12_381::{Fr, G1Affine, G2Affine};
use ark_ec::{AffineRepr, CurveGroup};
use ndarray::Axis;
use rayon::prelude::*;
use veridl_core::encoding::Element;
use veridl_core::modp::{combination, encode};
use veridl_core::pairing::{self, Target, opens_to};
use veridl_core::progress::{Progress, Stage};
use veridl_core::transcript::Transcript;
use veridl_dnn::{IntegerNetwork, Task};

use super::challenges::{Challenges, Coefficients, absorb_body, fold_rows};
use super::equations::{Digests, Pass, Row};
use super::error::{Checked, PairingError, require};
use super::gradient::checked_gradient;
use super::layout::Layout;
use super::samples::{Samples, intern};
use crate::files::reader::Reader;
use crate::statement::{ModelView, Statement};

pub(crate) fn verify(
    layout: &Layout,
    statement: &Statement,
    body: &[u8],
    transcript: &mut Transcript,
    progress: Progress,
) -> Checked {
    let ModelView::Weights(model) = statement.model else { return Err(PairingError::HiddenWeights) };
    let (samples, sums) = layout.read(body)?;
    absorb_body(transcript, body);
    let challenges = Challenges::draw(transcript.clone(), layout);

    // Step 1: π_T holds the digests of the signed rows.
    let digests = authenticate(statement, &samples, progress)?;
    let stage = Stage::start(progress, "checking the losses", 3);
    let squares = label_squares(statement, &samples, &digests, &challenges.label_twins)?;

    // Step 2: E1 is the loss of W.
    let pass = Pass { network: IntegerNetwork::new(model), first_sums: &sums.first_sums };
    require(first_sums_hold(&digests, &pass, &challenges.first_sums), PairingError::FirstSums)?;
    let holds = loss_holds(&digests, &pass, squares, statement.e1).or(Err(PairingError::ForwardRange))?;
    require(holds, PairingError::E1)?;
    stage.advance(1);

    // Step 3: W′ is W after one step, and E2 is its loss.
    let gradient = checked_gradient(&digests, &pass, &sums, &challenges)?;
    let step = statement.terms().recipe.step(layout.rows);
    let stepped = step.and_then(|step| model.stepped(&gradient, step)).or(Err(PairingError::StepRange))?;
    stage.advance(1);
    let pass = Pass { network: IntegerNetwork::new(&stepped), first_sums: &sums.stepped_sums };
    require(first_sums_hold(&digests, &pass, &challenges.stepped_sums), PairingError::SteppedSums)?;
    let holds = loss_holds(&digests, &pass, squares, statement.e2).or(Err(PairingError::SteppedRange))?;
    require(holds, PairingError::E2)?;
    stage.advance(1);
    Ok(())
}

/// `Π_i e(d_i, v) = e(γ, h)`.
fn authenticate<'a>(statement: &Statement, samples: &'a Samples, progress: Progress) -> Checked<Digests<'a>> {
    let terms = statement.terms();
    let stage = Stage::start(progress, "checking the rows' signature", terms.rows);
    let signed =
        statement.signed.rows_signature.verify(statement.key, samples.synopses(terms.synopsis(), &stage));
    require(signed, PairingError::RowsSignature)?;
    let (inputs, labels) = samples.cells.view().split_at(Axis(1), terms.recipe.architecture.inputs);
    Ok(Digests { points: decode(&samples.table)?, inputs, labels })
}

fn decode<E: Element, const N: usize>(points: &[[u8; N]]) -> Checked<Vec<E>> {
    Reader::new(points.as_flattened()).elements(points.len()).ok_or(PairingError::DigestPoint)
}

/// For a regression, `Π_i e(g^y_i, h^y_i) = e(g, h)^(Σ y²)`, with one pairing for each distinct label.
///
/// Only `g^y` is signed, so each `h^y` is first tied to it: `e(g^y, h) = e(g, h^y)`.
fn label_squares(
    statement: &Statement,
    samples: &Samples,
    digests: &Digests,
    rho: &[Fr],
) -> Checked<Option<Target>> {
    let (labels, uses) = match statement.terms().recipe.architecture.task {
        Task::Classify => return Ok(None),
        Task::Regress => intern(digests.labels.iter().copied()),
    };
    let mut counts = vec![0u64; labels.len()];
    uses.iter().for_each(|&label| counts.get_mut(label as usize).into_iter().for_each(|count| *count += 1));
    let in_g1: Vec<G1Affine> =
        labels.iter().filter_map(|&label| digests.points.get(label as usize)).copied().collect();
    let in_g2: Vec<G2Affine> = decode(&samples.label_twins)?;

    let left = pairing::combine(in_g1.iter().copied().zip(rho.iter().copied())).into_affine();
    let right = pairing::combine(in_g2.iter().copied().zip(rho.iter().copied())).into_affine();
    let twins = pairing::equal((left, G2Affine::generator()), (G1Affine::generator(), right));
    require(twins && in_g1.len() == in_g2.len(), PairingError::LabelTwins)?;

    let totals = in_g1.par_iter().zip(counts).map(|(label, count)| label.mul_bigint([count]).into_affine());
    pairing::product(&totals.zip(in_g2).collect::<Vec<_>>()).ok_or(PairingError::DigestPoint).map(Some)
}

/// `z_ik = Σ_j x_ij · w_kj + b_k`: the paper's `Π e(g^x, g^w) = e(g, g)^z`, with a bias.
fn first_sums_hold(digests: &Digests, pass: &Pass, coefficients: &Coefficients) -> bool {
    let Coefficients { rho, sigma } = coefficients;
    let model = pass.network.model();
    let one = encode(model.architecture().format().one());
    model.layers().first().is_some_and(|layer| {
        let bias = combination(sigma, &layer.bias) * one * rho.iter().sum::<Fr>();
        let products = digests.over_inputs(rho, &fold_rows(sigma, layer.weight.view()));
        opens_to(products, coefficients.fold(pass.first_sums.view()) - bias)
    })
}

/// `Σ_i C(o_i, y_i) = claim`: the paper's `Π e(g^(y−o), g^(y−o)) = e(g, g)^(2NE)`.
///
/// A regression's `(o − y)²` is `y²`, which `squares` holds the sum of, plus a part that is affine in `y`.
fn loss_holds(
    digests: &Digests,
    pass: &Pass,
    squares: Option<Target>,
    claim: u128,
) -> Result<bool, veridl_dnn::Error> {
    let loss = |row: &Row, label| encode(row.forward.loss_if(row.in_chunk, label));
    let Some(squares) = squares else {
        return Ok(opens_to(digests.over_labels(pass, loss)?, claim.into()));
    };
    let affine = digests.over_labels(pass, |row, label| loss(row, label) - encode(label * label))?;
    let rest = (G1Affine::generator() * Fr::from(claim) - affine).into_affine();
    Ok(pairing::product(&[(rest, G2Affine::generator())]) == Some(squares))
}
