// The backend that plays the frame sequences written by src/export/formats/html_replay.c.
/* global getElement, handlers, connectBackend, decompressBase64, showFrame, showSlider */
"use strict";

/**
 * @typedef {object} Sequence
 * @property {number} pageIndex
 * @property {number} page
 * @property {number} pages
 * @property {number} width
 * @property {number} height
 * @property {number} initialFrame index of the first frame to show
 * @property {boolean} autoplay
 * @property {boolean} loops
 * @property {boolean} isElective
 * @property {string} lesson
 * @property {string} command
 * @property {string} setting
 * @property {string} drawings
 * @property {{iteration: number, seconds: number}[]} frames
 */

/** @type {(sequence: Sequence) => Promise<string[][]>} */
async function decodeFrames(sequence) {
    /** @type {string[]} */
    const distinctLines = [];
    /** @type {string[][]} */
    const drawings = [[]];
    let repeatIndex = 0;
    for (const line of (await decompressBase64(sequence.drawings, "deflate").text()).split("\n")) {
        if (line === "") {
            drawings.push([]);
            continue;
        }
        const isRepeat = line[0] === "=";
        if (isRepeat)
            repeatIndex += Number(line.slice(1));
        else
            distinctLines.push(line);
        drawings[drawings.length - 1].push(isRepeat ? distinctLines[repeatIndex] : line);
    }
    return drawings;
}

/** @type {() => Sequence[][][]} indexed by page, run and layout */
function readSequences() {
    /** @type {Sequence[][][]} */
    const pages = [];
    for (const script of document.querySelectorAll(".reel")) {
        /** @type {Sequence} */
        const sequence = JSON.parse(script.textContent || "");
        const runs = pages[sequence.pageIndex] || (pages[sequence.pageIndex] = []);
        const layouts = runs[runs.length - 1];
        if (layouts && layouts.every(other => other.width !== sequence.width))
            layouts.push(sequence);
        else
            runs.push([sequence]);
    }
    return pages;
}

/** @type {() => Backend} */
function createReplayBackend() {
    const legibleScale = 1.8; // gives a font size of 11 pixels
    const loopPauseSeconds = 1.5;
    const pages = readSequences();
    // `iteration` is the requested iteration, which may exceed the length of the selected run.
    const state = {pageIndex: 0, run: 0, iteration: 0, playing: false, visible: false, timer: 0};
    /** @type {Map<Sequence, Promise<string[][]>>} */
    const decodedFrames = new Map();

    /** @type {(index: number, list: unknown[]) => number} */
    const clampIndex = (index, list) => Math.max(0, Math.min(index, list.length - 1));
    const getSequence = () => pages[state.pageIndex][state.run][0];
    const getFrameIndex = () => getSequence().frames.filter(frame => frame.iteration <= state.iteration).length - 1;
    const isAtEnd = () => getFrameIndex() === getSequence().frames.length - 1;

    // Returns the layout with the largest text, or the wide layout if its text is legible.
    function selectLayout() {
        const {clientWidth, clientHeight} = getElement("stage");
        const computeScale = (/** @type {Sequence} */ sequence) =>
            Math.min(clientWidth / sequence.width, clientHeight / sequence.height, legibleScale);
        return pages[state.pageIndex][state.run].reduce((a, b) => (computeScale(b) > computeScale(a) ? b : a));
    }

    async function renderFrame() {
        const sequence = selectLayout();
        const drawings = decodedFrames.get(sequence) || decodeFrames(sequence);
        decodedFrames.set(sequence, drawings);
        const lines = await drawings;
        if (sequence !== selectLayout())
            return;
        const frameIndex = getFrameIndex();
        const runs = pages[state.pageIndex];
        handlers.playing(state.playing);
        showSlider("iteration", `${Math.ceil(sequence.frames[frameIndex].iteration)}`, 0, sequence.frames.length - 1,
            frameIndex);
        showSlider("run", sequence.setting, 0, runs.length - 1, state.run);
        getElement("run").closest("div")?.toggleAttribute("hidden", !sequence.setting);
        const hasExercise = lines[frameIndex].some(line => line.startsWith('["words","task",[['));
        handlers.words("command", [["This is a replay of recorded frames, so its settings cannot change." +
            (hasExercise ? ` The exercise requires the terminal: ${sequence.command}` : ""), "", ""]]);
        showFrame(lines[frameIndex]);
    }

    /** @type {(index: number, playing?: boolean) => void} */
    function goToFrame(index, playing = false) {
        const frame = getSequence().frames[clampIndex(index, getSequence().frames)];
        state.iteration = frame.iteration;
        state.playing = playing && (!isAtEnd() || getSequence().loops);
        clearTimeout(state.timer);
        if (state.playing && state.visible)
            state.timer = setTimeout(() => goToFrame(isAtEnd() ? 0 : getFrameIndex() + 1, true),
                1000 * (isAtEnd() ? loopPauseSeconds : frame.seconds));
        renderFrame();
    }

    /** @type {(run: number) => void} */
    function selectRun(run) {
        state.run = clampIndex(run, pages[state.pageIndex]);
        renderFrame();
    }

    const stepBack = () => goToFrame(getFrameIndex() - 1);
    const stepForward = () => goToFrame(getFrameIndex() + 1);
    /** @type {Record<string, () => void>} */
    const keys = {
        Space: () => goToFrame(!state.playing && isAtEnd() ? 0 : getFrameIndex(), !state.playing),
        Left: stepBack,
        PgUp: stepBack,
        Right: stepForward,
        PgDn: stepForward,
        Home: () => goToFrame(0),
        End: () => goToFrame(Infinity),
        ...pages[0].length > 1 && {Down: () => selectRun(state.run - 1), Up: () => selectRun(state.run + 1)},
    };

    document.documentElement.classList.add("replay");
    return {
        pages: pages.length > 1
            ? pages.map(([[{lesson, page, isElective}]]) => ({title: lesson, page, isElective})) : [],
        initialPageIndex: 0,
        openPage(pageIndex) {
            Object.assign(state, {pageIndex, run: 0});
            decodedFrames.clear();
            const reducedMotion = matchMedia("(prefers-reduced-motion)").matches;
            goToFrame(reducedMotion ? Infinity : getSequence().initialFrame, getSequence().autoplay && !reducedMotion);
        },
        pressKey: key => key in keys && (keys[key](), true),
        runCommand: command => ({back: stepBack, step: stepForward}[command] || renderFrame)(),
        moveSlider: (slider, position) => (slider === "run" ? selectRun(position) : goToFrame(position)),
        handleResize: renderFrame,
        setVisible(visible) {
            state.visible = visible;
            if (state.playing)
                goToFrame(getFrameIndex(), true);
        },
    };
}

if ("DecompressionStream" in window)
    connectBackend(createReplayBackend());
