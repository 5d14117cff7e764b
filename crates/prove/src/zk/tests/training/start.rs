//! A server that trains from first weights of its own, where the owner has given them.

use veridl_verify::SILENT;

use super::forger::{Forger, moved, stopped};
use super::jobs::from_given_weights;
use crate::zk::owner::sign_rows;

/// The server commits to the W0 that it likes, and hands over a signature file with those commitments.
#[test]
fn other_first_weights_under_commitments_of_the_servers_own() {
    let mut case = from_given_weights();
    let job = &mut case.job;
    job.data.initial_model = moved(&job.data.initial_model, |layers| layers[1].bias[0] += 1);
    let (terms, data) = (job.terms(), &job.data);
    job.signed.commitments = sign_rows(terms, terms.circuits().unwrap(), data, &case.key, SILENT).1;
    let forger = Forger::honest(&case);
    assert!(forger.case.model != case.model && forger.passes_its_own_circuits());
    stopped([forger]);
}
