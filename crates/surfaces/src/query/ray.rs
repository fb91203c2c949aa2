//! Where a ray meets a region of a surface.

use spokeshave_math::internal::{check, roots};
use spokeshave_math::tolerance::{ANGULAR, ROUNDING};
use spokeshave_math::{
    Bounds2, Bounds3, Interval, Matrix, Point2, Point3, ValueError, Vector2, Vector3, tolerance,
};

use super::cell::{Cell, nearest_step};
use crate::{ParametricSurface, Surface, SurfaceDerivatives, SurfaceError, Torus};

/// A half line.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Ray {
    origin: Point3,
    direction: Vector3,
}

/// A point at which a ray meets a surface.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct RayHit {
    /// How far along the ray it is.
    pub distance: f64,
    /// The point.
    pub point: Point3,
    /// The unit normal, where the surface has one.
    pub normal: Option<Vector3>,
    /// The parameters, on a surface that has them.
    pub uv: Option<Point2>,
}

impl Ray {
    /// The ray from `origin` along `direction`, whose length does not matter.
    pub fn new(
        origin: impl Into<Point3>,
        direction: impl Into<Vector3>,
    ) -> Result<Self, ValueError> {
        Ok(Self {
            origin: check::point("the ray's origin", origin.into())?,
            direction: check::direction("the ray's direction", direction.into())?,
        })
    }

    /// Where it starts.
    pub fn origin(&self) -> Point3 {
        self.origin
    }

    /// Its unit direction.
    pub fn direction(&self) -> Vector3 {
        self.direction
    }

    /// The point at a distance along it.
    pub fn point(&self, distance: f64) -> Point3 {
        self.origin + self.direction * distance
    }

    /// The distances at which it is inside a box.
    #[doc(hidden)]
    pub fn range_in(&self, bounds: &Bounds3) -> Interval {
        let slab = |axis: usize| {
            let (sides, start, rate) =
                (bounds.interval(axis), self.origin[axis], self.direction[axis]);
            match (rate != 0.0 && !sides.is_empty(), sides.contains(start)) {
                (true, _) => {
                    Interval::between((sides.start - start) / rate, (sides.end - start) / rate)
                }
                (false, true) => Interval::ALL,
                (false, false) => Interval::EMPTY,
            }
        };
        (0..3).map(slab).fold(Interval::new(0.0, f64::INFINITY), Interval::intersection)
    }

    /// The distance along it of the foot of a point.
    pub(crate) fn foot_of(&self, point: Point3) -> f64 {
        (point - self.origin).dot(&self.direction)
    }

    /// The part of a vector that is perpendicular to it.
    fn across(&self, vector: Vector3) -> Vector3 {
        vector - self.direction * vector.dot(&self.direction)
    }
}

impl Surface {
    /// Every point at which a ray meets a finite region, nearest first.
    ///
    /// Planes, quadrics and tori have closed forms. A ray that touches the surface gives one hit.
    /// One that runs along it gives none on a plane or quadric, and otherwise one for each stretch.
    pub fn ray_hits(&self, ray: &Ray, region: &Bounds2) -> Result<Vec<RayHit>, SurfaceError> {
        self.check_region(region)?;
        let distances: Vec<f64> = match self {
            Self::Plane(plane) => {
                let rate = plane.frame().z().dot(&ray.direction);
                Vec::from_iter(
                    (rate.abs() > ROUNDING).then(|| -plane.signed_distance(ray.origin) / rate),
                )
            }
            Self::Torus(torus) if torus.is_ring() => torus_distances(torus, ray),
            _ => match self.to_quadric() {
                Some(quadric) => quadric.ray_hits(ray).iter().map(|hit| hit.distance).collect(),
                None => return Ok(self.search(ray, region)),
            },
        };
        // The equation also holds beyond the region, and on the other nappe or sheet.
        let size: Bounds3 =
            region.corners().chain([region.center()]).map(|uv| self.point(uv)).collect();
        let on_region = |distance: f64| {
            let point = ray.point(distance);
            let precision = tolerance::modeling(&size.including(point)) + ROUNDING * distance;
            let found = self.parameters_of(point, precision);
            // At a pole the other parameter is free, so the nearest in the region will do.
            let uv = self.moved_into(region, found).unwrap_or_else(|| region.clamp(found));
            ((self.point(uv) - point).norm() <= precision).then(|| RayHit {
                distance,
                point,
                normal: self.normal(uv),
                uv: Some(uv),
            })
        };
        Ok(distances
            .into_iter()
            .filter(|&distance| distance >= 0.0)
            .filter_map(on_region)
            .collect())
    }

    /// Halves the region until each piece misses the ray, crosses it at most once, or is flat.
    fn search(&self, ray: &Ray, region: &Bounds2) -> Vec<RayHit> {
        let (mut cells, precision) = Cell::cover(self, region);
        let precision = precision + ROUNDING * ray.origin.coords.amax();
        // Each find comes with the stretch of the ray that cannot be told from it.
        let mut finds: Vec<(Interval, f64, Point2)> = Vec::new();
        while let Some(cell) = cells.pop() {
            let [du, dv] = [cell.at.du, cell.at.dv].map(|tangent| ray.across(tangent));
            let shadow = SurfaceDerivatives { du, dv, ..cell.at };
            let (step, miss) =
                nearest_step(&shadow, cell.half, ray.across(ray.origin - cell.at.point));
            let rates =
                Vector2::new(cell.at.du.dot(&ray.direction), cell.at.dv.dot(&ray.direction));
            let middle = ray.foot_of(cell.at.point);
            let stretch = Interval::new(middle, middle)
                .grown(rates.abs().dot(&cell.half) + cell.margin() + precision);
            if miss > cell.margin() + precision || stretch.end < 0.0 {
                continue;
            }
            let start = cell.region.clamp(cell.region.center() + step);
            let found = if crosses_once(&cell, du, dv) {
                self.crossing(ray, &cell, start, precision).map(|(uv, miss)| {
                    let distance = ray.foot_of(self.point(uv));
                    let facing =
                        self.normal(uv).map_or(1.0, |normal| normal.dot(&ray.direction).abs());
                    let blur = Interval::new(distance, distance)
                        .grown(precision + 2.0 * miss / facing.max(ANGULAR));
                    (blur.intersection(stretch), miss, uv)
                })
            } else if cell.margin() <= precision / 4.0 {
                Some((stretch, miss + cell.margin(), start))
            } else {
                cells.extend(cell.halves(self));
                None
            };
            finds.extend(found);
        }
        finds.sort_by(|a, b| a.0.start.total_cmp(&b.0.start));
        finds.dedup_by(|next, kept| {
            let is_same = next.0.start <= kept.0.end;
            if is_same {
                let best = if next.1 < kept.1 { *next } else { *kept };
                *kept = (kept.0.including(next.0.end), best.1, best.2);
            }
            is_same
        });
        let hit = |(_, _, uv): (Interval, f64, Point2)| {
            let point = self.point(uv);
            let distance = ray.foot_of(point);
            (distance >= -precision).then(|| RayHit {
                distance: distance.max(0.0),
                point,
                normal: self.normal(uv),
                uv: Some(uv),
            })
        };
        finds.into_iter().filter_map(hit).collect()
    }

    /// Newton's method inside a cell: the parameters, and by how much they miss the ray.
    fn crossing(
        &self,
        ray: &Ray,
        cell: &Cell,
        mut uv: Point2,
        precision: f64,
    ) -> Option<(Point2, f64)> {
        const MAX_STEPS: usize = 32;
        for _ in 0..MAX_STEPS {
            let at = self.derivatives(uv);
            let shadow = SurfaceDerivatives { du: ray.across(at.du), dv: ray.across(at.dv), ..at };
            let next = cell.region.clamp(uv + shadow.step_for(ray.across(ray.origin - at.point)));
            let moved = at.along(next - uv).norm();
            uv = next;
            if moved <= precision / 16.0 {
                break;
            }
        }
        let miss = ray.across(self.point(uv) - ray.origin).norm();
        (miss <= precision).then_some((uv, miss))
    }
}

/// Whether Newton's map contracts all over a cell whose derivatives cast the shadows `du` and `dv`.
fn crosses_once(cell: &Cell, du: Vector3, dv: Vector3) -> bool {
    let area = du.cross(&dv).norm();
    let lengths = Vector2::new(dv.norm(), du.norm());
    let contraction: Matrix<2> = lengths * cell.drift().transpose();
    area > ROUNDING.sqrt() * cell.at.du.norm() * cell.at.dv.norm()
        && contraction.trace() < area / 4.0
}

fn torus_distances(torus: &Torus, ray: &Ray) -> Vec<f64> {
    // Measured from the point nearest to the centre, the quartic has no cubic term.
    let (major, minor, start) =
        (torus.major_radius(), torus.minor_radius(), ray.foot_of(torus.frame().origin()));
    let (p, d) = (
        torus.frame().to_local(ray.point(start)).coords,
        torus.frame().vector_to_local(ray.direction),
    );
    let (k, ring) = (p.norm_squared() + major * major - minor * minor, 4.0 * major * major);
    let quartic = [
        k * k - ring * p.xy().norm_squared(),
        -2.0 * ring * p.xy().dot(&d.xy()),
        2.0 * k - ring * d.xy().norm_squared(),
        0.0,
        1.0,
    ];
    let reach = Interval::new(0.0, 0.0).grown(2.0 * (major + minor));
    roots::polynomial(&quartic, reach).into_iter().map(|t| start + t).collect()
}
