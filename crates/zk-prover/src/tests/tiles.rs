//! Leaves that are taken as small integers give the very messages that the same leaves give as scalars.

use ark_bls12_381::Fr;
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{RngCore, SeedableRng};
use veridl_core::transcript::Transcript;
use veridl_kernels::back_ends::on_each_back_end;
use veridl_kernels::{Lanes, WithLanes, dispatch};
use veridl_zk::hiding::channel::{Channel, Side, product_messages};
use veridl_zk::lookup::gkr::{messages, product_pairs, sum_of_inverses};
use veridl_zk::multilinear::variables;

use super::lookup::PADDING;
use super::support::scalars;
use crate::fractions::symmetric::{Family, SMALL_BITS};
use crate::fractions::tiles::Leaves;
use crate::fractions::tree::Tree;
use crate::scratch::Scratch;

const TILE: usize = 128;

struct Mixed {
    families: Vec<Family>,
    /// For each tile.
    family: Vec<usize>,
    columns: [Vec<i64>; 2],
    scalars: Vec<Fr>,
}

impl Mixed {
    /// Each run of `alike` tiles has one family and one kind of integer.
    fn new(tiles: usize, alike: usize) -> Self {
        const END: i64 = 1 << SMALL_BITS;
        let kinds: [fn(i64) -> i64; 5] = [
            |random| random & 0xfff,
            // The ends of the range make the largest differences.
            |random| [-END, END - 1][random as usize % 2],
            |random| {
                if random & 0x3f == 0 { [END, -END - 1][random as usize / 64 % 2] } else { random >> 51 }
            },
            |random| random >> 50,
            |random| random,
        ];
        let family = |index: usize| {
            let random = scalars(index, 3);
            Family { offset: random[0], first: random[1], second: (index > 0).then_some(random[2]) }
        };
        let families: Vec<Family> = (0..3).map(family).collect();
        let family: Vec<usize> = (0..tiles).map(|tile| tile / alike % families.len()).collect();
        let mut rng = ChaCha8Rng::seed_from_u64(4);
        let columns: [Vec<i64>; 2] = [(); 2].map(|()| {
            let cell = |leaf: usize| kinds[leaf / TILE / alike % kinds.len()](rng.next_u64().cast_signed());
            (0..tiles * TILE).map(cell).collect()
        });
        let leaf = |leaf: usize| {
            let Family { offset, first, second } = families[family[leaf / TILE]];
            offset
                + first * Fr::from(columns[0][leaf])
                + second.unwrap_or_default() * Fr::from(columns[1][leaf])
        };
        Self { scalars: (0..tiles * TILE).map(leaf).collect(), families, family, columns }
    }
}

impl<L: Lanes> Leaves<L> for &Mixed {
    fn count(&self) -> usize {
        self.scalars.len()
    }

    fn padding(&self) -> Fr {
        PADDING.into()
    }

    fn pack(&self, first: usize, stride: usize) -> L {
        self.scalars.as_slice().pack(first, stride)
    }

    fn families(&self) -> Vec<Family> {
        self.families.clone()
    }

    fn run(&self, first: usize, count: usize) -> Option<(usize, [&[i64]; 2])> {
        Some((self.family[first / TILE], self.columns.each_ref().map(|column| &column[first..][..count])))
    }
}

fn proved<L: Lanes>(leaves: impl Leaves<L>) -> Vec<Fr> {
    let (depth, mut scratch) = (variables(leaves.count()), Scratch::default());
    let pads = &scalars(9, messages(depth) + product_messages(product_pairs(depth)));
    let mut channel = Channel::new(Side::Prover { pads }, Transcript::new("test"), 0..pads.len());
    sum_of_inverses(&mut channel, depth, Some(Box::new(Tree::new(leaves, depth, &mut scratch))));
    channel.close().unwrap().messages
}

impl WithLanes for &Mixed {
    type Output = bool;

    fn call<L: Lanes>(self) -> bool {
        proved::<L>(self) == proved::<L>(self.scalars.as_slice())
    }
}

#[test]
fn small_and_large_tiles_of_any_family_give_the_same_messages() {
    for (tiles, alike) in [(1, 1), (15, 1), (70, 33), (90, 6)] {
        let leaves = Mixed::new(tiles, alike);
        on_each_back_end(|name| assert!(dispatch(&leaves), "{tiles} tiles, {name}"));
    }
}
