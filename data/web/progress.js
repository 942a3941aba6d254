// Splits lessons into pages, and stores and lists the completed exercises.
/* global getElement, createElement, showCopyDialog */
/* exported getPages, loadCompletedExercises */
"use strict";

/** @typedef {{name: string, title: string, isElective: boolean, text: string}} Lesson */
/** @typedef {Lesson & {page: number, heading: string, exercise: string | null, key: string}} LessonPage */

/**
 * file:// pages may share localStorage, so `key` is the lesson's text up to the end of the page.
 * @type {(lesson: Lesson) => LessonPage[]}
 */
function getPages(lesson) {
    const sections = lesson.text.split(/^[ \t]*page(?!\S)/m);
    return sections.slice(1).map((lines, i) => ({
        ...lesson,
        page: i + 1,
        heading: /^\s*heading[ \t](.*)/m.exec(lines)?.[1].trim() || "",
        exercise: /^\s*goal\s/m.test(lines)
            ? [...lines.matchAll(/^\s*try[ \t](.*)/gm)].map(line => line[1].trim()).join(" ")
                // Omit parentheses with a caption variable, which has no value here.
                .replace(/ \([^()]*\{[^()]*\)/g, "")
            : null,
        key: `dlista ${sections.slice(0, i + 2).join("page").trim()}`,
    }));
}

/**
 * A completed exercise is stored as the settings that met its goal, in URL fragment syntax.
 * @type {(pages: LessonPage[]) => {getSolution: (lessonPage: LessonPage) => string | null,
 *     saveSolution: (lessonPage: LessonPage, solution: string) => void}}
 */
function loadCompletedExercises(pages) {
    /** @type {Map<LessonPage, string>} */
    const sessionSolutions = new Map(); // fallback if localStorage is blocked
    /** @type {(lessonPage: LessonPage) => string | null} */
    function getSolution(lessonPage) {
        try {
            return sessionSolutions.has(lessonPage)
                ? String(sessionSolutions.get(lessonPage)) : localStorage.getItem(lessonPage.key);
        } catch {
            getElement("storage").hidden = lessonPage.exercise === null;
            return null;
        }
    }
    /** @type {(lessonPage: LessonPage, solution: string) => void} */
    function saveSolution(lessonPage, solution) {
        sessionSolutions.set(lessonPage, solution);
        try {
            localStorage.setItem(lessonPage.key, solution);
        } catch {
            getElement("storage").hidden = false;
        }
    }
    const exercises = pages.filter(lessonPage => lessonPage.exercise !== null);
    const countCompleted = (/** @type {LessonPage[]} */ subset) =>
        subset.filter(lessonPage => getSolution(lessonPage) !== null).length;
    const formatScore = (/** @type {LessonPage[]} */ subset) => `${countCompleted(subset)} of ${subset.length} done`;

    getElement("open-contents").addEventListener("click", () => {
        for (const entry of getElement("lessons").querySelectorAll("button")) {
            const lessonExercises =
                exercises.filter(lessonPage => lessonPage.name === pages[Number(entry.value)].name);
            if (lessonExercises.length > 0)
                entry.children[0].replaceChildren(createElement("b", "✓".repeat(countCompleted(lessonExercises))),
                    ` ${formatScore(lessonExercises)}`);
        }
        const entries = exercises.filter(lessonPage => getSolution(lessonPage) === null).map(lessonPage =>
            Object.assign(createElement("button", createElement("span", `${pages.indexOf(lessonPage) + 1}`),
                lessonPage.heading || lessonPage.exercise || ""), {value: pages.indexOf(lessonPage), dir: "auto"}));
        getElement("unfinished").replaceChildren(...entries.length ? [createElement("h3", "Unfinished tasks")] : [],
            ...entries);
    });
    getElement("hand-in").hidden = exercises.length === 0;
    getElement("hand-in").onclick = () => showCopyDialog("your results", [
        `Tasks: ${formatScore(exercises)}`,
        ...exercises.map(lessonPage =>
            `#${pages.indexOf(lessonPage) + 1} ${lessonPage.title}: ${lessonPage.exercise}\n` +
            (getSolution(lessonPage) === null ? "Not yet done"
                : `Done with ${getSolution(lessonPage) || "the page's own settings"}`)),
    ].join("\n\n"));
    return {getSolution, saveSolution};
}
