//! A split keeps a row and its copies on one side.

use std::collections::HashSet;

use veridl_data::{Options, Prepared, Split};

use crate::support::*;

/// With a fifth of the rows held out, and a fifth tested.
fn splitting(seed: u64) -> Options {
    let split = Some(Split { share: 0.2, seed });
    options(|o| (o.holdout, o.test_share, o.spell_test_rows) = (split, split, true))
}

/// The lines of the held-out rows and of the tested ones, without their first cells.
fn set_apart(prepared: &Prepared) -> [Vec<String>; 2] {
    [&prepared.holdout, &prepared.test_table].map(|table| {
        let csv = String::from_utf8(table.clone().unwrap().csv).unwrap();
        csv.lines().skip(1).map(|line| line.split_once(',').unwrap().1.to_owned()).collect()
    })
}

#[test]
fn copies_stay_together_whatever_their_ids_and_their_spelling() {
    for label in [|row: usize| ["p", "q"][row % 2].to_owned(), |row| format!("{:.2}", noise(row, 3))] {
        // Each of 50 rows stands four times, with an id of its own and more and more zeros.
        let file = table("id,a,b,c,y", 200, |line| {
            let (row, zeros) = (line % 50, "0".repeat(line / 50));
            format!(
                "r{line},{:.2}{zeros},{:.2},{:.2},{}",
                noise(row, 0),
                noise(row, 1),
                noise(row, 2),
                label(row)
            )
        });
        for seed in 0..5 {
            let prepared = read_with(&file, &splitting(seed));
            assert_noted(&prepared.notes, &["copies", "150 rows"]);
            assert_eq!(
                (prepared.rows.count(), &prepared.test.as_ref().unwrap().warnings[..]),
                (120, &[][..])
            );
            let sides = set_apart(&prepared);
            assert_eq!(sides.each_ref().map(Vec::len), [40; 2]);
            // Twenty distinct rows fill both sides only if each has brought all its copies.
            assert_eq!(sides.each_ref().map(|side| HashSet::<_>::from_iter(side).len()), [10; 2]);
        }
    }
}

#[test]
fn rows_that_repeat_by_nature_are_drawn_one_by_one() {
    let level = |row, stream, levels: f64| (noise(row, stream).abs() * 1000.0 % levels) as usize;
    let few_values = table("id,deck,age,y", 300, |row| {
        format!("r{row},d{},a{},{}", level(row, 0, 4.0), level(row, 1, 3.0), ["p", "q"][level(row, 2, 2.0)])
    });
    let alike_columns = table("id,a,b,c,y", 300, |row| format!("r{row},v{0},w{0},x{0},c{0}", row % 3));
    // Every column describes one of twelve products.
    let products =
        table("id,a,b,c,d,y", 300, |row| format!("r{row},v{0},w{0},x{0},z{0},c{1}", row % 12, row % 2));
    for file in [few_values, alike_columns, products] {
        let prepared = read_with(&file, &splitting(1));
        assert_not_noted(&prepared.notes, "copies");
        assert_eq!(set_apart(&prepared).map(|side| side.len()), [60; 2]);
    }
}

#[test]
fn the_copies_of_a_sparse_table_stay_together_but_for_its_emptiest_rows() {
    let names: String = (0..40).map(|column| format!("m{column},")).collect();
    let marks = |row| (0..40).map(move |column| noise(row, column) < 0.08);
    let file = table(&format!("id,{names}y"), 800, |line| {
        let cells: String = marks(line % 200).map(|is_set| if is_set { "1," } else { "0," }).collect();
        format!("r{line},{cells}c{}", line % 2)
    });
    let [held_out, _] = set_apart(&read_with(&file, &splitting(1)));
    let fuller: Vec<_> = held_out.iter().filter(|line| line.matches("1,").count() >= 3).collect();
    assert!(fuller.len() > 60, "{}", fuller.len());
    assert_eq!(fuller.len(), 4 * HashSet::<_>::from_iter(&fuller).len());
}

/// `setup --force` keeps the seed in order to keep the rows.
#[test]
fn one_pair_of_copies_does_not_redraw_the_holdout() {
    let held_out = |last: usize| {
        let file = table("id,a,b,y", 300, |line| {
            let row = if line == 299 { last } else { line };
            format!("r{line},{:.4},{:.4},c{}", noise(row, 0), noise(row, 1), row % 2)
        });
        let [held_out, _] = set_apart(&read_with(&file, &splitting(1)));
        HashSet::<_>::from_iter(held_out)
    };
    assert!(held_out(299).intersection(&held_out(1)).count() >= 58);
}

#[test]
fn too_few_distinct_rows_are_named_as_the_cause() {
    let file = table("a,b,c,d,e,f,g,h,y", 8, |line| {
        format!("{}c{}", format!("{}.5,", line % 2).repeat(8), line % 2)
    });
    assert_refused(&file, &splitting(1), &["too few", "copies"]);
    assert_eq!(read(&file).rows.count(), 8);
}
