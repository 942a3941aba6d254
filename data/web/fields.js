// The sliders, switches and text inputs that src/web/controls.c lists, and the command prompt.
/* global getElement, getDialog, createElement, handlers, pageState, showSlider, connectSlider */
/* exported connectFields */
"use strict";

const getInput = (/** @type {string} */ id) => /** @type {HTMLInputElement} */ (getElement(id));
const getControlRow = (/** @type {string} */ id) => /** @type {HTMLElement} */ (getElement(id).closest("div"));

/**
 * Returns the command that the text of input `id` completes.
 * @type {(id: string) => string}
 */
const getCommandPrefix = id =>
    (id === "prompt" ? "" : `${id.replace(/^setting-|-rule$/g, "").replace(/^param-(.*)-value$/, "param $1")} `);

/**
 * @param {Backend} backend
 * @param {(message: string) => void} sendMessage
 * @returns {{editRule: (name: string) => void, openPrompt: (text?: string) => void, discardEdits: () => void}}
 */
function connectFields(backend, sendMessage) {
    /** @type {Map<string, string>} the value in force of each available text input */
    const values = new Map();
    /** @type {Set<string>} text inputs whose text the program has not accepted, and frames must not replace */
    const editedIds = new Set();
    /** @type {Set<string>} hidden text inputs that the reader has opened */
    const openedIds = new Set();
    /** @type {Map<string, string>} */
    const submittedTexts = new Map();

    /** @type {(input: HTMLInputElement) => void} */
    function submitField({id, value}) {
        submittedTexts.set(id, value);
        sendMessage(`submit ${id} ${getCommandPrefix(id)}${value.trim() || (id === "prompt" ? "" : "default")}`);
        if (id === "prompt")
            getDialog("more").close();
    }

    /** @type {(id: string) => void} */
    function discardEdit(id) {
        editedIds.delete(id);
        submittedTexts.delete(id);
        getInput(id).removeAttribute("aria-invalid");
        getInput(id).value = values.get(id) || "";
    }

    /** @type {(input: HTMLInputElement) => void} */
    function connectField(input) {
        Object.assign(input, {autocapitalize: "off", autocomplete: "off", spellcheck: false, enterKeyHint: "go"});
        input.setAttribute("autocorrect", "off");
        input.oninput = () => editedIds.add(input.id);
        input.onkeydown = event => {
            if (event.key === "Enter" && !event.isComposing) {
                event.preventDefault();
                submitField(input);
            } else if (event.key === "Escape" && input.id !== "prompt") {
                discardEdit(input.id);
                getElement("stage").focus({preventScroll: true});
            }
        };
        if (input.id !== "prompt")
            input.onchange = () =>
                editedIds.has(input.id) && submittedTexts.get(input.id) !== input.value && submitField(input);
    }

    /** @type {(kind: string, id: string, choices: string) => void} */
    function createControl(kind, id, choices) {
        const input = /** @type {HTMLInputElement} */ (createElement(kind === "choice" ? "select" : "input"));
        const name = Object.assign(createElement("span", id.replace(/^(setting|param)-|-value$/g, "")),
            {className: "name"});
        const label = createElement("label", name, " ", ...kind === "slider" ? [createElement("output")] : [], input);
        input.id = id;
        label.setAttribute("for", id);
        if (kind === "slider") {
            connectSlider(backend, Object.assign(input, {type: "range"}));
        } else if (kind === "choice") {
            input.append(...choices.split("|").map(choice => createElement("option", choice)));
            input.onchange = () => backend.runCommand(getCommandPrefix(id) + input.value);
        } else if (kind === "switch") {
            input.type = "checkbox";
            input.onchange = () => backend.runCommand(getCommandPrefix(id) + (input.checked ? "on" : "off"));
        } else {
            connectField(Object.assign(input, {type: "text"}));
        }
        getElement("sliders").append(Object.assign(createElement("div", label),
            {className: kind === "slider" ? "control" : "control field"}));
    }

    /** @type {(...inputs: [kind: string, id: string, text: string, ...rest: any[]][]) => void} */
    handlers.inputs = (...inputs) => {
        const shownRows = new Set();
        values.clear();
        for (const [kind, id, text, ...rest] of inputs) {
            if (!getElement(id))
                createControl(kind, id, rest[0]);
            if (kind !== "reserve" || openedIds.has(id))
                shownRows.add(getControlRow(id));
            values.set(id, text);
            if (kind === "slider")
                showSlider(id, text, rest[0], rest[1], rest[2]);
            else if (kind === "switch" && !pageState.stale)
                getInput(id).checked = text === "on";
            else if (!pageState.stale && !editedIds.has(id) && getInput(id).value !== text)
                getInput(id).value = text;
        }
        for (const row of getElement("sliders").children)
            row.toggleAttribute("hidden", !shownRows.has(row));
    };

    function openPrompt(text = "") {
        if (!getDialog("more").open)
            getDialog("more").showModal();
        getElement("prompt-error").textContent = "";
        Object.assign(getInput("prompt"), {value: text}).focus();
    }

    // `column` counts code points from 1, within the command's argument.
    /** @type {(id: string, isAccepted: boolean, column: number) => void} */
    handlers.submitted = (id, isAccepted, column) => {
        const input = getInput(id);
        const text = input.value;
        if (text !== submittedTexts.get(id)) // the reader has typed since
            return;
        if (isAccepted || (id === "prompt" && column === 0)) {
            discardEdit(id);
            return;
        }
        if (id === "prompt") {
            openPrompt(text);
            getElement("prompt-error").textContent = getElement("message").textContent;
        }
        const start = (id === "prompt" ? /^[\s:-]*[^\s=]*[\s=]*/ : /^\s*/).exec(text)?.[0].length || 0;
        const caret = column ? start + [...text.slice(start)].slice(0, column - 1).join("").length : text.length;
        editedIds.add(id);
        input.setAttribute("aria-invalid", "true");
        input.focus();
        input.setSelectionRange(caret, caret);
    };

    /** @type {(name: string) => void} */
    function editRule(name) {
        const id = values.has(`${name}-rule`) ? `${name}-rule` : name;
        if (!values.has(id)) {
            openPrompt(`${name} `);
            return;
        }
        getDialog("more").close();
        openedIds.add(id);
        getControlRow(id).hidden = false;
        getInput(id).focus();
        getInput(id).setSelectionRange(getInput(id).value.length, getInput(id).value.length);
        backend.runCommand(`rule ${name}`);
    }

    for (const input of document.querySelectorAll("input")) {
        if (input.type === "text")
            connectField(input);
    }
    for (const button of getElement("sliders").querySelectorAll("button"))
        button.onclick = () => editRule(button.dataset.edit || "");
    getElement("run-prompt").onclick = () => submitField(getInput("prompt"));
    return {
        editRule,
        openPrompt,
        discardEdits() {
            [...editedIds].forEach(discardEdit);
            openedIds.clear();
        },
    };
}
