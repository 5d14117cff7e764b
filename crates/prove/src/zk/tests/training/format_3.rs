//! What only format 3 can say, and that each of those terms is signed and has one spelling.

use veridl_core::signature::Signature;
use veridl_core::synopsis::Synopsis;
use veridl_dnn::{Architecture, Convolutions, Layers, Model, Task};
use veridl_verify::files::proof::Proof;
use veridl_verify::files::reader::Reader;
use veridl_verify::*;

use super::jobs::small;
use super::without_losses::bare;
use crate::tests::fixture::{Case, assert_stopped, changed, refusal, rows};
use crate::{Conflict, LossBound, SetupError, SetupOptions, inspect, settle};

fn give_layers(architecture: &mut Architecture, picture: &str, layers: &str) {
    let Layers { convolutions: layers, dense } = layers.parse().unwrap();
    let convolutions = Convolutions { picture: picture.parse().unwrap(), layers };
    architecture.inputs = convolutions.picture.values();
    (architecture.convolutions, architecture.hidden) = (Some(convolutions), dense);
}

/// Networks that differ in the picture, the stride, the padding or the pool, though all have tensors of the same shapes.
fn look_alikes() -> [TermFields; 4] {
    let networks = [
        ("1x4x4", "conv2:2:s2"),
        ("1x2x8", "conv2:2:s2"),
        ("1x4x4", "conv2:2:s3:p1"),
        ("1x4x4", "conv2:2:p1,pool"),
    ];
    let case = bare();
    let fields = networks.map(|(picture, layers)| {
        changed(case.job.terms(), |terms| give_layers(&mut terms.recipe.architecture, picture, layers))
    });
    assert!(fields.iter().all(|own| own.recipe.architecture.parameters() == 19));
    fields
}

#[track_caller]
fn assert_distinct<T: PartialEq>(values: impl IntoIterator<Item = T>) {
    let values = Vec::from_iter(values);
    assert!((1..values.len()).all(|index| !values[..index].contains(&values[index])), "the attack succeeds");
}

#[test]
fn the_convolutions_are_stored_and_read_back() {
    for fields in look_alikes() {
        let bytes = fields.to_bytes();
        let mut reader = Reader::new(&bytes);
        assert_eq!(
            (TermFields::read(&mut reader, Version::Three), reader.finish()),
            (Some(fields), Some(()))
        );
    }
}

#[test]
fn a_mark_for_other_convolutions() {
    let model = Model::from_seed(&look_alikes()[0].recipe.architecture, 1).unwrap();
    assert_distinct(look_alikes().iter().map(|fields| fields.mark(&model, None)));
}

#[test]
fn the_same_private_numbers_under_other_convolutions() {
    let numbers = Vec::from_iter(0..look_alikes()[0].recipe.architecture.parameters() as i32);
    assert_distinct(look_alikes().iter().map(|fields| {
        let model = Model::from_parameters(&fields.recipe.architecture, &numbers).unwrap();
        let file = fields.model_file(&model, None, Some(&[1; 32]));
        let commitment = ModelCommitment::opened_by(&model, &file).unwrap().to_string();
        // The file alone tells `inspect` the layers.
        let facts = serde_json::to_value(inspect(&file).unwrap()).unwrap();
        assert_eq!(facts["layers"], fields.recipe.architecture.layers().to_string());
        assert_eq!(facts["model_commitment"], commitment);
        commitment
    }));
}

/// Why terms of three inputs are refused once those are a picture. Its convolution leaves the dense layers as they are.
fn refusal_of_convolution(case: &Case) -> Option<TermsError> {
    let convolve = |terms: &mut TermFields| give_layers(&mut terms.recipe.architecture, "3x1x1", "conv3:1,3");
    Terms::new(changed(case.job.terms(), convolve)).err()
}

/// The signed bytes would be those of the dense network.
#[test]
fn a_convolution_in_an_earlier_format() {
    for case in [Case::small(Scheme::Zk).in_format_1(), small().in_format_2()] {
        assert_eq!(refusal_of_convolution(&case), Some(TermsError::Version(case.job.terms().version)));
    }
}

#[test]
fn a_convolution_with_losses() {
    for case in [Case::small(Scheme::Pairing), Case::small(Scheme::Zk), small()] {
        assert_stopped([refusal_of_convolution(&case)], TermsError::LossesOfConvolution);
    }
}

#[test]
fn a_bound_on_losses_that_nothing_proves() {
    let bounds = [(1.0, 0.0), (0.0, 0.1), (-0.0, 0.0), (0.0, -0.0)];
    let case = bare();
    let tries =
        bounds.map(|own| refusal(&case, |terms| (terms.recipe.threshold, terms.recipe.max_loss) = own));
    assert_stopped(tries, TermsError::BoundWithoutLosses);
}

#[test]
fn a_size_of_a_part_that_is_not_there() {
    type Change = fn(&mut Sizes);
    let tries: [(Case, Change); 5] = [
        (bare(), |sizes| sizes.shard_rows = 8),
        (bare(), |sizes| sizes.shard_parameters = 8),
        (bare(), |sizes| sizes.committed_test_limbs = true),
        (small(), |sizes| sizes.committed_test_limbs = true),
        (small(), |sizes| sizes.shard_bare_rows = 8),
    ];
    let refusals = tries.map(|(case, change)| refusal(&case, |terms| change(terms.sizes.as_mut().unwrap())));
    assert_stopped(refusals.map(|error| error.map(|error| error.to_string().contains("from 0 to 0"))), true);
}

#[test]
fn a_signature_in_the_domain_of_format_2() {
    let mut case = small();
    let terms = case.job.terms().to_bytes();
    assert_eq!(Synopsis::of_terms_3(&terms), case.job.terms().synopsis());
    case.job.signed.terms_signature = Signature::sign(&case.key, [Synopsis::of_terms_2(&terms)]);
    assert_stopped([case.verify(&case.proof()).rejection], Rejection::TermsForged);
}

#[test]
fn a_head_that_is_wrong_about_whether_it_holds_the_rows() {
    let tries = Scheme::ALL.iter().map(|&scheme| {
        let case = Case::small(scheme);
        let file = case.proof();
        let mut proof = Proof::from_file(&file).unwrap();
        assert_eq!(proof.head.reveals_rows, Some(scheme.reveals_rows()));
        proof.head.reveals_rows = Some(!scheme.reveals_rows());
        case.verify(&proof.to_file()).rejection
    });
    assert_stopped(tries, Rejection::OtherFormat);
}

#[test]
fn options_that_do_not_go_together_are_refused() {
    use Conflict::*;
    type Change = fn(&mut SetupOptions);
    fn dense(options: &mut SetupOptions) {
        (options.layers, options.skip_losses) = (Some(vec![2].into()), true);
    }
    let cases: [(&[Change], Conflict); 8] = [
        (&[|options| options.hidden = Some(vec![])], HiddenAndLayers),
        (&[|options| options.picture = None], NoPicture),
        (&[|options| options.scheme = Scheme::Pairing], ConvolutionUnderPairing(Scheme::Pairing)),
        (&[|options| options.claim = Claim::Convergence], ConvolutionUnderConvergence),
        (&[|options| options.max_loss = Some(1.0)], BoundWithConvolution { bound: LossBound::MaxLoss }),
        (&[|options| options.threshold = Some(1.0)], BoundWithConvolution { bound: LossBound::Threshold }),
        (&[dense, |options| options.claim = Claim::Convergence], NothingToProve),
        (&[dense, |options| options.max_loss = Some(0.0)], BoundWithoutLosses { bound: LossBound::MaxLoss }),
    ];
    let key = small().job.key;
    for (changes, conflict) in cases {
        let (layers, picture) = ("conv2:2".parse().ok(), "1x2x2".parse().ok());
        let mut options = SetupOptions { layers, picture, ..SetupOptions::default() };
        changes.iter().for_each(|change| change(&mut options));
        let refusal = settle(rows(Task::Classify, 6, 4), &options, [0; 32], &key, SILENT).unwrap_err();
        assert_eq!(refusal, SetupError::Conflict(conflict));
    }
}
