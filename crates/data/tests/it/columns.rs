//! What a column is taken for.

use veridl_data::Options;

use crate::support::*;

fn role(name: &str, cell: &dyn Fn(usize) -> String) -> String {
    with_column(name, &Options::default(), cell).columns[0].role.clone()
}

fn large(row: usize) -> String {
    (100_000 + (noise(row, 1) * 8e6) as usize).to_string()
}

#[test]
fn row_numbers_are_left_out_even_with_gaps_or_shuffled() {
    assert_eq!(role("n", &|row| (row + 1).to_string()), "left out (row number)");
    assert_eq!(role("n", &|row| (1000 + row + row / 4).to_string()), "left out (row number)");
    assert_eq!(role("Unnamed: 0", &|row| (row * 37 % 200).to_string()), "left out (row number)");
    assert_eq!(role("year", &|row| (1820 + row).to_string()), "number");
    assert_eq!(role("rank", &|row| (row * 37 % 200).to_string()), "number");
    assert_eq!(
        roles(&read(table("x,y", 50, |row| format!("{row},{}.5", row * row)))),
        ["number", "label, a number"]
    );
}

#[test]
fn ids_are_left_out_but_large_measurements_are_not() {
    for name in ["id", "CustomerID", "patient_id", "userid", "Account Number", ""] {
        assert_eq!(role(name, &large), "left out (id)", "{name}");
    }
    for name in ["income", "paid", "lactic acid", "number of visits"] {
        assert_eq!(role(name, &large), "number", "{name}");
    }
    assert_eq!(role("phone", &|row| format!("{:.0}", 3e9 + noise(row, 1) * 6e9)), "left out (id)");
    assert_eq!(role("seen", &|row| format!("{:.0}", 1.6e9 + noise(row, 1) * 1e8)), "number");
}

#[test]
fn free_text_is_left_out_aloud() {
    let prepared =
        with_column("remark", &Options::default(), &|row| format!("\"called, case {}\"", row % 150));
    assert_eq!(prepared.rows.features(), 1);
    assert_noted(&prepared.notes, &["left out \"remark\"", "free text", "turn its words into columns"]);
    assert_eq!(role("ref", &|row| format!("{row}-XK")), "left out (id or free text)");
    assert_eq!(
        role("seat", &|row| format!("{}{}", row / 3, ["A", "B", "C"][row % 3])),
        "left out (id or free text)"
    );
}

#[test]
fn codes_are_categories() {
    assert_eq!(role("area", &cycle(&["02134", "90210", "10001"])), "3 categories");
    assert_eq!(role("Zip Code", &cycle(&["2134", "90210", "10001", "2134.0"])), "3 categories");
    assert_eq!(role("store_id", &cycle(&["7", "12", "40"])), "3 categories");
    assert_eq!(role("children", &cycle(&["0", "1", "2", "3+"])), "4 categories");
    assert_eq!(role("network", &cycle(&["3G", "4G", "5G"])), "3 categories");
    assert_eq!(role("ring", &cycle(&["n", "f", "t"])), "3 categories");
    assert_eq!(role("garage", &cycle(&["None", "Attached"])), "2 categories");
    assert_eq!(role("age", &cycle(&["10-19", "20-29"])), "2 categories");
    assert_eq!(role("season", &cycle(&["2010-11", "2011-12", "2012-13"])), "3 categories");
    assert_eq!(
        role("rooms", &|row| if row % 40 == 9 { format!("see note {row}") } else { (row % 4).to_string() }),
        "number"
    );
    assert_eq!(role("month", &cycle(&["01", "02", "11"])), "number");
}

#[test]
fn a_common_placeholder_does_not_make_numbers_text() {
    let prepared = with_column("income", &Options::default(), &|row| {
        if row % 3 == 1 { "unknown".into() } else { large(row) }
    });
    assert_eq!((prepared.columns[0].role.as_str(), prepared.columns[0].missing), ("number", 67));
    assert_eq!(input(&prepared, 1)[..3], [0.0, 1.0, 0.0]);
    assert_eq!(input(&prepared, 0)[1], 0.0);
}

#[test]
fn columns_without_information() {
    assert_eq!(role("a", &cycle(&["7", "7.0"])), "left out (constant)");
    assert_eq!(role("a", &cycle(&["same", "SAME"])), "left out (constant)");
    assert_eq!(role("a", &cycle(&["", "NA"])), "left out (empty)");
    assert_eq!(
        role("a", &|row| if row % 70 == 3 { large(row) } else { String::new() }),
        "left out (nearly empty)"
    );
    assert_eq!(role("a", &|row| if row % 9 == 3 { large(row) } else { String::new() }), "number");
    assert_eq!(role("ticked", &cycle(&["x", "", ""])), "1 category");
}

#[test]
fn rare_categories_of_many_get_no_input() {
    let cell = |row: usize| format!("c{}", if row < 130 { row % 10 } else { row });
    let prepared = with_column("town", &Options::default(), &cell);
    assert_eq!(prepared.columns[0].role, "10 categories");
    assert_noted(&prepared.notes, &["town", "other 70"]);
    let chosen = with_column("town", &options(|o| o.categorical = vec!["town".into()]), &cell);
    assert_eq!(chosen.columns[0].role, "80 categories");
}

#[test]
fn flags_override_what_is_inferred() {
    let first = |options: Options, cell: &dyn Fn(usize) -> String| {
        with_column("id", &options, cell).columns[0].role.clone()
    };
    assert_eq!(first(options(|o| o.numeric = vec!["ID".into()]), &large), "number");
    assert_eq!(first(options(|o| o.numeric = vec!["1".into()]), &cycle(&["1", "2", "3+"])), "number");
    assert_eq!(
        first(options(|o| o.categorical = vec!["id".into()]), &cycle(&["0.5", "1.5"])),
        "2 categories"
    );
    assert_eq!(
        first(options(|o| o.drop = vec!["id".into()]), &cycle(&["inf", "01/02/2024"])),
        "left out (by --drop)"
    );
}

#[test]
fn the_index_of_a_sampled_or_joined_frame_is_left_out() {
    let sampled = |row: usize| (row * 7919 % 5003).to_string();
    for name in ["Unnamed: 0", "Unnamed: 0.1", "", "index", "level_0", "__index_level_0__", "...1"] {
        assert_eq!(role(name, &sampled), "left out (row number)", "{name}");
    }
    assert_eq!(role("Unnamed: 0", &|row| (row % 50).to_string()), "left out (row number)");
    assert_eq!(role("price index", &|row| (1000 + row * 7919 % 5003).to_string()), "number");
    assert_eq!(role("index", &|row| (row % 12).to_string()), "number");
}

#[test]
fn a_name_that_only_mentions_a_code_is_an_amount() {
    for name in ["lines_of_code", "LinesOfCode", "postal_fee", "zip size", "code_count", "cost per serial"] {
        assert_eq!(role(name, &large), "number", "{name}");
        assert_eq!(role(name, &cycle(&["12", "7", "30"])), "number", "{name}");
    }
    for name in ["postal_code", "rate code", "billing zip"] {
        assert_eq!(role(name, &cycle(&["12", "7", "30"])), "3 categories", "{name}");
    }
}

#[test]
fn long_numbers_are_ids_only_by_their_name_or_their_place() {
    let long = |row| format!("{:.0}", 2e11 + noise(row, 1) * 7e11);
    let kept = with_column("revenue", &Options::default(), &long);
    assert_eq!(kept.columns[0].role, "number");
    assert_noted(&kept.notes, &["\"revenue\"", "ids", "--drop"]);
    assert_eq!(role("mobile", &long), "left out (id)");
    assert_eq!(role("", &|row| format!("{:.4}E+19", 1.0 + 8.0 * noise(row, 1))), "number");

    let headless = |cell: &dyn Fn(usize) -> String| read(column_file("a", cell).split_once('\n').unwrap().1);
    assert_noted(&headless(&|row| large(row % 185)).notes, &["left out \"1\" (id)", "--numeric"]);
    assert_eq!(headless(&|row| format!("{}00", large(row % 185))).columns[0].role, "number");
    assert_noted(&headless(&|row| (10_000 + row * 7919 % 80_021).to_string()).notes, &["\"1\"", "--drop"]);
}

#[test]
fn codes_that_a_float_would_merge_are_categories() {
    assert_eq!(role("shop", &|row| format!("92000000000000000{:02}", row % 4)), "4 categories");
}

#[test]
fn rounding_noise_is_no_input() {
    for cells in [
        ["1", "0.9999999999999999", "1.0000000000000002"],
        ["100", "99.99999999999999", "100.00000000000003"],
        ["0", "5.551115123125783e-17", "-1.11022302462516E-16"],
        ["0.7", "0.699999988079071", "0.70000005"],
    ] {
        assert_eq!(role("sum", &cycle(&cells)), "left out (constant)", "{cells:?}");
        let pixels = with_column("sum", &scaled(veridl_data::Scale::MinMax), &cycle(&cells));
        assert_eq!(input(&pixels, 0), [0.0; 200]);
    }
    assert_eq!(role("charge", &cycle(&["1.6e-19", "3.2e-19", "0"])), "number");
    assert_eq!(role("sum", &cycle(&["0", "5.55e-17", "-1.11e-16"])), "left out (constant)");
    assert_eq!(role("north", &cycle(&["48.85661", "48.85662", "48.85663"])), "number");
    assert_eq!(role("ratio", &cycle(&["1.00001", "1.00002", "1"])), "number");
}

#[test]
fn a_flag_finds_a_name_with_commas() {
    let file = table("\"mass, dry, kg\",mass,\"a,b\",a,b,y", 30, |row| {
        (0..6).map(|stream| noise(row, stream).to_string()).collect::<Vec<_>>().join(",")
    });
    let dropped = |list: &str| {
        let prepared = read_with(&file, &options(|o| o.drop = list.split(',').map(String::from).collect()));
        let gone = prepared.columns.into_iter().filter(|column| column.role.contains("--drop"));
        gone.map(|column| column.name).collect::<Vec<_>>()
    };
    assert_eq!(dropped("mass, dry, kg"), ["mass, dry, kg"]);
    assert_eq!(dropped("b,mass, dry, kg,mass"), ["mass, dry, kg", "mass", "b"]);
    assert_eq!(dropped("a,b"), ["a", "b"]);
    let misspelt = options(|o| o.drop = ["mass", " dry", " kg", "c"].map(String::from).into());
    assert_refused(&file, &misspelt, &["--drop \"c\" is not a column"]);
}
