//! Makes the two faces of each edge run along it in opposite directions.

use smallvec::SmallVec;
use spokeshave_math::{Point3, Vector3};

use super::Log;
use super::draft::{Draft, Edge, Face, reverse};
use crate::RepairKind;

/// Where a loop runs along an edge.
#[derive(Clone, Copy)]
struct Place {
    face: usize,
    /// The loop's place in its face, and among all loops.
    ring: [usize; 2],
    step: usize,
    reversed: bool,
}

/// Two faces or loops, and whether one of them has to turn.
type Link = ([usize; 2], bool);

/// The area of a closed polygon, along its normal (Newell's method).
pub(super) fn vector_area(mut points: impl Iterator<Item = Point3>) -> Vector3 {
    let Some(origin) = points.next() else { return Vector3::zeros() };
    let add = |(sum, last): (Vector3, Vector3), point: Point3| {
        (sum + last.cross(&(point - origin)) / 2.0, point - origin)
    };
    points.fold(Default::default(), add).0
}

impl Draft<'_> {
    fn places(&self) -> Vec<SmallVec<[Place; 2]>> {
        let mut places = vec![SmallVec::new(); self.edges.len()];
        let loops = self.faces.iter().enumerate().flat_map(|(face, record)| {
            record.loops.iter().enumerate().map(move |(ring, steps)| (face, ring, steps))
        });
        for (index, (face, ring, steps)) in loops.enumerate() {
            for (step, used) in steps.iter().enumerate() {
                places[used.edge].push(Place {
                    face,
                    ring: [ring, index],
                    step,
                    reversed: used.reversed,
                });
            }
        }
        places
    }

    pub(super) fn orient(&mut self, log: &mut Log) {
        let places = self.places();
        let is_sound = |at: &SmallVec<[Place; 2]>| match at[..] {
            [a, b] => a.reversed != b.reversed,
            _ => false,
        };
        if places.iter().all(|at| at.is_empty() || is_sound(at)) {
            return;
        }
        let links = |node: fn(&Place) -> usize| -> Vec<Link> {
            let pairs = places.iter().filter(|at| at.len() == 2);
            pairs.map(|at| ([node(&at[0]), node(&at[1])], !is_sound(at))).collect()
        };
        // Whole faces are turned if that is enough, and otherwise single loops.
        let (turns, agree) = two_colour(&vec![1; self.faces.len()], &links(|place| place.face));
        if agree {
            for (face, _) in self.faces.iter_mut().zip(turns).filter(|(_, turn)| *turn) {
                face.turn();
                log.note(RepairKind::FaceTurned, face.entity);
            }
        }
        let votes: Vec<i64> = self.faces.iter().flat_map(|face| self.votes(face)).collect();
        let (turns, _) = match agree {
            true => (self.lone_holes(&votes, &places), true),
            false => two_colour(&votes, &links(|place| place.ring[1])),
        };
        let mut turns = turns.into_iter();
        for face in &mut self.faces {
            for (ring, _) in face.loops.iter_mut().zip(&mut turns).filter(|(_, turn)| *turn) {
                reverse(ring);
                log.note(RepairKind::LoopTurned, face.entity);
            }
        }
        self.separate(log);
    }

    /// For each loop of a face, how much speaks for its direction. In a plane that can be seen.
    fn votes(&self, face: &Face<'_>) -> Vec<i64> {
        const SEEN: i64 = 16;
        let plane = face.surface.filter(|surface| surface.kind() == "PLANE");
        let frame =
            plane.and_then(|plane| self.units.frame(plane.item().ok()?.entity().ok()?).ok());
        let Some(frame) = frame else { return vec![1; face.loops.len()] };
        let normal = if face.reversed { -frame.z() } else { frame.z() };
        let area = |ring: &Vec<_>| vector_area(self.outline(ring)).dot(&normal);
        let areas: Vec<f64> = face.loops.iter().map(area).collect();
        let largest = areas.iter().fold(0.0, |most: f64, area| most.max(area.abs()));
        let is_right = |area: f64| (area > 0.0) == (area.abs() == largest);
        areas.iter().map(|&area| if is_right(area) { SEEN } else { -SEEN }).collect()
    }

    /// The loops on the border of a sheet that run against the rest of their face.
    fn lone_holes(&self, votes: &[i64], places: &[SmallVec<[Place; 2]>]) -> Vec<bool> {
        let (mut turns, mut first) = (Vec::new(), 0);
        for face in &self.faces {
            let votes = &votes[first..first + face.loops.len()];
            let is_mixed = votes.iter().any(|&vote| vote > 0);
            turns.extend(face.loops.iter().zip(votes).map(|(ring, &vote)| {
                is_mixed && vote < 0 && ring.iter().all(|step| places[step.edge].len() == 1)
            }));
            first += face.loops.len();
        }
        turns
    }

    /// Gives each further pair of faces at an edge a copy of it, and so each face left without a partner.
    fn separate(&mut self, log: &mut Log) {
        for (edge, mut places) in self.places().into_iter().enumerate() {
            // The two sides of a seam belong together, and after them faces of one shell.
            let mut is_first = true;
            while let Some(place) = places.pop() {
                let shell = |place: &Place| self.faces[place.face].shell;
                let partners = (0..places.len()).filter(|&i| places[i].reversed != place.reversed);
                let partner = partners.max_by_key(|&i| {
                    (places[i].face == place.face, shell(&places[i]) == shell(&place))
                });
                let partner = partner.map(|i| places.remove(i));
                if std::mem::take(&mut is_first) {
                    continue;
                }
                self.note_edge(RepairKind::EdgeSeparated, edge, log);
                for Place { face, ring, step, .. } in [place].into_iter().chain(partner) {
                    self.faces[face].loops[ring[0]][step].edge = self.edges.len();
                }
                self.edges.push(Edge { curve: self.edges[edge].curve.clone(), ..self.edges[edge] });
            }
        }
    }
}

/// Which nodes turn, so that links agree and each group goes the way its `votes` say; and whether
/// all links then do agree.
fn two_colour(votes: &[i64], links: &[Link]) -> (Vec<bool>, bool) {
    let mut neighbours = vec![SmallVec::<[(usize, bool); 4]>::new(); votes.len()];
    for &([a, b], differ) in links {
        neighbours[a].push((b, differ));
        neighbours[b].push((a, differ));
    }
    let (mut turns, mut reached) = (vec![false; votes.len()], vec![false; votes.len()]);
    for seed in 0..votes.len() {
        if std::mem::replace(&mut reached[seed], true) {
            continue;
        }
        let (mut group, mut done) = (vec![seed], 0);
        while let Some(&node) = group.get(done) {
            for &(next, differ) in &neighbours[node] {
                if !std::mem::replace(&mut reached[next], true) {
                    turns[next] = turns[node] != differ;
                    group.push(next);
                }
            }
            done += 1;
        }
        if group
            .iter()
            .map(|&node| if turns[node] { -votes[node] } else { votes[node] })
            .sum::<i64>()
            < 0
        {
            group.iter().for_each(|&node| turns[node] ^= true);
        }
    }
    let agree = links.iter().all(|&([a, b], differ)| (turns[a] != turns[b]) == differ);
    (turns, agree)
}
