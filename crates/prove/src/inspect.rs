//! What a file holds, for people and for scripts. No secret and no row is ever part of it.

use std::fmt;

use serde::{Serialize, Serializer};
use serde_json::{Value, json};
use veridl_core::keys::{PublicKey, SecretKey};
use veridl_dnn::{Activation, Architecture, Convolutions, Layers, Loss, Model, Task};
use veridl_verify::{FileError, KeyFile, Kind, ModelCommitment, ModelHash, ProofHead, SignedTerms, Terms};

use crate::costs::{Needs, Times};
use crate::files::job::Job;
use crate::files::trail::describe_trail;

/// Named facts in a fixed order. It displays as aligned lines, and serializes as one object.
#[derive(Clone, Debug, PartialEq)]
pub struct Description(Vec<(&'static str, Value)>);

impl Description {
    /// Each fact's name in JSON, and its value.
    pub fn facts(&self) -> &[(&'static str, Value)] {
        &self.0
    }
}

/// Describes a key, job, signature, proof, trail or private model, if it is intact. It does not say whether a proof
/// holds.
pub fn inspect(file: &[u8]) -> Result<Description, FileError> {
    if let Some(description) = private_model(file) {
        return Ok(description);
    }
    let (kind, version) = Kind::and_version_of(file)?;
    let mut facts = vec![
        ("kind", json!(kind.name().replace(' ', "-"))),
        ("format_version", json!(version as u16)),
        ("bytes", json!(file.len())),
    ];
    facts.extend(match kind {
        Kind::SecretKey => vec![("key_id", text(SecretKey::from_file(file)?.public_key().id()))],
        Kind::PublicKey => vec![("key_id", text(PublicKey::from_file(file)?.id()))],
        Kind::Job => job_facts(Job::from_file(file)?.terms()),
        Kind::Signature => terms_facts(SignedTerms::from_file(file)?.terms()),
        Kind::Proof => {
            let head = ProofHead::from_file(file)?;
            let trail = json!(head.trail.map(text));
            vec![
                ("job_id", text(head.job_id)),
                ("model_sha256", json!(head.model_commitment.is_none().then(|| text(head.model_hash)))),
                ("trail_hash", trail),
                ("model_commitment", json!(head.model_commitment.map(text))),
            ]
        }
        Kind::Trail => {
            let (job_id, epochs, hash) = describe_trail(file)?;
            vec![
                ("job_id", text(job_id)),
                ("epochs", json!(epochs)),
                ("finished", json!(hash.is_some())),
                ("trail_hash", json!(hash.map(text))),
            ]
        }
        // A checkpoint holds nothing but secrets.
        _ => Vec::new(),
    });
    Ok(Description(facts))
}

/// Describes a private model's file, since no other tool can work out the commitment that it opens.
fn private_model(file: &[u8]) -> Option<Description> {
    Model::file_salt(file)?;
    let (inputs, convolutions, hidden, outputs) = match Model::file_layers(file) {
        Some((picture, Layers { convolutions: layers, dense }, outputs)) => {
            (picture.values(), Some(Convolutions { picture, layers }), dense, outputs)
        }
        None => match *Model::file_widths(file)?.as_slice() {
            [inputs, ref hidden @ .., outputs] => (inputs, None, hidden.to_vec(), outputs),
            _ => return None,
        },
    };
    // The file names no function, and the commitment depends on none.
    let (activation, loss) = (Activation::Relu, Loss::Mse);
    let task = if outputs == 1 { Task::Regress } else { Task::Classify };
    let shape = Architecture { inputs, convolutions, hidden, outputs, activation, task, loss };
    let commitment = ModelCommitment::opened_by(&Model::from_safetensors(&shape, file).ok()?, file)?;
    let mut facts = vec![("kind", json!("private-model")), ("bytes", json!(file.len()))];
    facts.extend(shape_facts(&shape));
    facts.extend([("model_sha256", text(ModelHash::of(file))), ("model_commitment", text(commitment))]);
    Some(Description(facts))
}

fn shape_facts(architecture: &Architecture) -> [(&'static str, Value); 6] {
    [
        ("inputs", json!(architecture.inputs)),
        ("picture", json!(architecture.convolutions.as_ref().map(|convolutions| text(convolutions.picture)))),
        ("layers", text(architecture.layers())),
        ("hidden", json!(architecture.hidden)),
        ("outputs", json!(architecture.outputs)),
        ("parameters", json!(architecture.parameters())),
    ]
}

/// The terms, and what they will cost on this CPU.
fn job_facts(terms: &Terms) -> Vec<(&'static str, Value)> {
    let Times { train, certify } = Times::of(terms);
    let memory = Needs::of(terms).memory_bytes;
    let cost = json!({ "train_seconds": train, "certify_seconds": certify, "memory_bytes": memory });
    [terms_facts(terms), vec![("cost", cost)]].concat()
}

fn terms_facts(terms: &Terms) -> Vec<(&'static str, Value)> {
    let (recipe, architecture) = (&terms.recipe, &terms.recipe.architecture);
    let mut facts = vec![
        ("job_id", text(terms.job_id)),
        ("key_id", text(terms.key_id)),
        ("scheme", text(terms.scheme)),
        ("rows", json!(terms.rows)),
        ("task", text(architecture.task)),
    ];
    facts.extend(shape_facts(architecture));
    facts.extend([
        // Valid terms have no other number format.
        ("precision", json!("wide")),
        ("activation", text(architecture.activation)),
        ("loss", text(architecture.loss)),
        ("learning_rate", json!(recipe.learning_rate)),
        ("weight_decay", json!(recipe.weight_decay)),
        ("batch_size", json!(recipe.batch_size)),
        ("threshold", json!(terms.threshold())),
        ("max_loss", json!(terms.max_loss())),
        ("max_epochs", json!(recipe.max_epochs)),
        ("seed", json!(recipe.seed)),
        ("initial_weights", json!(terms.initial_weights.map(hex::encode))),
        ("schema_hash", text(hex::encode(terms.schema_hash))),
        ("proof_bytes", json!(terms.proof_bytes())),
        ("claim", text(terms.claim())),
        ("epochs", json!(terms.epochs())),
        ("steps", json!(terms.steps())),
        ("momentum", json!(terms.training.map(|training| training.momentum))),
        ("test_rows", json!(terms.test().map(|test| test.rows))),
        ("min_score", json!(terms.test().and_then(|test| test.min_score))),
        ("private_model", json!(terms.is_private())),
        ("skip_losses", json!(!terms.has_losses())),
    ]);
    if let Some(sizes) = terms.sizes {
        let implies_test_limbs = sizes.implied_limbs && !sizes.committed_test_limbs;
        let height = |rows: usize| json!((rows > 0).then_some(rows));
        facts.extend([
            ("limb_bits", json!(sizes.limb_bits)),
            ("top_limb_bits", json!(sizes.top_bits)),
            ("implied_limbs", json!(sizes.implied_limbs)),
            (
                "test_limbs",
                json!(terms.test().map(|_| if implies_test_limbs { "implied" } else { "committed" })),
            ),
            ("shard_steps", height(sizes.shard_steps)),
            ("shard_rows", height(sizes.shard_rows)),
            ("shard_bare_rows", height(sizes.shard_bare_rows)),
            ("shard_parameters", height(sizes.shard_parameters)),
            ("commitment_width", json!(sizes.width)),
        ]);
    }
    facts
}

fn text(value: impl ToString) -> Value {
    value.to_string().into()
}

impl fmt::Display for Description {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let width = self.0.iter().map(|(name, _)| name.len()).max().unwrap_or(0);
        for (name, value) in &self.0 {
            let name = name.replace('_', " ");
            match value {
                // An object is for scripts.
                Value::Null | Value::Object(_) => {}
                Value::String(text) => writeln!(f, "{name:width$}  {text}")?,
                other => writeln!(f, "{name:width$}  {other}")?,
            }
        }
        Ok(())
    }
}

impl Serialize for Description {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(name, value)| (name, value)))
    }
}
