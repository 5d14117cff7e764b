//! Parsers for the values of flags.

/// A finite number from 0 up.
pub fn amount(text: &str) -> Result<f64, &'static str> {
    let amount = text.parse().ok().filter(|amount: &f64| amount.is_finite() && *amount >= 0.0);
    amount.map(f64::abs).ok_or("give a number from 0 up, such as 0.05 or 1e-4")
}

/// A number strictly between 0 and 1.
pub fn share(text: &str) -> Result<f64, &'static str> {
    amount(text)
        .ok()
        .filter(|&share| share > 0.0 && share < 1.0)
        .ok_or("give a share between 0 and 1, such as 0.2")
}

/// A number from 0 up, and below 1.
pub fn below_one(text: &str) -> Result<f64, &'static str> {
    amount(text).ok().filter(|&number| number < 1.0).ok_or("give a number from 0 up and below 1, such as 0.9")
}

/// An accuracy or an R².
pub fn score(text: &str) -> Result<f64, &'static str> {
    let score = text.parse().ok().filter(|score: &f64| score.is_finite() && *score <= 1.0);
    score.ok_or("give an accuracy or an R² of at most 1, such as 0.9 for 90%")
}

/// A whole number from 1 up.
pub fn positive(text: &str) -> Result<usize, &'static str> {
    text.trim().parse().ok().filter(|&count| count > 0).ok_or("give a whole number from 1 up")
}
