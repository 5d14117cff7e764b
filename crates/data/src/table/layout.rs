//! Where the table starts among the first lines of a file, and whether it has a header.

use std::collections::HashSet;

use super::dialect::{self, Line};
use crate::ReadOptions;
use crate::cell::{self, is_missing, is_no_value, is_value, key, name_key};

/// No title, header and row of units together are longer.
const MAX_HEADING_ROWS: usize = 30;

/// What the caller already knows of the table.
#[derive(Default)]
pub(crate) struct Expected {
    /// The keys of column names that the header should have.
    pub names: HashSet<String>,
    /// The keys of categories, which mark a row as data.
    pub categories: HashSet<String>,
}

pub(super) struct Layout {
    /// The line of the header.
    pub header: Option<u64>,
    /// The line of the first row of data.
    pub start: u64,
    /// The lines before it that are neither.
    pub skipped: Vec<u64>,
    /// Whether the header was taken on no evidence.
    pub is_guess: bool,
}

/// The rows of full width, and which of their columns hold numbers or dates.
struct Body<'a> {
    rows: Vec<&'a Line>,
    typed: Vec<bool>,
    expected: &'a Expected,
}

fn is_present(text: &str) -> bool {
    !is_missing(text, &[]) && !is_no_value(text)
}

impl<'a> Body<'a> {
    fn new(lines: &'a [Line], width: usize, expected: &'a Expected) -> Self {
        let rows: Vec<_> = lines.iter().filter(|line| line.cells.len() == width).collect();
        let lower = &rows[(rows.len() / 2).min(MAX_HEADING_ROWS)..];
        let typed = (0..width).map(|column| {
            let cells =
                || lower.iter().map(|row| &row.cells[column]).filter(|text| is_present(text)).take(40);
            2 * cells().filter(|text| is_value(text)).count() > cells().count()
        });
        Self { typed: typed.collect(), rows, expected }
    }

    /// How many of a line's cells in the typed columns are words, and how many are values.
    fn words_and_values(&self, line: &Line) -> (usize, usize) {
        let cells = line.cells.iter().zip(&self.typed).filter(|&(text, &typed)| typed && is_present(text));
        cells.fold(
            (0, 0),
            |(words, values), (text, _)| {
                if is_value(text) { (words, values + 1) } else { (words + 1, values) }
            },
        )
    }

    /// For each text cell of a line whose column repeats itself, whether the cell comes again.
    fn recurrences(&self, line: &Line) -> Vec<bool> {
        let texts = line
            .cells
            .iter()
            .zip(&self.typed)
            .enumerate()
            .filter(|(_, (text, typed))| !**typed && is_present(text));
        let verdicts = texts.filter_map(|(column, (text, _))| {
            let below = self.rows.iter().filter(|row| row.number > line.number && row.cells != line.cells);
            let keys: Vec<_> = below.map(|row| key(&row.cells[column])).collect();
            let distinct: HashSet<_> = keys.iter().collect();
            let own = key(text);
            if distinct.contains(&own) || self.expected.categories.contains(&own) {
                Some(true)
            } else {
                (!keys.is_empty() && distinct.len() * 3 <= keys.len()).then_some(false)
            }
        });
        verdicts.collect()
    }

    fn is_data(&self, line: &Line) -> bool {
        let (words, values) = self.words_and_values(line);
        let again = self.recurrences(line);
        let repeats = again.iter().filter(|&&again| again).count();
        let data = values + repeats;
        data > 0 && (data > words + again.len() - repeats || (values > 0 && data >= words))
    }

    /// Whether a line that could be data names the columns: 0, 1, 2 as pandas writes, or years beside words.
    fn is_numbered_header(&self, line: &Line) -> bool {
        let numbers: Vec<i64> = line.cells.iter().filter_map(|text| text.parse().ok()).collect();
        let counts_up =
            numbers.len() >= 2 && numbers.windows(2).all(|pair| pair[0].checked_add(1) == Some(pair[1]));
        let again = self.recurrences(line);
        let (words, values) = self.words_and_values(line);
        let all_numbered =
            numbers.len() >= 4 && numbers.len() + 1 >= line.used && matches!(numbers[0], 0 | 1);
        let names = words + again.len();
        let comes_again = |&(column, text): &(usize, &String)| {
            self.rows.iter().any(|row| row.number > line.number && row.cells[column] == *text)
        };
        let is_new = || {
            4 * line.cells.iter().take(self.typed.len()).enumerate().filter(comes_again).count()
                <= 3 * numbers.len()
        };
        !again.contains(&true)
            && ((counts_up && (all_numbered || (names > 0 && numbers.len() >= values)) && is_new())
                || (words >= 1 && names >= 2))
    }

    /// How many of the expected names a line has.
    fn matches(&self, line: &Line) -> usize {
        let keys: HashSet<_> = line.cells.iter().map(|text| name_key(text)).collect();
        let is_name = |name: &&String| !is_value(name) && !self.expected.categories.contains(*name);
        let shared = || keys.intersection(&self.expected.names);
        let is_whole = shared().count() == line.used && line.used + 1 >= self.expected.names.len().max(3);
        if is_whole { line.used } else { shared().filter(is_name).count() }
    }
}

fn distinct_names(line: &Line) -> usize {
    line.cells.iter().filter(|text| !text.is_empty()).collect::<HashSet<_>>().len()
}

/// `lines` is not empty.
pub(super) fn find(lines: &[Line], options: &ReadOptions, expected: &Expected) -> Layout {
    let (width, _) = dialect::width(lines);
    let body = Body::new(lines, width, expected);
    let used = body.rows.iter().map(|row| row.used).max().unwrap_or(width);
    let has_types = body.typed.contains(&true);

    // A title is short of cells; a short row that is mostly values is a ragged row, which the reading reports.
    let is_title = |line: &Line| {
        let filled = line.cells.iter().filter(|text| !text.is_empty()).count();
        let values = line.cells.iter().filter(|text| cell::number::parse(text).is_some()).count();
        let is_short = line.cells.len() < used
            && (2 * line.cells.len() <= used || (values > 0 && 2 * values <= filled && !body.is_data(line)));
        let is_padded = filled == 1 && used > 2 && !line.cells[0].is_empty() && !body.is_data(line);
        (line.is_comment && line.cells.len() != width) || is_short || is_padded
    };
    let first = match options.skip_rows {
        Some(_) => 0,
        None => lines.iter().position(|line| !is_title(line)).unwrap_or(0),
    };
    let rest = &lines[first..];
    let is_heading = |line: &&Line| {
        let is_aside = line.is_comment && body.words_and_values(line).1 == 0;
        let is_sparse = line.cells.len() != width || 2 * distinct_names(line) <= used;
        let is_wordy = has_types && body.words_and_values(line).0 > 0;
        (is_aside || is_wordy || is_sparse) && !body.is_data(line)
    };
    let mut heading = rest.iter().take(MAX_HEADING_ROWS).take_while(is_heading).count();
    // Details such as "Rows,150" can pass for data; the header after them cannot, and follows an empty line.
    let restart = rest.iter().take(MAX_HEADING_ROWS).position(|line| {
        line.after_gap
            && body.words_and_values(line).0 > 0
            && distinct_names(line) == used
            && is_heading(&line)
    });
    if let Some(index) = restart.filter(|_| options.skip_rows.is_none()) {
        heading = index + rest[index..].iter().take(MAX_HEADING_ROWS).take_while(is_heading).count();
    }

    let rank = |&(index, line): &(usize, &Line)| {
        let fits = line.cells.len() + 1 >= used && line.used <= width;
        (
            body.matches(line),
            fits,
            distinct_names(line),
            !line.is_comment,
            line.after_gap,
            std::cmp::Reverse(index),
        )
    };
    let below = rest.get(heading).filter(|line| {
        let again = body.recurrences(line);
        let all_text = !has_types
            && !body.is_data(line)
            && heading < 2
            && (heading == 0 || distinct_names(&rest[0]) < used);
        let is_named = body.matches(line) > 0 && !again.contains(&true);
        all_text
            || is_named
            || (heading == 0 && (body.is_numbered_header(line) || options.header == Some(true)))
    });
    heading += usize::from(below.is_some());
    let mut header = rest[..heading].iter().enumerate().max_by_key(rank).map(|(index, _)| index);
    match (options.header, options.skip_rows) {
        (Some(false), _) => (header, heading) = (None, 0),
        (Some(true), Some(_)) => (header, heading) = (Some(0), 1),
        _ => {}
    }
    // Under the header, only a line with nothing of a row in it is passed over: units, or a rule.
    if let Some(index) = header {
        let is_aside = |line: &&Line| {
            line.is_comment || (line.cells.len() == width && body.words_and_values(line).0 > 0)
        };
        heading = index + 1 + rest[index + 1..heading].iter().take(2).take_while(is_aside).count();
    }
    let header = header.map(|index| &rest[index]);
    let before = &lines[..first + heading];
    Layout {
        header: header.map(|line| line.number),
        start: before.last().map_or(0, |line| line.number + 1),
        skipped: before
            .iter()
            .map(|line| line.number)
            .filter(|&n| Some(n) != header.map(|line| line.number))
            .collect(),
        is_guess: options.header.is_none()
            && header.is_some_and(|line| body.matches(line) == 0 && body.words_and_values(line).0 == 0),
    }
}
