// The backend that sends the user's input to the worker, and shows the lists and state of its frames.
/* global getElement, getDialog, handlers, pageState, updateChildren, createElement, connectBackend, setUrlFragment,
   goToPage, showCopyDialog, startWorker, showFatalError, connectPointer, connectFields, getPages,
   loadCompletedExercises */
"use strict";

/**
 * `detail` is a key, a command's arguments, or "current" for the selected entry.
 * @type {(id: string, entry: [label: string, command: string, detail: string]) => HTMLElement}
 */
function createListButton(id, [label, command, detail]) {
    const keyText = id === "commands" ? `${command} ${detail}` : detail;
    const button = createElement("button", .../^(keys|commands)$/.test(id) ? [createElement("kbd", keyText)] : [], label);
    button.dataset[/^(panes|commands)$/.test(id) ? "value" : "do"] = command;
    if (detail === "current")
        button.setAttribute("aria-current", "true");
    return button;
}

/** @type {(id: string, ...entries: [label: string, command: string, detail: string][]) => void} */
function showList(id, ...entries) {
    const focusedIndex = [...getElement(id).children].findIndex(child => child === document.activeElement);
    updateChildren(id, entries, () => entries.map(entry => createListButton(id, entry)));
    /** @type {HTMLElement | undefined} */ (getElement(id).children[focusedIndex])?.focus({preventScroll: true});
    if (id === "offers") {
        for (const slider of getElement("sliders").querySelectorAll("input"))
            slider.parentElement?.classList.toggle("suggested",
                entries.some(([, command]) => command.replace(/^(raise|lower) /, "") === slider.id));
    }
}

/** @type {(view: number) => void} */
function showTab(view) {
    const tabs = getElement("tabs");
    const selectedTab = /** @type {HTMLElement} */ (tabs.children[view]);
    for (const tab of tabs.children)
        tab.setAttribute("aria-current", `${tab === selectedTab}`);
    tabs.scrollLeft = selectedTab.offsetLeft - (tabs.clientWidth - selectedTab.offsetWidth) / 2;
}

/** @type {(...toggles: [command: string, isOn: boolean][]) => void} */
function showToggles(...toggles) {
    for (const [command, isOn] of toggles)
        getElement("keys").querySelector(`[data-do="${command}"]`)?.setAttribute("aria-pressed", `${isOn}`);
}

/** @type {(...ids: string[]) => void} */
function disableControls(...ids) {
    for (const control of document.querySelectorAll("#player *[id], #sliders input, #fix, #undo, #save-table"))
        control.toggleAttribute("disabled", ids.includes(control.id));
    getElement("player").classList.toggle("disabled", ids.includes("play"));
}

/**
 * Only a hosted page has an address that can be sent. For a file, the link is relative to its directory.
 * @type {(fragment: string) => void}
 */
function showLink(fragment) {
    const isHosted = /^https?:$/.test(location.protocol);
    const address = location.href.split("#")[0];
    const fileName = location.protocol === "file:" ? address.split("/").pop() : "";
    showCopyDialog(isHosted ? "the link" : "these settings", `${isHosted ? address : fileName}#${fragment}`,
        isHosted ? "" : "This page is not on a web site, so it has no address that you can send. " +
            "Host the file, or add the text from # onward to the address of another copy.");
}

/**
 * @typedef {object} FrameState written by src/web/frame_state.c
 * @property {boolean} playing
 * @property {boolean} busy
 * @property {boolean} arrows the view binds Up and Down
 * @property {boolean} done
 * @property {boolean} isExploring
 * @property {boolean} isRestricted the lesson page shows only its own controls
 * @property {boolean} allowsFix
 * @property {boolean} allowsReseed
 * @property {string} request "more", "prompt", the name of a rule to edit, or ""
 * @property {string} selectedRule the rule that Enter edits, or ""
 * @property {string} lesson
 * @property {string} solution
 * @property {number} view
 * @property {number} page
 * @property {number} requiredRows
 * @property {string | null} fragment
 */

/** @type {(state: FrameState) => void} */
function showControlState(state) {
    getElement("app").classList.toggle("exploring", state.isExploring);
    getElement("app").classList.toggle("restricted", state.isRestricted);
    getElement("stage").style.setProperty("--rows", `${state.requiredRows}`);
    updateChildren("explore", state.isExploring, () => [state.isExploring ? "Back to the lesson" : "Explore freely"]);
    getElement("fix").hidden = !state.allowsFix;
    getElement("reseed").hidden = !state.allowsReseed;
    getElement("reset").hidden = state.isRestricted && /^((at|half-step)=\d+&?)*$/.test(state.fragment || "");
    getElement("task").dataset.done = `${state.done}`;
    getElement("results").setAttribute("aria-busy", `${state.busy || pageState.stale}`);
    handlers.playing(state.playing);
}

/** @type {() => Backend} */
function createWasmBackend() {
    /** @type {{pageIndex: number, paused: boolean, script: string, theme: string, lessons: Lesson[]}} */
    const start = JSON.parse(getElement("start").textContent || "");
    const pages = start.lessons.flatMap(getPages);
    const completions = loadCompletedExercises(pages);
    const sendMessage = startWorker();
    const lastState = {pageIndex: -1, view: -1, fragment: "", arrows: false, isExploring: false, selectedRule: ""};

    /** @type {Backend} */
    const backend = {
        pages,
        initialPageIndex: start.pageIndex,
        openPage(pageIndex, fragment) {
            fields.discardEdits();
            if (pageIndex === lastState.pageIndex) {
                sendMessage(`fragment ${fragment}`);
                return;
            }
            const lessonPage = pages[pageIndex];
            if (lessonPage)
                sendMessage(`lesson ${lessonPage.page - 1} ${Number(completions.getSolution(lessonPage) !== null)} ` +
                    `${lessonPage.name}\n${lessonPage.text}`);
            if (start.paused)
                sendMessage("do pause");
            sendMessage(`begin ${fragment}`);
            lastState.pageIndex = pageIndex;
        },
        // A text input gets the focus at once, so that the next keys are its text.
        pressKey(key) {
            const isHandled = /^(.|Space|Left|Right|Home|End|Pg..|Esc|Backspace|Enter)$/.test(key) ||
                (lastState.arrows && /^(Up|Down)$/.test(key));
            if (key === ":")
                fields.openPrompt();
            else if (key === "Enter" && lastState.selectedRule && !pageState.stale)
                fields.editRule(lastState.selectedRule);
            else if (isHandled && !/^[qg]$/.test(key))
                sendMessage(`key ${key}`);
            return isHandled;
        },
        runCommand: command => sendMessage(`do ${command}`),
        moveSlider: (slider, position) => sendMessage(`slide ${position} ${slider}`),
        handleResize: () => getElement("stage").clientWidth > 0 &&
            sendMessage(`viewport ${getElement("stage").clientWidth} ${getElement("stage").clientHeight} ` +
                `${devicePixelRatio}`),
        setVisible: visible => sendMessage(`visible ${Number(visible)}`),
    };

    const fields = connectFields(backend, sendMessage);

    /** @type {(state: FrameState) => void} */
    handlers.state = state => {
        const {arrows, isExploring, selectedRule, view, request} = state;
        showControlState(state);
        if (view !== lastState.view || isExploring !== lastState.isExploring)
            showTab(view);
        Object.assign(lastState, {arrows, isExploring, selectedRule, view});
        if (request === "more" && !getDialog("more").open)
            getDialog("more").showModal();
        else if (request === "prompt")
            fields.openPrompt();
        else if (request && request !== "more")
            fields.editRule(request);
        const pageIndex = pages.findIndex(({name, page}) => name === state.lesson && page === state.page + 1);
        if (state.done && pageIndex >= 0 && completions.getSolution(pages[pageIndex]) === null)
            completions.saveSolution(pages[pageIndex], state.solution);
        if (pageState.stale || state.fragment === null)
            return;
        const fragment = [pages.length > 0 ? pageState.pageIndex + 1 : "", state.fragment].filter(Boolean).join("&");
        if (pageIndex >= 0 && pageIndex !== pageState.pageIndex)
            goToPage(backend, pageIndex); // a command changed the lesson page
        else if (fragment !== lastState.fragment)
            setUrlFragment(fragment);
        lastState.fragment = fragment;
    };
    Object.assign(handlers, {list: showList, toggles: showToggles, disabled: disableControls});
    handlers.stale = (...stale) =>
        [...getElement("rows").children].forEach((row, i) => row.classList.toggle("old", stale[i]));

    /** @type {(id: string, handleValue: (value: string) => void) => void} */
    const connectList = (id, handleValue) => getElement(id).addEventListener("click", ({target}) => {
        const value = /** @type {HTMLElement} */ (target).closest("button")?.dataset.value;
        if (value)
            handleValue(value);
    });
    connectList("panes", index => sendMessage(`pane ${index}`));
    connectList("commands", name => fields.openPrompt(`${name} `));
    for (const button of document.querySelectorAll(".explore")) {
        button.addEventListener("click", () => {
            scrollTo(0, 0);
            if (lastState.isExploring && pages.length > 0) {
                lastState.pageIndex = -1; // reopening the page also restores its stored completion
                backend.openPage(pageState.pageIndex, "");
            } else {
                backend.runCommand("explore");
            }
        });
    }
    getElement("reset").onclick = () => {
        fields.discardEdits();
        sendMessage("fragment");
    };
    getElement("save-table").onclick = () => sendMessage("table");
    getElement("share").onclick = () => showLink(lastState.fragment);
    connectPointer(sendMessage, fields.editRule);

    const preferences = ["(prefers-color-scheme: light)", "(prefers-reduced-motion)"].map(query => matchMedia(query));
    const sendPreferences = () => sendMessage(`preferences ${preferences.map(({matches}) => Number(matches)).join(" ")}`);
    preferences.forEach(preference => preference.addEventListener("change", sendPreferences));
    sendPreferences();
    sendMessage(`script ${start.script}`);
    sendMessage(`theme ${start.theme}`);
    return backend;
}

if ("DecompressionStream" in window) {
    try {
        connectBackend(createWasmBackend());
    } catch (error) {
        showFatalError(`${error}`);
    }
}
