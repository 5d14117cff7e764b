//! Pictures as the inputs that a schema describes, from a folder, an array or a table's columns.

use ndarray::Array2;

use super::misfit;
use crate::array::{Array, spelled};
use crate::input::Labelling;
use crate::options::{ReadOptions, Scale};
use crate::picture::{
    Axes, Form, Moments, PictureFiles, Pictures, check_classes, check_layout, class_of, has_picture_extension,
};
use crate::report::{Error, Message, Notes, Result};
use crate::schema::{Picture, Schema};
use crate::thresholds::{OTHER_BRIGHTNESS, PIXELS_BEYOND, PIXELS_SHRUNK};

pub(super) fn of_array(array: Array, picture: &Picture, options: &ReadOptions) -> Result<Pictures<'static>> {
    let (sides, form, shape) = (&array.shape[1..], Form::of(picture, options.anyway), picture.shape);
    let fits = |own: &Axes| {
        picture.resize.is_some() || [own.shape.height, own.shape.width] == [shape.height, shape.width]
    };
    // One picture alone would pass for as many as it has rows or channels, were it resized.
    let is_one = array.shape.len() == 3
        && (shape.channels == 3 || picture.grey)
        && [array.shape[0], array.shape[2]].contains(&3);
    let evident = || Axes::evident(sides).ok().filter(|own| fits(own) && (options.anyway || !is_one));
    let Some(axes) = Axes::matching(sides, shape).or_else(evident) else {
        let trouble = format!(
            "an array of {} does not hold pictures of {shape}, which the model takes",
            spelled(&array.shape)
        );
        return Err(Error::ask(trouble, "give it that shape, behind a first axis that counts the pictures"));
    };
    Pictures::of_array(array, axes, form)
}

/// The pictures, their paths and their subfolders. Test rows must all have a class, while any picture `is_answered`.
pub(super) fn of_folder(
    folder: &PictureFiles,
    picture: &Picture,
    options: &mut ReadOptions,
    is_answered: bool,
    notes: &mut Notes,
) -> Result<(Pictures<'static>, Vec<String>, Option<Labelling>)> {
    if !is_answered {
        check_layout(folder.paths.iter().map(String::as_str).filter(|path| has_picture_extension(path)))?;
    }
    let (pictures, files) = folder.read(Form::of(picture, options.anyway), notes)?;
    if !is_answered {
        check_classes(&folder.folders, &files)?;
    }
    let has_classes = files.iter().any(|path| class_of(path).is_some());
    let labels = has_classes.then(|| Labelling::of_folders(&files, options)).transpose()?;
    Ok((pictures, files, labels))
}

/// The inputs of all the pictures. It asks if their pixels are on another scale than in training.
pub(super) fn encode(
    pictures: &Pictures,
    schema: &Schema,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<Array2<i32>> {
    let picture = schema.picture().ok_or_else(|| Error::schema("the schema has no pictures"))?;
    let rows = Vec::from_iter(0..pictures.count);
    let channels = Moments::of_channels(pictures, &rows);
    let is_standard = schema.scale() == Scale::Standard;
    let misfit = other_scale(Moments::together(&channels), picture, is_standard);
    misfit::ask(misfit.as_slice(), options)?;
    let shift = channels.iter().zip(&picture.channels).map(|(own, channel)| channel.apply(own.mean));
    let shift = shift.sum::<f64>() / channels.len() as f64;
    if let Some(misfit) = misfit {
        notes.add(misfit);
    } else if is_standard && shift.abs() > OTHER_BRIGHTNESS {
        let how = if shift > 0.0 { "brighter" } else { "darker" };
        notes.advise(
            format!("the pictures are far {how} than those in training"),
            "check that they are not negatives",
        );
    }
    pictures.inputs(&rows, &picture.channels)
}

/// As with floats from 0 to 1 after bytes, or 16 bits after 8.
fn other_scale(own: Moments, picture: &Picture, is_standard: bool) -> Option<Message> {
    let [low, high] = picture.range;
    let reach = PIXELS_BEYOND * (high - low);
    let is_within = own.mean - own.deviation() >= low - reach && own.mean + own.deviation() <= high + reach;
    let sizes = picture.channels.iter().map(|channel| channel.centre.hypot(channel.spread));
    let usual = if is_standard { sizes.fold(0.0, f64::max) } else { high.max(-low) / 2.0 };
    let (size, is_dark) = (own.max.max(-own.min), own.are_bytes() && high <= 255.0);
    let has_shrunk = size > 0.0 && size * PIXELS_SHRUNK < usual && !is_dark;
    let [min, max, low, high] = [own.min, own.max, low, high].map(|end| end as f32);
    (!is_within || has_shrunk).then(|| {
        format!("the pixels run from {min} to {max}, and those in training ran from {low} to {high}").into()
    })
}
