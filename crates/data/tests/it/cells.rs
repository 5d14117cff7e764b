//! Numbers, missing cells, categories, booleans and dates: each spelling gives the clean file's rows.

use veridl_data::{DateOrder, Decimal, Options, Scale};

use crate::support::*;

fn grouped(number: &str, group: &str, mark: &str) -> String {
    let (whole, fraction) = number.split_at(number.find('.').unwrap_or(number.len()));
    let (head, tail) = whole.split_at(whole.trim_start_matches('-').len().saturating_sub(3));
    [head, if head.is_empty() { "" } else { group }, tail, &fraction.replace('.', mark)].concat()
}

fn numbers(spell: impl Fn(&str) -> String) -> Sheet {
    [WEIGHT, PRICE, VISITS]
        .into_iter()
        .fold(clean(), |sheet, column| sheet.respell(column, |_, text| spell(text)))
}

fn dates(spell: impl Fn(&str, usize, usize) -> String) -> Sheet {
    clean()
        .respell(JOINED, |_, text| spell(&text[..4], text[5..7].parse().unwrap(), text[8..].parse().unwrap()))
}

#[test]
fn decimal_commas_and_thousands() {
    for (group, mark) in
        [("", ","), (",", "."), (".", ","), (" ", ","), ("\u{202f}", ","), ("'", "."), ("’", ".")]
    {
        for separator in [";", ",", "\t"] {
            let sheet = numbers(|text| grouped(text, group, mark));
            assert_clean(sheet.joined(separator));
            assert_clean(sheet.headless().joined(separator));
        }
    }
    assert_clean(numbers(|text| text.replace('.', ",")).joined(" "));
}

#[test]
fn thousands_or_decimals_are_never_guessed_in_silence() {
    let (commas, points) = ("x;y\n1,250;a\n2,500;b\n750;a\n", "x;y\n1.250;a\n2.500;b\n750;a\n");
    for (file, thousands, decimals) in
        [(commas, Decimal::Point, Decimal::Comma), (points, Decimal::Comma, Decimal::Point)]
    {
        assert_refused(file, &Options::default(), &["line 2", "250", "--decimal"]);
        let first = |mark| {
            input(&read_with(file, &options(|o| (o.scale, o.read.decimal) = (Scale::None, Some(mark)))), 0)[0]
        };
        assert_eq!((first(thousands), first(decimals)), (1250.0, 1.25));
    }
    assert_noted(&read("x,y\n\"1,250\",a\n750,b\n").notes, &["1,250", "--decimal"]);
    let mixed =
        clean().respell(PRICE, |row, text| if row % 3 == 1 { text.replace('.', ",") } else { text.into() });
    assert_refused(mixed.joined(";"), &Options::default(), &["line 3", "price", "decimal mark"]);
}

#[test]
fn exponents_signs_and_spaces() {
    assert_clean(numbers(|text| format!("{:E}", text.parse::<f64>().unwrap())).csv());
    assert_clean(numbers(|text| format!("{:+.4}", text.parse::<f64>().unwrap())).csv());
    assert_clean(numbers(|text| text.replace('-', "−")).csv());
    assert_clean(
        numbers(|text| text.strip_prefix('-').map_or(text.into(), |size| format!("({size})"))).csv(),
    );
    assert_clean(
        clean().each_line(|cells| cells.iter_mut().for_each(|cell| *cell = format!("  {cell}\u{a0} "))).csv(),
    );
}

#[test]
fn currencies_percent_signs_and_units() {
    for (before, after) in
        [("$", ""), ("", " €"), ("£ ", ""), ("USD ", ""), ("", "%"), ("", " %"), ("", " kg")]
    {
        assert_clean(numbers(|text| format!("{before}{text}{after}")).csv());
    }
    assert_clean(numbers(|text| format!("${}", grouped(text, ",", "."))).csv());
}

#[test]
fn missing_cells() {
    let with = |word: &str| {
        clean().each_line(|cells| {
            cells.iter_mut().filter(|cell| cell.is_empty()).for_each(|cell| *cell = word.into())
        })
    };
    for word in [" ", "NA", "N/A", "n/a", "NaN", "nan", "null", "NULL", "?", "#N/A", "#DIV/0!"] {
        let missing: Vec<_> =
            assert_clean(with(word).csv()).columns.iter().map(|column| column.missing).collect();
        assert_eq!(missing, [5, 0, 1, 0, 0, 0, 0]);
    }
    assert_clean_with(with("-999").csv(), &options(|o| o.read.missing = vec!["-999".into()]));
}

#[test]
fn stray_words_among_numbers_are_missing_and_reported() {
    let prepared = assert_clean(clean().set(7, WEIGHT, "about 3").set(20, WEIGHT, "ask").csv());
    assert_noted(&prepared.notes, &["weight", "\"about 3\" on line 7", "\"ask\" on line 20"]);
}

#[test]
fn categories_and_classes_in_any_case_and_spacing() {
    let vary = |row: usize, text: &str| match row % 4 {
        0 => text.to_uppercase(),
        1 => text.to_lowercase(),
        2 => format!(" {} ", text.replace(' ', "  ")),
        _ => text.into(),
    };
    let prepared = assert_clean(clean().respell(CITY, vary).respell(KIND, vary).csv());
    assert_noted(&prepared.notes, &["city", "merged"]);
    assert_clean(clean().respell(KIND, |_, text| format!("{text}.")).csv());
    assert_clean(clean().respell(KIND, |row, text| format!("{text}{}", &"."[..row % 2])).csv());
}

#[test]
fn booleans() {
    let pairs = [
        ["false", "true"],
        ["FALSE", "TRUE"],
        ["No", "Yes"],
        ["N", "Y"],
        ["f", "t"],
        ["off", "on"],
        ["0", "1"],
    ];
    let spelled = |pick: &dyn Fn(usize) -> usize| {
        clean().respell(MEMBER, |row, text| pairs[pick(row)][usize::from(text == "yes")].into())
    };
    for index in 0..pairs.len() {
        assert_clean(spelled(&|_| index).csv());
    }
    assert_eq!(assert_clean(spelled(&|row| row % pairs.len()).csv()).columns[MEMBER].role, "yes/no");
}

#[test]
fn dates_in_their_usual_spellings() {
    let month = |m: usize| {
        "January February March April May June July August September October November December"
            .split(' ')
            .nth(m - 1)
            .unwrap()
    };
    for sheet in [
        dates(|y, m, d| format!("{d:02}/{m:02}/{y}")),
        dates(|y, m, d| format!("{m}/{d}/{y}")),
        dates(|y, m, d| format!("{m}/{d}/{}", &y[2..])),
        dates(|y, m, d| format!("{d:02}.{m:02}.{y}")),
        dates(|y, m, d| format!("{d:02}-{m:02}-{y}")),
        dates(|y, m, d| format!("{y}/{m}/{d}")),
        dates(|y, m, d| format!("{y}{m:02}{d:02}")),
        dates(|y, m, d| format!("{d} {} {y}", month(m))),
        dates(|y, m, d| format!("{d}-{}-{}", &month(m)[..3], &y[2..])),
        dates(|y, m, d| format!("{} {d}, {y}", month(m))),
        dates(|y, m, d| format!("{m}/{d}/{y} 12:00:00 AM")),
        dates(|y, m, d| format!("{y}-{m:02}-{d:02}T05:30:00+05:30")),
    ] {
        assert_eq!(assert_clean(sheet.csv()).columns[JOINED].role, "date");
    }
}

#[test]
fn day_and_month_are_never_swapped_in_silence() {
    let iso = read("d,y\n2024-02-01,a\n2024-03-05,b\n2024-01-12,a\n").rows;
    let file = "d,y\n01/02/2024,a\n05/03/2024,b\n12/01/2024,a\n";
    let ordered = |order| options(|o| o.read.date_order = Some(order));
    assert_refused(
        file,
        &Options::default(),
        &["line 2", "01/02/2024", "--date-order dmy", "--date-order mdy"],
    );
    assert_eq!(read_with(file, &ordered(DateOrder::DayFirst)).rows, iso);
    assert_ne!(read_with(file, &ordered(DateOrder::MonthFirst)).rows, iso);

    let dotted = read(file.replace('/', "."));
    assert_eq!(dotted.rows, iso);
    assert_noted(&dotted.notes, &["2024-02-01", "--date-order"]);

    let day_first = format!("{file}13/01/2024,b\n");
    assert_refused(&day_first, &ordered(DateOrder::MonthFirst), &["line 5", "--date-order"]);
    assert_refused(format!("{day_first}01/13/2024,b\n"), &Options::default(), &["line 6", "another order"]);

    let mut prepared = read(day_first);
    let answers = predict(&mut prepared, "d\n02/03/2024\n");
    assert_noted(answers.notes(), &["2024-03-02"]);
    assert_eq!(written(&answers), written(&predict(&mut prepared, "d\n2024-03-02\n")));
    let unsettled =
        try_predict(&mut read(clean().csv()), clean().respell(JOINED, |_, _| "02/03/2024".into()).csv());
    assert_noted(&[unsettled.unwrap_err().to_string()], &["--date-order"]);
}

#[test]
fn dates_become_a_trend_and_the_cycles_that_they_go_round() {
    let width = |date: &dyn Fn(usize) -> String| {
        read(table("d,y", 60, |row| format!("{},{}", date(row), row % 2))).rows.features()
    };
    assert_eq!(width(&|row| format!("2024-01-{:02}", 1 + row % 28)), 3);
    assert_eq!(width(&|row| format!("2024-{:02}-{:02} {}:30", 1 + row % 12, 1 + row % 28, row % 24)), 7);
    assert_eq!(width(&|row| format!("{}:15", row % 24)), 3);

    let serials = read("due date,y\n45292,a\n45300.5,b\n45400,a\n");
    assert_eq!(serials.rows, read("due date,y\n2024-01-01,a\n2024-01-09 12:00,b\n2024-04-18,a\n").rows);
    assert_noted(&serials.notes, &["serial"]);
    assert_noted(&read("due,y\n45292,a\n45300,b\n45400,a\n").notes, &["taken as numbers", "serial"]);
}
