//! Gives each half its twin.

use spokeshave_math::Frame;

use super::Skin;
use crate::BooleanError;

impl Skin<'_, '_> {
    /// Where more than two faces meet in a piece, each wedge of material gets an edge of its own.
    pub(super) fn pair_halves(&mut self) -> Result<(), BooleanError> {
        let mut order: Vec<usize> = (0..self.halves.len()).collect();
        order.sort_by_key(|&half| self.halves[half].used.piece);
        let groups: Vec<_> = order
            .chunk_by(|&a, &b| self.halves[a].used.piece == self.halves[b].used.piece)
            .collect();
        for group in groups {
            let sorted;
            let around = if group.len() > 2 {
                sorted = self.around_piece(group);
                &sorted
            } else {
                group
            };
            // Turning about the piece, material lies before a half that runs with it.
            for (i, &half) in around.iter().enumerate() {
                let before = around[(i + around.len() - 1) % around.len()];
                if self.halves[half].used.reversed == self.halves[before].used.reversed {
                    let (graph, used) = (&self.imprint.graph, self.halves[half]);
                    let near = graph.point_on(&graph.pieces[used.used.piece], 0.5);
                    return Err(self.imprint.scene.unresolved_on(
                        self.kept[used.kept].face,
                        near,
                        "the faces kept there do not close",
                    ));
                }
                if !self.halves[half].used.reversed {
                    (self.halves[half].twin, self.halves[before].twin) = (before, half);
                }
            }
        }
        Ok(())
    }

    /// The halves on one piece, in the order of their faces round it.
    fn around_piece(&self, halves: &[usize]) -> Vec<usize> {
        let (graph, scene) = (&self.imprint.graph, self.imprint.scene);
        let piece = &graph.pieces[self.halves[halves[0]].used.piece];
        let (point, along) = (
            graph.point_on(piece, 0.47),
            graph.curves[piece.curve].derivative(piece.range.at(0.47)),
        );
        let frame = Frame::from_z(point, along).unwrap_or(Frame::WORLD);
        let face = |half: usize| &scene.faces[self.kept[self.halves[half].kept].face];
        // Far enough into the faces for tangent ones to part.
        let size =
            halves.iter().map(|&half| face(half).bounds.diagonal()).fold(f64::INFINITY, f64::min);
        let distance = (4.0 * (piece.tolerance * size).sqrt()).min(graph.length(piece) / 8.0);
        let angle = |half: usize| {
            let inward = self.normal(self.halves[half].kept, point).cross(&frame.z())
                * if self.halves[half].used.reversed { -distance } else { distance };
            let start = face(half).probe().foot(point);
            let offset = frame.vector_to_local(
                face(half).probe().foot_near(start.point + inward, start.uv).point - start.point,
            );
            offset.y.atan2(offset.x)
        };
        let mut angles: Vec<(f64, usize)> =
            halves.iter().map(|&half| (angle(half), half)).collect();
        angles.sort_by(|a, b| a.0.total_cmp(&b.0));
        angles.into_iter().map(|(_, half)| half).collect()
    }
}
