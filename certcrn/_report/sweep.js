"use strict";
// Draws the sweep. Every order of levels and every verdict comes ready-made in the data.
function startSweep() {
  const byId = (id) => document.getElementById(id);
  const data = JSON.parse(byId("sweep-data").textContent);
  const picture = byId("sweep"), turn = byId("turn"), position = byId("position");
  const middle = [0, 1].map((k) => Math.max(...data.points.map((p) => p[k])) / 2);
  const at = data.points.map(([x, y]) => [260 + 320 * (x - middle[0]), 230 - 320 * (y - middle[1])]);

  function add(tag, attributes, text) {
    const element = document.createElementNS(picture.namespaceURI, tag);
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
    if (text !== undefined) element.textContent = text;
    byId("sweep-layer").append(element);
  }

  function arrow([ax, ay], [bx, by], bent, kind) {
    const length = Math.hypot(bx - ax, by - ay) || 1, bend = bent ? 14 : 0;
    const ux = (bx - ax) / length, uy = (by - ay) / length;
    const cx = (ax + bx) / 2 - uy * bend, cy = (ay + by) / 2 + ux * bend;
    const ex = bx - 9 * ux - uy * bend / 4, ey = by - 9 * uy + ux * bend / 4;
    add("path", { class: kind, d: `M${ax} ${ay}Q${cx} ${cy} ${ex} ${ey}` });
    const wing = (side) => `${ex - 11 * ux + side * 4 * uy},${ey - 11 * uy - side * 4 * ux}`;
    add("polygon", { class: `${kind} head`, points: `${ex},${ey} ${wing(1)} ${wing(-1)}` });
  }

  function draw() {
    const direction = data.directions[turn.value], ranks = direction.ranks;
    const rank = Number(position.value), [px, py] = at[ranks.indexOf(rank)];
    const wx = direction.unit[0], wy = -direction.unit[1];
    const corner = (along, back) => `${px - wy * along - wx * back},${py + wx * along - wy * back}`;
    byId("sweep-layer").replaceChildren();
    add("polygon", { class: "hull", points: data.hull.map((u) => at[u]).join(" ") });
    add("polygon", {
      id: "sweep-line",
      points: [corner(-900, 0), corner(900, 0), corner(900, 900), corner(-900, 900)].join(" "),
    });
    arrow([480, 42], [480 + 42 * wx, 42 + 42 * wy], false, "direction");
    add("text", { x: 480 - 12 * wx, y: 47 - 12 * wy }, "w");
    const counts = { rises: 0, falls: 0, flat: 0 };
    data.edges.forEach(([u, v], index) => {
      const move = ranks[u] < ranks[v] ? "rises" : ranks[u] > ranks[v] ? "falls" : "flat";
      if (ranks[u] === rank) counts[move] += 1;
      const mark = index === direction.unanswered ? " unanswered" : ranks[u] > rank ? " ahead" : "";
      if (u === v) add("circle", { class: move + mark, cx: at[u][0], cy: at[u][1], r: 10 });
      else arrow(at[u], at[v], data.edges.some(([a, b]) => a === v && b === u), move + mark);
    });
    at.forEach(([x, y], u) => {
      const kind = data.edges.some(([a]) => a === u) ? "source" : "target";
      add("circle", { class: kind, cx: x, cy: y, r: 4.5 });
      add("text", { x, y: y > 230 ? y + 26 : y - 16 }, data.labels[u]);
    });
    byId("sweep-verdict").textContent = direction.text;
    byId("sweep-counts").textContent =
      `Reactions from the line: ${counts.rises} rising, ${counts.falls} falling, ${counts.flat} flat.`;
  }

  function turned() {
    const { ranks, stop } = data.directions[turn.value];
    position.max = Math.max(...ranks);
    position.value = stop;
    draw();
  }

  function point(event) {
    if (!event.buttons) return;
    const box = picture.getBoundingClientRect();
    const x = event.clientX - box.left - box.width / 2, y = box.top + box.height / 2 - event.clientY;
    const scores = data.directions.map(({ unit }) => unit[0] * x + unit[1] * y);
    turn.value = scores.indexOf(Math.max(...scores));
    turned();
  }

  turn.max = data.directions.length - 1;
  turn.value = data.start;
  turn.addEventListener("input", turned);
  position.addEventListener("input", draw);
  picture.addEventListener("pointerdown", point);
  picture.addEventListener("pointermove", point);
  turned();
}
