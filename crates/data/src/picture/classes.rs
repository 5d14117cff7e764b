//! A folder with a subfolder for each class, and the layouts that only look like one.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use crate::cell::exact_key;
use crate::report::{Error, Result, listed, shown};

/// The words in the name of a folder that holds the training rows, and those for any other part of a data set.
const TRAINING: [&str; 3] = ["train", "training", "trainset"];
const OTHER_PARTS: [&str; 8] = ["test", "testing", "testset", "val", "valid", "validation", "dev", "eval"];

/// The subfolder that a file is in, however deep.
pub(crate) fn class_of(path: &str) -> Option<&str> {
    Some(path.split_once('/')?.0)
}

/// Refuses pictures whose subfolders are not their classes. It takes only their paths, so it can precede the reading.
pub(crate) fn check_layout<'a>(paths: impl Iterator<Item = &'a str>) -> Result<()> {
    let (mut inner, mut loose) = (BTreeMap::<_, BTreeSet<_>>::new(), None);
    for path in paths {
        match path.split_once('/') {
            Some((class, rest)) => inner.entry(class).or_default().extend(class_of(rest)),
            None => loose = loose.or(Some(path)),
        }
    }
    // Alone, "train" is a vehicle.
    let named = |words: &[&str]| {
        let is_it = |name: &&str| {
            name.to_lowercase().split(|c: char| !c.is_alphabetic()).any(|it| words.contains(&it))
        };
        inner.keys().copied().find(is_it).map(shown)
    };
    if let Some((train, test)) =
        named(&TRAINING).zip(named(&OTHER_PARTS)).filter(|(train, test)| train != test)
    {
        let trouble = format!("the subfolders {train} and {test} are parts of a data set, and not classes");
        return Err(Error::ask(trouble, "name the first as the data, and the second with --test"));
    }
    let mut first_with = HashMap::new();
    for (outer, names) in inner.iter().filter(|(_, names)| names.len() > 1) {
        if let Some(other) = first_with.insert(names, outer) {
            let (names, [outer, other]) =
                (listed(names.iter().copied().map(shown)), [outer, other].map(|it| shown(it)));
            let trouble = format!(
                "both {other} and {outer} have the subfolders {names}, so either level may be the classes"
            );
            return Err(Error::ask(
                trouble,
                "name a folder in which each class has its pictures right in its own subfolder",
            ));
        }
    }
    let no_class = |path| format!("the picture {} is in no subfolder, so it has no class", shown(path));
    loose.map_or(Ok(()), |path| {
        Err(Error::ask(no_class(path), "give a folder with a subfolder for each class"))
    })
}

/// Refuses a subfolder without a picture, and two whose names would be one class. `paths` are the pictures'.
pub(crate) fn check_classes(folders: &[String], paths: &[String]) -> Result<()> {
    check_layout(paths.iter().map(String::as_str))?;
    let (filled, mut keys): (HashSet<_>, _) =
        (paths.iter().filter_map(|path| class_of(path)).collect(), HashMap::new());
    for name in folders {
        if !filled.contains(&**name) {
            return Err(Error::ask(
                format!("the class {} has no picture", shown(name)),
                "add some, or take its folder out",
            ));
        } else if let Some(other) = keys.insert(exact_key(name), name) {
            let trouble = format!("the subfolders {} and {} would be one class", shown(other), shown(name));
            return Err(Error::ask(trouble, "join them, or rename one"));
        }
    }
    Ok(())
}
