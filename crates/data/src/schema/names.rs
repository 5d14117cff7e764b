//! Matches cells to a schema's categories and classes.

use std::collections::HashMap;

use crate::cell::{boolean, exact_key, key};
use crate::table::Column;

/// Finds a category or a class by any of its spellings.
pub struct Names {
    by_key: HashMap<String, u32>,
    /// The only name that means no, and the only one that means yes.
    by_truth: [Option<u32>; 2],
    key: fn(&str) -> String,
}

impl Names {
    pub fn new(names: &[String], exact: bool) -> Self {
        let key = Self::key(exact);
        let by_key: HashMap<_, _> = names.iter().map(|name| key(name)).zip(0..).collect();
        let by_truth = [false, true].map(|truth| {
            let mut fitting = by_key.iter().filter(|(key, _)| boolean(key) == Some(truth));
            // Among many codes, "t" and "1" are only codes.
            let is_answer = |key: &str| key.len() > 1 || by_key.keys().all(|key| boolean(key).is_some());
            let (key, &index) = fitting.next()?;
            (fitting.next().is_none() && is_answer(key)).then_some(index)
        });
        Self { by_key, by_truth: if exact { [None; 2] } else { by_truth }, key }
    }

    /// What the spellings of one name share.
    pub fn key(exact: bool) -> fn(&str) -> String {
        if exact { exact_key } else { key }
    }

    /// A number that was stored has no spelling of its own, so 1 and 1.0 are the same even where names are exact.
    pub(crate) fn find_cell(&self, column: &Column, code: usize) -> Option<u32> {
        self.find(column.spelling(code)).or_else(|| {
            let number = column.stored_number(code).filter(|number| number.abs() < 1e15)?;
            self.find(&format!("{number}")).or_else(|| self.find(&format!("{number:?}")))
        })
    }

    pub fn find(&self, text: &str) -> Option<u32> {
        let key = (self.key)(text);
        self.by_key.get(&key).copied().or_else(|| self.by_truth[usize::from(boolean(&key)?)])
    }
}
