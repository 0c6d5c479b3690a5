//! A drawing as SVG.

use super::drawing::{
    Anchor, Drawing, FAINT, FONT_SIZE, INK, POINTS, Point, Shape, Style, Text, WIDTH,
};

/// Makes text safe inside XML or HTML, as content or as a quoted attribute.
pub fn escape(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
        .replace(|c: char| c.is_control() && c != '\n', " ")
}

pub(super) fn render(drawing: &Drawing) -> String {
    let body: String = drawing.shapes.iter().map(element).collect();
    let height = drawing.height.ceil();
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" role=\"img\" width=\"{:.0}pt\" \
         height=\"{:.1}pt\" viewBox=\"0 0 {WIDTH} {height}\" fill=\"#{INK:06x}\" \
         font-family=\"Helvetica, Arial, 'Liberation Sans', sans-serif\" font-size=\"{FONT_SIZE}\">\n\
         <rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n{body}</svg>\n",
        WIDTH * POINTS,
        height * POINTS,
    )
}

fn element(shape: &Shape) -> String {
    let (start, style) = match shape {
        Shape::Line(points, style) => (format!("polyline points=\"{}\"", list(points)), style),
        Shape::Polygon(points, style) => (format!("polygon points=\"{}\"", list(points)), style),
        Shape::Circle((x, y), r, style) => (
            format!("circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"{r}\""),
            style,
        ),
        Shape::Text(words) => return text(words),
    };
    format!("<{start}{}/>\n", attributes(style))
}

fn attributes(style: &Style) -> String {
    let fill = style
        .fill
        .map_or("none".to_owned(), |colour| format!("#{colour:06x}"));
    let mut all = format!(" fill=\"{fill}\"");
    if style.is_faint {
        all += &format!(" fill-opacity=\"{FAINT}\"");
    }
    if let Some((colour, width)) = style.stroke {
        all += &format!(
            " stroke=\"#{colour:06x}\" stroke-width=\"{width}\" stroke-linejoin=\"round\""
        );
    }
    if !style.dashes.is_empty() {
        let dashes = Vec::from_iter(style.dashes.iter().map(f32::to_string));
        all += &format!(" stroke-dasharray=\"{}\"", dashes.join(" "));
    }
    if style.is_interval {
        all += " class=\"interval\"";
    }
    all
}

fn text(text: &Text) -> String {
    let (x, y) = text.at;
    let anchor = match text.anchor {
        Anchor::Start => "start",
        Anchor::Middle => "middle",
        Anchor::End => "end",
    };
    let mut start = format!("text x=\"{x:.1}\" y=\"{y:.1}\" text-anchor=\"{anchor}\"");
    if text.size != FONT_SIZE {
        start += &format!(" font-size=\"{}\"", text.size);
    }
    if text.degrees != 0.0 {
        start += &format!(" transform=\"rotate({} {x:.1} {y:.1})\"", text.degrees);
    }
    format!("<{start}>{}</text>\n", escape(&text.words))
}

fn list(points: &[Point]) -> String {
    let pairs: Vec<String> = points
        .iter()
        .map(|(x, y)| format!("{x:.1},{y:.1}"))
        .collect();
    pairs.join(" ")
}
