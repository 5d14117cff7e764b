//! The passes entered halfway, as a verifier without inputs or labels does.

use ndarray::{Array2, s};
use veridl_dnn::{Error, Gradient, IntegerNetwork, Model, Tensors, UpdateRule, evaluate, predict};

use crate::support::{Random, WIDE, bent, classifier, every_kind, table};

#[test]
fn the_pieces_add_up_to_the_whole() {
    for architecture in [&[6][..], &[6, 5, 4]].iter().flat_map(|hidden| every_kind(3, hidden)) {
        let (model, rows) = (Random::new(4).model(&architecture, 23), table(&architecture, 300, bent));
        let (network, outputs) = (IntegerNetwork::new(&model), predict(&model, rows.inputs()).unwrap());
        let (mut sum, mut gradient) = (0, Gradient::zeros(&architecture));
        for start in [0, 100, 200] {
            let inputs = rows.inputs().slice_move(s![start..start + 100, ..]);
            let label = |row| rows.labels().get(start + row);
            let forward = network.forward_from(network.first_sums(inputs).unwrap().view()).unwrap();
            assert_eq!(forward.logits(), network.forward(inputs).unwrap().logits());
            assert_eq!(forward.outputs(), outputs.slice(s![start..start + 100, ..]));
            sum += forward.loss_sum(label);

            let last = forward.output_signals(label);
            let hidden = network
                .backward_from(&forward, network.last_hidden_sums(last.view()).unwrap().view())
                .unwrap();
            let below = [inputs].into_iter().chain(forward.activations());
            for ((total, signals), inputs) in
                gradient.layers.iter_mut().zip(hidden.iter().chain([&last])).zip(below)
            {
                *total += &Tensors::gradient(WIDE, signals.view(), inputs).unwrap();
            }
        }
        let whole = evaluate(&model, &rows, 0.1, 0.01).unwrap();
        assert_eq!((sum, &gradient), (whole.e1.sum(), &whole.gradient));
        assert_eq!(
            model.stepped(&gradient, UpdateRule::new(WIDE, 0.1, 0.01, 300).unwrap()),
            Ok(whole.stepped)
        );
    }
}

#[test]
fn hostile_sums_are_errors() {
    let architecture = classifier(2, &[4]);
    let model = Model::from_seed(&architecture, 1).unwrap();
    let network = IntegerNetwork::new(&model);
    let forward = network.forward_from(Array2::zeros((5, 4)).view()).unwrap();
    for extreme in [i64::MIN, i64::MAX, 1 << 50] {
        let sums = Array2::from_elem((5, 4), extreme);
        assert!(matches!(network.forward_from(sums.view()), Err(Error::Diverged(_))));
        assert!(matches!(network.backward_from(&forward, sums.view()), Err(Error::Diverged(_))));
    }
    assert!(matches!(
        network.last_hidden_sums(Array2::from_elem((5, 3), i32::MIN).view()),
        Err(Error::Diverged(_))
    ));

    let (step, mut huge) = (UpdateRule::new(WIDE, 0.1, 0.0, 5).unwrap(), Gradient::zeros(&architecture));
    huge.layers[1].bias[0] = i128::MIN;
    let linear = IntegerNetwork::new(&Model::from_seed(&classifier(2, &[]), 1).unwrap());
    let refusals = [
        network.first_sums(Array2::zeros((5, 3)).view()).err(),
        network.first_sums(Array2::from_elem((5, 2), 1 << 30).view()).err(),
        network.forward_from(Array2::zeros((5, 3)).view()).err(),
        network.last_hidden_sums(Array2::zeros((5, 4)).view()).err(),
        network.backward_from(&forward, Array2::zeros((4, 4)).view()).err(),
        network.backward_from(&forward, Array2::zeros((5, 3)).view()).err(),
        linear.last_hidden_sums(Array2::zeros((5, 3)).view()).err(),
        Tensors::gradient(WIDE, Array2::zeros((5, 3)).view(), Array2::zeros((4, 3)).view()).err(),
        model.stepped(&huge, step).err(),
        model.stepped(&Gradient::zeros(&classifier(2, &[5])), step).err(),
        predict(&model, Array2::zeros((5, 3)).view()).err(),
    ];
    for (case, refusal) in refusals.iter().enumerate() {
        assert!(matches!(refusal, Some(Error::Invalid(_))), "case {case}: {refusal:?}");
    }
}
