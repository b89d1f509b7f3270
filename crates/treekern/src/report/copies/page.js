"use strict";
const SHADES = 6;
const byId = (id) => document.getElementById(id);
const panes = [...document.querySelectorAll(".pane")];

function element(tag, className, text) {
  return Object.assign(document.createElement(tag), { className, textContent: text });
}

// Returns the element of each line, by "file:line".
function fillPane(pane, pieces) {
  const elements = new Map();
  const content = document.createDocumentFragment();
  for (const [file, first, last] of pieces) {
    const source = byId(`file-${file}`);
    const lines = source.textContent.split("\n");
    content.append(element("h3", "", source.dataset.name));
    for (let number = first; number <= last; number++) {
      // A notebook has long gaps between its cells.
      if (number > first && !lines[number - 1] && !lines[number - 2] && !lines[number - 3]) continue;
      const line = element("div", "line", lines[number - 1]);
      line.dataset.number = number;
      elements.set(`${file}:${number}`, line);
      content.append(line);
    }
  }
  pane.replaceChildren(content);
  pane.scrollTop = 0;
  return elements;
}

// For each run, its line elements in each pane.
let runs = [];

// Brings a run into view in both panes. A pane that was clicked stays, and the other lines up with it.
function pick(run, clicked) {
  document.querySelectorAll(".picked").forEach((line) => line.classList.remove("picked"));
  runs[run].flat().forEach((line) => line.classList.add("picked"));
  const starts = runs[run].map((lines) => lines[0].offsetTop);
  const offset = clicked === undefined ? 60 : starts[clicked] - panes[clicked].scrollTop;
  panes.forEach((pane, side) => (pane.scrollTop = starts[side] - offset));
}

function shade(run, [file, first, last], elements) {
  const lines = [];
  for (let number = first; number <= last; number++) {
    const line = elements.get(`${file}:${number}`);
    if (!line) continue;
    line.className = `line shade-${run % SHADES}`;
    line.dataset.run = run;
    lines.push(line);
  }
  return lines;
}

function show(rank) {
  const row = byId(`row-${rank}`);
  if (!row) return;
  document.querySelector(".chosen")?.classList.remove("chosen");
  row.classList.add("chosen");
  byId("viewer").hidden = false;
  byId("title").textContent = `Pair ${rank}, score ${row.cells[1].textContent}`;
  for (const [id, other] of [["previous", rank - 1], ["next", rank + 1]]) {
    Object.assign(byId(id), { href: `#pair-${other}`, hidden: !byId(`row-${other}`) });
  }
  const elements = JSON.parse(row.dataset.sides).map((pieces, side) => fillPane(panes[side], pieces));
  const shared = JSON.parse(row.dataset.shared);
  runs = shared.map((places, run) => places.map((place, side) => shade(run, place, elements[side])));
  byId("runs").replaceChildren(shared.length ? "Shared lines: " : "They share only small parts.");
  shared.forEach((places, run) => {
    const label = places.map(([, first, last]) => `${first}–${last}`).join(" ~ ");
    const button = element("button", `shade-${run % SHADES}`, label);
    button.onclick = () => pick(run);
    byId("runs").append(button);
  });
  const lengths = runs.map(([lines]) => lines.length);
  if (runs.length) pick(lengths.indexOf(lengths.reduce((a, b) => Math.max(a, b))));
}

function followAddress() {
  const rank = location.hash.match(/^#pair-(\d+)$/)?.[1];
  if (!rank) return;
  show(Number(rank));
  byId("viewer").scrollIntoView();
}

panes.forEach((pane, side) => {
  pane.onclick = ({ target }) => target.dataset.run && pick(Number(target.dataset.run), side);
});
document.querySelector("tbody").onclick = ({ target }) => {
  const address = target.closest("tr").querySelector("a").hash;
  if (location.hash === address) followAddress();
  else location.hash = address;
};
addEventListener("hashchange", followAddress);
show(1);
followAddress();
