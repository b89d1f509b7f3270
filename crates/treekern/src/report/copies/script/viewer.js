
// One pair side by side.
const SHADES = 6;
const MOST_RUN_BUTTONS = 60;
const sideElements = [...document.querySelectorAll(".side")];
let shownPair = null;
// For each run of the shown pair, its line elements on each side.
let runs = [];

// Says which file of the other side matches this one, and how much of it.
function fileShares(pair, side, piece) {
  const matches = pair.files.filter((files) => files[side][0] === piece);
  const partner = (files) => fileName(pair.sides[1 - side], files[1 - side][0]);
  const shares = matches.map((files) => `${percent(files[side][1])} is in ${partner(files)}`);
  return shares.slice(0, 3).join(", ");
}

// Returns the element of each line, by "piece:line".
function fillSide(pair, side) {
  const submission = pair.sides[side];
  const shown = namesAreHidden() ? nameHider(pair.sides.map(({ author }) => author)) : null;
  const tokenElement = ([kind, content]) => {
    const text = shown ? shown(kind, content) : content;
    return kind ? element("span", { className: kind }, text) : text;
  };
  const elements = new Map();
  const pane = element("div", { className: "pane" });
  // Files that match come first, in the same order on both sides.
  const order = new Set([...pair.files.map((files) => files[side][0]), ...submission.pieces.keys()]);
  for (const piece of order) {
    const { file, language, lines: range } = submission.pieces[piece];
    const lines = colouredLines(byId(`file-${file}`).textContent, language);
    const [first, last] = range ?? [1, lines.length];
    const shares = element("small", {}, fileShares(pair, side, piece));
    pane.append(element("h4", {}, fileName(submission, piece), " ", shares));
    for (let number = first; number <= last; number++) {
      // A notebook has long gaps between its cells.
      if ([1, 2, 3].every((back) => !lines[number - back]?.length)) continue;
      const line = element("div", { className: "line" }, lines[number - 1].map(tokenElement));
      line.dataset.number = number;
      elements.set(`${piece}:${number}`, line);
      pane.append(line);
    }
  }
  pane.onclick = ({ target }) => {
    const run = target.closest(".line")?.dataset.run;
    if (run) pick(Number(run), side);
  };
  const detail = [submission.function, `${percent(pair.shares[side])} of its lines are shared`];
  const note = element("small", {}, detail.filter(Boolean).join(", "));
  const heading = element("h3", {}, authorName(submission.author), " ", note);
  sideElements[side].replaceChildren(heading, pane);
  return elements;
}

// Brings a run into view on both sides. A side that was clicked stays, and the other lines up with it.
function pick(run, clicked) {
  const panes = sideElements.map((side) => side.querySelector(".pane"));
  document.querySelectorAll(".picked").forEach((line) => line.classList.remove("picked"));
  runs[run].flat().forEach((line) => line.classList.add("picked"));
  const starts = runs[run].map((lines) => lines[0]?.offsetTop ?? 0);
  const offset = clicked === undefined ? 60 : starts[clicked] - panes[clicked].scrollTop;
  panes.forEach((pane, side) => (pane.scrollTop = starts[side] - offset));
}

function shade(run, [piece, first, last], elements) {
  const lines = [];
  for (let number = first; number <= last; number++) {
    const line = elements.get(`${piece}:${number}`);
    if (!line) continue;
    line.className = `line shade-${run % SHADES}`;
    line.dataset.run = run;
    lines.push(line);
  }
  return lines;
}

function showPair(pair) {
  shownPair = pair;
  byId("viewer").hidden = false;
  const names = pair.sides.map(({ author }) => authorName(author)).join(" and ");
  byId("title").textContent = data.isOneCase ? names : `Pair ${pair.number}: ${names}`;
  const standing = pair.standing === null ? "" : `, ${standingOf(pair)} from the median pair`;
  const longest = `The longest shared run has ${counted(pair.longestRun, "line")} of code.`;
  const meaning = "Shaded lines match, whatever their names and layout.";
  byId("evidence").textContent = `Score ${pair.score.toFixed(3)}${standing}. ${longest} ${meaning}`;
  const elements = [0, 1].map((side) => fillSide(pair, side));
  runs = pair.shared.map((ranges, run) => ranges.map((range, side) => shade(run, range, elements[side])));
  const longestFirst = [...runs.keys()].sort((a, b) => runs[b][0].length - runs[a][0].length);
  const button = (run) => {
    const place = ([piece, first, last], side) => {
      const submission = pair.sides[side];
      const file = submission.pieces.length > 1 ? `${fileName(submission, piece).split("/").pop()} ` : "";
      return `${file}${first}–${last}`;
    };
    const label = pair.shared[run].map(place).join(" ~ ");
    return element("button", { className: `shade-${run % SHADES}`, onclick: () => pick(run) }, label);
  };
  const buttons = longestFirst.slice(0, MOST_RUN_BUTTONS).sort((a, b) => a - b).map(button);
  byId("runs").replaceChildren(runs.length ? "Shared lines: " : "They share no run of lines.", ...buttons);
  if (runs.length) pick(longestFirst[0]);
}
