// The heading and the table of results.

function showHeading() {
  document.title = `${data.name} - upager`;
  select("#name").textContent = data.name;
  const writes = data.writes ? `, ${percent(data.writes, data.references)} of them writes` : "";
  select("#summary").textContent =
    `${counted(data.references, "reference")} to ${counted(data.pages, "page")}${writes}. ` +
    `Format: ${data.format}. ` +
    (data.live ? "The results are real page faults." : "The results are simulated.");
}

/**
 * The rows of each frame count, ascending.
 * @returns {Row[][]}
 */
function resultsBySize() {
  /** @type {Map<number, Row[]>} */
  const groups = new Map();
  for (const row of data.results) groups.set(row[1], [...(groups.get(row[1]) ?? []), row]);
  return [...groups.values()].sort((a, b) => a[0][1] - b[0][1]);
}

function showResults() {
  const mostMisses = Math.max(1, ...data.results.map((row) => row[3]));
  const titles = ["Policy", "Frames", "Hits", "Misses", "Write-backs", "Miss ratio"];
  /** @param {string[]} cells @returns {string[]} */
  const relevant = (cells) => cells.filter((_, i) => data.writes || titles[i] !== "Write-backs");
  const body = html("tbody");

  for (const group of resultsBySize()) {
    const fewest = Math.min(...group.map((row) => row[3]));
    const contested = group.some((row) => row[3] > fewest);
    group.forEach(([policy, frames, hits, misses, writebacks], i) => {
      const numbers = [frames, hits, misses, writebacks].map(grouped);
      const cells = relevant([policy, ...numbers, percent(misses, hits + misses)]);
      const meter = html("div", { style: `width: ${(100 * misses) / mostMisses}%` });
      const line = html("tr", {}, ...cells.map((cell) => html("td", {}, cell)));
      line.append(html("td", { class: "meter" }, meter));
      line.classList.toggle("new-size", i === 0);
      line.classList.toggle("best", contested && misses === fewest);
      body.append(line);
    });
  }

  const head = html("tr", {}, ...[...relevant(titles), ""].map((title) => html("th", {}, title)));
  select("#results table").replaceChildren(html("thead", {}, head), body);
  select("#results .note").textContent =
    (body.querySelector(".best") ? "Bold: the fewest misses at that size. " : "") +
    (data.results.length < data.runs
      ? `These are ${grouped(data.results.length)} of ${grouped(data.runs)} runs; ` +
        "--output csv has them all."
      : "");
}
