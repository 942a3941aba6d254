// The dialogs for copying and saving. They use no <form>, which a sandboxed frame cannot submit.
/* global getElement, createElement */
/* exported getDialog, isEmbedded, showCopyDialog, saveText, savePicture */
"use strict";

const getDialog = (/** @type {string} */ id) => /** @type {HTMLDialogElement} */ (getElement(id));
const isEmbedded = window.self !== window.top;

// A host can block downloads without any error that the script could detect.
function mayBlockDownloads() {
    try {
        void document.cookie; // throws in a sandbox, which an HTTP header can also impose
        return isEmbedded;
    } catch {
        return true;
    }
}

/** @type {(name: string, contents: Blob) => void} */
function downloadBlob(name, contents) {
    const href = URL.createObjectURL(contents);
    Object.assign(createElement("a"), {href, download: name}).click();
    setTimeout(() => URL.revokeObjectURL(href), 60000);
}

/** @type {(title: string, note: string, visibleIds: string[]) => void} */
function openCopyDialog(title, note, visibleIds) {
    getElement("copied").textContent = title;
    getElement("copy-note").textContent = note;
    for (const id of ["copy", "copy-image", "download"])
        getElement(id).hidden = !visibleIds.includes(id);
    getDialog("copying").showModal();
}

/** @type {(title: string, text: string, note?: string) => void} */
function showCopyDialog(title, text, note = "") {
    const box = Object.assign(/** @type {HTMLTextAreaElement} */ (getElement("copy")), {value: text});
    const confirmCopy = () => (getElement("copied").textContent = `Copied ${title}`);
    openCopyDialog(`Copy ${title}`, note, ["copy"]);
    box.select();
    if (navigator.clipboard && !isEmbedded) // a frame needs its host's permission for this API
        navigator.clipboard.writeText(text).then(confirmCopy, () => 0);
    else if (document.execCommand("copy"))
        confirmCopy();
}

/** @type {(name: string, text: string, type: string) => void} */
function saveText(name, text, type) {
    const download = () => downloadBlob(name, new Blob([text], {type}));
    if (!mayBlockDownloads()) {
        download();
        return;
    }
    getElement("download").onclick = download;
    openCopyDialog(`Save ${name}`, "This site may block downloads. If it does, copy this text.", ["copy", "download"]);
    Object.assign(/** @type {HTMLTextAreaElement} */ (getElement("copy")), {value: text}).select();
}

/**
 * Returns a copy of `picture` with the legend and the settings below it.
 * @type {(picture: HTMLCanvasElement) => HTMLCanvasElement}
 */
function createAnnotatedPicture(picture) {
    const copy = document.createElement("canvas");
    const context = /** @type {CanvasRenderingContext2D} */ (copy.getContext("2d"));
    const {fontFamily, backgroundColor} = getComputedStyle(document.body);
    const fontSize = Math.max(12 * devicePixelRatio, picture.width / 90);
    const lineHeight = 1.5 * fontSize;
    /** @type {{text: string, colour: string, x: number, y: number}[]} */
    const layout = [];
    let y = picture.height;
    context.font = `${fontSize}px ${fontFamily}`;
    for (const id of ["legend", "pins", "detail", "scene", "settings", "clock"]) {
        let x = Infinity;
        for (const phrase of getElement(id).children) {
            if (x + context.measureText(phrase.textContent || "").width > picture.width)
                [x, y] = [fontSize, y + lineHeight];
            for (const span of phrase.querySelectorAll("span")) {
                layout.push({text: span.textContent || "", colour: span.style.color, x, y});
                x += context.measureText(span.textContent || "").width;
            }
            x += fontSize;
        }
    }
    Object.assign(copy, {width: picture.width, height: y + lineHeight / 2}); // resets the context
    Object.assign(context, {font: `${fontSize}px ${fontFamily}`, fillStyle: backgroundColor});
    context.fillRect(0, 0, copy.width, copy.height);
    context.drawImage(picture, 0, 0);
    for (const item of layout)
        Object.assign(context, {fillStyle: item.colour}).fillText(item.text, item.x, item.y, copy.width - item.x);
    return copy;
}

/** @type {(picture: HTMLCanvasElement) => void} */
function savePicture(picture) {
    const copy = createAnnotatedPicture(picture);
    const download = () => copy.toBlob(png => png && downloadBlob("dlista.png", png));
    if (!mayBlockDownloads()) {
        download();
        return;
    }
    getElement("download").onclick = download;
    getElement("copy-image").setAttribute("src", copy.toDataURL());
    openCopyDialog("Save the picture",
        "This site may block downloads. If it does, right-click or long-press the picture to copy it.",
        ["copy-image", "download"]);
}
