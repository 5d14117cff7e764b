//! The default terms.

use ndarray::Array2;
use veridl_dnn::{Architecture, Labels, Loss, Rows, Stop, defaults};

use crate::support::{Random, bent, classifier, every_kind, labelled, regression, table};
use crate::training::run;

#[test]
fn an_honest_server_meets_them_with_every_kind_of_network() {
    type Target = fn(&[f64]) -> f64;
    // A linear model is fair on the first, perfect on the second and useless on the third.
    let targets: [Target; 3] = [bent, |x| x[0] - x[1], |x| x[0] * x[1]];
    for kind in every_kind(3, &[]) {
        let architecture = Architecture { hidden: defaults::hidden(200, 3, kind.outputs), ..kind };
        for (case, target) in targets.into_iter().enumerate() {
            let rows = table(&architecture, 200, target);
            let (outcome, _) = run(&defaults::recipe(architecture.clone(), &rows, 1).unwrap(), &rows);
            assert_eq!((outcome.stop, outcome.missed), (Stop::Converged, None), "{case}: {architecture:?}");
        }
    }
}

#[test]
fn with_nothing_to_learn_the_bound_stays_below_the_constant() {
    let found = |architecture, labels| {
        defaults::max_loss(&architecture, &Rows::new(Array2::zeros((4, 1)), labels).unwrap())
    };
    let classes = Labels::Classes(vec![0, 0, 1, 2]);
    let entropy = Architecture { loss: Loss::CrossEntropy, ..classifier(1, &[]) };
    let cases = [
        (found(classifier(1, &[]), classes.clone()), 0.3125, -11),
        (found(entropy, classes), 1.5 * 2f64.ln(), -1),
        (found(regression(1, &[]), Labels::Values(vec![0, 0, 0, 4 << 16])), 1.5, 3),
    ];
    for (found, constant, step) in cases {
        let found = found.unwrap();
        assert!(
            (found.constant - constant).abs() < 1e-15 && (found.linear - constant).abs() < 1e-4,
            "{found:?}"
        );
        assert!((found.bound - 10f64.powf(f64::from(step) / 20.0)).abs() < 1e-15, "{found:?}");
    }
    assert!(
        found(regression(1, &[]), Labels::Values(vec![7; 4])).unwrap_err().to_string().contains("same label")
    );
}

#[test]
fn the_bound_is_a_quarter_of_the_way_up_from_a_linear_fit_at_any_scale() {
    let architecture = regression(3, &[8]);
    for scale in [1.0, 1000.0] {
        let mut random = Random::new(1);
        let inputs = Array2::from_shape_simple_fn((500, 3), || scale * random.normal());
        let rows = labelled(&architecture, &inputs, |x| (x[0] - 2.0 * x[1]) / scale + 3.0);
        let found = defaults::max_loss(&architecture, &rows).unwrap();
        let target = 0.75 * found.linear + 0.25 * found.constant;
        assert!(found.linear < 0.01 * found.constant, "{found:?}");
        assert!((target..target * 10f64.powf(0.05)).contains(&found.bound), "{found:?}");
    }
}
