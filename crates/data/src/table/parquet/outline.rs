//! A first walk through the footer, which is in Thrift's compact protocol. The crate builds a schema by
//! recursion, and copies a group's name for each of its leaves, so it is shown only one leaf at a time.

use veridl_dnn::limits::MAX_WIDTH;

use super::cursor::Cursor;

/// Thrift's types.
const TRUE: u8 = 1;
const FALSE: u8 = 2;
const BYTE: u8 = 3;
const I16: u8 = 4;
const I32: u8 = 5;
const I64: u8 = 6;
const DOUBLE: u8 = 7;
const BINARY: u8 = 8;
const LIST: u8 = 9;
const STRUCT: u8 = 12;

/// The format's own structures are under ten deep.
const MAX_DEPTH: usize = 32;

#[derive(Default)]
pub(super) struct Outline<'a> {
    /// The schema's tree, depth first from its root. It is cut off once there are too many.
    pub nodes: Vec<Node<'a>>,
    pub is_encrypted: bool,
}

#[derive(Default)]
pub(super) struct Node<'a> {
    pub name: &'a [u8],
    pub children: u64,
    bytes: &'a [u8],
}

impl Node<'_> {
    /// The start of a footer whose schema is a root with this one child.
    pub fn alone(&self) -> Vec<u8> {
        let list_of_two = [2 << 4 | LIST, 2 << 4 | STRUCT];
        let root = [4 << 4 | BINARY, 0, 1 << 4 | I32, 2, 0];
        [&list_of_two[..], &root, self.bytes].concat()
    }
}

pub(super) fn outline(footer: &[u8]) -> Option<Outline<'_>> {
    let mut outline = Outline::default();
    fields(&mut Cursor(footer), |input, id, kind| match (id, kind) {
        (2, LIST) => (0..list(input)?.0).try_for_each(|_| {
            let node = node(input)?;
            outline.nodes.extend((outline.nodes.len() < MAX_WIDTH + 2).then_some(node));
            Some(())
        }),
        _ => {
            outline.is_encrypted |= id == 8;
            skip(input, kind, 0)
        }
    })?;
    Some(outline)
}

fn node<'a>(input: &mut Cursor<'a>) -> Option<Node<'a>> {
    let (start, mut node) = (input.0, Node::default());
    fields(input, |input, id, kind| {
        match (id, kind) {
            (4, BINARY) => node.name = binary(input)?,
            (5, I32) => node.children = u32::try_from(input.zigzag()?).ok()?.into(),
            _ => skip(input, kind, 0)?,
        }
        Some(())
    })?;
    Some(Node { bytes: &start[..start.len() - input.0.len()], ..node })
}

/// Gives each field of a structure, by id and type, to `read`.
fn fields<'a>(
    input: &mut Cursor<'a>,
    mut read: impl FnMut(&mut Cursor<'a>, i64, u8) -> Option<()>,
) -> Option<()> {
    let mut id = 0i64;
    loop {
        let header = input.byte()?;
        id = match (header >> 4, header & 15) {
            (_, 0) => return Some(()),
            (0, _) => input.zigzag()?,
            (step, _) => id.checked_add(step.into())?,
        };
        read(input, id, header & 15)?;
    }
}

/// A list's length, and the type of its items.
fn list(input: &mut Cursor) -> Option<(u64, u8)> {
    let header = input.byte()?;
    let length = if header >> 4 == 15 { input.varint()? } else { (header >> 4).into() };
    Some((length, header & 15))
}

fn binary<'a>(input: &mut Cursor<'a>) -> Option<&'a [u8]> {
    let length = input.varint()?;
    input.take(length)
}

fn skip(input: &mut Cursor, kind: u8, depth: usize) -> Option<()> {
    match kind {
        _ if depth > MAX_DEPTH => None,
        TRUE | FALSE => Some(()),
        BYTE => input.byte().map(drop),
        I16 | I32 | I64 => input.varint().map(drop),
        DOUBLE => input.take(8).map(drop),
        BINARY => binary(input).map(drop),
        LIST => {
            // The crate makes room for a list before it reads the first item.
            let (length, kind) = list(input).filter(|&(length, _)| length <= MAX_WIDTH as u64)?;
            let kind = if matches!(kind, TRUE | FALSE) { BYTE } else { kind };
            (0..length).try_for_each(|_| skip(input, kind, depth + 1))
        }
        STRUCT => fields(input, |input, _, kind| skip(input, kind, depth + 1)),
        _ => None,
    }
}
