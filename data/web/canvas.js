// Executes the drawing commands written by src/plot/json_device.c. Each handler has its command's name.
/* exported createDrawingHandlers */
"use strict";

/** @typedef {[text: string, colour: string, fontStyle: string]} Span */

/**
 * @param {HTMLCanvasElement} canvas
 * @param {HTMLElement} stage the element that the canvas fills
 * @returns {Record<string, (...args: any[]) => void>}
 */
function createDrawingHandlers(canvas, stage) {
    const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d", {alpha: false}));
    const imageCanvas = document.createElement("canvas");
    const family = getComputedStyle(document.body).fontFamily;
    let scale = 1; // device pixels per drawing unit
    return {
        /** @type {(width: number, height: number, colour: string) => void} */
        page(width, height, colour) {
            scale = Math.min(Math.round(stage.clientWidth * devicePixelRatio) / width,
                Math.round(stage.clientHeight * devicePixelRatio) / height);
            const size = {width: Math.round(scale * width), height: Math.round(scale * height)};
            if (size.width !== canvas.width || size.height !== canvas.height)
                Object.assign(canvas, size);
            canvas.style.width = `${size.width / devicePixelRatio}px`;
            context.setTransform(scale, 0, 0, scale, 0, 0);
            Object.assign(context, {lineCap: "round", lineJoin: "round", fillStyle: colour, globalAlpha: 1});
            context.fillRect(0, 0, width + 1 / scale, height + 1 / scale);
        },

        /** @type {(path: string, colour: string, opacity: number, ...stroke: number[]) => void} */
        shape(path, colour, opacity, width, ...dashes) {
            if (width === undefined) {
                Object.assign(context, {fillStyle: colour, globalAlpha: opacity}).fill(new Path2D(path));
                context.globalAlpha = 1;
            } else {
                context.setLineDash(dashes);
                Object.assign(context, {strokeStyle: colour, lineWidth: width}).stroke(new Path2D(path));
            }
        },

        /** @type {(...args: [number, number, number, number, number, number, string]) => void} */
        image(x, y, width, height, columns, smooth, hexColours) {
            const pixels = new ImageData(columns, hexColours.length / 6 / columns);
            const view = new DataView(pixels.data.buffer);
            for (let i = 0; i < hexColours.length / 6; i++)
                view.setUint32(4 * i, parseInt(`${hexColours.slice(6 * i, 6 * i + 6)}ff`, 16));
            Object.assign(imageCanvas, {width: pixels.width, height: pixels.height});
            /** @type {CanvasRenderingContext2D} */ (imageCanvas.getContext("2d")).putImageData(pixels, 0, 0);
            context.imageSmoothingEnabled = Boolean(smooth);
            context.drawImage(imageCanvas, x, y, width, height);
        },

        // Draws in device pixels, so that font hinting matches the screen.
        /** @type {(...args: [number, number, number, number, number, Span[]]) => void} */
        text(x, y, align, size, vertical, spans) {
            const fonts = spans.map(([, , fontStyle]) => `${fontStyle}${scale * size}px ${family}`);
            const widths = spans.map(([text], i) =>
                Object.assign(context, {font: fonts[i]}).measureText(text).width);
            let left = -align / 2 * widths.reduce((a, b) => a + b);
            context.setTransform(1 - vertical, -vertical, vertical, 1 - vertical, scale * x, scale * y);
            spans.forEach(([text, colour], i) => {
                Object.assign(context, {font: fonts[i], fillStyle: colour});
                context.fillText(text, left, 0.35 * scale * size);
                left += widths[i];
            });
            context.setTransform(scale, 0, 0, scale, 0, 0);
        },

        /** @type {(x: number, y: number, width: number, height: number) => void} */
        clip(x, y, width, height) {
            context.save();
            context.beginPath();
            context.rect(x, y, width, height);
            context.clip();
        },

        unclip: () => context.restore(),
    };
}
