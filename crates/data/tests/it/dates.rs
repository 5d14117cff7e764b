//! Packed dates, periods, times with dots, and years of two digits.

use veridl_data::{DateOrder, Options};

use crate::support::*;

#[test]
fn packed_dates_with_a_time() {
    let file = |spell: &dyn Fn([String; 5]) -> String| {
        let parts = |row: usize| {
            [1 + row % 12, 1 + row % 28, row % 24, row % 60, row % 59].map(|part| format!("{part:02}"))
        };
        column_file("seen", &|row| spell(parts(row)))
    };
    let iso = file(&|[m, d, h, min, s]| format!("2021-{m}-{d}T{h}:{min}:{s}"));
    assert_like(&file(&|[m, d, h, min, s]| format!("2021{m}{d}  {h}:{min}:{s}")), &iso);
    assert_like(&file(&|[m, d, h, min, s]| format!("2021{m}{d}_{h}{min}{s}")), &iso);
    assert_like(&file(&|[m, d, h, min, s]| format!("2021{m}{d}{h}{min}{s}")), &iso);
    assert_like(&file(&|[m, d, h, min, s]| format!("{d}/{m}/2021 {h}.{min}.{s}")), &iso);
}

#[test]
fn months_and_quarters_of_any_century() {
    let file =
        |spell: &dyn Fn(usize, usize) -> String| column_file("period", &|row| spell(1749 + row, row % 4));
    let iso = file(&|year, quarter| format!("{year}-{:02}-01", 3 * quarter + 1));
    assert_like(&file(&|year, quarter| format!("{year}/{:02}", 3 * quarter + 1)), &iso);
    assert_like(&file(&|year, quarter| format!("{:02}-{year}", 3 * quarter + 1)), &iso);
    assert_like(&file(&|year, quarter| format!("{year}M{:02}", 3 * quarter + 1)), &iso);
    assert_like(&file(&|year, quarter| format!("{year}Q{}", quarter + 1)), &iso);
    assert_like(&file(&|year, quarter| format!("Q{} {year}", quarter + 1)), &iso);
    assert_like(&file(&|year, quarter| format!("{year}{:02}01", 3 * quarter + 1)), &iso);
}

#[test]
fn times_with_dots() {
    let file = |name, minutes: usize, sign: &str| {
        column_file(name, &|row| {
            format!("{:02}{sign}{:02}{sign}{:02}", 1 + row % 23, 1 + row % minutes, 10 + row % 7)
        })
    };
    let mut prepared = assert_like(&file("at", 59, "."), &file("at", 59, ":"));
    let mut answer = |cell| written(&predict(&mut prepared, format!("at,x\n{cell},0.5\n")));
    assert_eq!(answer("10.11.12"), answer("10:11:12"));

    // With no more than 12 minutes, each is a date too.
    let (either, times) = (file("at", 12, "."), file("at", 12, ":"));
    assert_refused(&either, &Options::default(), &["--date-order dmy", "--date-order hms"]);
    assert_like(&file("date", 12, "."), &file("date", 12, "/"));
    assert_like_with(&either, &times, &options(|o| o.read.date_order = Some(DateOrder::Time)));
    assert_like(&file("time", 12, "."), &times);

    let day_first = options(|o| o.read.date_order = Some(DateOrder::DayFirst));
    assert_like_with(&file("at", 59, "."), &file("at", 59, ":"), &day_first);
}

#[test]
fn spans_of_time_may_be_negative() {
    let spans = with_column("late", &Options::default(), &cycle(&["-1:30:00", "0:00:00.5", "25:00:00"]));
    assert!(input(&spans, 0)[..3].is_sorted_by(|a, b| a < b));
    let pandas = cycle(&["-1 days +22:30:00", "0 days 00:00:00.500000", "\"1 day, 1:00:00\""]);
    assert_eq!(with_column("late", &Options::default(), &pandas).rows, spans.rows);
}

#[test]
fn two_digit_years_stay_in_one_run_and_the_century_is_said() {
    let file = |name, first: usize, years: usize, digits: usize| {
        column_file(name, &|row| {
            format!("{}/6/{}", 1 + row % 28, &(first + row % years).to_string()[4 - digits..])
        })
    };
    for (name, first, years) in
        [("sold", 1985, 40), ("built", 1931, 60), ("DOB", 1932, 12), ("born", 1925, 90), ("due", 2025, 15)]
    {
        let prepared = assert_like(&file(name, first, years, 2), &file(name, first, years, 4));
        assert_noted(&prepared.notes, &[name, "two-digit years", "--first-year"]);
    }
    let given = options(|o| o.read.first_year = Some(1800));
    let prepared = assert_like_with(&file("a", 1820, 70, 2), &file("a", 1820, 70, 4), &given);
    assert_not_noted(&prepared.notes, "two-digit");

    let old = read(file("a", 1900, 40, 4));
    assert_eq!(old.test_rows(file("a", 1900, 40, 2).as_bytes(), &Default::default()).unwrap().rows, old.rows);
}

#[test]
fn pandas_spells_a_year_as_its_number_and_a_week_by_its_ends() {
    let new_years = column_file("period", &|row| format!("{}-01-01", 1990 + row % 30));
    let prepared = read(&new_years);
    let years = prepared.test_rows(new_years.replace("-01-01", "").as_bytes(), &Default::default());
    assert_eq!(years.unwrap().rows, prepared.rows);
    let weeks = column_file("period", &|row| format!("{0}-01-01/{0}-01-07", 1990 + row % 30));
    assert_like(&weeks, &new_years);
}
