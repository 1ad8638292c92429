// The step player: where it stands, its buttons and its keys.

/** The width of a monospaced character, and the least width of a cell, in rem. */
const CHARACTER_REM = 0.61;
const CELL_REM = 1.7;

class Player {
  /** @param {(step: number) => void} onMove */
  constructor(onMove) {
    this.onMove = onMove;
    this.now = 0;
    this.last = data.entries.length - 1;
    this.timer = 0;
    this.columns = 1;
    /** @type {Lane[]} */
    this.lanes = [];
    this.slider = /** @type {HTMLInputElement} */ (select("#position"));
    this.speed = /** @type {HTMLSelectElement} */ (select("#speed"));

    let number = data.skipped;
    /** Of each entry, the number of the latest reference. */
    this.numbers = data.entries.map(([op]) => (number += Number(isReference(op))));

    this.slider.max = String(this.last);
    this.describeExtent();
    this.bindControls();
  }

  describeExtent() {
    select("#dirty-key").hidden = !data.writes;
    select("#controls").hidden = select("#key").hidden = this.last < 0;
    if (this.last < 0) {
      select("#extent").textContent = "The trace has no references in this range.";
    } else if (data.entries.length < data.length) {
      select("#extent").textContent =
        `This page holds references ${grouped(data.skipped + 1)} to ` +
        `${grouped(this.numbers[this.last])} of ${grouped(data.references)}; --range A-B chooses ` +
        "others. " +
        (data.lanes.some((lane) => !lane.rows) ? "A large table shows the frames last used." : "");
    }
  }

  bindControls() {
    /** @param {number} step @returns {boolean} */
    const someMiss = (step) => this.lanes.some((lane) => !lane.steps[step][1]);
    /** @param {number} step @returns {boolean} */
    const someHit = (step) => this.lanes.some((lane) => lane.steps[step][1]);
    /** @type {[button: string, keys: string[], action: () => void][]} */
    const actions = [
      ["#first", ["Home"], () => this.jump(0)],
      ["#back", ["ArrowLeft", "PageUp"], () => this.jump(this.now - 1)],
      ["#play", [" "], () => (this.timer ? this.pause() : this.play())],
      ["#forward", ["ArrowRight", "PageDown"], () => this.jump(this.now + 1)],
      ["#miss", ["m", "M"], () => this.seek(someMiss)],
      ["#differ", ["d", "D"], () => this.seek((step) => someMiss(step) && someHit(step))],
      ["", ["End"], () => this.jump(this.last)],
      ["", ["+", "="], () => this.changeSpeed(1)],
      ["", ["-"], () => this.changeSpeed(-1)],
      ["", ["f", "F"], () => this.toggleFullScreen()],
    ];
    for (const [button, , action] of actions) if (button) select(button).onclick = action;

    document.addEventListener("keydown", (event) => {
      const action = actions.find(([, keys]) => keys.includes(event.key))?.[2];
      const pressesButton = event.key === " " && event.target instanceof HTMLButtonElement;
      if (!action || pressesButton || event.ctrlKey || event.metaKey || event.altKey) return;
      event.preventDefault();
      select("#player").scrollIntoView({ block: "nearest" });
      action();
    });
    // A button that was clicked gives the focus up, so that Space goes on meaning play and pause.
    document.addEventListener("click", ({ target, detail }) => {
      if (detail && target instanceof Element) target.closest("button")?.blur();
    });
    select("#tables").addEventListener("pointerdown", ({ target }) => {
      if (target instanceof HTMLElement && target.dataset.step)
        this.jump(Number(target.dataset.step));
    });
    this.slider.oninput = () => this.jump(Number(this.slider.value));
    this.speed.onchange = () => this.changeSpeed(0);
    window.addEventListener("resize", () => this.show(this.lanes));
  }

  /** @param {Lane[]} lanes */
  show(lanes) {
    this.lanes = lanes;
    if (this.last < 0) return;
    const tables = select("#tables");
    layOutLanes(
      tables,
      lanes.map(() => html("article", { class: "lane" })),
    );

    const rem = parseFloat(getComputedStyle(document.documentElement).fontSize);
    const [page, note] = textWidths(lanes);
    const cell = Math.max(CELL_REM, (page + 0.7) * CHARACTER_REM) * rem;
    const margins = (2.5 + (7 + note) * 0.85 * CHARACTER_REM) * rem + 8;
    const room = (tables.firstElementChild?.clientWidth ?? 0) - margins;
    this.columns = Math.max(1, Math.floor(room / (cell + 2)));
    const stretched = room / Math.min(this.columns, data.entries.length) - 2;
    tables.style.setProperty("--cell", `${clamp(stretched, cell, 2 * cell)}px`);
    select("#differ").hidden = lanes.length < 2;
    this.move(this.now);
  }

  /** @param {number} step */
  move(step) {
    if (this.last < 0) return;
    this.now = clamp(step, 0, this.last);
    const cards = select("#tables").querySelectorAll("article");
    this.lanes.forEach((lane, i) => drawLane(cards[i], lane, this.now, this.columns));

    const [op, page] = data.entries[this.now];
    const number = `${isReference(op) ? "Reference" : "After"} ${grouped(this.numbers[this.now])}`;
    const verb = data.writes || !isReference(op) ? op : "page";
    select("#now").textContent = `${number}: ${verb} ${op === "exec" ? "" : page}`;
    this.slider.value = String(this.now);
    this.onMove(this.now);
  }

  /** @param {number} step */
  jump(step) {
    this.pause();
    this.move(step);
  }

  /**
   * Goes to the next such reference, or else to the end.
   * @param {(step: number) => boolean} wanted
   */
  seek(wanted) {
    const ahead = range(this.now + 1, this.last - this.now);
    this.jump(
      ahead.find((step) => isReference(data.entries[step][0]) && wanted(step)) ?? this.last,
    );
  }

  play() {
    this.pause();
    if (this.now === this.last) this.move(0);
    select("#play").textContent = "Pause";
    this.timer = window.setInterval(
      () => {
        this.move(this.now + 1);
        if (this.now >= this.last) this.pause();
      },
      1000 / Number(this.speed.value),
    );
  }

  pause() {
    window.clearInterval(this.timer);
    this.timer = 0;
    select("#play").textContent = "Play";
  }

  /** @param {number} notches */
  changeSpeed(notches) {
    this.speed.selectedIndex = clamp(this.speed.selectedIndex + notches, 0, this.speed.length - 1);
    if (this.timer) this.play();
  }

  toggleFullScreen() {
    if (document.fullscreenElement) document.exitFullscreen();
    else select("#player").requestFullscreen();
  }
}
