//! The options of `verify`, from the text of the page's fields.

use std::collections::BTreeMap;
use std::fmt::Display;

use serde::Deserialize;
use veridl_messages::value;
use veridl_verify::{Claim, VerifyOptions};

use crate::answer::shown;

/// The text of each field, under its flag's name. An empty one is a flag that is left out.
#[derive(Clone, Debug, Default, Deserialize)]
pub struct Options(pub BTreeMap<String, String>);

/// The flags whose values cannot be used, and why.
pub type Invalid = Vec<(&'static str, String)>;

impl Options {
    pub(crate) fn parse(&self) -> (VerifyOptions, Invalid) {
        let (mut options, mut invalid) = (VerifyOptions::default(), Vec::new());
        options.expect_job = self.field("expect-job", str::parse, &mut invalid);
        options.require = self.field("require", str::parse, &mut invalid).unwrap_or_default();
        options.max_loss = self.field("max-loss", value::amount, &mut invalid);
        options.min_score = self.field("min-score", value::score, &mut invalid);
        (options, invalid)
    }

    fn field<T, E: Display>(
        &self,
        flag: &'static str,
        parse: fn(&str) -> Result<T, E>,
        invalid: &mut Invalid,
    ) -> Option<T> {
        let text = self.0.get(flag).map(|text| text.trim()).filter(|text| !text.is_empty())?;
        parse(text).map_err(|error| invalid.push((flag, shown(&error.to_string())))).ok()
    }
}

/// What `require` can be, the default first.
pub fn claims() -> Vec<&'static str> {
    let mut claims = Claim::ALL.to_vec();
    claims.sort_by_key(|&claim| claim != Claim::default());
    claims.into_iter().map(Claim::name).collect()
}
