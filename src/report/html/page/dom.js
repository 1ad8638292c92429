// Builds elements. Strings only ever become text nodes, so no name can turn into markup.

/** @typedef {Record<string, string | number>} Attributes */

/** @param {string} selector @returns {HTMLElement} */
function select(selector) {
  return /** @type {HTMLElement} */ (document.querySelector(selector));
}

/**
 * @template {Element} T
 * @param {T} element @param {Attributes} attributes @param {(Node | string)[]} children
 * @returns {T}
 */
function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.append(...children);
  return element;
}

/**
 * @param {string} tag @param {Attributes} attributes @param {...(Node | string)} children
 * @returns {HTMLElement}
 */
function html(tag, attributes = {}, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

/**
 * @param {string} tag @param {Attributes} attributes @param {...(Node | string)} children
 * @returns {SVGElement}
 */
function svg(tag, attributes = {}, ...children) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/**
 * A button that stays pressed or released.
 * @param {boolean} pressed @param {(pressed: boolean) => void} onChange
 * @param {...(Node | string)} children @returns {HTMLElement}
 */
function toggle(pressed, onChange, ...children) {
  const button = html("button", { "aria-pressed": String(pressed) }, ...children);
  button.addEventListener("click", () => {
    pressed = !pressed;
    button.setAttribute("aria-pressed", String(pressed));
    onChange(pressed);
  });
  return button;
}

/** @param {Lane} lane @returns {HTMLElement} */
function laneHeading(lane) {
  return html("h3", {}, lane.policy, " ", html("small", {}, counted(lane.frames, "frame")));
}

/**
 * Rows of cards that come out even.
 * @param {HTMLElement} parent @param {HTMLElement[]} cards
 */
function layOutLanes(parent, cards) {
  const across = cards.length === 4 ? 2 : clamp(cards.length, 1, 3);
  parent.style.setProperty("--across", String(across));
  parent.replaceChildren(...cards);
}
