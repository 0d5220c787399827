// Shows the values under the pointer, and sorts tables. The page is whole without it.
"use strict";
const tip = document.getElementById("tip");
const cursor = document.createElementNS("http://www.w3.org/2000/svg", "g");

/** Maps a value to its fraction of an axis, given as "low high logarithmic". */
function scale(description) {
  const [low, high, log] = description.split(" ").map(Number);
  return (value) => ((log ? Math.log10(value) : value) - low) / (high - low);
}

/** A plot's series. Points come as Base64 of doubles: x, y, then one for each detail. */
function read(plot) {
  const across = scale(plot.dataset.x);
  const up = scale(plot.dataset.y);
  const box = plot.viewBox.baseVal;
  return Array.from(plot.querySelectorAll("[data-points]"), (group) => {
    const bytes = Uint8Array.from(atob(group.dataset.points), (letter) => letter.charCodeAt(0));
    const view = new DataView(bytes.buffer);
    const details = group.dataset.details.split("|").slice(0, -1);
    const width = 2 + details.length;
    const points = Array.from({ length: bytes.length / 8 / width }, (_, point) => {
      const values = Array.from({ length: width }, (_, i) => view.getFloat64(8 * (point * width + i)));
      return { values, x: across(values[0]) * box.width, y: (1 - up(values[1])) * box.height };
    });
    const colour = group.firstChild.getAttribute("stroke");
    return { name: group.dataset.name, line: "line" in group.dataset, colour, details, points };
  }).filter((series) => series.points.length > 0);
}

function least(items, measure) {
  return items.reduce((best, item) => (measure(item) < measure(best) ? item : best));
}

/** A value of the x axis, whose description ends in a fourth number if it is of times. */
function abscissa(plot, value) {
  const timed = plot.dataset.x.split(" ").length > 3;
  return timed ? new Date(1000 * value).toISOString().slice(0, 19).replace("T", " ") : value;
}

function format(value) {
  if (typeof value === "string") return value;
  const size = Math.abs(value);
  if (Number.isInteger(value) && size < 1e15) return String(value);
  const rounded = Number(value.toPrecision(6));
  return size < 1e-4 || size >= 1e7 ? rounded.toExponential() : String(rounded);
}

function addRow(label, value, colour) {
  const row = tip.appendChild(document.createElement("div"));
  const name = row.appendChild(document.createElement("span"));
  name.textContent = label;
  name.style.borderColor = colour ?? "transparent";
  row.appendChild(document.createElement("b")).textContent = value === undefined ? "" : format(value);
}

function addRing(point, colour) {
  const ring = cursor.appendChild(document.createElementNS(cursor.namespaceURI, "circle"));
  const attributes = { cx: point.x, cy: point.y, r: 50, stroke: colour, "stroke-width": 20 };
  Object.entries(attributes).forEach(([name, value]) => ring.setAttribute(name, value));
}

/** Lines give their values at the pointer's x. Markers give the nearest point. */
function show(plot, all, event) {
  const area = plot.querySelector("rect").getBoundingClientRect();
  const x = ((event.clientX - area.left) / area.width) * plot.viewBox.baseVal.width;
  const y = ((event.clientY - area.top) / area.height) * plot.viewBox.baseVal.height;
  const distance = (point) => Math.hypot(point.x - x, point.y - y);
  const hits = all.map((series) => ({
    series,
    point: least(series.points, series.line ? (point) => Math.abs(point.x - x) : distance),
  }));
  const nearest = least(hits, (hit) => distance(hit.point));
  tip.replaceChildren();
  cursor.replaceChildren();
  if (nearest.series.line) {
    addRow(plot.dataset.xLabel, abscissa(plot, nearest.point.values[0]));
    addRow(plot.dataset.yLabel);
    for (const { series, point } of hits) {
      addRow(series.name, point.values[1], series.colour);
      addRing(point, series.colour);
    }
  } else {
    const { series, point } = nearest;
    addRow(series.name, undefined, series.colour);
    const labels = [plot.dataset.xLabel, plot.dataset.yLabel, ...series.details];
    labels.forEach((label, i) => addRow(label, i === 0 ? abscissa(plot, point.values[0]) : point.values[i]));
    addRing(point, series.colour);
  }
  plot.insertBefore(cursor, plot.querySelector("rect"));
  tip.hidden = false;
  const beside = (at, size, room) => Math.max(0, at + 16 + size < room ? at + 16 : at - 16 - size);
  tip.style.left = beside(event.clientX, tip.offsetWidth, document.body.clientWidth) + "px";
  tip.style.top = beside(event.clientY, tip.offsetHeight, innerHeight) + "px";
}

function hide() {
  tip.hidden = true;
  cursor.remove();
}

for (const plot of document.querySelectorAll("svg[data-x]")) {
  let all;
  plot.addEventListener("pointermove", (event) => {
    all ??= read(plot);
    if (all.length > 0) show(plot, all, event);
  });
  plot.addEventListener("pointerleave", hide);
}
addEventListener("scroll", hide);

/** Sorts a table by one column: as numbers where all its cells are, and the other way next time. */
function sortBy(heading) {
  const body = heading.closest("table").tBodies[0];
  const text = (row) => row.cells[heading.cellIndex].textContent;
  const number = (row) => (text(row) === "" ? -Number.MAX_VALUE : Number(text(row).replace("−", "-")));
  const rows = Array.from(body.rows);
  const words = new Intl.Collator("en", { numeric: true });
  const numeric = rows.every((row) => Number.isFinite(number(row)));
  const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  rows.sort((a, b) => sign * (numeric ? number(a) - number(b) : words.compare(text(a), text(b))));
  body.append(...rows);
  for (const other of heading.parentNode.cells) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
}

for (const heading of document.querySelectorAll(".members th, .assets th")) {
  heading.tabIndex = 0;
  heading.addEventListener("click", () => sortBy(heading));
  heading.addEventListener("keydown", (event) => event.key === "Enter" && sortBy(heading));
}
