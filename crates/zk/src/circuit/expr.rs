//! Expressions over the cells of one row.

use std::ops::{Add, Mul, Sub};
use std::sync::Arc;

#[derive(Clone, Debug)]
pub(crate) enum Kind {
    /// 1 on a real row, 0 on padding.
    Live,
    /// A block of committed cells, by its first column.
    Cells(usize),
    /// A product of two expressions, by the place of its first unit among all products.
    Product(usize),
    /// The sum of an expression's units.
    Total(Arc<Expr>),
}

#[derive(Clone, Debug)]
pub(crate) struct Atom {
    pub kind: Kind,
    pub width: usize,
}

/// A vector of integers on each row: a sum of blocks and products with public coefficients.
///
/// A part that is one unit wide counts for every unit.
#[derive(Clone, Debug, Default)]
pub struct Expr {
    pub(crate) terms: Vec<(i64, Atom)>,
}

impl Expr {
    pub(crate) fn of(kind: Kind, width: usize) -> Self {
        Self { terms: vec![(1, Atom { kind, width })] }
    }

    /// The number of units.
    pub fn width(&self) -> usize {
        self.terms.iter().map(|(_, atom)| atom.width).max().unwrap_or(1)
    }

    /// The sum over the units.
    pub fn total(&self) -> Self {
        Self::of(Kind::Total(Arc::new(self.clone())), 1)
    }

    /// Whether it has degree 1 in the cells.
    pub(crate) fn is_linear(&self) -> bool {
        self.terms.iter().all(|(_, atom)| match &atom.kind {
            Kind::Live | Kind::Cells(_) => true,
            Kind::Product(_) => false,
            Kind::Total(inner) => inner.is_linear(),
        })
    }
}

/// A constant on real rows, and 0 on padding.
impl From<i64> for Expr {
    fn from(constant: i64) -> Self {
        if constant == 0 { Self::default() } else { Self::of(Kind::Live, 1) * constant }
    }
}

impl From<&Expr> for Expr {
    fn from(expr: &Expr) -> Self {
        expr.clone()
    }
}

impl<T: Into<Expr>> Add<T> for Expr {
    type Output = Expr;

    fn add(mut self, other: T) -> Expr {
        self.terms.extend(other.into().terms);
        debug_assert!(self.terms.iter().all(|(_, atom)| [1, self.width()].contains(&atom.width)));
        self
    }
}

impl<T: Into<Expr>> Sub<T> for Expr {
    type Output = Expr;

    fn sub(self, other: T) -> Expr {
        self + other.into() * -1
    }
}

impl Mul<i64> for Expr {
    type Output = Expr;

    fn mul(mut self, factor: i64) -> Expr {
        for (coefficient, _) in &mut self.terms {
            *coefficient *= factor;
        }
        self
    }
}

impl<T: Into<Expr>> Add<T> for &Expr {
    type Output = Expr;

    fn add(self, other: T) -> Expr {
        self.clone() + other
    }
}

impl<T: Into<Expr>> Sub<T> for &Expr {
    type Output = Expr;

    fn sub(self, other: T) -> Expr {
        self.clone() - other
    }
}

impl Mul<i64> for &Expr {
    type Output = Expr;

    fn mul(self, factor: i64) -> Expr {
        self.clone() * factor
    }
}

/// A matrix that is the same for every row, by its index in the caller's list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Matrix {
    /// Known to the verifier.
    Public(usize),
    /// Known to the prover alone. The caller must tie it down: see [`crate::MatrixClaim`].
    Hidden(usize),
}

/// `Σ matrix · expression`, plus an expression. It can only be cut into limbs.
#[derive(Clone, Debug)]
pub struct Affine {
    pub(crate) width: usize,
    pub(crate) products: Vec<(Matrix, Expr)>,
    pub(crate) rest: Expr,
}

impl Affine {
    /// The sum of these products, each `width` units wide.
    pub fn new(width: usize, products: Vec<(Matrix, Expr)>) -> Self {
        Self { width, products, rest: Expr::default() }
    }

    /// Adds an expression.
    pub fn plus(self, more: impl Into<Expr>) -> Self {
        Self { rest: self.rest + more, ..self }
    }
}

impl From<Expr> for Affine {
    fn from(rest: Expr) -> Self {
        Self { width: rest.width(), products: Vec::new(), rest }
    }
}
