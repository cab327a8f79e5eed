//! The plate's outline and supports, and the straight grid that suits them.

/// Cells grow by this share of the distance from a clamp.
const GRADING: f64 = 0.25;

#[derive(Clone, Debug)]
pub struct PlateLayout {
    pub size: [f64; 2],
    /// The longest side of a cell.
    pub spacing: f64,
    pub clamp_centres: Vec<[f64; 2]>,
    pub clamp_radius: f64,
    /// The side of a cell at a clamp.
    pub clamp_spacing: f64,
    /// For x and for y, the width of the band that is held at the low end and at the high end.
    pub held_widths: [[Option<f64>; 2]; 2],
}

/// The index of the grid line that is nearest to a position.
pub(super) fn nearest_line(lines: &[f64], position: f64) -> usize {
    (1..lines.len())
        .take_while(|&line| lines[line - 1] + lines[line] < 2.0 * position)
        .count()
}

impl PlateLayout {
    /// The positions of the grid lines along an axis. They divide the integral of 1 / spacing
    /// equally.
    pub(super) fn grid_lines(&self, axis: usize) -> Vec<f64> {
        let length = self.size[axis];
        let slices = (16.0 * length / self.clamp_spacing.min(self.spacing)).ceil() as usize;
        let slice = length / slices as f64;
        let spacing_at = |position: f64| {
            let gaps = self
                .clamp_centres
                .iter()
                .map(|centre| (position - centre[axis]).abs() - self.clamp_radius);
            gaps.fold(self.spacing, |spacing, gap| {
                spacing.min(self.clamp_spacing + GRADING * gap.max(0.0))
            })
        };
        // The integral of 1 / spacing, from the edge to the end of each slice.
        let mut cells_up_to = vec![0.0];
        for at in 0..slices {
            cells_up_to.push(cells_up_to[at] + slice / spacing_at((at as f64 + 0.5) * slice));
        }
        let total = cells_up_to[slices];
        let cells = (total - 1e-6).ceil().max(2.0);
        let line = |index: usize| {
            let wanted = total * index as f64 / cells;
            let at = cells_up_to
                .partition_point(|&count| count < wanted)
                .clamp(1, slices)
                - 1;
            let within_slice = (wanted - cells_up_to[at]) / (cells_up_to[at + 1] - cells_up_to[at]);
            slice * (at as f64 + within_slice)
        };
        self.fitted_to_bands(axis, (0..=cells as usize).map(line).collect())
    }

    /// Stretches the lines so that one lies on the inner edge of each held band. A band within half
    /// a cell is a line.
    fn fitted_to_bands(&self, axis: usize, mut lines: Vec<f64>) -> Vec<f64> {
        let length = self.size[axis];
        let last = lines.len() - 1;
        let [low, high] = self.held_widths[axis].map(|width| width.unwrap_or(0.0));

        // Each anchor is a line, and the position to which it must move.
        let mut anchors = vec![(0, 0.0)];
        for band_edge in [low, length - high] {
            let line = nearest_line(&lines, band_edge);
            if (1..last).contains(&line) {
                anchors.push((line, band_edge));
            }
        }
        anchors.push((last, length));
        anchors.dedup_by_key(|anchor| anchor.0);
        if anchors.len() <= 2 {
            return lines;
        }

        let before = lines.clone();
        for pair in anchors.windows(2) {
            let (first, from) = pair[0];
            let (end, to) = pair[1];
            let span = before[end] - before[first];
            for at in first..=end {
                lines[at] = from + (to - from) * (before[at] - before[first]) / span;
            }
        }
        lines
    }

    /// Whether a point of the grid lies in a band along an edge.
    pub(super) fn is_held(&self, point: [f64; 2]) -> bool {
        let gaps = |axis: usize| {
            [point[axis], self.size[axis] - point[axis]]
                .into_iter()
                .zip(self.held_widths[axis])
        };
        (0..2)
            .flat_map(gaps)
            .any(|(gap, width)| width.is_some_and(|width| gap < width + 1e-6))
    }

    pub(super) fn clamp_at(&self, [x, y]: [f64; 2]) -> Option<usize> {
        self.clamp_centres
            .iter()
            .position(|centre| (x - centre[0]).hypot(y - centre[1]) < self.clamp_radius + 1e-7)
    }
}
