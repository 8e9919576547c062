//! One general chart, drawn as SVG. The legend and the caption lie under the plot, where they hide
//! no data.

mod axis;
pub(crate) mod canvas;
mod draw;
mod series;
mod style;

pub(crate) use axis::{Axis, round_step};
pub(crate) use series::Series;
use series::Shape;
pub(crate) use style::{Colour, Stroke};

/// A title, two axes, data, marker lines and a caption. Any of its text may be a user's.
#[derive(Debug, Clone)]
pub(crate) struct Chart {
    title: String,
    x: Axis,
    y: Axis,
    series: Vec<Series>,
    markers: Vec<Series>,
    /// How many of the series have taken the next colour.
    coloured: usize,
    caption: Vec<String>,
    notice: Option<String>,
}

impl Chart {
    pub(crate) fn new(title: impl Into<String>, x: Axis, y: Axis) -> Self {
        Self {
            title: title.into(),
            x,
            y,
            series: Vec::new(),
            markers: Vec::new(),
            coloured: 0,
            caption: Vec::new(),
            notice: None,
        }
    }

    /// Adds data, over what is there. Without a colour of its own, it takes the next one.
    pub(crate) fn add(&mut self, mut series: Series) -> &mut Self {
        if series.colour.is_none() {
            series.colour = Some(Colour::nth(self.coloured));
            series.stroke = Some(Stroke::nth(self.coloured, series.stroke.unwrap_or(Stroke::Solid)));
            self.coloured += 1;
        }
        if series.shape == Shape::Marker { &mut self.markers } else { &mut self.series }.push(series);
        self
    }

    /// Adds a vertical line, such as a deadline. One so far out that it would crush the data is only
    /// named in the legend, so put its value in `label`.
    pub(crate) fn mark_x(&mut self, label: impl Into<String>, value: f64) -> &mut Self {
        self.mark(Series::vertical(label, value))
    }

    /// Adds a horizontal line.
    pub(crate) fn mark_y(&mut self, label: impl Into<String>, value: f64) -> &mut Self {
        self.mark(Series::new(label, Shape::Marker, [(f64::NEG_INFINITY, value), (f64::INFINITY, value)]))
    }

    fn mark(&mut self, line: Series) -> &mut Self {
        let greys = [Colour::INK, Colour(0x99, 0x99, 0x99)];
        let turn = self.markers.iter().filter(|line| greys.map(Some).contains(&line.colour)).count();
        let stroke = Stroke::nth(turn, [Stroke::Dashed, Stroke::Dotted, Stroke::Solid][turn % 3]);
        self.add(line.colour(greys[turn / 3 % 2]).stroke(stroke))
    }

    /// Adds a paragraph to the caption.
    pub(crate) fn caption(&mut self, text: impl Into<String>) -> &mut Self {
        self.caption.push(text.into().replace('`', ""));
        self
    }

    /// Says in the middle of the plot why it has little to show.
    pub(crate) fn notice(&mut self, text: impl Into<String>) -> &mut Self {
        self.notice = Some(text.into());
        self
    }

    pub(crate) fn title(&self) -> &str {
        &self.title
    }

    pub(crate) fn to_svg(&self) -> String {
        draw::chart(self)
    }
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::*;

    fn texts(chart: &Chart) -> Vec<String> {
        let svg = chart.to_svg();
        let document = roxmltree::Document::parse(&svg).unwrap();
        let texts = document.descendants().filter(|node| node.has_tag_name("text"));
        texts.map(|node| node.text().unwrap_or_default().trim().to_owned()).collect()
    }

    #[test]
    fn users_text_stays_text() {
        let name = "<script>&\u{1}";
        let mut chart = Chart::new(name, Axis::categories(name, [name]), Axis::linear(name));
        chart.add(Series::bars(name, [(0.0, 1.0)])).mark_x(name, 0.0).caption(name);
        assert_eq!(texts(&chart).iter().filter(|text| *text == "<script>&\\u{1}").count(), 7);
    }

    #[test]
    fn a_logarithmic_axis_reaches_1e_minus_50() {
        let mut chart = Chart::new("tail", Axis::linear("x"), Axis::log("p"));
        chart.add(Series::steps("deep", (0..=60).map(|k| (f64::from(k), 10f64.powi(-k)))));
        let texts = texts(&chart);
        assert!(texts.contains(&"1".into()) && texts.contains(&"1e-50".into()), "{texts:?}");
    }

    #[test]
    fn a_far_marker_is_named_but_does_not_crush_the_data() {
        let mut chart = Chart::new("tail", Axis::linear("x"), Axis::linear("y"));
        chart.add(Series::line("near", [(0.0, 0.0), (100.0, 1.0)])).mark_x("deadline", 1e4);
        let texts = texts(&chart);
        assert!(texts.contains(&"deadline (off scale)".into()) && texts.contains(&"100".into()));
    }

    #[test]
    fn no_two_lines_have_both_colour_and_dashes_alike() {
        let mut chart = Chart::new("many", Axis::linear("x"), Axis::linear("y"));
        for turn in 0..20 {
            chart.add(Series::line("one", [(0.0, 0.0), (1.0, f64::from(turn))]));
        }
        let svg = chart.to_svg();
        let document = roxmltree::Document::parse(&svg).unwrap();
        let lines = document.descendants().filter(|node| node.attribute("stroke-width") == Some("8"));
        let looks = lines.map(|line| {
            (line.attribute("stroke"), line.ancestors().find_map(|group| group.attribute("stroke-dasharray")))
        });
        // Each is there twice: on the plot and in the legend.
        assert_eq!(looks.counts().into_values().collect_vec(), [2; 20]);
    }

    #[test]
    fn empty_flat_and_wild_data_still_give_a_picture() {
        let cases: [&[(f64, f64)]; 5] = [
            &[],
            &[(5.0, 0.0)],
            &[(f64::NAN, 1.0), (f64::INFINITY, f64::NEG_INFINITY)],
            &[(-1e300, 1e-320), (1e300, 1e300)],
            &[(1e15, 1.0), (1e15 + 0.125, 1.0)],
        ];
        for points in cases {
            for axis in [Axis::linear("a"), Axis::log("a"), Axis::micros("a")] {
                let mut chart = Chart::new("odd", axis.clone(), axis);
                chart.add(Series::steps("s", points.to_vec())).add(Series::bars("b", points.to_vec()));
                assert!(texts(&chart).contains(&"odd".into()));
            }
        }
    }
}
