//! The picture of a training run: its losses by epoch, each against its term.

use std::error::Error;

use plotters::coord::Shift;
use plotters::prelude::*;
use veridl_verify::{Claim, JobId, Losses, Terms};

use super::words::number;

const WIDTH: u32 = 760;
const PANEL_HEIGHT: u32 = 300;
const LINE: RGBColor = RGBColor(0x1f, 0x5f, 0xbf);
const BOUND: RGBColor = RGBColor(0x1b, 0x7a, 0x34);

type Drawn<T> = Result<T, Box<dyn Error>>;

/// One quantity by epoch, and the signed bound that it must end under.
struct Curve {
    title: &'static str,
    /// The value at the start, and after each epoch.
    values: Vec<f64>,
    /// A job without losses has no bound.
    judged: Option<Judged>,
}

struct Judged {
    /// The name and the value of what the bound judges.
    end: (&'static str, f64),
    /// The bound's name and value.
    bound: (&'static str, f64),
}

/// Whether this is the start of a file that [`draw`] made for the job.
pub fn is_of(file: &[u8], job_id: JobId) -> bool {
    String::from_utf8_lossy(file).contains(&heading(job_id))
}

fn heading(job_id: JobId) -> String {
    format!("Training of job {job_id}")
}

/// The SVG file of a run with this history, whose model has the losses `end` if the job has any. It holds no text from a table.
pub fn draw(terms: &Terms, history: &[Losses], end: Option<Losses>) -> Drawn<String> {
    let loss = Curve {
        title: "Loss",
        values: history.iter().map(|losses| losses.e1.to_f64()).collect(),
        judged: end
            .map(|end| Judged { end: ("E1", end.e1.to_f64()), bound: ("max loss", terms.recipe.max_loss) }),
    };
    if terms.claim() == Claim::Training {
        return picture(terms.job_id, &[Curve { title: "Mean batch loss", ..loss }]);
    }
    let gap = Curve {
        title: "Gap",
        values: history.iter().map(|losses| losses.gap().to_f64()).collect(),
        judged: end.map(|end| Judged {
            end: ("|E1 − E2|", end.gap().to_f64()),
            bound: ("threshold", terms.recipe.threshold),
        }),
    };
    picture(terms.job_id, &[loss, gap])
}

fn picture(job_id: JobId, curves: &[Curve]) -> Drawn<String> {
    let mut svg = String::new();
    {
        let page = SVGBackend::with_string(&mut svg, (WIDTH, PANEL_HEIGHT * curves.len() as u32))
            .into_drawing_area();
        page.fill(&WHITE)?;
        let panels = page.titled(&heading(job_id), ("sans-serif", 14))?.split_evenly((curves.len(), 1));
        panels.iter().zip(curves).try_for_each(|(area, curve)| panel(area, curve))?;
        page.present()?;
    }
    Ok(svg)
}

fn panel(area: &DrawingArea<SVGBackend, Shift>, curve: &Curve) -> Drawn<()> {
    let Curve { title, values, judged } = curve;
    let caption =
        judged.as_ref().map_or(title.to_string(), |&Judged { end: (name, end), bound: (term, bound) }| {
            let side = if end <= bound { "within" } else { "above" };
            format!("{title}: {name} ends at {}, {side} the {term} {} (dashed)", number(end), number(bound))
        });
    let bound = judged.as_ref().map(|judged| judged.bound.1);
    // A logarithmic axis has no zero.
    let shown = |value: f64| value.clamp(1e-12, 1e12);
    let all = || values.iter().chain(&bound).map(|&value| shown(value));
    let (low, high) = (all().fold(f64::MAX, f64::min), all().fold(0.0, f64::max));
    // The axis takes in a power of ten at each end, so that it has labels.
    let (low, high) = (10f64.powf(low.log10().floor()), 10f64.powf(high.log10().ceil()));
    let epochs = values.len().max(2) - 1;

    let mut chart = ChartBuilder::on(area)
        .caption(caption, ("sans-serif", 17))
        .margin(12)
        .set_label_area_size(LabelAreaPosition::Left, 64)
        .set_label_area_size(LabelAreaPosition::Bottom, 40)
        .build_cartesian_2d(0..epochs, (0.9 * low..1.1 * high).log_scale())?;
    chart
        .configure_mesh()
        .disable_x_mesh()
        .y_labels(8)
        .y_max_light_lines(0)
        .label_style(("sans-serif", 14))
        .x_desc("epoch")
        .y_label_formatter(&|&value| number(value))
        .draw()?;
    let point = |(epoch, value)| (epoch, shown(value));
    if let Some(bound) = bound {
        chart.draw_series(DashedLineSeries::new(
            [(0, bound), (epochs, bound)].map(point),
            8,
            6,
            BOUND.into(),
        ))?;
    }
    chart.draw_series(LineSeries::new(outline(values).map(point), LINE.stroke_width(2)))?;
    Ok(())
}

/// The lowest and highest point in each column of pixels, so that a long run makes a small file and loses no spike.
fn outline(values: &[f64]) -> impl Iterator<Item = (usize, f64)> {
    let per_column = values.len().div_ceil(WIDTH as usize).max(1);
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
        let curve = Curve {
            title: "Loss",
            values,
            judged: Some(Judged { end: ("E1", 0.5), bound: ("bound", bound) }),
        };
        picture(JobId::generate().unwrap(), &[curve]).unwrap()
    }

    #[test]
    fn zeros_and_short_runs_stay_on_the_page() {
        for values in [vec![], vec![0.0], vec![0.5, 0.5], vec![1e8, 0.0, 1e-30]] {
            for bound in [0.0, 0.5, 1e300] {
                let svg = drawn(values.clone(), bound);
                let lines = svg.split("points=\"").skip(1).flat_map(|rest| rest.split('"').next());
                let places: Vec<u32> = lines
                    .flat_map(|line| line.trim().split([' ', ',']))
                    .map(|it| it.parse().unwrap())
                    .collect();
                assert!(places.iter().max().unwrap() <= &WIDTH, "{svg}");
            }
        }
    }

    #[test]
    fn a_long_run_keeps_its_spike_in_a_small_file() {
        let mut values = vec![0.1; 1_000_000];
        values[654_321] = 7.0;
        assert!(outline(&values).any(|point| point == (654_321, 7.0)));
        assert!(drawn(values, 0.2).len() < 40_000);
    }
}
