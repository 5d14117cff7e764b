//! A call's keywords as typed values. A value is read from its `str`, so that NumPy's numbers and truth values count too.
//!
//! Each reader takes the keywords and the name of one. A keyword that is `None` was not given.

use std::fmt::Display;
use std::path::PathBuf;
use std::str::FromStr;

use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict, PyString};
use veridl::{Message, say};

use crate::error::raised;

pub type Keywords<'py> = Bound<'py, PyDict>;
type Name = &'static str;

fn get<'py>(given: &Keywords<'py>, name: Name) -> PyResult<Option<Bound<'py, PyAny>>> {
    Ok(given.get_item(name)?.filter(|value| !value.is_none()))
}

/// The reader that uses a flag's own parser.
pub fn by<T, E: Display>(parse: fn(&str) -> Result<T, E>) -> impl Fn(&Keywords, Name) -> PyResult<Option<T>> {
    move |given, name| get(given, name)?.map(|value| read(name, &text_of(&value)?, parse)).transpose()
}

pub fn parsed<T: FromStr<Err: Display>>(given: &Keywords, name: Name) -> PyResult<Option<T>> {
    by(str::parse)(given, name)
}

pub fn or_default<T: FromStr<Err: Display> + Default>(given: &Keywords, name: Name) -> PyResult<T> {
    Ok(parsed(given, name)?.unwrap_or_default())
}

/// Text is no truth value, whatever it says.
pub fn truth(given: &Keywords, name: Name) -> PyResult<Option<bool>> {
    let Some(value) = get(given, name)? else { return Ok(None) };
    match &*text_of(&value)? {
        truth @ ("True" | "False") if !value.is_instance_of::<PyString>() => Ok(Some(truth == "True")),
        other => Err(unfit(name, other, "give True or False")),
    }
}

pub fn switch(given: &Keywords, name: Name) -> PyResult<bool> {
    Ok(truth(given, name)? == Some(true))
}

/// Text is parted at commas, and the items of a list are not.
pub fn words(given: &Keywords, name: Name) -> PyResult<Vec<String>> {
    let Some(value) = get(given, name)? else { return Ok(Vec::new()) };
    let is_text = value.is_instance_of::<PyString>() || value.is_instance_of::<PyBytes>();
    match value.try_iter() {
        Ok(items) if !is_text => items.map(|item| text_of(&item?)).collect(),
        _ => Ok(text_of(&value)?.split(',').map(String::from).collect()),
    }
}

/// An empty list is no layer at all, as `"none"` is.
pub fn layers<T: FromStr<Err: Display>>(given: &Keywords, name: Name) -> PyResult<Option<T>> {
    let spelled = |words: Vec<String>| if words.is_empty() { "none".into() } else { words.join(",") };
    get(given, name)?.map(|_| read(name, &spelled(words(given, name)?), str::parse)).transpose()
}

/// The same for dense layers alone.
pub fn widths<T: FromStr<Err: Display>>(given: &Keywords, name: Name) -> PyResult<Option<T>> {
    let words = words(given, name)?;
    for word in words.iter().flat_map(|word| word.split(',')).filter(|&word| word != "none") {
        read(name, word, veridl::cli::value::positive)?;
    }
    layers(given, name)
}

/// The reader of sides such as `"32x32"`, which may also be a tuple.
pub fn sides<T, E: Display>(
    parse: fn(&str) -> Result<T, E>,
) -> impl Fn(&Keywords, Name) -> PyResult<Option<T>> {
    move |given, name| {
        get(given, name)?.map(|_| read(name, &words(given, name)?.join("x"), parse)).transpose()
    }
}

/// The name of a file, on disk or in memory.
pub fn file(given: &Keywords, name: Name) -> PyResult<Option<PathBuf>> {
    get(given, name)?.map(|file| file.extract()).transpose()
}

pub fn file_or(default: &'static str) -> impl Fn(&Keywords, Name) -> PyResult<PathBuf> {
    move |given, name| Ok(file(given, name)?.unwrap_or(default.into()))
}

/// Refuses two of these together.
pub fn at_most_one(given: &Keywords, names: &[Name]) -> PyResult<()> {
    let mut set = names.iter().filter(|name| is_set(given, name)).map(|name| Message::option(name));
    let Some((first, second)) = set.next().zip(set.next()) else { return Ok(()) };
    Err(raised(say!("{} does not go with {}", first, second).into()))
}

/// Refuses the first without the second.
pub fn needs(given: &Keywords, name: Name, other: Name) -> PyResult<()> {
    match is_set(given, name) && !is_set(given, other) {
        true => Err(raised(say!("{} needs {}", Message::option(name), Message::option(other)).into())),
        false => Ok(()),
    }
}

fn is_set(given: &Keywords, name: Name) -> bool {
    !matches!(truth(given, name), Ok(None | Some(false)))
}

fn text_of(value: &Bound<PyAny>) -> PyResult<String> {
    Ok(value.str()?.to_string_lossy().into())
}

fn read<T, E: Display>(name: Name, text: &str, parse: fn(&str) -> Result<T, E>) -> PyResult<T> {
    parse(text).map_err(|error| unfit(name, text, error))
}

fn unfit(name: Name, text: &str, cause: impl Display) -> PyErr {
    raised(say!("{} cannot be used: {}", Message::setting(name, text), cause).into())
}
