//! The options of `verify`, from the text of the page's fields.

use std::collections::BTreeMap;

use serde::Deserialize;
use veridl_messages::value;
use veridl_verify::VerifyOptions;

/// The text of each field, under its id. An empty one is an option that is left out.
#[derive(Clone, Debug, Default, Deserialize)]
pub struct Options(pub BTreeMap<String, String>);

/// A field whose text cannot be used.
#[derive(Clone, Copy, Debug)]
pub struct Invalid {
    pub id: &'static str,
    pub label: &'static str,
    pub takes: &'static str,
}

impl Options {
    pub(crate) fn parse(&self) -> (VerifyOptions, Vec<Invalid>) {
        let job = |text: &str| text.parse().or(Err("give the 32 hexadecimal digits that the owner told you"));
        let claim = |text: &str| text.parse().or(Err("choose one from the list"));
        let (mut options, mut invalid) = (VerifyOptions::default(), Vec::new());
        options.expect_job = self.field("expect-job", "Expected job id", job, &mut invalid);
        options.require = self.field("require", "Required claim", claim, &mut invalid).unwrap_or_default();
        options.min_score = self.field("min-score", "Min score", value::score, &mut invalid);
        options.max_loss = self.field("max-loss", "Max loss", value::amount, &mut invalid);
        (options, invalid)
    }

    fn field<T>(
        &self,
        id: &'static str,
        label: &'static str,
        parse: fn(&str) -> Result<T, &'static str>,
        invalid: &mut Vec<Invalid>,
    ) -> Option<T> {
        let text = self.0.get(id).map(|text| text.trim()).filter(|text| !text.is_empty())?;
        parse(text).map_err(|takes| invalid.push(Invalid { id, label, takes })).ok()
    }
}
