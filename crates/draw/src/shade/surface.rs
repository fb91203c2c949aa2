//! The colour of a triangle at a pixel.

use std::collections::BTreeMap;
use std::sync::Arc;

use spokeshave_math::{Point2, Point3, Vector3};
use spokeshave_mesh::MeshFace;

use super::Triangle;
use super::light::{Light, encoded};
use super::texture::Texels;
use crate::placed::Placed;
use crate::{DrawError, DrawOptions, ShadedPoint, Shading, Viewport};

/// A face of a part, with its material made ready.
struct Finish<'a> {
    part: usize,
    face: &'a MeshFace,
    color: [f64; 3],
    opacity: f64,
    reflectivity: f64,
    texels: Option<Arc<Texels>>,
}

pub(super) struct Surfaces<'a> {
    parts: &'a [Placed<'a>],
    finishes: Vec<Finish<'a>>,
    viewport: &'a Viewport,
    options: &'a DrawOptions,
}

impl<'a> Surfaces<'a> {
    pub(super) fn new(
        parts: &'a [Placed<'a>],
        viewport: &'a Viewport,
        options: &'a DrawOptions,
    ) -> Result<Self, DrawError> {
        let (mut finishes, mut decoded) = (Vec::new(), BTreeMap::new());
        for (index, part) in parts.iter().enumerate() {
            for face in part.mesh.faces() {
                let material = part.instance.material_of(face).cloned().unwrap_or_default();
                let texels = material.texture().map(|texture| {
                    let decode = || Texels::decode(texture).map(Arc::new);
                    decoded.entry(texture.clone()).or_insert_with(decode).clone()
                });
                let unreadable =
                    |cause| DrawError::Texture { part: part.instance.name().into(), cause };
                finishes.push(Finish {
                    part: index,
                    face,
                    color: material.color().linear(),
                    opacity: 1.0 - material.transparency(),
                    reflectivity: material.reflectivity(),
                    texels: texels.transpose().map_err(unreadable)?,
                });
            }
        }
        Ok(Self { parts, finishes, viewport, options })
    }

    pub(super) fn triangles(&self) -> impl Iterator<Item = Triangle> {
        (self.finishes.iter().zip(0..))
            .flat_map(|(finish, face)| finish.face.triangles().map(move |i| [face, i as u32]))
    }

    pub(super) fn on_screen(&self, [face, triangle]: Triangle) -> [Point3; 3] {
        self.parts[self.finishes[face as usize].part].on_screen(triangle as usize)
    }

    pub(super) fn is_opaque(&self, [face, _]: Triangle) -> bool {
        self.finishes[face as usize].opacity == 1.0
    }

    /// sRGB times opacity, and opacity.
    pub(super) fn color(&self, [face, triangle]: Triangle, pixel: [f64; 2]) -> [f64; 4] {
        let finish = &self.finishes[face as usize];
        let part = &self.parts[finish.part];
        let vertices = part.mesh.triangles()[triangle as usize];
        let local = vertices.map(|vertex| part.local[part.point(vertex)]);
        let normals = vertices.map(|vertex| part.normals[vertex as usize]);
        let uvs = vertices.map(|vertex| part.mesh.vertices()[vertex as usize].uv.coords);
        let screen = part.on_screen(triangle as usize);
        let magnifications = local.map(|corner| self.viewport.magnification(corner));
        let weights_at = |pixel| weights(screen, magnifications, pixel);
        let uv = |w: [f64; 3]| Point2::from(uvs[0] * w[0] + uvs[1] * w[1] + uvs[2] * w[2]);
        let blend = |v: [Vector3; 3], w: [f64; 3]| v[0] * w[0] + v[1] * w[1] + v[2] * w[2];

        // The pixel's middle may lie just outside the triangle.
        let inside = normalised(weights_at(pixel).map(|weight| weight.max(0.0)));
        let plane = (local[1] - local[0]).cross(&(local[2] - local[0]));
        let outward = plane * plane.dot(&(normals[0] + normals[1] + normals[2])).signum();
        let side = outward.dot(&self.viewport.towards_eye(local[0])).signum();
        let light = |weights: [f64; 3], normal: Vector3| {
            let point = blend(local.map(|corner| corner.coords), weights).into();
            let normal = normal.try_normalize(0.0).unwrap_or(normals[0]);
            let normal = self.bumped(finish.part, point, normal, uv(weights));
            Light::leaving(side * normal, self.viewport.towards_eye(point), finish.reflectivity)
        };
        let light = match self.options.shading {
            Shading::Flat => light([1.0 / 3.0; 3], outward),
            Shading::Phong => light(inside, blend(normals, inside)),
            Shading::Gouraud => (0..3).fold(Light::default(), |sum, i| {
                let at = light([0, 1, 2].map(|j| f64::from(i == j)), normals[i]);
                Light {
                    tinted: sum.tinted + inside[i] * at.tinted,
                    white: sum.white + inside[i] * at.white,
                }
            }),
        };
        let texel = finish.texels.as_ref().map_or([1.0; 3], |texels| {
            let [x, y] = pixel;
            let [here, right, below] =
                [pixel, [x + 1.0, y], [x, y + 1.0]].map(|at| uv(weights_at(at)));
            texels.sample(uv(inside), [right - here, below - here])
        });
        let [red, green, blue] = [0, 1, 2].map(|i| {
            finish.opacity * encoded(finish.color[i] * texel[i] * light.tinted + light.white)
        });
        [red, green, blue, finish.opacity]
    }

    fn bumped(&self, instance: usize, local: Point3, normal: Vector3, uv: Point2) -> Vector3 {
        let Some(bump) = &self.options.bump else { return normal };
        let (axes, point) = (self.viewport.axes(), self.viewport.world(local));
        let at = ShadedPoint { point, normal: axes.vector_to_world(normal), uv, instance };
        let bumped = axes.vector_to_local(bump.0(&at)).normalize();
        if bumped.norm().is_normal() { bumped } else { normal }
    }
}

/// The barycentric coordinates in space of the point that falls on a pixel.
fn weights(screen: [Point3; 3], magnifications: [f64; 3], [x, y]: [f64; 2]) -> [f64; 3] {
    normalised([0, 1, 2].map(|i| {
        let (b, c) = (screen[(i + 1) % 3], screen[(i + 2) % 3]);
        magnifications[i] * ((b.x - x) * (c.y - y) - (b.y - y) * (c.x - x))
    }))
}

fn normalised(weights: [f64; 3]) -> [f64; 3] {
    let sum = weights[0] + weights[1] + weights[2];
    if sum.is_normal() { weights.map(|weight| weight / sum) } else { [1.0 / 3.0; 3] }
}
