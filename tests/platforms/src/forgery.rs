//! What an owner and a server who are both hostile can send under any valid terms, without proving anything.

use std::error::Error;

use veridl_core::encoding::Element;
use veridl_core::keys::SecretKey;
use veridl_core::signature::Signature;
use veridl_core::synopsis::hash_to_g1;
use veridl_dnn::Model;
use veridl_verify::files::proof::Proof;
use veridl_verify::statement::{ModelView, Statement};
use veridl_verify::zk::verifier::synopsis;
use veridl_verify::{KeyFile, ModelHash, SILENT, SignedTerms, Terms, Verdict, VerifyOptions, verify_bytes};

/// The terms with true signatures, on `count` commitments to nothing.
pub fn signed(terms: &Terms, key: &SecretKey, count: usize) -> SignedTerms {
    let commitments = vec![hash_to_g1(b"forgery", b"rows"); count];
    let [terms_signature, rows_signature] =
        [terms.synopsis(), synopsis(terms, &commitments)].map(|synopsis| Signature::sign(key, [synopsis]));
    SignedTerms { terms: terms.clone(), terms_signature, rows_signature, commitments }
}

/// The verdict on a proof of the right length. In the `zk` scheme it passes every check but the last equation.
pub fn verdict(terms: &Terms, key: &SecretKey) -> Result<Verdict, Box<dyn Error>> {
    let plan = terms.circuits().map(|circuits| &circuits.plan);
    let (points, commitments) = plan.map_or((0, 0), |plan| (plan.points(), plan.signed_commitments()));
    let (signed, public, point) =
        (signed(terms, key, commitments), key.public_key(), hash_to_g1(b"forgery", b"proof"));
    let model = Model::from_seed(&terms.recipe.architecture, 0)?;
    let (file, pieces) =
        (model.to_safetensors(), vec![point; model.architecture().parameters().div_ceil(256)]);
    let (model, model_hash) = match terms.is_private() {
        true => (ModelView::Commitments(&pieces), ModelHash::NONE),
        false => (ModelView::Weights(&model), ModelHash::of(&file)),
    };
    let loss = terms.has_losses().into();
    let head = Statement {
        key: &public,
        signed: &signed,
        model,
        model_hash,
        trail: None,
        e1: loss,
        e2: loss,
        score: 0,
    }
    .head();

    let mut body = [model.to_bytes(), point.to_bytes().repeat(points)].concat();
    let frame = Proof { head, body: &[], closing: [0; 32] }.to_file().len();
    body.resize(usize::try_from(terms.proof_bytes())? - frame, 1);
    let proof = Proof { head, body: &body, closing: [0; 32] }.to_file();
    drop(body);
    let mut options = VerifyOptions::requiring(terms.claim());
    options.without_model = true;
    Ok(verify_bytes(&public.to_file(), &signed.to_file(), &file, &proof, &options, SILENT)?)
}
