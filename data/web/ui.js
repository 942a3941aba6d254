// The navigation, keys and sliders shared by both kinds of page. A backend (replay.js or wasm_host.js) receives
// the user's input and returns frames: JSON lines whose first element is a key of `handlers`.
/* global createDrawingHandlers, createTextHandlers, getElement, getDialog, createElement, updateChildren, isEmbedded,
   savePicture */
/* exported handlers, connectBackend, decompressBase64, showFrame, showNotice, showSlider, connectSlider, goToPage,
   pageState, setUrlFragment */
"use strict";

/**
 * @typedef {object} Backend
 * @property {{title: string, page: number, isElective: boolean}[]} pages of all lessons; `page` starts at 1 in each lesson
 * @property {number} initialPageIndex
 * @property {(pageIndex: number, fragment: string) => void} openPage
 * @property {(key: string) => boolean} pressKey returns whether the backend handles `key`
 * @property {(command: string) => void} runCommand
 * @property {(slider: string, position: number) => void} moveSlider
 * @property {() => void} handleResize
 * @property {(visible: boolean) => void} setVisible
 */

const canvas = /** @type {HTMLCanvasElement} */ (getElement("picture"));

// `stale` is true until a frame reflects all the messages sent to the backend.
const pageState = {pageIndex: 0, pageCount: 0, stale: false};

/** @type {Record<string, (...args: any[]) => void>} */
const handlers = {
    ...createDrawingHandlers(canvas, getElement("stage")),
    ...createTextHandlers(),

    /** @type {(title: string, heading: string, page: number, pageCount: number) => void} */
    lesson(title, heading, page, pageCount) {
        // A lesson that a command opened is not among the backend's pages.
        const [value, max] = pageState.pageCount ? [pageState.pageIndex + 1, pageState.pageCount] : [page, pageCount];
        getElement("heading").hidden = !pageCount;
        getElement("app").classList.toggle("lesson", pageCount > 0);
        updateChildren("lesson", title, () => [title]);
        updateChildren("topic", [heading, title], () => [heading || title]);
        updateChildren("title", heading, () => (heading ? [heading] : []));
        updateChildren("page", [value, max, heading, title], () => {
            document.title = [heading, title, "dlista"].filter(Boolean).join(" · ");
            Object.assign(getElement("progress"), {max, value});
            return [`${value} of ${max}`];
        });
    },

    playing: (/** @type {boolean} */ isPlaying) =>
        updateChildren("play", isPlaying, () => [isPlaying ? "Pause" : "Play"]),
};

/** @type {(id: string, text: string, min: number, max: number, value: number) => void} */
function showSlider(id, text, min, max, value) {
    const slider = getElement(id);
    const output = /** @type {HTMLElement} */ (slider.parentElement?.querySelector("output"));
    if (output.textContent !== text) {
        output.textContent = text;
        slider.setAttribute("aria-valuetext", text);
    }
    if (!pageState.stale && !slider.classList.contains("touched"))
        Object.assign(slider, {min, max, value});
}

/** @type {(text: string) => void} */
function showNotice(text) {
    Object.assign(getElement("notice"), {textContent: text, hidden: !text});
}

/** @type {(lines: string[]) => void} */
function showFrame(lines) {
    if (document.documentElement.classList.contains("waiting")) {
        document.documentElement.classList.remove("waiting");
        showNotice("");
    }
    for (const [name, ...args] of lines.filter(Boolean).map(line => JSON.parse(line)))
        handlers[name](...args);
}

/** @type {(base64: string, format: CompressionFormat) => Response} */
function decompressBase64(base64, format) {
    const binary = atob(base64);
    const bytes = new Uint8Array(binary.length).map((_, i) => binary.charCodeAt(i));
    const stream = /** @type {ReadableStream} */ (new Response(bytes).body);
    return new Response(stream.pipeThrough(new DecompressionStream(format)));
}

/** @type {(backend: Backend, pageIndex: number, fragment: string) => void} */
function showPage(backend, pageIndex, fragment) {
    if (pageIndex !== pageState.pageIndex)
        scrollTo(0, 0);
    pageState.pageIndex = pageIndex;
    Object.assign(getElement("back"), {disabled: backend.pages.length > 0 && pageIndex === 0});
    Object.assign(getElement("next"), {disabled: pageIndex === backend.pages.length - 1});
    for (const entry of getElement("lessons").querySelectorAll("button"))
        entry.setAttribute("aria-current",
            `${Number(entry.value) === pageIndex + 1 - backend.pages[pageIndex].page}`);
    backend.openPage(pageIndex, fragment);
}

const pendingUrl = {timer: 0, fragment: ""};

/**
 * A sandboxed frame may reject the call, and browsers limit its rate.
 * @type {(method: "pushState" | "replaceState", fragment: string) => void}
 */
function writeHistory(method, fragment) {
    cancelUrlUpdate();
    try {
        if (location.hash.slice(1) !== fragment)
            history[method](null, "", `${location.href.split("#")[0]}#${fragment}`);
    } catch {
        return;
    }
}

function cancelUrlUpdate() {
    clearTimeout(pendingUrl.timer);
    pendingUrl.timer = 0;
}

/**
 * Debounced, because of that rate limit.
 * @type {(fragment: string) => void}
 */
function setUrlFragment(fragment) {
    cancelUrlUpdate();
    Object.assign(pendingUrl, {fragment, timer: setTimeout(() => writeHistory("replaceState", fragment), 320)});
}

/**
 * Adds a history entry, except in a frame, whose history is the host's.
 * @type {(backend: Backend, pageIndex: number) => void}
 */
function goToPage(backend, pageIndex) {
    if (!backend.pages[pageIndex])
        return;
    if (pendingUrl.timer)
        writeHistory("replaceState", pendingUrl.fragment);
    writeHistory(isEmbedded ? "replaceState" : "pushState", `${pageIndex + 1}`);
    showPage(backend, pageIndex, "");
}

/** @type {(backend: Backend) => void} */
function applyUrlFragment(backend) {
    cancelUrlUpdate();
    const [, number, rest] = /** @type {string[]} */ (/^#?(\d+(?:&|$))?([^]*)/.exec(location.hash));
    const pageIndex = number ? parseInt(number, 10) - 1 : backend.initialPageIndex;
    showPage(backend, Math.max(0, Math.min(pageIndex, backend.pages.length - 1)), rest);
}

/** @type {Record<string, string>} */
const keyNames = {
    " ": "Space", ArrowLeft: "Left", ArrowRight: "Right", ArrowUp: "Up", ArrowDown: "Down",
    PageUp: "PgUp", PageDown: "PgDn", Escape: "Esc",
};

/** @type {Record<string, string>} the unshifted and shifted characters of keys on a US layout */
const punctuationKeys = {BracketLeft: "[{", BracketRight: "]}", Semicolon: ";:", Period: ".>", Slash: "/?"};

/**
 * A letter of a non-Latin layout acts as the character at its position on a US layout.
 * @type {(event: KeyboardEvent) => string}
 */
function getKeyName({key, code, shiftKey}) {
    const characters = /^Key.$/.test(code) ? code[3].toLowerCase() + code[3] : punctuationKeys[code];
    const isNonLatin = /^(?!\p{Script=Latin})[\p{L}\p{M}]$/u.test(key);
    return isNonLatin && characters ? characters[Number(shiftKey || key !== key.toLowerCase())] : keyNames[key] || key;
}

/** @type {Set<Element | null>} the controls that a pointer has pressed since the last Tab key */
const pointerTargets = new Set();

/**
 * Returns whether the page handled the key. A control keeps its native keys if the keyboard focused it.
 * @type {(backend: Backend, event: KeyboardEvent) => boolean}
 */
function handleKey(backend, event) {
    const key = getKeyName(event);
    let target = /** @type {HTMLElement} */ (event.target);
    const isShortcut = (event.altKey || event.ctrlKey || event.metaKey) &&
        !event.getModifierState("AltGraph");
    if (key === "Tab")
        pointerTargets.clear();
    if (isShortcut || event.defaultPrevented || document.querySelector("dialog[open]") ||
        target.matches("input[type=text], select"))
        return false;
    if (pointerTargets.has(target) && /^(Space|Enter|Home|End)$/.test(key)) {
        target = getElement("stage");
        target.focus({preventScroll: true});
    }
    if ((target.tagName === "BUTTON" && /^(Space|Enter)$/.test(key)) ||
        (target.tagName === "INPUT" && /^(Left|Right|Up|Down|Home|End)$/.test(key)) ||
        (isEmbedded && /^(Pg..|Home|End)$/.test(key))) // these scroll the host
        return false;
    if (/^Pg/.test(key) && backend.pages.length > 0)
        goToPage(backend, pageState.pageIndex + (key === "PgDn" ? 1 : -1));
    else if (key === "e")
        savePicture(canvas);
    else
        return backend.pressKey(key);
    return true;
}

/**
 * A touch on a slider may start a scroll, so its value is sent only after a horizontal move or a release.
 * @type {(backend: Backend, slider: HTMLInputElement) => void}
 */
function connectSlider(backend, slider) {
    /** @type {{x: number, value: string} | null} */
    let touchStart = null;
    const sendPosition = () => backend.moveSlider(slider.id, slider.valueAsNumber);
    const commitPosition = () => {
        if (touchStart && touchStart.value !== slider.value)
            sendPosition();
        touchStart = null;
        slider.classList.remove("touched");
    };
    slider.oninput = () => touchStart || sendPosition();
    slider.onpointerdown = event => {
        touchStart = event.pointerType === "touch" ? {x: event.x, value: slider.value} : null;
        slider.classList.toggle("touched", touchStart !== null);
    };
    slider.onpointermove = event => touchStart && Math.abs(event.x - touchStart.x) > 12 && commitPosition();
    slider.onpointerup = commitPosition;
    slider.onpointercancel = () => {
        slider.value = touchStart ? touchStart.value : slider.value;
        commitPosition();
    };
}

/** @type {(backend: Backend) => void} */
function createContents(backend) {
    backend.pages.forEach(({title, page, isElective}, pageIndex) => {
        if (pageIndex > 0 && page > 1)
            return;
        if (isElective && pageIndex > 0 && !backend.pages[pageIndex - 1].isElective)
            getElement("lessons").append(createElement("h3", "Electives"));
        getElement("lessons").append(Object.assign(createElement("button", title, createElement("span")),
            {value: pageIndex, dir: "auto"}));
    });
    getDialog("contents").onclick = event => {
        const entry = /** @type {HTMLElement} */ (event.target).closest("button");
        if (entry?.value) {
            getDialog("contents").close();
            goToPage(backend, Number(entry.value));
        }
    };
}

/** @type {(backend: Backend) => void} */
function connectBackend(backend) {
    pageState.pageCount = backend.pages.length;
    addEventListener("keydown", event => handleKey(backend, event) && event.preventDefault());
    // A key event does not reach the host's script, so a slide show gets the focus for the next key.
    addEventListener("keyup", ({key, target}) => isEmbedded && /^Page/.test(key) &&
        !(/** @type {HTMLElement} */ (target).closest("dialog")) && parent.focus());
    addEventListener("pointerdown", ({target}) =>
        pointerTargets.add(/** @type {HTMLElement} */ (target).closest("button, input")));
    addEventListener("click", event => {
        const button = /** @type {HTMLElement} */ (event.target).closest("button");
        if (button?.matches("[data-do], [data-close]"))
            button.closest("dialog")?.close();
        if (button?.dataset.do)
            backend.runCommand(button.dataset.do);
    });
    for (const slider of document.querySelectorAll("input")) {
        if (slider.type === "range")
            connectSlider(backend, slider);
    }
    /** @type {(step: number) => void} */
    const changePage = step => (backend.pages.length > 0
        ? goToPage(backend, pageState.pageIndex + step)
        : backend.runCommand(step > 0 ? "turn" : "turn previous"));
    getElement("back").onclick = () => changePage(-1);
    getElement("next").onclick = () => changePage(1);
    getElement("play").onclick = () => backend.pressKey("Space");
    getElement("open-contents").onclick = () => getDialog("contents").showModal();
    getElement("open-more").onclick = () => getDialog("more").showModal();
    getElement("save-picture").onclick = () => savePicture(canvas);
    createContents(backend);

    // Playback pauses while the page is hidden or outside the viewport.
    backend.setVisible(false);
    new IntersectionObserver(entries => backend.setVisible(entries[entries.length - 1].isIntersecting))
        .observe(getElement("app"));
    new ResizeObserver(backend.handleResize).observe(getElement("stage"));
    addEventListener("resize", backend.handleResize);
    addEventListener("hashchange", () => applyUrlFragment(backend));
    applyUrlFragment(backend);
}
