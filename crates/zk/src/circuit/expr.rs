//! Expressions over the cells of one row.

use std::ops::{Add, Mul, Shl, Sub};

use serde::Serialize;
use veridl_core::windows::Windows;

#[derive(Clone, Debug, Serialize)]
pub enum Kind {
    /// 1 on a real row, 0 on padding.
    Live,
    /// 1 on every row of a real step, also on those that its batch does not fill.
    LiveStep,
    /// Each unit's own place, counted from 0, on a real row. 0 on padding.
    Place,
    /// A block of committed cells, by its first column.
    Cells(usize),
    /// A product of two expressions, by the place of its first unit among all products.
    Product(usize),
    /// The sum of an expression's units.
    Total(Box<Expr>),
    /// An implied limb, by its index in the circuit's list. It can only be the whole key of a lookup.
    Implied(usize),
}

#[derive(Clone, Debug, Serialize)]
pub struct Atom {
    pub kind: Kind,
    pub width: usize,
}

/// A vector of integers on each row: a sum of blocks and products with public coefficients.
///
/// A part that is one unit wide counts for every unit. Write a power of two with `<<` on the expression, which
/// cannot wrap. [`crate::Plan::new`] refuses widths that differ otherwise, and coefficients that add up to
/// `2^127 − 1` or more in size.
#[derive(Clone, Debug, Default, Serialize)]
pub struct Expr {
    /// A coefficient that overflows stays at the end of its range, where it is refused.
    pub terms: Vec<(i128, Atom)>,
}

impl Expr {
    pub(crate) fn of(kind: Kind, width: usize) -> Self {
        Self { terms: vec![(1, Atom { kind, width })] }
    }

    /// 0, 1, 2, … over `width` units on real rows, and 0 on padding.
    pub(super) fn places(width: usize) -> Self {
        Self::of(Kind::Place, width)
    }

    /// The number of units.
    pub fn width(&self) -> usize {
        self.terms.iter().map(|(_, atom)| atom.width).max().unwrap_or(1)
    }

    /// The sum over the units.
    pub fn total(&self) -> Self {
        Self::of(Kind::Total(Box::new(self.clone())), 1)
    }

    /// The sum of the coefficients' sizes, with every total multiplied out. It saturates.
    pub(crate) fn size(&self) -> i128 {
        let sizes = self.terms.iter().map(|(coefficient, atom)| {
            let inner = match &atom.kind {
                Kind::Live | Kind::LiveStep | Kind::Cells(_) | Kind::Product(_) | Kind::Implied(_) => 1,
                Kind::Place => atom.width as i128,
                Kind::Total(inner) => inner.size().saturating_mul(inner.width() as i128),
            };
            coefficient.saturating_abs().saturating_mul(inner)
        });
        sizes.fold(0, i128::saturating_add)
    }

    /// If the expression is just an implied limb, the index of that limb.
    pub(super) fn as_implied(&self) -> Option<usize> {
        match self.terms.as_slice() {
            [(1, Atom { kind: Kind::Implied(index), .. })] => Some(*index),
            _ => None,
        }
    }

    /// Whether the prover can evaluate it in 64 bits.
    pub(super) fn is_narrow(&self) -> bool {
        self.size() <= i64::MAX.into()
    }

    /// Whether it has degree 1 in the cells.
    pub(crate) fn is_linear(&self) -> bool {
        self.terms.iter().all(|(_, atom)| match &atom.kind {
            Kind::Live | Kind::LiveStep | Kind::Place | Kind::Cells(_) => true,
            Kind::Product(_) | Kind::Implied(_) => false,
            Kind::Total(inner) => inner.is_linear(),
        })
    }
}

/// A constant on real rows, and 0 on padding.
impl From<i128> for Expr {
    fn from(constant: i128) -> Self {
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
        self
    }
}

impl<T: Into<Expr>> Sub<T> for Expr {
    type Output = Expr;

    fn sub(self, other: T) -> Expr {
        self + other.into() * -1
    }
}

impl Mul<i128> for Expr {
    type Output = Expr;

    fn mul(mut self, factor: i128) -> Expr {
        for (coefficient, _) in &mut self.terms {
            *coefficient = coefficient.saturating_mul(factor);
        }
        self
    }
}

impl Shl<u32> for Expr {
    type Output = Expr;

    fn shl(self, bits: u32) -> Expr {
        self.mul(2i128.saturating_pow(bits))
    }
}

/// An operator on a reference works on a clone.
macro_rules! by_reference {
    ($($operator:ident $method:ident),*) => {
        $(impl<T> $operator<T> for &Expr where Expr: $operator<T, Output = Expr> {
            type Output = Expr;

            fn $method(self, other: T) -> Expr {
                self.clone().$method(other)
            }
        })*
    };
}

by_reference!(Add add, Sub sub, Mul mul, Shl shl);

/// A matrix, by its index in the caller's list. Unless it is a step's own, it is the same for every row.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub enum Matrix {
    /// Known to the verifier.
    Public(usize),
    /// Known to the prover alone. The caller must show which matrix it is: see [`crate::MatrixClaim`].
    Hidden(usize),
    /// A matrix that each step commits to, or its transpose: see [`crate::Circuit::step_matrix`].
    OfStep { index: usize, transposed: bool },
}

/// `result[o, p] = Σ_(c, u) matrix[o, c·offsets + u]·input[c, q]`, over the places `q` that offset `u` reads at position `p`.
///
/// A step's transposed matrix gives the transpose of that map: its input has positions, and its result has places.
#[derive(Clone, Debug, Serialize)]
pub struct MatrixProduct {
    pub matrix: Matrix,
    pub input: Expr,
    pub windows: Windows,
}

impl Matrix {
    /// Its plain product with an input.
    pub fn times(self, input: Expr) -> MatrixProduct {
        MatrixProduct { matrix: self, input, windows: Windows::POINT }
    }
}

/// `Σ matrix · expression`, plus an expression. It can only be cut into limbs.
#[derive(Clone, Debug, Serialize)]
pub struct Affine {
    pub width: usize,
    pub products: Vec<MatrixProduct>,
    pub rest: Expr,
}

impl Affine {
    /// The sum of these products, each `width` units wide.
    pub fn new(width: usize, products: Vec<MatrixProduct>) -> Self {
        Self { width, products, rest: Expr::default() }
    }

    pub(super) fn negated(self) -> Self {
        let product = |own: MatrixProduct| MatrixProduct { input: own.input * -1, ..own };
        Self::new(self.width, self.products.into_iter().map(product).collect()).plus(self.rest * -1)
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
