// node browser.js <STEPS: drives file:// pages through WebDriver, with no network. Each line of STEPS is a
// method of `steps` and its arguments. Fails if a page reports an error or makes a request. $DLISTA_BROWSER
// is chromium, firefox or webkit.
"use strict";

const {spawn} = require("child_process");
const {once} = require("events");
const fs = require("fs");
const net = require("net");
const os = require("os");
const path = require("path");
const {pathToFileURL} = require("url");

const browser = process.env.DLISTA_BROWSER || "chromium";
const timeoutMilliseconds = 1000 * (process.env.DLISTA_TEST_TIMEOUT || 60);
const profileDirectory = fs.mkdtempSync(path.join(os.tmpdir(), "dlista-browser."));
const errors = [];
const openedUrls = new Set();
let child, sendCommand, pointerType = "mouse";

async function pollUntil(getResult, getErrorMessage) {
    for (const deadline = Date.now() + timeoutMilliseconds; Date.now() < deadline;) {
        const result = await getResult();
        if (result)
            return result;
        await new Promise(resolve => setTimeout(resolve, 15));
    }
    throw Error(await getErrorMessage());
}

// Records errors, requests and drawing. Runs before the page's scripts, since only Chromium exposes logs.
function installSpy() {
    const spy = window.spy = {errors: [], drawnTexts: [], frames: 0, frame: "", saved: null};
    const recordError = error => spy.errors.push(`${error}`);
    addEventListener("error", ({message, target}) => recordError(message || `unexpected request for ${target.src}`), true);
    addEventListener("unhandledrejection", event => recordError(event.reason));
    addEventListener("securitypolicyviolation", event => recordError(`unexpected request for ${event.blockedURI}`));
    new PerformanceObserver(list => list.getEntries().forEach(({name}) =>
        /^(data|blob|file):/.test(name) || recordError(`unexpected request for ${name}`))).observe({type: "resource"});
    console.error = console.warn = recordError;

    const interceptMethod = (object, name, observeCall) => {
        const original = object[name];
        object[name] = function (...args) {
            observeCall.apply(this, args);
            return original.apply(this, args);
        };
    };
    interceptMethod(CanvasRenderingContext2D.prototype, "fillRect", () => (spy.drawnTexts = [], spy.frames++));
    interceptMethod(CanvasRenderingContext2D.prototype, "fillText", function (text) {
        spy.drawnTexts.push([text, this.font]);
        if (text === "DL-ISTA")
            spy.firstPicture = spy.firstPicture || performance.now();
    });
    interceptMethod(URL, "createObjectURL", blob => (spy.saved = blob));
    window.Worker = class extends Worker {
        constructor(url) {
            super(url);
            this.addEventListener("message", ({data}) => (spy.frame = data.frame || spy.frame));
        }
    };
}

//// Browser connections. Each returns a function that sends a WebDriver command by HTTP route or by name.

function launchProcess(command, ...args) {
    const env = {...process.env, HOME: profileDirectory, TMPDIR: profileDirectory,
        XDG_CONFIG_HOME: profileDirectory, XDG_CACHE_HOME: profileDirectory};
    child = spawn(command, args, {env, stdio: "ignore", detached: true});
}

async function listenOnLoopback(server) {
    await once(server.listen(0, "127.0.0.1").unref(), "listening");
    return server.address().port;
}

async function connectOverHttp(command, capabilities) {
    const probe = net.createServer();
    const port = await listenOnLoopback(probe);
    await once(probe.close(), "close");
    launchProcess(...command, `--port=${port}`);
    const base = `http://127.0.0.1:${port}`;
    await pollUntil(() => fetch(`${base}/status`).catch(() => null), () => `${command} did not start`);
    async function sendRequest(route, body) {
        const reply = await fetch(`${base}/${route}`, body && {method: "POST", body: JSON.stringify(body)});
        const {value} = await reply.json();
        if (!reply.ok)
            throw Error(`${route}: ${value.message}`);
        return value;
    }
    const {sessionId} = await sendRequest("session", {capabilities: {alwaysMatch: capabilities}});
    return (route, _name, body) => sendRequest(`session/${sessionId}/${route}`, body);
}

async function connectOverMarionette(preferences) {
    fs.writeFileSync(`${profileDirectory}/user.js`, Object.entries({...preferences, "marionette.port": 0})
        .map(pair => `user_pref(${JSON.stringify(pair).slice(1, -1)});\n`).join(""));
    launchProcess("firefox-esr", "--headless", "--marionette", "--no-remote", "--profile", profileDirectory);
    const file = `${profileDirectory}/MarionetteActivePort`;
    const socket = net.connect(await pollUntil(() => fs.existsSync(file) && Number(fs.readFileSync(file)),
        () => "Firefox did not start"), "127.0.0.1");
    let unread = Buffer.alloc(0);
    socket.on("data", bytes => (unread = Buffer.concat([unread, bytes])));
    async function receiveMessage() { // message format: length, colon, JSON
        for (;;) {
            const start = unread.indexOf(":") + 1;
            const end = start + parseInt(unread, 10);
            if (start && end <= unread.length) {
                const text = unread.subarray(start, end);
                unread = unread.subarray(end);
                return JSON.parse(text);
            }
            await once(socket, "data");
        }
    }
    async function sendRequest(_route, name, body = {}) {
        const text = JSON.stringify([0, 1, `WebDriver:${name}`, body]);
        socket.write(`${Buffer.byteLength(text)}:${text}`);
        const [, , error, result] = await receiveMessage();
        if (error)
            throw Error(`${name}: ${error.message}`);
        return result && result.value;
    }
    await receiveMessage();
    await sendRequest("", "NewSession");
    return sendRequest;
}

// `port` belongs to a proxy that closes every connection.
const browsers = {
    chromium: port => connectOverHttp(["chromedriver"], {
        "goog:loggingPrefs": {browser: "ALL", performance: "ALL"},
        "goog:chromeOptions": {
            args: ["--headless", "--disable-gpu", "--disable-dev-shm-usage", "--remote-debugging-pipe",
                `--proxy-server=127.0.0.1:${port}`, ...process.getuid() === 0 ? ["--no-sandbox"] : []],
            prefs: {"download.default_directory": `${profileDirectory}/saved`},
            perfLoggingPrefs: {enablePage: false},
        },
    }),
    firefox: port => connectOverMarionette({
        "network.proxy.type": 1, "network.proxy.failover_direct": false, "network.dns.disabled": true,
        "network.proxy.http": "127.0.0.1", "network.proxy.http_port": port,
        "network.proxy.ssl": "127.0.0.1", "network.proxy.ssl_port": port,
        "browser.download.folderList": 2, "browser.download.dir": `${profileDirectory}/saved`,
        "browser.download.alwaysOpenPanel": false, "dom.ipc.processPrelaunch.enabled": false,
    }),
    webkit: port => connectOverHttp(["xvfb-run", "-a", "-s", "-screen 0 1400x1000x24", "WebKitWebDriver"], {
        proxy: {proxyType: "manual", httpProxy: `127.0.0.1:${port}`, sslProxy: `127.0.0.1:${port}`},
    }),
};

//// Steps. Expressions run in the page, with the selector functions $ and $$ and the `spy` object.

const runDevtools = (cmd, params) => sendCommand("goog/cdp/execute", "", {cmd, params});

const evaluateInPage = expression => sendCommand("execute/sync", "ExecuteScript", {args: [], script: `
    const $ = selector => document.querySelector(selector);
    const $$ = selector => [...document.querySelectorAll(selector)];
    const spy = window.spy;
    return (${expression});`});

const waitUntil = expression => pollUntil(async () => await evaluateInPage(expression) === true,
    async () => `timeout waiting for: ${expression}\n` +
        `page state: ${await evaluateInPage("[location.hash, document.body.innerText]")}`);

const formatQuery = selector => `$(${JSON.stringify(selector)})`;
const performActions = source => sendCommand("actions", "PerformActions", {actions: [source]});

async function collectErrors() {
    errors.push(...await evaluateInPage("spy ? spy.errors.splice(0) : []"));
    if (browser !== "chromium")
        return;
    errors.push(...(await sendCommand("se/log", "", {type: "browser"})).map(entry => entry.message));
    for (const entry of await sendCommand("se/log", "", {type: "performance"})) {
        const {method, params} = JSON.parse(entry.message).message;
        if (method === "Network.requestWillBeSent" && !/^(data|blob|chrome):/.test(params.request.url) &&
            !/^chrome/.test(params.documentURL) && !openedUrls.has(params.request.url))
            errors.push(`unexpected request for ${params.request.url}`);
    }
}

// Copies a page to the profile directory, injects installSpy(), and returns the copy's URL.
function instrumentPage(name) {
    const copy = path.join(profileDirectory, path.basename(name));
    fs.writeFileSync(copy, fs.readFileSync(name, "utf8").replace(/<meta charset="utf-8">/,
        tag => `${tag}<script>(${installSpy})()</script>`));
    openedUrls.add(pathToFileURL(copy).href);
    return pathToFileURL(copy).href;
}

// Returns the point at the given fractions of an element's size, once it is visible and unobstructed.
const locateElement = (selector, xFraction = 0.5, yFraction = 0.5) => pollUntil(() => evaluateInPage(`(element => {
    if (!element || element.disabled)
        return null;
    element.scrollIntoView({block: "nearest", inline: "nearest"});
    const {x, y, width, height} = element.getBoundingClientRect();
    const point = {x: Math.round(x + ${xFraction} * width), y: Math.round(y + ${yFraction} * height)};
    return element.contains(document.elementFromPoint(point.x, point.y)) ? point : null;
})(${formatQuery(selector)})`), () => `${selector} is missing, disabled or covered`);

function performGesture(from, to, holdMilliseconds = 0) {
    const createMove = fraction => ({type: "pointerMove", duration: 0,
        x: Math.round(from.x + fraction * (to.x - from.x)), y: Math.round(from.y + fraction * (to.y - from.y))});
    return performActions({type: "pointer", id: pointerType, parameters: {pointerType}, actions: [
        createMove(0), {type: "pointerDown", button: 0}, {type: "pause", duration: holdMilliseconds},
        ...from === to ? [] : [0.4, 0.7, 1].map(createMove), {type: "pointerUp", button: 0}]});
}

const readFrameLine = async name =>
    JSON.parse(await evaluateInPage(`spy.frame.split("\\n").find(line => line.startsWith('["${name}"'))`));

const keyCodes = {
    Backspace: "\ue003", Tab: "\ue004", Enter: "\ue006", Escape: "\ue00c", Space: " ", PgUp: "\ue00e",
    PgDn: "\ue00f", End: "\ue010", Home: "\ue011", Left: "\ue012", Up: "\ue013", Right: "\ue014",
    Down: "\ue015",
};

const steps = {
    // Reloads FILE#FRAGMENT; `frameFiles` are the files in its iframes.
    async loadPage(url, ...frameFiles) {
        await collectErrors();
        frameFiles.forEach(instrumentPage);
        await sendCommand("url", "Navigate", {url: "about:blank"});
        await sendCommand("url", "Navigate", {url: url.replace(/^[^#]*/, instrumentPage)});
    },
    async openPage(url) {
        await steps.loadPage(url);
        await waitUntil("!$('.waiting')");
    },
    // `file` contains the URL.
    followLink: file => steps.openPage(path.basename(fs.readFileSync(file, "utf8").trim())),
    async switchFrame(number) { // without `number`, selects the top frame
        await collectErrors();
        for (const id of number ? [null, Number(number)] : [null])
            await sendCommand("frame", "SwitchToFrame", {id});
    },
    async setSize(...size) {
        const [width, height] = size.map(Number);
        if (browser === "chromium") {
            const mobile = pointerType === "touch";
            await runDevtools("Emulation.setDeviceMetricsOverride",
                {width, height, mobile, deviceScaleFactor: mobile ? 2 : 1});
        } else { // other browsers enforce a minimum window width
            const [extraWidth, extraHeight] =
                await evaluateInPage("[outerWidth - innerWidth, outerHeight - innerHeight]");
            await sendCommand("window/rect", "SetWindowRect",
                {width: width + extraWidth, height: height + extraHeight});
        }
    },
    async enableTouch() { // WebKitGTK's driver supports only a mouse
        pointerType = browser === "webkit" ? "mouse" : "touch";
        if (browser === "chromium")
            await runDevtools("Emulation.setTouchEmulationEnabled", {enabled: true});
    },
    runDevtools: (command, ...args) => runDevtools(command, JSON.parse(args.join(" "))),
    emulateMedia: (name, value) => runDevtools("Emulation.setEmulatedMedia", {features: [{name, value}]}),
    runScript: (...args) => evaluateInPage(`void (${args.join(" ")})`),
    waitUntil: (...args) => waitUntil(args.join(" ")),
    waitForText: (selector, ...args) =>
        waitUntil(`RegExp(${JSON.stringify(args.join(" "))}).test(${formatQuery(selector)}.textContent)`),
    waitForCanvasText: (...args) =>
        waitUntil(`RegExp(${JSON.stringify(args.join(" "))}).test(spy.drawnTexts.map(([text]) => text).join(""))`),
    waitUntilIdle: () => waitUntil("$('#results').getAttribute('aria-busy') === 'false'"),
    pressKeys: (...names) => performActions({type: "key", id: "keys", actions: names.flatMap(name =>
        ["keyDown", "keyUp"].map(type => ({type, value: keyCodes[name] || name})))}),
    typeLine: (...args) => steps.pressKeys(...args.join(" "), "Enter"),
    async clickElement(selector, xFraction, yFraction) {
        const point = await locateElement(selector, xFraction, yFraction);
        await performGesture(point, point);
    },
    // Drags the first true path; offsets are in pixels. A touch first rests for `holdMilliseconds`.
    async dragPath(right, down, holdMilliseconds = 0) {
        const [, handle] = await readFrameLine("handles");
        const from = await locateElement("#picture", ...handle);
        await performGesture(from, {x: from.x + Number(right), y: from.y + Number(down)}, Number(holdMilliseconds));
    },
    async clickRule(name) { // clicks the rule's line in the canvas
        const [, left, right, y] = await pollUntil(async () =>
            (await readFrameLine("rules")).find(target => target[0] === name), () => `the canvas has no rule ${name}`);
        await steps.clickElement("#picture", (left + right) / 2, y);
    },
    async replaceText(selector, ...args) {
        await evaluateInPage(`(input => (input.focus(), input.select()))(${formatQuery(selector)})`);
        await steps.typeLine(...args);
    },
    // Starts at xFraction of the width; offsets are in pixels.
    async swipeElement(selector, xFraction, right, down) {
        const from = await locateElement(selector, xFraction);
        await performGesture(from, {x: from.x + Number(right), y: from.y + Number(down)});
    },
    writeResult: async (file, ...args) => fs.writeFileSync(file, `${await evaluateInPage(args.join(" "))}\n`),
    // Copies a download to the working directory; WebKitGTK would open a dialog, so it uses the spy's blob.
    async saveDownload(name) {
        const file = `${profileDirectory}/saved/${name}`;
        if (browser === "webkit") {
            await waitUntil("spy.saved.type !== 'text/javascript'");
            const bytes = await evaluateInPage("spy.saved.arrayBuffer().then(all => [...new Uint8Array(all)])");
            fs.writeFileSync(name, Buffer.from(bytes));
        } else {
            await pollUntil(() => fs.existsSync(file) && fs.statSync(file).size,
                () => `timeout waiting for download ${name}`);
            fs.copyFileSync(file, name);
            fs.unlinkSync(file);
        }
    },
    takeScreenshot: async file =>
        fs.writeFileSync(file, await sendCommand("screenshot", "TakeScreenshot"), "base64"),
};

// Kills the child's process group, which includes the browser.
function cleanUpAndExit(status) {
    if (child && child.pid) // SIGTERM lets Xvfb remove its lock file
        process.kill(-child.pid, browser === "webkit" ? "SIGTERM" : "SIGKILL");
    fs.rmSync(profileDirectory, {recursive: true, force: true, maxRetries: 9});
    process.exit(status);
}

async function runInBrowser(runSteps) {
    ["SIGINT", "SIGTERM", "SIGHUP"].forEach(signal => process.on(signal, () => cleanUpAndExit(1)));
    process.exitCode = 1; // stays 1 unless all steps complete
    try {
        sendCommand = await browsers[browser](await listenOnLoopback(net.createServer(socket => socket.destroy())));
        await steps.setSize(1000, 640);
        await runSteps().finally(collectErrors);
    } catch (error) {
        errors.push(error.message);
    }
    errors.forEach(error => console.error(error));
    cleanUpAndExit(errors.length ? 1 : 0);
}

module.exports = {browser, runInBrowser, evaluateInPage, steps};

if (require.main === module) {
    runInBrowser(async () => {
        for (const line of fs.readFileSync(0, "utf8").split("\n").filter(Boolean)) {
            const [name, ...args] = line.trim().split(" ");
            await steps[name](...args);
        }
    });
}
