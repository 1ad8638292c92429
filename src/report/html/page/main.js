// Puts the page together. The player and the map show the same choice of lanes.

const FIRST_LANES = 6;

/**
 * All of a few lanes; otherwise the policies at one size, or one policy's sizes.
 * @returns {Lane[]}
 */
function firstChoice() {
  if (data.lanes.length <= 4) return data.lanes;
  const focused = data.lanes.filter((lane) => lane.frames === data.focus);
  if (focused.length > 1) return focused.slice(0, FIRST_LANES);
  return data.lanes.slice(data.lanes.indexOf(focused[0])).slice(0, 2);
}

function showLanes() {
  const player = new Player(moveMapCursor);
  const chosen = new Set(firstChoice());
  const oneSize = data.lanes.every((lane) => lane.frames === data.focus);

  const showChosen = () => {
    const lanes = data.lanes.filter((lane) => chosen.has(lane));
    showMaps(lanes);
    player.show(lanes);
  };
  for (const lane of data.lanes.length > 1 ? data.lanes : []) {
    /** @param {boolean} pressed */
    const onChange = (pressed) => {
      if (pressed) chosen.add(lane);
      else chosen.delete(lane);
      showChosen();
    };
    const label = oneSize ? lane.policy : `${lane.policy} · ${grouped(lane.frames)}`;
    select("#choice").append(toggle(chosen.has(lane), onChange, label));
  }
  showChosen();
}

showHeading();
showResults();
showCurves();
showLanes();
