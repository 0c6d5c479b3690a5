//! How series are told apart. Each has its own dashes, marker and hatching beside its colour, so
//! that a figure survives printing in grey.

use super::drawing::{Colour, Drawing, INK, PAPER, Point, Style, fill, stroke};

/// Okabe and Ito's colours, which colour-blind readers can tell apart.
const COLOURS: [Colour; 7] = [
    0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0xe69f00, 0x56b4e9, 0x000000,
];
const DASHES: [&[f32]; 4] = [&[], &[7.0, 3.0], &[2.0, 2.5], &[8.0, 2.5, 2.0, 2.5]];
const HATCH_STEP: f64 = 6.0;

pub(super) fn colour(series: usize) -> Colour {
    COLOURS[series % COLOURS.len()]
}

pub(super) fn line(series: usize) -> Style {
    Style {
        dashes: DASHES[series % DASHES.len()],
        ..stroke(colour(series), 1.6)
    }
}

/// That of the reference curve with this `number`, in the colour of a series or in grey.
pub(super) fn reference(number: usize, series: Option<usize>) -> Style {
    let dashes = DASHES[1 + number % (DASHES.len() - 1)];
    Style {
        dashes,
        ..stroke(series.map_or(0x555555, colour), 1.0)
    }
}

pub(super) fn marker(drawing: &mut Drawing, (x, y): Point, series: usize) {
    let style = Style {
        fill: Some(if series % 2 == 1 {
            PAPER
        } else {
            colour(series)
        }),
        ..stroke(colour(series), 1.3)
    };
    let corners: &[Point] = match series % 5 {
        0 => return drawing.circle((x, y), 3.1, style),
        1 => &[(-3.0, -3.0), (3.0, -3.0), (3.0, 3.0), (-3.0, 3.0)],
        2 => &[(0.0, -4.0), (3.7, 2.6), (-3.7, 2.6)],
        3 => &[(0.0, -4.2), (4.2, 0.0), (0.0, 4.2), (-4.2, 0.0)],
        _ => &[(0.0, 4.0), (3.7, -2.6), (-3.7, -2.6)],
    };
    drawing.polygon(
        corners.iter().map(|(dx, dy)| (x + dx, y + dy)).collect(),
        style,
    );
}

/// A bar between two opposite corners.
pub(super) fn bar(drawing: &mut Drawing, a: Point, b: Point, series: usize) {
    let (left, right, top, bottom) = (a.0.min(b.0), a.0.max(b.0), a.1.min(b.1), a.1.max(b.1));
    let (rising, falling, level) = [
        (false, false, false),
        (true, false, false),
        (false, false, true),
        (true, true, false),
        (false, true, false),
    ][series % 5];
    let is_faint = rising || falling || level;
    drawing.rectangle(
        a,
        b,
        Style {
            is_faint,
            ..fill(colour(series))
        },
    );
    let hatch = stroke(colour(series), 1.2);
    let steps = |span: f64| {
        (1..)
            .map(|n| f64::from(n) * HATCH_STEP)
            .take_while(move |&d| d < span)
    };
    let (width, height) = (right - left, bottom - top);
    for d in steps(width + height) {
        // From the left or lower edge to the upper or right one.
        let (from, to) = (
            ((d - height).max(0.0), d.min(height)),
            (d.min(width), (d - width).max(0.0)),
        );
        if rising {
            drawing.line(&[from, to].map(|(x, y)| (left + x, top + y)), hatch);
        }
        if falling {
            drawing.line(&[from, to].map(|(x, y)| (right - x, top + y)), hatch);
        }
    }
    for d in steps(height).filter(|_| level) {
        drawing.line(&[(left, bottom - d), (right, bottom - d)], hatch);
    }
    drawing.rectangle(a, b, stroke(INK, 0.6));
}
