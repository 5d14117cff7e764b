//! Which hundred years the two-digit years of a column lie in. No clock is asked, so a table reads the same on any day.

use crate::cell::date::FIRST_YEAR;
use crate::cell::name_key;

/// From this year on, a date is more likely a century earlier.
const FAR_OFF: i64 = 2030;
/// Years that are no further apart are one run.
const NEAR: i64 = 5;

fn is_of_births(name: &str) -> bool {
    let name = name_key(name);
    ["birth", "geburt", "naissance", "nacimiento"].iter().any(|stem| name.contains(stem))
        || name.split(|c: char| !c.is_alphabetic()).any(|word| ["dob", "born", "bday"].contains(&word))
}

/// `years` ascend, are distinct, and were read from [`FIRST_YEAR`] on. If that would tear a run of them in two, or put
/// births in the future, the hundred years start in their widest gap instead.
pub(super) fn first_year(name: &str, years: &[i64]) -> i64 {
    let (Some(&first), Some(&last)) = (years.first(), years.last()) else { return FIRST_YEAR };
    let (tear, are_births) = (first + 100 - last, is_of_births(name));
    if last < FAR_OFF || (tear > NEAR && !are_births) {
        return FIRST_YEAR;
    }
    let gaps = years.iter().copied().zip(years[1..].iter().copied()).filter(|&(before, after)| {
        after > 2000 && if are_births { before < FAR_OFF } else { after - before > tear }
    });
    let Some((before, after)) = gaps.max_by_key(|(before, after)| after - before) else {
        return if are_births { FAR_OFF - 100 } else { FIRST_YEAR };
    };
    ((before + after + 1) / 2).max(2010).min(if are_births { after.min(FAR_OFF) } else { after }) - 100
}
