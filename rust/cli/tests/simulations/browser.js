// Uses a report's player as a reader would, and writes what it saw into the page.
(async () => {
  const $ = (id) => document.getElementById(id);
  const choose = (id, change) => {
    Object.assign($(id), change);
    $(id).dispatchEvent(new Event(id === "frame" ? "input" : "change"));
  };
  const lines = (id) => $(id).getAttribute("d").split("M").length - 1;
  const look = () => ({
    clock: $("clock").textContent,
    nodes: $("nodes").querySelectorAll("circle, rect").length,
    off: $("nodes").querySelectorAll(".off").length,
    last: $("nodes").lastChild.getAttribute("y"),
    links: lines("links"),
    chosen: lines("chosen"),
    kind: $("kind").textContent,
    fate: $("fate").textContent,
    run: $("run").value,
  });
  const seen = { start: look(), shown: $("stage").getBoundingClientRect().height > 0 };
  $("play").click();
  await new Promise((done) => setTimeout(done, 1000));
  $("play").click();
  seen.played = look();
  choose("frame", { value: $("frame").max });
  seen.end = look();
  choose("frame", { value: 0 });
  choose("run", { selectedIndex: 1 });
  seen.other = look();
  seen.fetched = performance.getEntriesByType("resource").length;
  document.title = JSON.stringify(seen);
})();
