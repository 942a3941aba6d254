// node page.js PROGRAM BENCH: benchmarks the web page, using tests/integration/browser.js. $LOOP_SECONDS
// overrides the 300 s of key presses.
"use strict";

const {spawnSync} = require("child_process");
const fs = require("fs");
const {browser, runInBrowser, evaluateInPage, steps} = require("../integration/browser.js");

const [program, bench] = process.argv.slice(2);
const file = "bench.html";
const computeMedian = values => values.sort((a, b) => a - b)[values.length >> 1];
const callInPage = (measure, ...args) => evaluateInPage(`(${measure})(...${JSON.stringify(args)})`);

// Uses the format of report_measurement() in main.c.
function reportMeasurement(label, value, unit, goal, target) {
    const met = goal === "<=" ? value <= target : value >= target;
    console.log(label.padEnd(52), `${Number(value.toPrecision(3))}`.padStart(8), unit.padEnd(6),
        ...goal ? [goal, `${target}`.padEnd(5), met ? "ok" : "MISSED"] : []);
}

function writePage(...flags) {
    const {status, stderr} = spawnSync(program, [...flags, "--figure", file], {encoding: "utf8"});
    if (status !== 0 || /replays prerendered frames/.test(stderr))
        throw Error(stderr);
}

async function openPage(...flags) {
    writePage(...flags);
    await steps.openPage(file);
    await steps.waitUntilIdle();
}

//// These functions run in the page, which excludes WebDriver's latency.

// Returns the milliseconds until DL-ISTA's last iteration is drawn with a new NMSE. `value` is the steps of a
// slider, the text to enter in a text input, or else a key to press.
function timeInput(id, value) {
    const input = document.getElementById(id);
    const getNmseText = () => document.querySelector("#rows td + td").textContent;
    const isLast = () => /100\/100/.test(document.getElementById("clock").textContent);
    const [before, start] = [getNmseText(), performance.now()];
    return new Promise(resolve => {
        new MutationObserver((_, observer) => {
            if (getNmseText() && getNmseText() !== before && isLast()) {
                observer.disconnect();
                resolve(performance.now() - start);
            }
        }).observe(document.getElementById("app"), {subtree: true, childList: true});
        if (input.type === "range")
            input.stepUp(value);
        else if (input.type === "text")
            input.value = value;
        input.dispatchEvent(new Event("input"));
        if (input.type !== "range")
            input.dispatchEvent(new KeyboardEvent("keydown", {key: input.type ? "Enter" : value, bubbles: true}));
    });
}

// Returns the longest interval between screen refreshes in milliseconds, and the canvas frame rate.
async function watchFrames(key, seconds) {
    const waitForRefresh = () => new Promise(requestAnimationFrame);
    const [frames, start] = [window.spy.frames, performance.now()];
    let [last, longest] = [start, 0];
    document.body.dispatchEvent(new KeyboardEvent("keydown", {key, bubbles: true}));
    while (last < start + 1000 * seconds) {
        await waitForRefresh();
        longest = Math.max(longest, performance.now() - last);
        last = performance.now();
    }
    return {longest, rate: 1000 * (window.spy.frames - frames) / (last - start)};
}

async function pressKeys(keys) {
    for (const key of keys) {
        document.body.dispatchEvent(new KeyboardEvent("keydown", {key, bubbles: true}));
        await new Promise(resolve => setTimeout(resolve, 150));
    }
    return document.getElementById("picture").dataset.memory / 1e6;
}

async function benchOpening() {
    const times = [];
    writePage("tour");
    reportMeasurement("the whole tour, as a page", fs.statSync(file).size / 1e6, "MB", "<=", 1.2);
    writePage();
    while (times.length < 5) {
        await steps.openPage(file);
        await steps.waitUntil("spy.firstPicture > 0");
        times.push(await evaluateInPage("spy.firstPicture"));
    }
    reportMeasurement(`its first picture, in ${browser}`, computeMedian(times) / 1e3, "s", "<=", 1);
}

// Returns the median milliseconds of timeInput(), alternating between two `values`.
async function measureInput(id, values) {
    const times = [];
    while (times.length < 10) {
        times.push(await callInPage(timeInput, id, values[times.length % 2]));
        await steps.waitUntilIdle();
    }
    return computeMedian(times);
}

async function benchSliders() {
    await openPage("--at", "100");
    for (const [id, keys] of [["mu", "mM"], ["snr", "sS"]]) {
        const milliseconds = await measureInput(id, [-1, 1]);
        const terminal = Number(spawnSync(bench, ["answer", program, keys], {encoding: "utf8"}).stdout);
        reportMeasurement(`the ${id} slider, to DL-ISTA's finished run`, milliseconds, "ms");
        reportMeasurement("    against the terminal's key", milliseconds / terminal, "times", "<=", 3);
    }
}

// Both rules are near the default, so that all runs have similar numbers of active atoms.
async function benchRuleEditing() {
    await openPage("--at", "100", "--view", "algorithm", "--mu", "1x");
    const key = await measureInput("stage", ["m", "M"]);
    const rule = await measureInput("threshold", ["max(b - 0.8*gamma, 0)", "max(b - 1.2*gamma, 0)"]);
    reportMeasurement("Enter in a rule, to DL-ISTA's finished run", rule, "ms");
    reportMeasurement("    against the page's key for mu", rule / key, "times", "<=", 1.25);
}

async function benchFrames() {
    await openPage("--paused");
    const {longest} = await callInPage(watchFrames, "3", 5);
    reportMeasurement("the longest freeze while the map fills", longest, "ms", "<=", 100);
    await openPage("--paused");
    reportMeasurement("playing", (await callInPage(watchFrames, " ", 5)).rate, "fps", ">=", 50);
}

// The module's memory never shrinks, so its size is also its peak.
async function benchMemory(seconds) {
    const sizes = [];
    await openPage();
    for (const end = Date.now() + 1000 * seconds; Date.now() < end;)
        sizes.push(await callInPage(pressKeys, "Rs2SM3mp4D5d6A7a8llP9zZ1 x0"));
    const last = sizes[sizes.length - 1];
    reportMeasurement(`the module's memory after ${seconds} s of keys`, last, "MB", "<=", 200);
    reportMeasurement("    against halfway", last / sizes[(sizes.length - 1) >> 1], "times", "<=", 1.05);
}

process.on("exit", () => fs.rmSync(file, {force: true}));
runInBrowser(async () => {
    const seconds = Number(process.env.LOOP_SECONDS || 300);
    await steps.setSize(1280, 720);
    await benchOpening();
    await benchSliders();
    await benchRuleEditing();
    await benchFrames();
    if (seconds > 0)
        await benchMemory(seconds);
});
