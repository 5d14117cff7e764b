use veridl_core::windows::{Slide, Windows};

fn slides() -> impl Iterator<Item = Slide> {
    (0..4 * 3 * 3 * 4 * 5).map(|case| Slide {
        inputs: 1 + case % 4,
        outputs: 1 + case / 4 % 3,
        kernel: 1 + case / 12 % 3,
        stride: case / 36 % 4,
        start: (case / 144) as i64 - 3,
    })
}

/// The taps of an offset, by the definition.
fn taps(Windows { down, across }: Windows, offset: usize) -> Vec<(usize, usize)> {
    let read = |slide: Slide, output: usize, offset: usize| {
        let input = slide.start + (slide.stride * output + offset) as i64;
        usize::try_from(input).ok().filter(|input| *input < slide.inputs)
    };
    let tap = |position: usize| {
        let row = read(down, position / across.outputs, offset / across.kernel)?;
        let column = read(across, position % across.outputs, offset % across.kernel)?;
        Some((position, row * across.inputs + column))
    };
    (0..down.outputs * across.outputs).filter_map(tap).collect()
}

#[test]
fn the_taps_are_those_of_the_definition() {
    for down in slides().step_by(7) {
        for windows in slides().map(|across| Windows { down, across }) {
            for offset in 0..windows.offsets() {
                assert_eq!(Vec::from_iter(windows.taps(offset)), taps(windows, offset), "{windows:?}");
            }
        }
    }
}

#[test]
fn the_slots_of_a_pool_share_out_the_positions() {
    let down = Slide { inputs: 7, outputs: 4, kernel: 3, stride: 2, start: -1 };
    let windows = Windows { down, across: Slide { inputs: 6, outputs: 6, kernel: 3, stride: 1, start: -1 } };
    for offset in 0..9 {
        let of_slot = |slot: usize| {
            let whole = move |pooled: usize| (pooled / 2 * 2 + slot / 3) * 6 + pooled % 2 * 3 + slot % 3;
            windows.slot([2, 3], slot).taps(offset).map(move |(pooled, place)| (whole(pooled), place))
        };
        let mut all: Vec<_> = (0..6).flat_map(of_slot).collect();
        all.sort_unstable();
        assert_eq!(all, taps(windows, offset));
    }
    assert!(windows.of_constant().taps(0).eq((0..24).map(|position| (position, 0))));
}
