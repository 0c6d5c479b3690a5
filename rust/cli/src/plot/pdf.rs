//! A drawing as PDF, with its font embedded, as publishers demand.

use std::collections::BTreeMap;
use std::io::Write;

use anyhow::{Result, anyhow};
use flate2::Compression;
use flate2::write::ZlibEncoder;
use pdf_writer::types::{CidFontType, FontFlags, LineJoinStyle, SystemInfo, UnicodeCmap};
use pdf_writer::{Content, Filter, Name, Pdf, Rect, Ref, Str};
use subsetter::GlyphRemapper;
use ttf_parser::{Face, GlyphId};

use super::drawing::{
    Anchor, Colour, Drawing, FAINT, INK, POINTS, Point, Shape, Style, Text, WIDTH,
};

const FONT: Name = Name(b"F");
const FAINT_STATE: Name = Name(b"Faint");
const IDENTITY: SystemInfo = SystemInfo {
    registry: Str(b"Adobe"),
    ordering: Str(b"Identity"),
    supplement: 0,
};

pub(super) fn render(drawing: &Drawing) -> Result<Vec<u8>> {
    let mut font = Font::new()?;
    let (scale, height) = (POINTS as f32, (drawing.height.ceil() * POINTS) as f32);
    let mut content = Content::new();
    content.transform([scale, 0.0, 0.0, -scale, 0.0, height]);
    content.set_line_join(LineJoinStyle::RoundJoin);
    for shape in &drawing.shapes {
        content.save_state();
        match shape {
            Shape::Line(points, style) => paint(&mut content, style, |it| trace(it, points)),
            Shape::Polygon(points, style) => {
                paint(&mut content, style, |it| trace(it, points).close_path())
            }
            &Shape::Circle(centre, radius, ref style) => {
                paint(&mut content, style, |it| circle(it, centre, radius))
            }
            Shape::Text(text) => font.show(&mut content, text),
        }
        content.restore_state();
    }

    let [catalog, pages, page, stream, font_id] = [1, 2, 3, 4, 5].map(Ref::new);
    let mut pdf = Pdf::new();
    pdf.set_version(1, 4);
    pdf.catalog(catalog).pages(pages);
    pdf.pages(pages).kids([page]).count(1);
    {
        let mut page = pdf.page(page);
        page.parent(pages).contents(stream);
        page.media_box(Rect::new(0.0, 0.0, WIDTH as f32 * scale, height));
        let mut resources = page.resources();
        resources.fonts().pair(FONT, font_id);
        resources
            .ext_g_states()
            .insert(FAINT_STATE)
            .dict()
            .pair(Name(b"ca"), FAINT);
    }
    pdf.stream(stream, &deflate(&content.finish())?)
        .filter(Filter::FlateDecode);
    font.embed(&mut pdf, font_id)?;
    Ok(pdf.finish())
}

fn deflate(bytes: &[u8]) -> Result<Vec<u8>> {
    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(bytes)?;
    Ok(encoder.finish()?)
}

fn rgb(colour: Colour) -> [f32; 3] {
    let [_, red, green, blue] = colour.to_be_bytes();
    [red, green, blue].map(|part| f32::from(part) / 255.0)
}

fn paint(content: &mut Content, style: &Style, path: impl FnOnce(&mut Content) -> &mut Content) {
    if let Some([red, green, blue]) = style.fill.map(rgb) {
        content.set_fill_rgb(red, green, blue);
    }
    if style.is_faint {
        content.set_parameters(FAINT_STATE);
    }
    if let Some((colour, width)) = style.stroke {
        let [red, green, blue] = rgb(colour);
        content
            .set_stroke_rgb(red, green, blue)
            .set_line_width(width as f32);
        content.set_dash_pattern(style.dashes.iter().copied(), 0.0);
    }
    match (style.fill, style.stroke) {
        (Some(_), Some(_)) => path(content).fill_nonzero_and_stroke(),
        (Some(_), None) => path(content).fill_nonzero(),
        (None, _) => path(content).stroke(),
    };
}

fn trace<'a>(content: &'a mut Content, points: &[Point]) -> &'a mut Content {
    content.move_to(points[0].0 as f32, points[0].1 as f32);
    (points[1..].iter()).fold(content, |content, &(x, y)| {
        content.line_to(x as f32, y as f32)
    })
}

/// Four Bézier curves, each with its handles this share of the radius long.
fn circle(content: &mut Content, (x, y): Point, radius: f64) -> &mut Content {
    const HANDLE: f32 = 0.5523;
    let (x, y, mut dx, mut dy) = (x as f32, y as f32, radius as f32, 0.0);
    content.move_to(x + dx, y);
    for _ in 0..4 {
        let (ex, ey) = (-dy, dx);
        let first = (x + dx + HANDLE * ex, y + dy + HANDLE * ey);
        let second = (x + ex + HANDLE * dx, y + ey + HANDLE * dy);
        content.cubic_to(first.0, first.1, second.0, second.1, x + ex, y + ey);
        (dx, dy) = (ex, ey);
    }
    content.close_path()
}

/// DejaVu Sans Condensed, which is about as wide as the fonts of the SVG files.
struct Font {
    face: Face<'static>,
    glyphs: GlyphRemapper,
    /// The character and the width of each glyph in use, by its new number.
    used: BTreeMap<u16, (char, f32)>,
}

impl Font {
    fn new() -> Result<Self> {
        Ok(Self {
            face: Face::parse(dejavu::sans_condensed::regular(), 0)?,
            glyphs: GlyphRemapper::new(),
            used: BTreeMap::new(),
        })
    }

    /// From the font's own units to thousandths of its size.
    fn scaled(&self, units: impl Into<f32>) -> f32 {
        units.into() * 1000.0 / f32::from(self.face.units_per_em())
    }

    fn show(&mut self, content: &mut Content, text: &Text) {
        let (mut codes, mut width) = (Vec::new(), 0.0);
        for character in text.words.chars() {
            let glyph = self.face.glyph_index(character).unwrap_or(GlyphId(0));
            let advance = self.scaled(self.face.glyph_hor_advance(glyph).unwrap_or(0));
            let code = self.glyphs.remap(glyph.0);
            self.used.insert(code, (character, advance));
            codes.extend(code.to_be_bytes());
            width += advance * text.size as f32 / 1000.0;
        }
        let back = match text.anchor {
            Anchor::Start => 0.0,
            Anchor::Middle => width / 2.0,
            Anchor::End => width,
        };
        let (sin, cos) = (text.degrees as f32).to_radians().sin_cos();
        let (x, y) = (text.at.0 as f32 - back * cos, text.at.1 as f32 - back * sin);
        let [red, green, blue] = rgb(INK);
        content.set_fill_rgb(red, green, blue).begin_text();
        content.set_font(FONT, text.size as f32);
        content.set_text_matrix([cos, sin, sin, -cos, x, y]);
        content.show(Str(&codes)).end_text();
    }

    /// Writes the glyphs in use, in the objects from `id` on.
    fn embed(&self, pdf: &mut Pdf, id: Ref) -> Result<()> {
        let [glyphs, descriptor, file, characters] = [1, 2, 3, 4].map(|n| Ref::new(id.get() + n));
        let subset = subsetter::subset(dejavu::sans_condensed::regular(), 0, &self.glyphs);
        let subset = subset.map_err(|error| anyhow!("cannot embed the font: {error}"))?;
        // TeX takes subsets with the same six letters for the same subset.
        let digest = xxhash_rust::xxh3::xxh3_64(&subset).to_be_bytes();
        let tag = String::from_iter(digest[..6].iter().map(|byte| char::from(b'A' + byte % 26)));
        let name = tag + "+DejaVuSansCondensed";
        let name = Name(name.as_bytes());

        (pdf.type0_font(id).base_font(name))
            .encoding_predefined(Name(b"Identity-H"))
            .descendant_font(glyphs)
            .to_unicode(characters);
        let mut map = UnicodeCmap::new(Name(b"Custom"), IDENTITY);
        {
            let mut font = pdf.cid_font(glyphs);
            font.subtype(CidFontType::Type2)
                .base_font(name)
                .system_info(IDENTITY);
            font.font_descriptor(descriptor)
                .cid_to_gid_map_predefined(Name(b"Identity"));
            let mut widths = font.widths();
            for (&code, &(character, width)) in &self.used {
                widths.consecutive(code, [width]);
                map.pair(code, character);
            }
        }
        pdf.cmap(characters, &map.finish());
        let all = self.face.global_bounding_box();
        let [left, low, right, high] =
            [all.x_min, all.y_min, all.x_max, all.y_max].map(|it| self.scaled(it));
        (pdf.font_descriptor(descriptor).name(name))
            .flags(FontFlags::SYMBOLIC)
            .bbox(Rect::new(left, low, right, high))
            .italic_angle(0.0)
            .ascent(self.scaled(self.face.ascender()))
            .descent(self.scaled(self.face.descender()))
            .cap_height(self.scaled(self.face.ascender()))
            .stem_v(80.0)
            .font_file2(file);
        (pdf.stream(file, &deflate(&subset)?)
            .filter(Filter::FlateDecode))
        .pair(Name(b"Length1"), i32::try_from(subset.len())?);
        Ok(())
    }
}
