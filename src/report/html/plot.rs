//! Lines, steps and scattered points over two axes.

use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::axis::{Axis, Scale, drawable};
use super::chart::{Canvas, Chart, Drawn, GRID, INK, LETTER_WIDTH, Layout, RULE, Tooltip, colour, lettering};
use crate::report::units::printable;

const Y_LABEL_WIDTH: u32 = 78;
const RIGHT_MARGIN: u32 = 28;

type Pixel = (i32, i32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    Line,
    Dashed,
    /// Each value holds until the next point.
    Steps,
    Dots,
    /// Large ringed dots, drawn over everything else.
    Highlights,
}

pub struct Series {
    name: String,
    mark: Mark,
    points: Vec<(f64, f64)>,
    colour: Option<usize>,
    labels: Vec<String>,
    captioned: bool,
    width: u32,
}

impl Series {
    /// An empty name keeps the series out of the legend. Points that are not finite are left out.
    pub fn new(name: impl Into<String>, mark: Mark, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self {
            name: name.into(),
            mark,
            points: points.into_iter().collect(),
            colour: None,
            labels: Vec::new(),
            captioned: false,
            width: 2,
        }
    }

    /// Takes this colour of the palette, where the default is the series' place in the plot.
    pub fn colour(self, index: usize) -> Self {
        Self { colour: Some(index), ..self }
    }

    /// Leaves room on a line for this many later ones, which then show as its core where they coincide with it.
    pub fn under(self, later: usize) -> Self {
        Self { width: self.width + 4 * later as u32, ..self }
    }

    /// A tooltip for each point, in order; the point's values are added to it.
    pub fn labels(self, labels: impl IntoIterator<Item = String>) -> Self {
        Self { labels: labels.into_iter().collect(), ..self }
    }

    /// Also writes the labels beside their points, where there is room.
    pub fn captioned(self) -> Self {
        Self { captioned: true, ..self }
    }

    fn drawable_points(&self) -> impl Iterator<Item = (f64, f64)> {
        self.points.iter().copied().filter(|&(x, y)| drawable(x) && drawable(y))
    }

    fn swatch(&self) -> &'static str {
        match self.mark {
            Mark::Line | Mark::Steps => "line",
            Mark::Dashed => "dashed",
            Mark::Dots => "dot",
            Mark::Highlights => "ring",
        }
    }
}

pub struct Plot {
    x: Axis,
    y: Axis,
    series: Vec<Series>,
}

impl Plot {
    pub fn new(x: Axis, y: Axis) -> Self {
        Self { x, y, series: Vec::new() }
    }

    pub fn with(mut self, series: Series) -> Self {
        self.series.push(series);
        self
    }

    pub fn draw(&self) -> Chart {
        let points = || self.series.iter().flat_map(Series::drawable_points);
        if points().next().is_none() {
            return Chart::empty();
        }
        let x = self.x.scale(points().map(|(x, _)| x));
        let y = self.y.scale(points().map(|(_, y)| y));
        let legend = self.coloured().map(|(series, colour)| (series.name.as_str(), series.swatch(), colour));
        let height = |layout| if layout == Layout::Wide { 340 } else { 280 };
        Chart::draw(height, legend, |canvas, layout| {
            self.paint(
                canvas,
                x.fitted_to(layout.width() - Y_LABEL_WIDTH - RIGHT_MARGIN, LETTER_WIDTH),
                y.clone(),
            )
        })
    }

    fn coloured(&self) -> impl Iterator<Item = (&Series, RGBColor)> {
        self.series.iter().enumerate().map(|(place, series)| (series, colour(series.colour.unwrap_or(place))))
    }

    fn paint(&self, canvas: &Canvas, x: Scale, y: Scale) -> Drawn<Vec<Tooltip>> {
        let mut chart = ChartBuilder::on(canvas)
            .margin_top(12)
            .margin_left(4)
            .margin_right(RIGHT_MARGIN)
            .x_label_area_size(44)
            .y_label_area_size(Y_LABEL_WIDTH)
            .build_cartesian_2d(x, y)?;
        chart
            .configure_mesh()
            .bold_line_style(GRID)
            .axis_style(RULE)
            .label_style(lettering())
            .x_desc(&self.x.title)
            .y_desc(&self.y.title)
            .draw()?;
        let mut layers: Vec<_> = self.coloured().collect();
        layers.sort_by_key(|(series, _)| series.mark == Mark::Highlights);
        let mut tooltips = Vec::new();
        let mut captions = Vec::new();
        for (series, colour) in layers {
            let pixels = series.drawable_points().map(|point| chart.backend_coord(&point));
            paint_marks(canvas, series, colour, pixels.collect())?;
            for (&(x, y), label) in series.points.iter().zip(&series.labels) {
                if drawable(x) && drawable(y) {
                    let (left, top) = chart.backend_coord(&(x, y));
                    captions.extend(series.captioned.then_some((label, (left, top))));
                    let text = format!("{label}: {}, {}", self.x.unit.label(x), self.y.unit.label(y));
                    tooltips.push(Tooltip { corners: [(left - 5, top - 5), (left + 5, top + 5)], text });
                }
            }
        }
        let (columns, rows) = chart.plotting_area().get_pixel_range();
        let room = [(columns.start, 0), (columns.end + RIGHT_MARGIN as i32, rows.end)];
        let mut taken: Vec<_> = tooltips.iter().map(|dot| dot.corners).collect();
        // The highlights were drawn last, and have the first pick of places.
        for (label, point) in captions.into_iter().rev() {
            caption(canvas, label, point, room, &mut taken)?;
        }
        Ok(tooltips)
    }
}

/// Writes at the first corner of the point where the text is wholly in `room` and covers none of the `taken` boxes.
fn caption(
    canvas: &Canvas,
    text: &str,
    (x, y): Pixel,
    room: [Pixel; 2],
    taken: &mut Vec<[Pixel; 2]>,
) -> Drawn<()> {
    const GAP: i32 = 9;
    const HEIGHT: i32 = 14;
    let width = text.chars().count() as i32 * LETTER_WIDTH as i32;
    // Corners keep the text off the lines that run through the point.
    let tops = [y - HEIGHT - 2, y + 2, y - 2 * HEIGHT - 2, y + HEIGHT + 2];
    let places = tops.into_iter().flat_map(|top| [x + GAP, x - GAP - width].map(|left| (left, top)));
    let is_free = |&[low, high]: &[Pixel; 2]| {
        let covers =
            |[from, to]: &[Pixel; 2]| low.0 < to.0 && from.0 < high.0 && low.1 < to.1 && from.1 < high.1;
        let [from, to] = room;
        from.0 <= low.0 && from.1 <= low.1 && high.0 <= to.0 && high.1 <= to.1 && !taken.iter().any(covers)
    };
    let Some([low, high]) =
        places.map(|(left, top)| [(left, top), (left + width, top + HEIGHT)]).find(is_free)
    else {
        return Ok(());
    };
    taken.push([low, high]);
    let (anchor, start) = if low.0 > x { (HPos::Left, low.0) } else { (HPos::Right, high.0) };
    canvas.draw_text(
        &printable(text),
        &lettering().pos(Pos::new(anchor, VPos::Center)),
        (start, low.1 + HEIGHT / 2),
    )
}

fn paint_marks(canvas: &Canvas, series: &Series, colour: RGBColor, mut pixels: Vec<Pixel>) -> Drawn<()> {
    pixels.dedup();
    let (mark, stroke) = (series.mark, colour.stroke_width(series.width));
    match mark {
        Mark::Highlights => pixels.into_iter().try_for_each(|pixel| {
            canvas.draw(&Circle::new(pixel, 6, colour.filled()))?;
            canvas.draw(&Circle::new(pixel, 6, INK.stroke_width(2)))
        }),
        // A line through one point would not show.
        _ if mark == Mark::Dots || pixels.len() == 1 => {
            let fill = colour.mix(if pixels.len() > 200 { 0.45 } else { 0.85 }).filled();
            pixels.into_iter().try_for_each(|pixel| canvas.draw(&Circle::new(pixel, 3, fill)))
        }
        Mark::Steps => {
            let corners = pixels.windows(2).flat_map(|pair| [pair[0], (pair[1].0, pair[0].1)]);
            canvas
                .draw(&PathElement::new(simplified(corners.chain(pixels.last().copied()).collect()), stroke))
        }
        // Plotters would make an element of every dash; the style sheet dashes lines of this opacity instead.
        Mark::Dashed => canvas.draw(&PathElement::new(simplified(pixels), colour.mix(0.99).stroke_width(2))),
        Mark::Line | Mark::Dots => canvas.draw(&PathElement::new(simplified(pixels), stroke)),
    }
}

/// Keeps the first, highest, lowest and last pixel in each column, which draws the same line at a bounded cost.
fn simplified(pixels: Vec<Pixel>) -> Vec<Pixel> {
    let outline = |column: &[Pixel]| {
        let first = column[0];
        let last = column[column.len() - 1];
        let (top, bottom) =
            column.iter().fold((first, first), |(top, bottom), &p| (top.min(p), bottom.max(p)));
        if first <= last { [first, top, bottom, last] } else { [first, bottom, top, last] }
    };
    let mut kept: Vec<Pixel> = pixels.chunk_by(|a, b| a.0 == b.0).flat_map(outline).collect();
    kept.dedup();
    kept
}
