//! Edge-finding: reasons about all the work that must fit between two times on one machine.
//!
//! If a task does not fit in with a set of others before their deadline, it ends after them all. The same code finds
//! which task must come first, on a mirror image in which time runs backwards.

use super::hours::Hours;
use super::trail::{Conflict, Literal, Point, Trail, Value};

#[derive(Clone, Copy)]
pub struct Task {
    pub start: Point,
    pub end: Point,
    /// In open time, and above 0.
    pub length: Value,
    /// Whether it is on this machine.
    pub presence: Literal,
}

/// A task's bounds, in open time.
#[derive(Clone, Copy)]
struct Window {
    release: Value,
    deadline: Value,
    length: Value,
    task: u32,
    is_present: bool,
}

pub struct Machine<'a> {
    tasks: Vec<Task>,
    hours: Option<Hours<'a>>,
    /// By release. They stay from call to call, as they are then nearly sorted.
    windows: Vec<Window>,
    /// By window: the earliest end of the set, counting only those from this one on.
    ends: Vec<Value>,
}

impl<'a> Machine<'a> {
    /// A machine and its mirror image.
    pub fn both_ways(tasks: Vec<Task>, hours: Option<Hours<'a>>) -> [Machine<'a>; 2] {
        let mirror = |task: &Task| Task { start: task.end.negated(), end: task.start.negated(), ..*task };
        let mirrored = tasks.iter().map(mirror).collect();
        [(tasks, hours), (mirrored, hours.map(Hours::mirrored))].map(|(tasks, hours)| {
            let window = |(task, number): (&Task, u32)| Window {
                release: 0,
                deadline: 0,
                length: task.length,
                task: number,
                is_present: false,
            };
            Machine { windows: tasks.iter().zip(0..).map(window).collect(), ends: vec![0; tasks.len()], tasks, hours }
        })
    }

    fn first_with(&self, open: Value) -> Value {
        self.hours.map_or(open, |hours| hours.first_with(open))
    }

    /// `causes` is scratch space. Returns the effort.
    pub fn propagate(&mut self, trail: &mut Trail, causes: &mut Vec<Literal>) -> Result<usize, Conflict> {
        let open_time = |time: Value| self.hours.map_or(time, |hours| hours.open_time(time));
        for window in &mut self.windows {
            let task = &self.tasks[window.task as usize];
            window.release = open_time(trail.least(task.start));
            window.deadline = open_time(-trail.least(task.end.negated()));
            window.is_present = trail.holds(task.presence);
        }
        self.windows.sort_by_key(|window| window.release);
        let mut effort = self.windows.len();
        for index in 0..self.windows.len() {
            if self.windows[index].is_present {
                effort += self.windows.len();
                self.check_deadline(trail, self.windows[index].deadline, causes)?;
            }
        }
        Ok(effort)
    }

    /// The set is all that is present and must end by `deadline`.
    fn check_deadline(
        &mut self,
        trail: &mut Trail,
        deadline: Value,
        causes: &mut Vec<Literal>,
    ) -> Result<(), Conflict> {
        let is_inside = |window: &Window| window.is_present && window.deadline <= deadline;
        let mut work = 0;
        let mut end = Value::MIN;
        let mut longest_outside = 0;
        for (window, later_end) in self.windows.iter().zip(&mut self.ends).rev() {
            if is_inside(window) {
                work += window.length;
                end = end.max(window.release + work);
            } else {
                longest_outside = longest_outside.max(window.length);
            }
            *later_end = end;
        }
        if end + longest_outside <= deadline {
            return Ok(());
        }
        // The latest end of the set from some earlier release on, and that release.
        let mut earlier = (Value::MIN, 0);
        for (index, window) in self.windows.iter().enumerate() {
            let own = (window.release + work, window.release);
            if is_inside(window) {
                if own.0 > deadline {
                    causes.clear();
                    self.blame_set(window.release, deadline, own.0 - 1, causes);
                    return trail.infer(!Literal::TRUE, causes);
                }
                earlier = earlier.max(own);
                work -= window.length;
                continue;
            }
            let (set_end, release) = earlier.max(own);
            if set_end + window.length > deadline && set_end > window.release {
                self.put_after(trail, index, release, deadline, set_end + window.length - 1, causes)?;
            }
        }
        Ok(())
    }

    /// A window and the set from `release` on cannot all end by `too_soon`.
    fn put_after(
        &self,
        trail: &mut Trail,
        index: usize,
        release: Value,
        deadline: Value,
        too_soon: Value,
        causes: &mut Vec<Literal>,
    ) -> Result<(), Conflict> {
        let window = self.windows[index];
        let task = &self.tasks[window.task as usize];
        let first = self.windows.partition_point(|other| other.release < release);
        let end = self.ends[first];
        let has_news = if window.is_present { end > window.release } else { window.deadline <= too_soon };
        if !has_news || trail.holds(!task.presence) {
            return Ok(());
        }
        causes.clear();
        self.blame_set(release, deadline, too_soon, causes);
        causes.push(task.start.at_least(self.first_with(release)));
        if !window.is_present {
            causes.push(task.end.at_most(self.first_with(too_soon + 1) - 1));
            return trail.infer(!task.presence, causes);
        }
        // Those that make the set end so late need their own, later release.
        let last = first + self.ends[first..].partition_point(|&later_end| later_end == end) - 1;
        if self.windows[last].release > release {
            let start = self.first_with(self.windows[last].release);
            let later = self.windows[last..].iter().filter(|other| other.is_present && other.deadline <= deadline);
            causes.extend(later.map(|other| self.tasks[other.task as usize].start.at_least(start)));
        }
        causes.push(task.presence);
        trail.infer(task.start.at_least(self.first_with(end)), causes)
    }

    /// That the set from `release` on is here, and lies between that and `latest`.
    fn blame_set(&self, release: Value, deadline: Value, latest: Value, causes: &mut Vec<Literal>) {
        let start = self.first_with(release);
        let end = self.first_with(latest + 1) - 1;
        let is_member =
            |window: &&Window| window.is_present && window.deadline <= deadline && window.release >= release;
        for window in self.windows.iter().filter(is_member) {
            let task = &self.tasks[window.task as usize];
            causes.extend([task.start.at_least(start), task.end.at_most(end), task.presence]);
        }
    }
}
