//! Putting lessons and their exercises into the assignment that is open.

use queuelab_course::{AssignedLesson, Assignment, Lesson, Task, catalog};
use queuelab_storage::Kind;
use queuelab_syllabus::Week;

use crate::{Assignments, drafts::present_stem, task_offer::with_all_questions};

/// Every error here is a sentence.
impl Assignments {
    /// Each lesson's stem and title: those of the course, those that the assignment carries, and the other drafts.
    pub fn lessons_to_pick(&self) -> Vec<(String, String)> {
        let course = catalog::COURSE.iter();
        let mut lessons: Vec<(String, String)> =
            course.map(|entry| (entry.stem.into(), entry.heading.title.clone())).collect();
        let mut own = self.storage.all(Kind::Draft);
        for lesson in self.current().lessons.into_iter().chain(self.edited().lessons) {
            let draft = own.remove(&present_stem(&self.storage, &lesson.stem));
            own.entry(lesson.stem).or_insert(draft.or(lesson.source).unwrap_or_default());
        }
        for (stem, source) in own.into_iter().filter(|(stem, _)| !catalog::has(stem)) {
            let name = present_stem(&self.storage, &stem);
            let heading = Lesson::read_heading(&source);
            lessons.push((
                stem,
                heading.map_or(name.clone(), |own| format!("{} ({name})", own.title)),
            ));
        }
        lessons
    }

    /// With all its questions, or as it was when it was taken out. One that is there already stays as it is.
    pub fn add_lesson(&mut self, stem: &str) -> Result<(), String> {
        let earlier = self.earlier_versions().find_map(|version| lesson_in(version, stem));
        let lesson = match earlier {
            Some(lesson) => lesson.clone(),
            None => with_all_questions(stem, self.draft_of(stem))?,
        };
        let order = self.lessons_to_pick();
        self.edit(|assignment| {
            let lessons = &mut assignment.lessons;
            if lessons.iter().all(|other| other.stem != stem) {
                lessons.push(lesson);
                tiny_sort::stable::sort_by_key(lessons, |own| {
                    order.iter().position(|(stem, _)| *stem == own.stem)
                });
            }
        })
    }

    pub fn remove_lesson(&mut self, stem: &str) -> Result<(), String> {
        self.edit(|assignment| assignment.lessons.retain(|lesson| lesson.stem != stem))
    }

    /// The stems of the lessons whose drafts have been edited since they were put in.
    pub fn outdated_lessons(&self) -> Vec<String> {
        let is_outdated = |lesson: &AssignedLesson| {
            self.draft_of(&lesson.stem).is_some_and(|draft| Some(draft) != lesson.source)
        };
        self.edited().lessons.into_iter().filter(is_outdated).map(|lesson| lesson.stem).collect()
    }

    /// Takes the draft's present text. Its new questions are put in, and those that it no longer has are taken out.
    pub fn renew_lesson(&mut self, stem: &str) -> Result<(), String> {
        let renewed = with_all_questions(stem, self.draft_of(stem))?;
        let new_text = renewed.read()?;
        let has = |lesson: &Lesson, task: &Task| lesson.exercises().any(|own| own.id() == task.id);
        self.edit(|assignment| {
            let Some(old) = assignment.lessons.iter_mut().find(|old| old.stem == stem) else {
                return;
            };
            // A lesson without tasks is for practice, and stays so.
            let old_text = old.read().ok().filter(|_| !old.tasks.is_empty());
            let is_new =
                |task: &Task| old_text.as_ref().is_some_and(|old_text| !has(old_text, task));
            old.tasks.retain(|task| has(&new_text, task));
            old.tasks.extend(renewed.tasks.into_iter().filter(is_new));
            old.source = renewed.source;
        })
    }

    /// Opens the assignment that has this draft, and brings its text up to date. If none has it, starts a new one.
    pub fn assign_draft(&mut self, draft: &str) -> Result<(), String> {
        let stem_in = |assignment: Assignment| {
            let mut stems = assignment.lessons.into_iter().map(|lesson| lesson.stem);
            Some((assignment.id, stems.find(|stem| present_stem(&self.storage, stem) == draft)?))
        };
        if let Some((id, stem)) = [self.current()].into_iter().chain(self.all()).find_map(stem_in) {
            self.choose(&id);
            return self.renew_lesson(&stem);
        }
        let lesson = with_all_questions(draft, self.draft_of(draft))?;
        let title = lesson.read()?.title;
        self.start_new();
        self.edit(|assignment| {
            assignment.title = title;
            assignment.lessons.push(lesson);
        })
    }

    /// The id of the stored assignment that has this title.
    pub fn titled(&self, title: &str) -> Option<String> {
        self.all().into_iter().find(|own| own.title == title).map(|own| own.id)
    }

    /// A lesson of the week without homework is put in for practice.
    pub fn assign_week(&mut self, title: &str, week: &Week) -> Result<(), String> {
        let mut lessons = Vec::new();
        for stem in &week.lessons {
            let mut lesson = with_all_questions(stem, None)?;
            let question = |task: &Task| task.id.split('.').next().unwrap_or_default().to_owned();
            lesson.tasks.retain(|task| week.has_as_homework(stem, &question(task)));
            lessons.push(lesson);
        }
        self.open_or_make(title, lessons)
    }

    /// The one whose gradebook takes the scores of a tournament in this lesson's game.
    pub(crate) fn assign_tournament(&mut self, stem: &str) -> Result<(), String> {
        let mut assigned = with_all_questions(stem, self.draft_of(stem))?;
        let lesson = assigned.read()?;
        assigned.tasks.retain(|task| lesson.game().is_some_and(|game| game.rules.id == task.id));
        let name = if catalog::has(stem) { lesson.title } else { stem.into() };
        self.open_or_make(
            &format!("Tournament: {}", name.trim_start_matches("Game: ")),
            vec![assigned],
        )
    }

    /// Makes it only if none has this title: a second one would have other numbers.
    fn open_or_make(&mut self, title: &str, lessons: Vec<AssignedLesson>) -> Result<(), String> {
        if let Some(id) = self.titled(title) {
            self.choose(&id);
            return Ok(());
        }
        self.start_new();
        self.edit(|assignment| {
            assignment.title = title.into();
            assignment.lessons = lessons;
        })
    }

    /// `None` takes the exercise `id` out.
    pub fn set_task(&mut self, stem: &str, id: &str, task: Option<Task>) -> Result<(), String> {
        self.edit(|assignment| {
            let lesson = assignment.lessons.iter_mut().find(|lesson| lesson.stem == stem);
            let Some(tasks) = lesson.map(|lesson| &mut lesson.tasks) else { return };
            match (tasks.iter_mut().find(|known| known.id == id), task) {
                (Some(known), Some(task)) => *known = task,
                (None, Some(task)) => tasks.push(task),
                (_, None) => tasks.retain(|known| known.id != id),
            }
        })
    }

    /// Puts an exercise in with the settings that it had when it was taken out, or else with the usual ones.
    pub fn add_task(&mut self, stem: &str, usual: &Task) -> Result<(), String> {
        let earlier = self.earlier_versions().find_map(|version| {
            lesson_in(version, stem)?.tasks.iter().find(|task| task.id == usual.id)
        });
        let task = earlier.unwrap_or(usual).clone();
        self.set_task(stem, &usual.id, Some(task))
    }

    fn draft_of(&self, stem: &str) -> Option<String> {
        self.storage.get(Kind::Draft, &present_stem(&self.storage, stem))
    }
}

fn lesson_in<'a>(assignment: &'a Assignment, stem: &str) -> Option<&'a AssignedLesson> {
    assignment.lessons.iter().find(|lesson| lesson.stem == stem)
}
