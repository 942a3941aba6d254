// Runs src/web as WebAssembly, in a worker so that computation never blocks input.
/* global getElement, canvas, pageState, decompressBase64, showFrame, showNotice, saveText */
/* exported startWorker, showFatalError */
"use strict";

// The worker's code. It runs from its source text, so it cannot use anything else in this file. It receives
// the module, then messages for web_handle_message(), "table", or "drawn" to acknowledge a frame.
function runWorker() {
    /** @type {Record<string, (...numbers: number[]) => number> & {memory: WebAssembly.Memory}} */
    let wasm;
    /** @type {string[]} */
    const messageQueue = [];
    const wakeChannel = new MessageChannel();
    const state = {web: 0, handledCount: 0, mayDraw: true, scheduled: false, timer: 0};

    const getBytes = (/** @type {number} */ start) => new Uint8Array(wasm.memory.buffer, start);
    const readString = (/** @type {number} */ start) =>
        new TextDecoder().decode(getBytes(start).subarray(0, getBytes(start).indexOf(0)));

    /** @type {(message: string) => void} */
    function sendMessage(message) {
        const bytes = new TextEncoder().encode(`${message}\0`);
        const copy = wasm.malloc(bytes.length);
        getBytes(copy).set(bytes);
        wasm.web_handle_message(state.web, copy);
        wasm.free(copy);
        state.handledCount++;
    }

    // Uses a MessageChannel, because setTimeout() has a minimum delay.
    function scheduleWork() {
        if (!state.scheduled && state.web)
            wakeChannel.port2.postMessage(null);
        state.scheduled = state.web !== 0;
    }

    wakeChannel.port1.onmessage = () => {
        state.scheduled = false;
        clearTimeout(state.timer);
        for (const message of messageQueue.splice(0)) {
            if (message === "table")
                postMessage({table: readString(wasm.web_format_csv(state.web))});
            else
                sendMessage(message);
        }
        const delaySeconds = wasm.web_run_time_slice(state.web);
        const frame = state.mayDraw && wasm.web_render_frame(state.web);
        if (frame) {
            state.mayDraw = false;
            postMessage({frame: readString(frame), handledCount: state.handledCount,
                memory: wasm.memory.buffer.byteLength});
        }
        if (delaySeconds <= 0)
            scheduleWork();
        else if (isFinite(delaySeconds))
            state.timer = setTimeout(scheduleWork, 1000 * delaySeconds);
    };

    // The module needs only WASI's clock and an empty environment; other calls return EBADF.
    /** @type {(bytes: ArrayBuffer) => Promise<void>} */
    async function loadModule(bytes) {
        /** @type {Record<string, (...args: any[]) => number>} */
        const wasiCalls = {
            clock_time_get(_clock, _precision, pointer) {
                const nanoseconds = BigInt(Math.round(1e6 * performance.now()));
                new DataView(wasm.memory.buffer).setBigUint64(pointer, nanoseconds, true);
                return 0;
            },
            environ_sizes_get: (...sizes) => (sizes.forEach(pointer => getBytes(pointer).fill(0, 0, 4)), 0),
        };
        const wasiImports = new Proxy(wasiCalls, {get: (_, name) => wasiCalls[String(name)] || (() => 8)}); // EBADF
        const {instance} = await WebAssembly.instantiate(bytes, {wasi_snapshot_preview1: wasiImports});
        wasm = /** @type {typeof wasm} */ (instance.exports);
        wasm._initialize();
        state.web = wasm.web_create_app();
        scheduleWork();
    }

    onmessage = ({data}) => {
        if (typeof data !== "string")
            loadModule(data).catch(error => postMessage({error: `${error}`}));
        else if (data === "drawn")
            state.mayDraw = true;
        else
            messageQueue.push(data);
        scheduleWork();
    };
}

/** @type {(reason: string) => void} */
function showFatalError(reason) {
    showNotice(document.documentElement.classList.contains("waiting")
        ? `This browser could not start the program, so this is a still picture. ${reason}`
        : `The program has stopped; reload the page. ${reason}`);
}

/** @type {() => (message: string) => void} returns a function that sends a message to the worker */
function startWorker() {
    const worker = new Worker(URL.createObjectURL(new Blob([`(${runWorker})()`], {type: "text/javascript"})));
    let sentCount = 0;
    worker.onerror = event => showFatalError(event.message || "Web workers are blocked.");
    /** @type {(data: {frame: string, handledCount: number, memory: string}) => void} */
    function drawFrame({frame, handledCount, memory}) {
        pageState.stale = handledCount < sentCount;
        canvas.dataset.memory = memory;
        showFrame(frame.split("\n"));
    }
    worker.onmessage = ({data}) => {
        if (data.error) {
            showFatalError(data.error);
        } else if (data.table) {
            saveText("dlista.csv", data.table, "text/csv");
        } else {
            // Playback follows the screen's refresh. Any other frame is a response, and is drawn at once.
            const isPlaying = data.frame.includes('"playing":true');
            requestAnimationFrame(() => {
                worker.postMessage("drawn");
                if (isPlaying)
                    drawFrame(data);
            });
            if (!isPlaying)
                drawFrame(data);
        }
    };
    decompressBase64(getElement("program").textContent || "", "gzip").arrayBuffer()
        .then(bytes => worker.postMessage(bytes, [bytes]),
            () => showFatalError("The embedded WebAssembly module is damaged."));
    return message => {
        sentCount += Number(message !== "table");
        pageState.stale = true;
        if (/^(slide|submit|do|key|fragment|begin|viewport)/.test(message))
            getElement("results").setAttribute("aria-busy", "true");
        worker.postMessage(message);
    };
}
