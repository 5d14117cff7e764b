//! Exact comparisons, the step's constants, and what is refused.

use ndarray::{Array2, array};
use veridl_dnn::limits::{MAX_CLASSES, MAX_LEARNING_RATE, MAX_ROWS};
use veridl_dnn::{
    Activation, Architecture, ExactLoss, Gradient, Labels, Loss, Missed, Model, Recipe, Rows, Task, Tensors,
    UpdateRule, shuffled,
};

use crate::support::{WIDE, bent, classifier, regression, table};

pub fn recipe(architecture: Architecture) -> Recipe {
    let (learning_rate, weight_decay, threshold, max_loss) = (0.1, 0.0, 1e-4, 0.25);
    Recipe {
        architecture,
        learning_rate,
        weight_decay,
        threshold,
        max_loss,
        batch_size: 100,
        max_epochs: 1000,
        seed: 1,
    }
}

#[test]
fn losses_are_compared_without_rounding() {
    // This sum and the next are the same double.
    let loss = |extra: u128| ExactLoss::new(Loss::Mse, 3, (3 << 73) + extra);
    assert_eq!((loss(0).to_f64(), loss(1).to_f64()), (2f64.powi(40), 2f64.powi(40)));
    assert!(loss(0).at_most(2f64.powi(40)) && !loss(1).at_most(2f64.powi(40)));

    // The double nearest to a tenth is above it, and that nearest to three tenths below.
    let tenths = |count: u128| ExactLoss::new(Loss::CrossEntropy, 10, count << 20);
    assert!(tenths(1).at_most(0.1) && !tenths(3).at_most(0.3));

    assert!([0.0, -0.0, 5e-324, f64::MAX].iter().all(|&bound| tenths(0).at_most(bound)));
    assert!([f64::NAN, -1e-300].iter().all(|&bound| !tenths(0).at_most(bound)));
    assert!(!ExactLoss::new(Loss::Mse, MAX_ROWS, 1).at_most(1e-300));
    let largest = ExactLoss::new(Loss::Mse, 1, u128::MAX);
    assert!(
        largest.at_most(2f64.powi(95))
            && largest.at_most(f64::INFINITY)
            && !largest.at_most(2f64.powi(95).next_down())
    );
}

#[test]
fn the_max_loss_is_judged_before_the_gap() {
    let recipe = Recipe { threshold: 0.125, ..recipe(classifier(1, &[])) };
    let missed = |e1, e2| {
        recipe.missed(ExactLoss::new(Loss::CrossEntropy, 1, e1), ExactLoss::new(Loss::CrossEntropy, 1, e2))
    };
    let (quarter, eighth) = (1 << 18, 1 << 17);
    assert_eq!([missed(quarter, eighth), missed(quarter, quarter + eighth)], [None; 2]);
    assert_eq!([missed(quarter, eighth - 1), missed(0, eighth + 1)], [Some(Missed::NotConverged); 2]);
    assert_eq!(missed(quarter + 1, 0), Some(Missed::LossTooHigh));
}

#[test]
fn a_step_takes_the_smallest_shift_that_keeps_twenty_bits() {
    let parts = |rate, decay, rows| {
        UpdateRule::new(WIDE, rate, decay, rows).map(|step| (step.rate, step.decay, step.shift)).unwrap()
    };
    assert_eq!(parts(16.0, 0.0625, 1), (1 << 20, 1 << 24, 24));
    assert_eq!(parts(16.0, 0.0, 2), (1 << 31, 0, 36));
    assert_eq!(parts(0.1, 0.001, 60_000), (1_832_519, 28_147_497_671, 48));
    assert_eq!(parts(1e-30, 0.0, 1), (0, 0, 84));
}

#[test]
fn no_step_within_the_limits_overflows() {
    let architecture = regression(1, &[]);
    let model =
        Model::new(&architecture, vec![Tensors { weight: array![[i32::MAX]], bias: array![0] }]).unwrap();
    let mut gradient = Gradient::zeros(&architecture);
    gradient.layers[0].weight.fill((1 << 85) - 1);
    for (exponent, rows) in (0..90).flat_map(|exponent| [(exponent, 1), (exponent, MAX_ROWS)]) {
        let rate = MAX_LEARNING_RATE / 2f64.powi(exponent);
        let step = UpdateRule::new(WIDE, rate, (1.0 / rate).min(1024.0), rows).unwrap();
        assert!(step.rate <= 1 << 32 && step.decay <= 1 << 84);
        let moved = (step.rate as f64 * 2f64.powi(85) + step.decay as f64 * 2f64.powi(31))
            / 2f64.powi(step.shift as i32);
        assert_eq!(model.stepped(&gradient, step).is_ok(), moved < 2f64.powi(32), "{step:?}");
    }
}

#[test]
fn terms_past_a_limit_are_refused_by_name() {
    type Change = fn(&mut Recipe);
    let changes: [(Change, &str); 16] = [
        (|r| r.learning_rate = 0.0, "learning rate"),
        (|r| r.learning_rate = f64::NAN, "learning rate"),
        (|r| r.learning_rate = 1025.0, "learning rate"),
        (|r| r.weight_decay = -0.1, "weight decay"),
        (|r| r.weight_decay = 11.0, "times the weight decay"),
        (|r| r.threshold = f64::NAN, "threshold"),
        (|r| r.max_loss = -1.0, "max loss"),
        (|r| r.batch_size = 0, "batch size"),
        (|r| r.max_epochs = 0, "max epochs"),
        (|r| r.architecture.inputs = 0, "inputs"),
        (|r| r.architecture.hidden = vec![usize::MAX], "units"),
        (|r| r.architecture.hidden = vec![1; 257], "hidden layers"),
        (|r| r.architecture.hidden = vec![9000; 2], "weights and biases"),
        (|r| r.architecture.outputs = MAX_CLASSES + 1, "classes"),
        (|r| r.architecture.task = Task::Regress, "one output"),
        (
            |r| r.architecture = Architecture { loss: Loss::CrossEntropy, ..regression(2, &[]) },
            "cross-entropy",
        ),
    ];
    let valid = recipe(classifier(2, &[3]));
    assert_eq!(
        [0, 1, MAX_ROWS, MAX_ROWS + 1].map(|rows| valid.validate(rows).is_ok()),
        [false, true, true, false]
    );
    for (change, word) in changes {
        let mut recipe = valid.clone();
        change(&mut recipe);
        assert!(recipe.validate(10).unwrap_err().to_string().contains(word), "{word}");
    }
    assert_eq!("tanh".parse(), Ok(Activation::Tanh));
    assert!("elu".parse::<Activation>().unwrap_err().to_string().ends_with("relu, sigmoid, tanh"));
}

#[test]
fn rows_and_layers_must_be_in_range_and_fit() {
    let values = |labels: &[i32]| Labels::Values(labels.to_vec());
    assert!(Rows::new(array![[(1 << 30) - 1]], values(&[1 - (1 << 30)])).is_ok());
    assert!(Rows::new(array![[-(1 << 30)]], values(&[0])).is_err());
    assert!(Rows::new(array![[0]], values(&[1 << 30])).is_err());
    assert!(Rows::new(array![[0]], values(&[0, 0])).is_err());
    assert!(Rows::new(Array2::zeros((0, 1)), values(&[])).is_err());

    let fits = |class, architecture| {
        Rows::new(array![[0]], Labels::Classes(vec![class])).unwrap().check_fit(&architecture).is_ok()
    };
    assert!(fits(2, classifier(1, &[])));
    assert!(!fits(3, classifier(1, &[])) && !fits(0, classifier(2, &[])) && !fits(0, regression(1, &[])));

    let model = |weight| Model::new(&regression(1, &[]), vec![Tensors { weight, bias: array![0] }]);
    assert!(
        model(array![[-i32::MAX]]).is_ok()
            && model(array![[i32::MIN]]).is_err()
            && model(array![[0, 0]]).is_err()
    );
}

#[test]
fn a_shuffle_keeps_each_row_with_its_label() {
    let before = table(&regression(2, &[]), 200, bent);
    let (mut after, order) = (before.clone(), shuffled(200, 5));
    after.shuffle(5);
    for (row, &source) in order.iter().enumerate() {
        assert_eq!(after.inputs().row(row), before.inputs().row(source));
        assert_eq!(after.labels().get(row), before.labels().get(source));
    }
    assert!((0..200).all(|row| order.contains(&row)) && !order.is_sorted() && order != shuffled(200, 6));
}
