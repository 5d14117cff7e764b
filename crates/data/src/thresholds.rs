//! The figures that decide what becomes of a column, each with its reason. A share is of the column's cells that are not
//! missing, unless it says otherwise.

use std::ops::Range;

/// Whether `part` is more than this share of `whole`.
pub(crate) fn exceeds(part: usize, share: f64, whole: usize) -> bool {
    part as f64 > share * whole as f64
}

/// Whether these are too many `cells` to lose or to merge with only a note.
pub(crate) fn is_common(cells: usize, rows: usize) -> bool {
    cells >= COMMON.0 && exceeds(cells, COMMON.1, rows)
}

// Numbers, dates or text.

/// Up to this many distinct numbers can be names, as 3G, 4G and 5G are.
pub(crate) const NAMED_NUMBERS: usize = 5;
/// Up to this many distinct values can be a list of classes or grades. More are measurements, or names of single things.
pub(crate) const FEW_VALUES: usize = 20;
/// So many odd cells, or such a share, are slips of the hand in any column.
pub(crate) const SLIPS: (usize, f64) = (2, 0.01);
/// This share may be words that hardly repeat. A word in every tenth row is a category, such as `3+`.
pub(crate) const ONE_OFF_WORDS: f64 = 0.1;
/// Among many distinct values, this share may be any words, since the column cannot be categories.
pub(crate) const STRAY_WORDS: f64 = 0.2;
/// There, so many different words may fill such a share, since they are placeholders like `unknown`.
pub(crate) const PLACEHOLDERS: (usize, f64) = (3, 0.8);

// Row numbers, ids and codes.

/// From this many rows, 1, 2, 3, … is no chance.
pub(crate) const ROWS_TO_COUNT: usize = 5;
/// From this many rows, numbers that rise with gaps or never repeat are no chance either.
pub(crate) const ROWS_TO_TELL_IDS: usize = 30;
/// Row numbers are this far apart on average, at most, where some rows were taken out…
pub(crate) const ROW_NUMBER_STEP: f64 = 2.0;
/// …or this far, if their name or their place says what they are.
pub(crate) const NAMED_ROW_NUMBER_STEP: f64 = 10.0;
/// Ids hardly repeat: this share is distinct under a name that says `id`…
pub(crate) const DISTINCT_IDS: f64 = 0.9;
/// …and this share among long numbers, or in an index that was joined from several tables.
pub(crate) const DISTINCT_HANDLES: f64 = 0.75;
/// Codes and categories repeat, so at most this share is distinct. Text with more is ids or prose.
pub(crate) const DISTINCT_CODES: f64 = 0.5;
/// Counts seldom have so many digits throughout, and ids do: under a name like `no`, without a name, in an unnamed first
/// column, and anywhere.
pub(crate) const ID_DIGITS: [u32; 4] = [4, 5, 6, 8];
/// Whole numbers here are years, even if they rise one by one.
pub(crate) const YEARS: Range<f64> = 1800.0..2101.0;
/// Under a name that says `date`, these are a spreadsheet's days from 1954 to 2064.
pub(crate) const SERIAL_DATES: Range<f64> = 20_000.0..60_000.0;
/// These are its days from 2009 to 2036, which get a note under any other name.
pub(crate) const RECENT_SERIALS: Range<f64> = 40_000.0..50_000.0;
/// These are seconds since 1970 for 1998 to 2039, and no ids, also in milliseconds and finer units.
pub(crate) const TIMESTAMPS: Range<f64> = 9e8..2.2e9;

// The label.

/// If this share of the labels has one unit, the answers are to have it too, and the other labels are strays.
pub(crate) const LABEL_UNIT: f64 = 0.9;
/// A last column that fills no more than this share of the rows is more likely remarks than the label.
pub(crate) const LABELLED: f64 = 0.2;
/// Up to so many classes of one row are slips, if the classes have so many rows on average. More are the tail of many.
pub(crate) const LONE_CLASSES: (usize, usize) = (3, 15);

// Inputs.

/// Fewer cells than this, and than such a share of the rows, are too few to learn from.
pub(crate) const NEARLY_EMPTY: (usize, f64) = (10, 0.05);
/// From so many missing cells, and such a share of the rows, a model can learn what a gap means. An input marks them.
pub(crate) const MARKED_GAPS: (usize, f64) = (5, 0.02);
/// Up to this many categories cost little, so even one that occurs once gets an input.
pub(crate) const FEW_CATEGORIES: usize = 64;
/// Among more, a category needs so many rows to learn from, and a place among so many, since each input is proved.
pub(crate) const COMMON_CATEGORIES: (usize, usize) = (5, 256);
/// The same under `--categorical`, where the user has chosen to pay.
pub(crate) const CHOSEN_CATEGORIES: (usize, usize) = (1, 4096);
/// Fewer dates than this do not show a yearly, weekly or daily pattern.
pub(crate) const ROWS_FOR_CYCLES: usize = 50;

// Scaling. A column's body runs from its 5th to its 95th percentile.

/// Widths of the body beyond which an input is cut: 11 standard deviations if it is normal.
pub(crate) const FENCE: f64 = 3.0;
/// A label's extremes are what a regression is judged on, so only absurd ones are cut.
pub(crate) const LABEL_FENCE: f64 = 10.0;
/// `minmax` keeps the true range unless a value lies further out than any column of bytes can.
pub(crate) const MINMAX_FENCE: f64 = 300.0;
/// No standardised training input is larger, or its row would throw gradient descent off…
pub(crate) const MAX_INPUT: f64 = 10.0;
/// …and no standardised label.
pub(crate) const MAX_LABEL: f64 = 20.0;
/// A tail that is kept reaches this share of those, since its few rows then decide most of the loss.
pub(crate) const TAIL_REACH: f64 = 0.5;
/// A far value is real if cutting it would miss its label by this many of the usual errors, which chance does not.
pub(crate) const TAIL_ERRORS: f64 = 4.0;
/// A label whose body ends at this many times its median spans orders of magnitude.
pub(crate) const WIDE_LABEL: f64 = 15.0;
/// Rounding to single precision shows in an exported graph from this share of a column's spread, so `predict` rounds too…
pub(crate) const FLOAT32_MATTERS: f64 = 1e-5;
/// …unless it reaches this share, where it would harm the training.
pub const FLOAT32_HARMS: f64 = 1e-2;

// Questions in `setup`.

/// So many cells, and such a share of the rows, are too many to lose or to merge with only a note.
pub(crate) const COMMON: (usize, f64) = (5, 0.05);
/// A name of up to this many letters may be a symbol, in which letter case matters.
pub(crate) const SHORT_NAME: usize = 3;
/// A value that is no typical code stands apart only from so many others, and by so many of their ranges.
pub(crate) const APART: (usize, f64) = (8, 3.0);
/// A code such as 9999 drowns the other values if it lies this many of their ranges from them. A negative one needs less,
/// since 99999 may be the top of a scale and −9 is nothing of the kind.
pub(crate) const CODE_GAPS: (f64, f64) = (1.0, 0.25);
/// Any value that repeats this many ranges away drowns them, whatever its digits.
pub(crate) const DROWNING: f64 = 20.0;
/// Unless it fills this share: the column then says whether there is a value, and says so either way.
pub(crate) const CODE_AS_FLAG: f64 = 0.9;

// Questions in `predict`, and for test rows.

/// Fewer odd cells than this are single odd rows, which any table has.
pub(crate) const ODD_CELLS: usize = 4;
/// A column is of no use if the share of its rows that it says nothing about has grown by this much.
pub(crate) const MORE_GAPS: f64 = 0.4;
/// The table that was set up on may have this many times the training rows, the rest being held out.
pub(crate) const WITH_HELD_OUT: f64 = 4.0 / 3.0;
/// A value this share beyond an end of the training range has another size, where a later year or count has not.
pub(crate) const OTHER_SIZE: f64 = 0.2;
/// If this share of a column has another size, it is in another unit.
pub(crate) const OTHER_UNIT: f64 = 0.25;
/// No model is still in use so many days past the dates that it can tell apart.
pub(crate) const OTHER_ERA: f64 = 20.0 * 365.0;
/// This share of the training values counts as small. A column with no more than that above half their size has shrunk.
pub(crate) const SMALL_VALUES: f64 = 0.1;

/// The most pixels that a folder's pictures may have without `--resize`. A few thousand larger ones fill the memory, and
/// no proof of their training is affordable.
pub const LARGE_PICTURE: usize = 256 * 256;
/// How far past the training range, as a share of it, the mean ± the deviation of new pixels may lie. Pixels within the
/// range reach 0.21.
pub const PIXELS_BEYOND: f64 = 0.25;
/// New pixels are on another scale if the largest is this many times smaller than a usual one in training.
pub const PIXELS_SHRUNK: f64 = 8.0;
/// The mean input from which new pictures get a note. Digits in black on white, after white on black, have 2.4.
pub const OTHER_BRIGHTNESS: f64 = 2.0;
/// Pictures of 16 bits that come to no more than this byte hold 12 bits or fewer, as a sensor's often do.
pub const DIM_BYTE: u8 = 16;
