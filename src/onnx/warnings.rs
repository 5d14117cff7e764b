//! Where the graph will not do with a column or a pixel what `predict` does.

use veridl_data::{
    Channel, DateOrder, FLOAT32_HARMS, Kind, Notes, Picture, Scale, Schema, Target, listed, quoted,
};

/// `dates` names the date columns.
pub(crate) fn warnings(schema: &Schema, dates: &[String]) -> Notes {
    let mut notes = Notes::default();
    for field in schema.columns() {
        let name = quoted(&field.name);
        let is_too_fine = match &field.kind {
            Kind::Number { .. } if schema.scale() == Scale::None => false,
            Kind::Number { scaling, .. } | Kind::Date { scaling, .. } => {
                !scaling.float32 && scaling.low < scaling.high && scaling.float32_error() > FLOAT32_HARMS
            }
            Kind::Target(target) if leaves_float32(target) => {
                notes.add(format!(
                    "the label {name} lies beyond the range of float32, so the exported model will answer inf or 0 \
                     where predict does not; rescale the column and set up again"
                ));
                false
            }
            Kind::Target(target) => target.centre.abs() * f64::from(f32::EPSILON) > 1e-3 * target.spread,
            _ => false,
        };
        if is_too_fine {
            notes.add(format!(
                "float32 cannot hold the differences in column {name}, so the exported model will not match \
                 predict; subtract an offset from the column (or rescale it) and set up again"
            ));
        }
    }
    if schema.picture().is_some_and(has_too_fine_pixels) {
        notes.add(
            "float32 cannot hold the differences between the pixels, so the exported model will not match predict; \
             subtract an offset from them (or rescale them) and set up again"
                .to_owned(),
        );
    }
    // Only dates that are text show an order of day and month, and text cannot be fed to `numeric` by mistake.
    let is_text = matches!(schema.date_order(), Some(DateOrder::DayFirst | DateOrder::MonthFirst));
    if dates.len() > usize::from(is_text) {
        notes.add(format!(
            "feed the exported model the dates in {} as days since 1970: unlike predict, it misreads a raw date \
             such as 20240131, or a spreadsheet's 45322",
            listed(dates.iter().map(|name| quoted(name)))
        ));
    }
    notes
}

/// Whether rounding a training pixel to float32 can move its input by much, or overflows.
fn has_too_fine_pixels(picture: &Picture) -> bool {
    let largest = picture.range[0].abs().max(picture.range[1].abs());
    // Channels may be in units of their own, so each is judged near its own centre.
    let is_too_fine = |channel: &Channel| {
        let nearest = (channel.centre as f32).abs();
        f64::from(nearest.next_up() - nearest) / 2.0 > FLOAT32_HARMS * channel.spread
    };
    largest > f64::from(f32::MAX) || picture.channels.iter().any(is_too_fine)
}

/// Whether an answer near the labels' range, or the sinh that it comes from, overflows or vanishes in float32.
fn leaves_float32(target: &Target) -> bool {
    let (top, knee) = (target.low.abs().max(target.high.abs()), target.knee.unwrap_or(1.0));
    let largest = if target.knee.is_some() { top.sinh() * knee.max(1.0) } else { top + target.spread };
    largest > f64::from(f32::MAX) || knee * target.spread < f64::from(f32::MIN_POSITIVE)
}
