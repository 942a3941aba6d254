// Converts pointer events on the canvas to the mouse actions of src/commands/mouse.c.
/* global canvas, handlers */
/* exported connectPointer */
"use strict";

/**
 * A mouse drags a true path at once. A touch must rest on it first, so that a swipe always scrolls.
 * @type {(sendMessage: (message: string) => void, editRule: (name: string) => void) => void}
 */
function connectPointer(sendMessage, editRule) {
    const [PRESS, DRAG, RELEASE] = [0, 1, 2]; // MouseAction
    const hitRadius = 22;
    const longPressMilliseconds = 400;
    /** @type {number[][]} */
    let handles = [];
    /** @type {[name: string, left: number, right: number, y: number][]} */
    let ruleTargets = [];
    /** @type {{startEvent: PointerEvent, position: number[], moved: boolean, mayDrag: boolean} | null} */
    let drag = null;
    let longPressTimer = 0;
    handlers.handles = (...all) => (handles = all);
    handlers.rules = (...all) => (ruleTargets = all);

    /** @type {(event: MouseEvent) => {position: number[], handle?: number[], rule?: string}} */
    function hitTest({clientX, clientY}) {
        const {x, y, width, height} = canvas.getBoundingClientRect();
        const position = [(clientX - x) / width, (clientY - y) / height];
        const getDistance = (/** @type {number[]} */ point) =>
            Math.hypot((point[0] - position[0]) * width, (point[1] - position[1]) * height);
        const rules = ruleTargets.map(([name, left, right, row]) =>
            ({name, distance: getDistance([Math.max(left, Math.min(position[0], right)), row])}));
        return {
            position,
            handle: handles.filter(handle => getDistance(handle) < hitRadius)
                .sort((a, b) => getDistance(a) - getDistance(b))[0],
            rule: rules.filter(rule => rule.distance < hitRadius).sort((a, b) => a.distance - b.distance)[0]?.name,
        };
    }
    /** @type {(action: number, position: number[]) => void} */
    const sendMouseAction = (action, position) => sendMessage(`mouse ${action} ${position.join(" ")}`);

    function endDrag() {
        drag = null;
        clearTimeout(longPressTimer);
        canvas.classList.remove("dragging");
    }

    const preventScrolling = (/** @type {Event} */ event) =>
        canvas.classList.contains("dragging") && event.cancelable && event.preventDefault();
    canvas.addEventListener("touchmove", preventScrolling, {passive: false});
    canvas.addEventListener("contextmenu", preventScrolling);
    canvas.onpointerdown = event => {
        const {position, handle, rule} = hitTest(event);
        endDrag();
        if (event.button !== 0 || rule)
            return;
        const started = {startEvent: event, position: handle || position, moved: false,
            mayDrag: event.pointerType !== "touch"};
        drag = started;
        canvas.setPointerCapture(event.pointerId);
        if (handle && !started.mayDrag)
            longPressTimer = setTimeout(() => (started.mayDrag = canvas.classList.toggle("dragging", true)),
                longPressMilliseconds);
    };
    canvas.onpointermove = event => {
        const {position, handle, rule} = hitTest(event);
        canvas.style.cursor = rule ? "text" : handle ? "grab" : "";
        if (!drag || (!drag.moved &&
            Math.hypot(event.x - drag.startEvent.x, event.y - drag.startEvent.y) < (drag.mayDrag ? 4 : 10)))
            return;
        if (!drag.mayDrag) {
            endDrag();
            return;
        }
        if (!drag.moved)
            sendMouseAction(PRESS, drag.position);
        drag.moved = true;
        sendMouseAction(DRAG, position);
    };
    canvas.onpointerup = event => {
        if (drag && !drag.moved)
            sendMouseAction(PRESS, drag.position);
        if (drag)
            sendMouseAction(RELEASE, drag.moved ? hitTest(event).position : drag.position);
        endDrag();
    };
    canvas.onpointercancel = endDrag;
    canvas.onclick = event => {
        const {rule} = hitTest(event);
        if (rule)
            editRule(rule);
    };
}
