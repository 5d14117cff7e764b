//! What the page is told, without a browser. The tests in JavaScript cover what it then shows.

#![allow(clippy::unwrap_used, reason = "a helper that fails fails its test")]

mod browser;
mod places;
mod reading;
