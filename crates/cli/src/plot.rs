//! The picture of a training run: its losses by epoch, each against its term.

use veridl_verify::{Claim, JobId, Losses, Terms};

use crate::words::number;

const WIDTH: f64 = 760.0;
const LEFT: f64 = 72.0;
const RIGHT: f64 = WIDTH - 28.0;
const PANEL_HEIGHT: f64 = 200.0;
/// From the top of one panel to the top of the next.
const PANEL_PITCH: f64 = 290.0;
/// A logarithmic axis has no zero, so smaller values are drawn at this one.
const FLOOR: f64 = 1e-12;

/// One quantity by epoch, and the signed bound that it must end under.
struct Curve {
    title: &'static str,
    /// The value at the start, and after each epoch.
    values: Vec<f64>,
    /// The bound's name.
    term: &'static str,
    bound: f64,
    /// E1, if the bound judges that and not the last value.
    e1: Option<f64>,
}

/// Whether this is the start of a file that [`draw`] made for the job.
pub fn is_of(file: &[u8], job_id: JobId) -> bool {
    String::from_utf8_lossy(file).contains(&format!("<title>Training of job {job_id}</title>"))
}

/// The SVG file of a run with this history, whose model has the losses `end`. It holds no text from a table.
pub fn draw(terms: &Terms, history: &[Losses], end: Losses) -> String {
    let values = history.iter().map(|losses| losses.e1.to_f64()).collect();
    let loss = Curve { title: "Loss E1", values, term: "max loss", bound: terms.recipe.max_loss, e1: None };
    if terms.claim() == Claim::Training {
        return picture(
            terms.job_id,
            &[Curve { title: "Mean batch loss", e1: Some(end.e1.to_f64()), ..loss }],
        );
    }
    let values = history.iter().map(|losses| losses.gap().to_f64()).collect();
    let gap =
        Curve { title: "|E1 − E2|", values, term: "threshold", bound: terms.recipe.threshold, e1: None };
    picture(terms.job_id, &[loss, gap])
}

fn picture(job_id: JobId, curves: &[Curve]) -> String {
    let tops = (0..).map(|index| 70.0 + PANEL_PITCH * f64::from(index));
    let panels: String = tops.zip(curves).map(|(top, curve)| panel(top, curve)).collect();
    let height = 40.0 + PANEL_PITCH * curves.len() as f64;
    format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}" font-family="sans-serif" font-size="12" fill="#222">
<title>Training of job {job_id}</title>
<rect width="{WIDTH}" height="{height}" fill="white"/>
<text x="{LEFT}" y="26" fill="#666">Job {job_id}</text>
{panels}<text x="{middle}" y="{low}" text-anchor="middle">epoch</text>
</svg>
"##,
        middle = (LEFT + RIGHT) / 2.0,
        low = height - 18.0,
    )
}

fn panel(top: f64, curve: &Curve) -> String {
    let Curve { title, term, .. } = curve;
    let bottom = top + PANEL_HEIGHT;
    let level = |value: f64| value.max(FLOOR).log10();
    let levels = || curve.values.iter().chain([&curve.bound]).map(|&value| level(value));
    let (low, high) = (levels().fold(f64::MAX, f64::min), levels().fold(f64::MIN, f64::max));
    let margin = (0.06 * (high - low)).max((0.8 - (high - low)) / 2.0);
    let (low, high) = (low - margin, high + margin);
    let epochs = curve.values.len().max(2) - 1;
    let x = |epoch: usize| LEFT + (RIGHT - LEFT) * epoch as f64 / epochs as f64;
    let y = |value: f64| bottom - PANEL_HEIGHT * (level(value) - low) / (high - low);

    let bound = y(curve.bound);
    let mut svg = vec![format!(
        r##"<rect x="{LEFT}" y="{bound:.1}" width="{}" height="{:.1}" fill="#e8f4ea"/>"##,
        RIGHT - LEFT,
        bottom - bound
    )];
    for value in value_ticks(low, high) {
        svg.push(format!(r##"<path d="M{LEFT} {:.1}H{RIGHT}" stroke="#ddd"/>"##, y(value)));
        svg.push(text(LEFT - 8.0, y(value) + 4.0, "end", &number(value)));
    }
    for epoch in (0..=epochs).step_by(epoch_step(epochs)) {
        svg.push(format!(r##"<path d="M{:.1} {bottom}v5" stroke="#888"/>"##, x(epoch)));
        svg.push(text(x(epoch), bottom + 19.0, "middle", &epoch.to_string()));
    }
    svg.push(format!(r##"<path d="M{LEFT} {top}V{bottom}H{RIGHT}" fill="none" stroke="#888"/>"##));
    svg.push(format!(r##"<path d="M{LEFT} {bound:.1}H{RIGHT}" stroke="#1b7a34" stroke-dasharray="6 4"/>"##));
    let points: Vec<_> =
        outline(&curve.values).map(|(i, value)| format!("{:.1},{:.1}", x(i), y(value))).collect();
    svg.push(format!(
        r##"<polyline points="{}" fill="none" stroke="#1f5fbf" stroke-width="1.5" stroke-linejoin="round"/>"##,
        points.join(" ")
    ));
    svg.push(format!(
        r#"<text x="{LEFT}" y="{}" font-size="14" font-weight="bold">{title}</text>"#,
        top - 12.0
    ));
    let mut legend = format!("{term} {} (dashed)", number(curve.bound));
    if let Some(&last) = curve.values.last() {
        svg.push(format!(r##"<circle cx="{RIGHT}" cy="{:.1}" r="3.5" fill="#1f5fbf"/>"##, y(last)));
        let (what, end) = curve.e1.map_or(("", last), |e1| ("E1 ", e1));
        let side = if end <= curve.bound { "within" } else { "above" };
        legend = format!("{what}ends at {}, {side} the {legend}", number(end));
    }
    svg.push(text(RIGHT, top - 12.0, "end", &legend));
    svg.join("\n") + "\n"
}

fn text(x: f64, y: f64, anchor: &str, words: &str) -> String {
    format!(r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}">{words}</text>"#)
}

/// Round values whose logarithms lie between `low` and `high`.
fn value_ticks(low: f64, high: f64) -> impl Iterator<Item = f64> {
    let leads: &[f64] = if high - low < 2.5 { &[1.0, 2.0, 5.0] } else { &[1.0] };
    (low.floor() as i32..=high.ceil() as i32)
        .step_by(((high - low) / 8.0).ceil().max(1.0) as usize)
        .flat_map(move |power| leads.iter().map(move |lead| lead * 10f64.powi(power)))
        .filter(move |value| (low..=high).contains(&value.log10()))
}

/// The smallest of 1, 2, 5, 10, … that gives at most ten intervals.
fn epoch_step(epochs: usize) -> usize {
    let mut steps = (0..9).flat_map(|power| [1, 2, 5].map(|lead| lead * 10usize.pow(power)));
    steps.find(|step| epochs / step <= 10).unwrap_or(epochs)
}

/// The lowest and highest point in each column of pixels, so that a long run makes a small file and loses no spike.
fn outline(values: &[f64]) -> impl Iterator<Item = (usize, f64)> {
    let per_column = values.len().div_ceil((RIGHT - LEFT) as usize).max(1);
    values.chunks(per_column).enumerate().flat_map(move |(column, chunk)| {
        let points = || chunk.iter().enumerate().map(|(i, &value)| (column * per_column + i, value));
        let by_value = |a: &(usize, f64), b: &(usize, f64)| a.1.total_cmp(&b.1);
        let mut ends: Vec<_> =
            points().min_by(by_value).into_iter().chain(points().max_by(by_value)).collect();
        ends.sort_by_key(|point| point.0);
        ends.dedup();
        ends
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn drawn(values: Vec<f64>, bound: f64) -> String {
        picture(
            JobId::generate().unwrap(),
            &[Curve { title: "Loss", values, term: "bound", bound, e1: None }],
        )
    }

    #[test]
    fn zeros_and_short_runs_have_finite_coordinates() {
        for values in [vec![], vec![0.0], vec![0.5, 0.5], vec![1e8, 0.0, 1e-30]] {
            for bound in [0.0, 0.5, 1e300] {
                let svg = drawn(values.clone(), bound);
                assert!(!svg.contains("NaN") && !svg.contains("inf"), "{svg}");
            }
        }
    }

    #[test]
    fn a_long_run_keeps_its_spike_in_a_small_file() {
        let mut values = vec![0.1; 1_000_000];
        values[654_321] = 7.0;
        assert!(outline(&values).any(|point| point == (654_321, 7.0)));
        assert!(drawn(values, 0.2).len() < 25_000);
    }
}
