//! A loop whose index is a constant in every turn.

/// A loop of at most eight turns, written out: limbs stay in registers only if every index is a constant.
macro_rules! unrolled {
    ($index:ident < $end:expr, $body:block) => {
        { unrolled!($index, $end, $body, 0 1 2 3 4 5 6 7); }
    };
    ($index:ident, $end:expr, $body:block, $($turn:literal)*) => {
        #[allow(unused_assignments, reason = "the last turn, too, leaves values for a next one")]
        {
            $(if const { usize::saturating_sub($end, $turn) > 0 } {
                let $index: usize = std::convert::identity($turn);
                $body
            })*
        }
    };
}
pub(crate) use unrolled;
