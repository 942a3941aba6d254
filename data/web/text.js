// Renders the text around the canvas, from the lines written by src/view/page_text_json.c.
/* exported getElement, updateChildren, createElement, createTextHandlers */
"use strict";

const getElement = (/** @type {string} */ id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @type {Map<string, string>} */
const renderedContent = new Map();

/**
 * Skips the update if `content` is unchanged, so that selections and clicks survive playback.
 * @type {(id: string, content: unknown, createChildren: () => (Node | string)[]) => void}
 */
function updateChildren(id, content, createChildren) {
    const text = JSON.stringify(content);
    if (renderedContent.get(id) !== text)
        getElement(id).replaceChildren(...createChildren());
    renderedContent.set(id, text);
}

/** @type {(tag: string, ...children: (Node | string)[]) => HTMLElement} */
function createElement(tag, ...children) {
    const node = document.createElement(tag);
    node.append(...children);
    return node;
}

/** @type {(tag: string, span: Span) => HTMLElement} */
function createColouredElement(tag, [text, color, fontStyle]) {
    const node = createElement(tag, text);
    Object.assign(node.style, {color, fontWeight: fontStyle.includes("bold") ? "bold" : ""});
    return node;
}

/**
 * Groups spans into phrases, separated by two or more spaces. Lines break only between phrases.
 * @type {(spans: Span[]) => (Node | string)[]}
 */
function createPhraseElements(spans) {
    /** @type {(Node | string)[]} */
    const nodes = [];
    for (const [text, ...style] of spans) {
        const gap = (/^ {2,}/.exec(text) || [""])[0];
        if (gap || nodes.length === 0)
            nodes.push(gap, createElement("span"));
        /** @type {Node} */ (nodes[nodes.length - 1])
            .appendChild(createColouredElement("span", [text.slice(gap.length), ...style]));
    }
    return nodes;
}

/**
 * Sets symbols in italics, and words, acronyms and digits upright.
 * @type {(formula: string) => HTMLElement}
 */
function createFormulaElement(formula) {
    const tokens = formula.match(/[a-z]{3,}|NMSE|SNR|CRB|LS|dB|[^]/gu) || [];
    const children = tokens.map(token => (/^[A-Za-zα-ω]$/.test(token) ? createElement("i", token) : token));
    return Object.assign(createElement("p", ...children), {className: "formula", dir: "ltr"});
}

/**
 * Prevents a line break between a number and its unit.
 * @type {(text: string) => (Node | string)[]}
 */
const createProseNodes = text => text.split(/(−?[\d.]+ (?:dB|m)\b)/)
    .map((part, i) => (i % 2 ? Object.assign(createElement("span", part), {className: "quantity"}) : part));

/**
 * Each line of a caption is a paragraph, or a formula if it starts with a tab.
 * @type {(span: Span) => HTMLElement[]}
 */
function createCaptionElements([text, color, fontStyle]) {
    return text.split("\n").filter(Boolean).map(line => {
        const node = line[0] === "\t" ? createFormulaElement(line.slice(1)) : createElement("p", ...createProseNodes(line));
        Object.assign(node.style, {color, fontWeight: fontStyle.includes("bold") ? "bold" : ""});
        return node;
    });
}

/**
 * The prefix is isolated, so that the text alone determines the paragraph's direction.
 * @type {(span: Span) => (Node | string)[]}
 */
function createTaskElements([text, colour]) {
    const prefixLength = text.indexOf(": ") + 1;
    return [createColouredElement("bdi", [text.slice(0, prefixLength), colour, "bold"]),
        ...createProseNodes(text.slice(prefixLength))];
}

/** @type {() => Record<string, (...args: any[]) => void>} */
function createTextHandlers() {
    return {
        inks: (/** @type {string} */ declarations) => (document.documentElement.style.cssText = declarations),

        /** @type {(id: string, spans: Span[]) => void} */
        words: (id, spans) => updateChildren(id, spans, () => (id === "caption" ? spans.flatMap(createCaptionElements)
            : id === "task" ? spans.flatMap(createTaskElements) : createPhraseElements(spans))),

        /** @type {(...rows: Span[][]) => void} */
        results: (...rows) =>
            updateChildren("rows", rows, () =>
                rows.map(row => createElement("tr", ...row.map(span => createColouredElement("td", span))))),
    };
}
