// One lane at one step: the textbook's table of frames, and what happened in words.

/** @typedef {Map<number, Change>} Frames The content of the frames that are known. */

/** How many frames of a large table are shown. */
const RECENT_FRAMES = 8;

/** @type {WeakMap<Lane, Frames[]>} */
const snapshots = new WeakMap();

/**
 * The frames of a small table after each step.
 * @param {Lane} lane @returns {Frames[]}
 */
function wholeTables(lane) {
  let tables = snapshots.get(lane);
  if (!tables) {
    /** @type {Frames} */
    const frames = new Map();
    tables = lane.steps.map(([, , , , , ...changes]) => {
      for (const change of changes) frames.set(change[0], change);
      return new Map(frames);
    });
    snapshots.set(lane, tables);
  }
  return tables;
}

/**
 * What a frame of a large table held after step `at`, as the steps up to `now` reveal it.
 * @param {Lane} lane @param {number} frame @param {number} at @param {number} now
 * @returns {Change | undefined}
 */
function revealedContent(lane, frame, at, now) {
  for (let i = at; i >= 0; i--) {
    if (data.entries[i][0] === "exec") return undefined;
    if (lane.steps[i][0] === frame) return lane.steps[i][5];
  }
  for (let i = at + 1; i <= now && data.entries[i][0] !== "exec"; i++) {
    const [used, hit, , , eviction] = lane.steps[i];
    if (used !== frame) continue;
    if (eviction) return [frame, eviction[0], eviction[1]];
    return hit ? [frame, data.entries[i][1]] : undefined;
  }
  return undefined;
}

/**
 * The frames to give a row, padded with -1.
 * @param {Lane} lane @param {number} now @returns {number[]}
 */
function shownFrames(lane, now) {
  if (lane.rows) return range(0, lane.rows);
  /** @type {Set<number>} */
  const recent = new Set();
  for (let i = now; i >= 0 && recent.size < RECENT_FRAMES; i--)
    if (lane.steps[i][0] >= 0) recent.add(lane.steps[i][0]);
  const frames = [...recent].sort((a, b) => a - b);
  return range(0, RECENT_FRAMES).map((i) => frames[i] ?? -1);
}

/** @param {number} at @param {number} now @param {string} kind @returns {Attributes} */
function stepCell(at, now, kind = "") {
  const when = at > now ? "future" : at === now ? "current" : "";
  return { class: `step ${when} ${kind}`, "data-step": at };
}

/**
 * @param {Lane} lane @param {number} frame @param {number[]} steps @param {number} now
 * @returns {HTMLElement}
 */
function frameRow(lane, frame, steps, now) {
  const row = html("tr", {}, html("th", { class: "side" }, frame < 0 ? "" : String(frame)));
  for (const at of steps) {
    if (at > now || frame < 0) {
      row.append(html("td", stepCell(at, now)));
      continue;
    }
    const held = lane.rows
      ? wholeTables(lane)[at].get(frame)
      : revealedContent(lane, frame, at, now);
    const [used, hit] = lane.steps[at];
    const kind = used === frame && isReference(data.entries[at][0]) ? (hit ? "hit" : "miss") : "";
    row.append(html("td", stepCell(at, now, kind), (held?.[1] ?? "") + (held?.[2] ? "*" : "")));
  }
  // Of a large table, only the frame just used has a note that is surely up to date.
  const latest = lane.steps[now][0] === frame ? lane.steps[now][5] : undefined;
  const noted = lane.rows ? wholeTables(lane)[now].get(frame) : latest;
  row.append(html("td", { class: "side" }, noted?.[3] ?? ""));
  return row;
}

/** @param {Lane} lane @param {number[]} steps @param {number} now @returns {HTMLElement} */
function frameTable(lane, steps, now) {
  const head = html("tr", {}, html("th", { class: "side" }, "frame"));
  const foot = html("tr", {}, html("th", { class: "side" }, "miss"));
  for (const at of steps) {
    const [op, page] = data.entries[at];
    const title = isReference(op) ? page + (op === "write" ? "*" : "") : `(${op.slice(0, 2)})`;
    const missed = at <= now && isReference(op) && !lane.steps[at][1];
    head.append(html("th", stepCell(at, now), title));
    foot.append(html("td", stepCell(at, now), missed ? "×" : ""));
  }
  const rows = shownFrames(lane, now).map((frame) => frameRow(lane, frame, steps, now));
  const parts = [html("thead", {}, head), html("tbody", {}, ...rows), html("tfoot", {}, foot)];
  return html("table", {}, ...parts);
}

/** @param {Lane} lane @param {number} now @returns {HTMLElement} */
function stepInWords(lane, now) {
  const [frame, hit, , state, eviction] = lane.steps[now];
  const [op, page] = data.entries[now];
  const outcome = hit ? "hit" : "miss";
  const told = html(
    "p",
    {},
    isReference(op)
      ? html("b", { class: outcome }, `${hit ? "Hit" : "Miss"} on ${page}. `)
      : html("b", {}, `Not a reference: ${op === "exec" ? op : `${op} ${page}`}. `),
  );

  if (eviction) {
    const [victim, writeback, why] = eviction;
    told.append(`Evicts ${victim}${writeback ? " and writes it back" : ""}${why && `: ${why}`}.`);
  } else if (frame >= 0 && op !== "free") {
    told.append(hit ? `It is in frame ${frame}.` : `It takes the free frame ${frame}.`);
  }
  return html("div", { class: "told" }, told, html("p", { class: "state" }, state));
}

/**
 * In characters: the widest page and the widest note.
 * @param {Lane[]} lanes @returns {number[]}
 */
function textWidths(lanes) {
  const changes = lanes.flatMap((lane) => lane.steps.flatMap(([, , , , , ...rest]) => rest));
  const pages = [...data.entries, ...changes].map((item) => item[1] ?? "");
  /** @param {string[]} texts @returns {number} */
  const widest = (texts) => texts.reduce((most, text) => Math.max(most, text.length), 0);
  return [widest(pages) + (data.writes ? 1 : 0), widest(changes.map((change) => change[3] ?? ""))];
}

/**
 * @param {HTMLElement} card @param {Lane} lane @param {number} now
 * @param {number} columns How many steps fit. A few of them are still to come.
 */
function drawLane(card, lane, now, columns) {
  const count = Math.min(columns, data.entries.length);
  const first = clamp(now - Math.floor(count * 0.7), 0, data.entries.length - count);
  const misses = html("span", { class: "misses" }, `${counted(lane.steps[now][2], "miss")} so far`);
  card.replaceChildren(
    html("div", { class: "bar" }, laneHeading(lane), misses),
    html("div", { class: "sheet" }, frameTable(lane, range(first, count), now)),
    stepInWords(lane, now),
  );
}
