//! Turns the octree's rough mesh into few, well-shaped triangles that are within the tolerance.

mod edit;

use spokeshave_math::Point3;
use spokeshave_surfaces::Field;

use super::grade::{Grade, Grader};
use super::net::Net;
use super::probe::{self, Probe};
use super::prove;
use crate::{MeshOptions, TessellateError};

pub(super) struct Remesher<'a> {
    field: &'a dyn Field,
    options: &'a MeshOptions,
    probe: Probe<'a>,
    grader: Grader,
    net: Net,
    grades: Vec<Grade>,
    /// Half-edges that may be worth flipping.
    suspects: Vec<u32>,
    /// Whether a split is followed by flips.
    flips_after_split: bool,
}

impl<'a> Remesher<'a> {
    pub(super) fn new(field: &'a dyn Field, net: Net, options: &'a MeshOptions) -> Self {
        let grader = Grader::new(options);
        let grades = net.triangles().map(|triangle| grader.grade(net.sites_of(triangle))).collect();
        Self {
            field,
            options,
            probe: Probe::new(field),
            grader,
            net,
            grades,
            suspects: Vec::new(),
            flips_after_split: true,
        }
    }

    /// The finished mesh, or a point near which it cannot be brought within the tolerance.
    pub(super) fn run(mut self) -> Result<Result<Net, Point3>, TessellateError> {
        const MAX_ROUNDS: usize = 40;
        const FLIPPING_ROUNDS: usize = 4;
        self.shape()?;
        let mut near = Point3::origin();
        for round in 0..MAX_ROUNDS {
            // A flip can bring back the side that was just split; halving alone always gets on.
            self.flips_after_split = round < FLIPPING_ROUNDS;
            self.refine(1.0)?;
            let failed = self.prove();
            let Some(&first) = failed.first() else {
                self.compact();
                return Ok(Ok(self.net));
            };
            near = self.net.sites_of(first)[0].point;
            if self.split_each(&failed) == 0 {
                break;
            }
        }
        Ok(Err(near))
    }

    /// Brings the mesh near its final size. Halving overshoots, so the triangles are first left
    /// somewhat too large, and evened out before the last of them are split.
    fn shape(&mut self) -> Result<(), TessellateError> {
        self.merge_close_points(0.7);
        self.merge_close_points(1.2);
        self.compact();
        self.thin(1.2);
        self.compact();
        self.relax();
        self.refine(1.4)?;
        self.compact();
        self.relax();
        self.relax();
        self.refine(1.0)?;
        self.thin(1.0);
        self.compact();
        Ok(())
    }

    #[inline]
    fn grade(&self, triangle: u32) -> Grade {
        self.grades[triangle as usize]
    }

    fn compact(&mut self) {
        self.grades = self.net.compact().into_iter().map(|old| self.grade(old)).collect();
    }

    /// The triangles that are not proved to be within the tolerance.
    fn prove(&mut self) -> Vec<u32> {
        let mut open: Vec<u32> =
            self.net.triangles().filter(|&t| !self.grade(t).is_proved).collect();
        open.sort_by_key(|&triangle| self.net.ancestor(triangle));
        let (net, grades, tolerance) = (&self.net, &self.grades, self.options.tolerance());
        let verdicts = probe::map(self.field, &open, |probe, &triangle| {
            grades[triangle as usize].excess <= 1.0
                && prove::is_within(probe, net.sites_of(triangle), tolerance)
        });
        open.iter()
            .zip(verdicts)
            .for_each(|(&t, verdict)| self.grades[t as usize].is_proved = verdict);
        open.retain(|&triangle| !self.grade(triangle).is_proved);
        open
    }

    /// Splits triangles until none has more than the given excess.
    fn refine(&mut self, most: f32) -> Result<(), TessellateError> {
        const MAX_ROUNDS: usize = 96;
        let limit = self.options.max_triangles();
        for round in 0..MAX_ROUNDS {
            // Each triangle becomes at least about as many as its excess.
            let (mut count, mut needed, mut large) = (0, 0.0, Vec::new());
            for triangle in self.net.triangles() {
                let grade = self.grade(triangle);
                count += 1;
                needed += f64::from(if grade.is_rough {
                    grade.excess.min(1.0)
                } else {
                    grade.excess * grade.quality.max(0.0)
                });
                large.extend((grade.excess > most).then_some(triangle));
            }
            if needed / 2.0 > limit as f64 || most <= 1.0 && count > limit {
                return Err(TessellateError::TooManyTriangles { limit });
            }
            self.options.monitor().report("refining the surface", round, MAX_ROUNDS)?;
            large.sort_by_key(|&triangle| self.net.ancestor(triangle));
            if self.split_each(&large) == 0 {
                break;
            }
        }
        Ok(())
    }
}
