// Whatever the server sends goes into the page as textContent, never as markup.
"use strict";

const POLL_MS = 100;
const RETRY_MS = 1000;
const LOG_LINES = 600;
const SAMPLE_SECONDS = 0.5;
const SAMPLES = 60;
const WIDEST = 800;

const byId = (id) => document.getElementById(id);
const screen = byId("screen");
const loads = [];
let status = null;
let revision = null;
let since = 0;
let epoch = null;
let sample = null;
let actions = Promise.resolve();
let pressed = false;
let nextMove = null;

async function get(path) {
  const response = await fetch(path);
  if (!response.ok) throw new Error(await response.text());
  return response;
}

// One at a time, so that a release cannot overtake its press.
function act(action, params = () => ({})) {
  actions = actions
    .then(() => fetch(action, {
      method: "POST",
      headers: {"Content-Type": "application/json"},
      body: JSON.stringify(params()),
    }))
    .then(async (response) => {
      if (!response.ok) addLine({kind: "error", name: action, text: await response.text()});
    })
    .catch(() => {}); // poll() shows that the server is gone
}

async function showPicture() {
  const picture = await createImageBitmap(await (await get("screen.png")).blob());
  const zoom = Math.max(1, Math.floor(WIDEST / picture.width));
  screen.width = picture.width;
  screen.height = picture.height;
  screen.style.width = `${picture.width * zoom}px`;
  screen.classList.toggle("enlarged", zoom > 1);
  screen.getContext("2d").drawImage(picture, 0, 0);
  picture.close();
}

function addLine(entry) {
  const line = document.createElement("li");
  const add = (tag, text) => {
    line.appendChild(document.createElement(tag)).textContent = text;
  };
  epoch ??= entry.time;
  line.className = entry.kind;
  line.title = (entry.hex ?? "").slice(0, 512).replace(/..(?!$)/g, "$& ");
  add("time", entry.time ? (entry.time - epoch).toFixed(3) : "");
  add("b", entry.name || (entry.kind === "reply" ? "\u2190" : entry.kind));
  add("span", entry.text);
  byId("log").append(line);
}

function showLog({entries, next}) {
  const log = byId("log");
  const following = log.scrollHeight - log.scrollTop - log.clientHeight < 40;
  if (since && entries.length && entries[0].number > since) {
    addLine({kind: "event", name: "\u2026", text: `${entries[0].number - since} entries skipped`});
  }
  entries.forEach(addLine);
  since = next;
  while (log.childElementCount > LOG_LINES) log.firstElementChild.remove();
  if (following) log.scrollTop = log.scrollHeight;
}

function drawGraph() {
  const {width, height} = byId("graph");
  const pen = byId("graph").getContext("2d");
  const step = width / SAMPLES;
  pen.clearRect(0, 0, width, height);
  for (let i = 0; i < SAMPLES; i++) {
    const load = loads[loads.length - SAMPLES + i] ?? 0;
    const bar = load ? Math.max(3, load * height) : 0;
    pen.fillStyle = "#222a35";
    pen.fillRect(i * step, 0, step - 5, height);
    pen.fillStyle = load > 0.9 ? "#f2c063" : "#5cb8ff";
    pen.fillRect(i * step, height - bar, step - 5, bar);
  }
}

function showWire(wire) {
  for (const name of ["commands", "bytes_in", "buffer_peak", "errors", "violations"]) {
    byId(name).textContent = wire[name].toLocaleString("en");
  }
  if (wire.buffer_size) byId("buffer_peak").textContent += ` of ${wire.buffer_size}`;
  byId("violations").classList.toggle("bad", wire.violations > 0);
  if (!sample || wire.bytes_in < sample.bytes_in) sample = wire;
  const seconds = wire.time - sample.time;
  if (seconds < SAMPLE_SECONDS) return;

  const load = Math.min(1, (wire.busy - sample.busy) / seconds);
  const rate = Math.round((wire.bytes_in - sample.bytes_in) / seconds).toLocaleString("en");
  byId("load").textContent = `${Math.round(load * 100)}%`;
  byId("rate").textContent = `${rate} B/s ${status.baud ? `at ${status.baud} baud` : "by USB"}`;
  loads.push(load);
  loads.splice(0, loads.length - SAMPLES);
  sample = wire;
  drawGraph();
}

function showState(words, up) {
  if (byId("state").textContent !== words) byId("state").textContent = words;
  byId("state").classList.toggle("up", up);
}

function showStatus() {
  document.title = `${status.name} \u00b7 ${status.program}`;
  document.body.classList.toggle("emulated", "wire" in status);
  byId("name").textContent = status.name;
  byId("summary").textContent = status.summary;
  byId("cable").textContent = status.up ? "Unplug" : "Plug in";
  byId("hint").textContent = status.touch ? "Click or drag to touch the panel."
    : status.wire ? "This panel has no touch." : "A read-only mirror of what the daemon shows.";
  showState(status.state, status.up);
  screen.classList.toggle("touch", Boolean(status.touch));
  screen.style.filter = `brightness(${0.12 + 0.0088 * (status.backlight ?? 100)})`;
  if (status.wire) showWire(status.wire);
  if (status.log && !byId("pause").checked) showLog(status.log);
}

async function poll() {
  let lost = false;
  try {
    status = await (await get(`status?since=${since}`)).json();
    showStatus();
    if (status.revision && status.revision !== revision) {
      await showPicture();
      revision = status.revision;
    }
  } catch {
    lost = true;
    revision = null;
    showState("no connection", false);
  }
  document.body.classList.toggle("lost", lost || !status.revision);
  setTimeout(poll, lost || document.hidden ? RETRY_MS : POLL_MS);
}

function place(event) {
  const box = screen.getBoundingClientRect();
  const pixel = (offset, shown, size) =>
    Math.max(0, Math.min(size - 1, Math.floor(offset * size / shown)));
  return {
    x: pixel(event.clientX - box.left, box.width, screen.width),
    y: pixel(event.clientY - box.top, box.height, screen.height),
  };
}

function touch(type, event) {
  const at = place(event);
  pressed = type === "down";
  nextMove = null;
  act("touch", () => ({type, ...at}));
}

screen.addEventListener("pointerdown", (event) => {
  if (!status?.touch || !event.isPrimary || event.button !== 0) return;
  screen.setPointerCapture(event.pointerId);
  touch("down", event);
});

screen.addEventListener("pointermove", (event) => {
  const at = place(event);
  byId("pointer").textContent = `${at.x}, ${at.y}`;
  if (!pressed || !event.isPrimary) return;
  if (nextMove) {
    Object.assign(nextMove, at); // it has not left yet
    return;
  }
  const move = nextMove = {type: "move", ...at};
  act("touch", () => {
    if (nextMove === move) nextMove = null;
    return move;
  });
});

for (const name of ["pointerup", "pointercancel"]) {
  screen.addEventListener(name, (event) => pressed && event.isPrimary && touch("up", event));
}
screen.addEventListener("pointerleave", () => byId("pointer").textContent = "");
byId("reboot").addEventListener("click", () => act("reboot"));
byId("cable").addEventListener("click", () => act(status.up ? "unplug" : "plug"));
byId("replies").addEventListener("change", (event) => {
  byId("log").classList.toggle("replies", event.target.checked);
  byId("log").scrollTop = byId("log").scrollHeight;
});

drawGraph();
poll();
