"use strict";
(() => {
  const $ = (id) => document.getElementById(id);
  const runs = JSON.parse($("runs").textContent);
  const SIZE = 720, MARGIN = 20, FRAME_MS = 150, MOST_NUMBERED = 100;
  const KINDS = { mprs: "Links to MPRs", adjacencies: "Adjacencies" };
  let timer = null;

  const playback = () => runs[$("run").selectedIndex].playback;

  // A frame has only the changes of its pairs of nodes.
  function pairsAt(frames, last, key) {
    const pairs = new Map();
    for (const frame of frames.slice(0, last + 1)) {
      const { gained, lost } = frame[key];
      for (let i = 0; i < lost.length; i += 2) pairs.delete(`${lost[i]} ${lost[i + 1]}`);
      for (let i = 0; i < gained.length; i += 2) pairs.set(`${gained[i]} ${gained[i + 1]}`, gained.slice(i, i + 2));
    }
    return [...pairs.values()];
  }

  function extent(frames, axis) {
    let low = Infinity, high = -Infinity;
    for (const { positions } of frames) {
      for (let i = axis; i < positions.length; i += 3) {
        low = Math.min(low, positions[i]);
        high = Math.max(high, positions[i]);
      }
    }
    return { low, high, span: high - low };
  }

  // Where each node of a frame is drawn. The scale is the same throughout a run.
  function place(frames, frame) {
    const up = $("view").selectedIndex === 0 ? 1 : 2;
    const x = extent(frames, 0), y = extent(frames, up);
    const scale = (SIZE - 2 * MARGIN) / (Math.max(x.span, 1.25 * y.span) || 1);
    const left = (SIZE - x.span * scale) / 2;
    $("stage").setAttribute("viewBox", `0 0 ${SIZE} ${y.span * scale + 2 * MARGIN}`);
    return Array.from({ length: frame.positions.length / 3 }, (_, node) => [
      left + (frame.positions[3 * node] - x.low) * scale,
      MARGIN + (y.high - frame.positions[3 * node + up]) * scale,
    ].map((value) => Math.round(value * 10) / 10));
  }

  function shape(tag, attributes, text = "") {
    const element = document.createElementNS($("stage").namespaceURI, tag);
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
    element.textContent = text;
    return element;
  }

  function describe(path) {
    if (!path) return "The flow sends nothing just now.";
    const way = path.nodes.join(" → ");
    return path.arrived ? `A packet arrives: ${way}` : `A packet for ${path.sink} is lost: ${way}`;
  }

  function draw() {
    const { frames, paths, attackers, chosen } = playback();
    const index = Number($("frame").value), frame = frames[index];
    const at = place(frames, frame);
    const line = (nodes) => `M${nodes.map((node) => at[node]).join("L")}`;
    const pairs = { links: pairsAt(frames, index, "links"), chosen: pairsAt(frames, index, "chosen") };
    for (const [key, all] of Object.entries(pairs)) {
      $(key).setAttribute("d", $(`show-${key}`).checked ? all.map(line).join("") : "");
    }
    const until = frames[index + 1]?.time_s ?? Infinity;
    const isShown = (it) => String(it.flow) === $("flow").value && it.time_s >= frame.time_s && it.time_s < until;
    const path = paths.find(isShown);
    $("path").setAttribute("d", path ? line(path.nodes) : "");
    $("path").classList.toggle("lost", Boolean(path && !path.arrived));
    $("fate").textContent = describe(path);
    $("clock").textContent = `${frame.time_s.toFixed(2)} s`;

    const relays = new Set(chosen === "mprs" && $("show-chosen").checked ? pairs.chosen.map((it) => it[1]) : []);
    const off = new Set(frame.off);
    $("nodes").replaceChildren(...at.flatMap(([x, y], node) => {
      const roles = {
        relay: relays.has(node),
        attacker: attackers.includes(node),
        end: node === path?.nodes[0] || node === path?.sink,
        off: off.has(node),
      };
      const names = Object.keys(roles).filter((name) => roles[name]).join(" ");
      const dot = roles.attacker
        ? shape("rect", { x: x - 6, y: y - 6, width: 12, height: 12, class: names })
        : shape("circle", { cx: x, cy: y, r: roles.end || roles.relay ? 6 : 4, class: names });
      return at.length > MOST_NUMBERED ? [dot] : [dot, shape("text", { x, y: y - 9 }, node)];
    }));
  }

  // The time and the flow stay, so that protocols can be compared at one moment.
  function load() {
    const { frames, paths, attackers, chosen } = playback();
    const flow = $("flow").value, followed = new Set(paths.map((it) => it.flow));
    const flows = runs[$("run").selectedIndex].flows.filter((it) => followed.has(it.flow));
    const option = (it) => new Option(`${it.source} → ${it.sink}`, it.flow, false, String(it.flow) === flow);
    $("flow").replaceChildren(...flows.map(option));
    $("frame").max = frames.length - 1;
    $("choices").hidden = !KINDS[chosen];
    $("kind").textContent = KINDS[chosen] ?? "";
    $("views").hidden = extent(frames, 2).span === 0;
    if ($("views").hidden) $("view").selectedIndex = 0;
    $("help").textContent = [
      "A ring marks the ends of the flow, and a hollow node is off.",
      chosen === "mprs" ? "A large blue node is an MPR: a neighbour has chosen it to relay its floods." : "",
      attackers.length > 0 ? "A red square is an attacker." : "",
    ].join(" ");
    draw();
  }

  function toggle() {
    const step = () => {
      $("frame").value = (Number($("frame").value) + 1) % (Number($("frame").max) + 1);
      draw();
    };
    timer = timer ? clearInterval(timer) : setInterval(step, FRAME_MS);
    $("play").textContent = timer ? "Pause" : "Play";
  }

  $("run").replaceChildren(...runs.map((run) => new Option(run.name)));
  $("run").addEventListener("change", load);
  $("play").addEventListener("click", toggle);
  $("frame").addEventListener("input", draw);
  for (const id of ["flow", "view", "show-links", "show-chosen"]) $(id).addEventListener("change", draw);
  $("player").hidden = false;
  load();
})();
