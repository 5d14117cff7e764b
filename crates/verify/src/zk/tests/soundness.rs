//! The soundness error of the largest jobs, which the docs quote.

use veridl_dnn::Recipe;
use veridl_zk::PIECE;
use veridl_zk::multilinear::variables;

use super::convolutions::{CIFAR, terms};
use super::recipes::{largest_jobs, scored, sized};
use crate::term_fields::TermFields;
use crate::terms::Terms;

/// The error is below `2^-bits`. The plan counts the argument's challenges, and this adds those of the claim.
fn bits(terms: &Terms) -> u32 {
    let (circuits, network) = (terms.circuits().unwrap(), &terms.recipe.architecture);
    // An entry of a gradient has the coefficient σ·τ, and one check ties all parts together.
    let mut degree = 2 + 1;
    if let Some(steps) = &circuits.steps {
        // Entry (k, j) in step t has the coefficient θ^(t+2)·scale·eq(σ, k)·eq(τ, j).
        let longest = |side: usize| steps.parameters.iter().map(move |matrix| matrix.tiles.shape[side]).max();
        let points: usize = [0, 1].map(|side| variables(longest(side).unwrap())).iter().sum();
        degree += (steps.schedule.steps() + 1) + 1 + points;
    }
    // The score has one coefficient.
    degree += usize::from(circuits.score.is_some());
    if terms.is_private() {
        // Place k of the model's commitment j has the coefficient x^(j+1)·eq(z, k).
        degree += network.parameters().div_ceil(PIECE) + variables(circuits.plan.width);
    }
    circuits.plan.soundness_bits(degree as u64)
}

/// The same job in format 1, which signs no sizes.
fn in_format_1(terms: &Terms) -> Terms {
    Terms::new(TermFields { sizes: None, ..terms.fields().clone() }).unwrap()
}

/// The page has one line for the figures, in which each stands with its claim.
#[track_caller]
fn assert_quoted(claim: &str, bits: u32) {
    let page = include_str!("../../../../../docs/zk.md");
    let lines: Vec<_> = page.lines().filter(|line| line.starts_with("**Soundness error.**")).collect();
    let figure = format!("2^-{bits} for `{claim}`");
    let is_quoted = matches!(lines[..], [line] if line.replace("**", "").contains(&figure));
    assert!(is_quoted, "one line must say \"{figure}\": {lines:?}");
}

#[test]
fn the_docs_quote_the_error_of_the_largest_job() {
    let of_job = |(recipe, rows)| {
        let terms = sized(recipe, rows, None).unwrap();
        let first = bits(&in_format_1(&terms));
        assert!(terms.sizes.is_none() || bits(&terms) >= first, "format 2 has more error: {terms:?}");
        first
    };
    assert_quoted("convergence", largest_jobs().into_iter().map(of_job).min().unwrap());
}

/// The same networks, private, on 2^14 rows and as many test rows, and some convolutional ones, for as many
/// epochs as the limits allow.
#[test]
fn the_docs_quote_the_error_of_the_longest_training() {
    let longest = |(recipe, _): (Recipe, usize)| {
        let terms =
            |max_epochs| scored(Recipe { max_epochs, batch_size: 16, ..recipe.clone() }, 1 << 14, 1 << 14);
        // These epochs are at least half of the most, which may cost one bit more.
        (0..=12).rev().find_map(|power| terms(1 << power).ok()).map(|terms| bits(&terms) - 1)
    };
    let of_pictures = ["conv500:1", "conv500:1,pool", CIFAR].map(|layers| {
        let terms = (0..=12).rev().find_map(|power| terms("3x32x32", layers, [1 << 14, 8, 1 << power]).ok());
        bits(&terms.unwrap()) - 1
    });
    let of_tables = largest_jobs().into_iter().step_by(4).filter_map(longest);
    assert_quoted("training", of_tables.chain(of_pictures).min().unwrap());
}
