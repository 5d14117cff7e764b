//! Circles in the graph of files.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use crate::imports::imports;
use crate::tree::Tree;

type Graph<'a> = BTreeMap<&'a str, BTreeSet<&'a str>>;

/// The shortest circle through each file that is on one. Each starts and ends with the same file.
pub fn circles(tree: &Tree) -> Vec<Vec<String>> {
    let graph: Graph = tree.files.iter().map(|file| (file.path.as_str(), imports(tree, file))).collect();
    let mut seen = BTreeSet::new();
    (graph.keys().filter_map(|start| shortest_circle(&graph, start)))
        .filter(|circle| seen.insert(BTreeSet::from_iter(circle.clone())))
        .map(|circle| circle.into_iter().map(String::from).collect())
        .collect()
}

fn shortest_circle<'a>(graph: &Graph<'a>, start: &'a str) -> Option<Vec<&'a str>> {
    let mut reached = BTreeSet::new();
    let mut walks = VecDeque::from([vec![start]]);
    while let Some(walk) = walks.pop_front() {
        for &next in &graph[walk.last()?] {
            let longer = [walk.as_slice(), &[next]].concat();
            if next == start {
                return Some(longer);
            }
            if reached.insert(next) {
                walks.push_back(longer);
            }
        }
    }
    None
}
