// Sends each change at once and in order, and shows answers only if nothing has changed since they were asked for.
import { patchChildren } from "./patch.js";

const TYPING_MS = 120;
const CHART_MS = 300;
const RUN_MS = 500;
const WATCH_MS = 2000;

const page = document.body.dataset;
const client = `/clients/${page.client}`;
const screen = document.getElementById("screen");
const notice = document.getElementById("notice");
const unsent = new Map();
let stamp = "";
let turn = 0; // It rises with every change, which makes answers that are on their way out of date.
let shownTurn = -1;
let sending = Promise.resolve();
let inFlight = 0;
let isAsking = false;
let typingTimer, chartTimer;

function tell(message) {
  notice.firstElementChild.textContent = message;
  notice.hidden = !message;
}

async function call(address, method = "GET", body = undefined) {
  const isFile = body instanceof File;
  const response = await fetch(address, { method, body: isFile ? body : JSON.stringify(body), keepalive: !isFile });
  const reply = await response.json();
  if (notice.firstElementChild.textContent === page.offline) tell("");
  if (reply.message) tell(reply.message);
  if (reply.go) location.assign(reply.go);
  return reply;
}

function showState() {
  const isSaving = unsent.size > 0 || inFlight > 0;
  document.getElementById("saved").textContent = !page.client ? "" : isSaving ? page.saving : page.saved;
  screen.setAttribute("aria-busy", Boolean(page.client) && (isSaving || shownTurn !== turn));
}

// Changes reach the server one after another.
function inOrder(work) {
  turn += 1;
  inFlight += 1;
  showState();
  sending = sending
    .then(work)
    .catch(() => tell(page.offline))
    .then(() => {
      inFlight -= 1;
      showState();
      ask();
    });
  return sending;
}

function change(control, text, delay = 0) {
  unsent.set(control.name, { control, text });
  turn += 1;
  showState();
  clearTimeout(typingTimer);
  typingTimer = setTimeout(send, delay);
}

function send() {
  clearTimeout(typingTimer);
  return unsent.size ? inOrder(sendNow) : sending;
}

async function sendNow() {
  const batch = [...unsent];
  if (!batch.length) return;
  const changes = batch.map(([name, { control, text }]) => ({ name, text, was: control.dataset.was ?? "" }));
  const reply = await call(`${client}/edit`, "POST", { stamp, changes });
  if (reply.failed || reply.go) return;
  stamp = reply.stamp;
  for (const [name, entry] of batch) {
    if (name in reply.texts) entry.control.dataset.was = reply.texts[name];
    if (unsent.get(name) === entry) unsent.delete(name);
  }
}

async function ask() {
  if (!page.client || isAsking || inFlight || unsent.size) return;
  const asked = turn;
  isAsking = true;
  try {
    const reply = await call(`${client}/${page.screen}/answers`, "POST");
    if (asked === turn && reply.html !== undefined) {
      show(reply);
      await call(`${client}/save`, "POST");
      shownTurn = asked;
    } else shownTurn = -1;
  } catch {
    shownTurn = -1;
    tell(page.offline);
  }
  isAsking = false;
  showState();
  if (asked !== turn) ask();
  else if (screen.querySelector("[data-busy]")) setTimeout(ask, RUN_MS);
}

function show(reply) {
  if (stamp && stamp !== reply.stamp && notice.hidden) tell(page.elsewhere);
  const fresh = document.createElement("template");
  const before = new Set(screen.querySelectorAll("input"));
  const pressed = document.activeElement.matches("button.add, .map button");
  fresh.innerHTML = reply.html;
  patchChildren(screen, fresh.content);
  if (pressed) [...screen.querySelectorAll("input[name]")].find((input) => !before.has(input))?.focus();
  stamp = reply.stamp;
  clearTimeout(chartTimer);
  chartTimer = setTimeout(showCharts, CHART_MS);
  for (const chart of screen.querySelectorAll("img[data-src]")) markChart(chart);
}

function markChart(chart) {
  chart.classList.toggle("behind", chart.getAttribute("src") !== chart.dataset.src || !chart.complete);
}

function showCharts() {
  for (const chart of screen.querySelectorAll("img[data-src]")) {
    chart.onload = () => markChart(chart);
    if (chart.getAttribute("src") !== chart.dataset.src) chart.src = chart.dataset.src;
  }
}

// The request is made only in its turn, when the stamp is known.
function act(request, after = () => {}) {
  send();
  inOrder(async () => {
    stamp = (await request()).stamp ?? stamp;
    after();
  });
}

function press({ press: action, value = "" }) {
  const address = page.client && action !== "language" ? `${client}/press` : "/press";
  act(() => call(address, "POST", { action, value, stamp }), () => action === "language" && location.reload());
}

function upload(control) {
  const [file] = control.files;
  const query = () => new URLSearchParams({ field: control.name, name: file.name, was: control.dataset.was, stamp });
  if (file?.size > Number(page.mostBytes)) tell(page.tooLarge);
  else if (file) act(() => call(`${client}/upload?${query()}`, "PUT", file), () => (control.value = ""));
}

async function findTowns(control) {
  const name = control.value;
  const reply = await call(`/towns?${new URLSearchParams({ name })}`);
  if (control.value === name) document.getElementById("towns").innerHTML = reply.html;
}

function chooseTown(button) {
  const town = document.getElementById("town");
  const coordinates = town.closest("fieldset").querySelectorAll("input[name]");
  button.dataset.place.split(" ").forEach((degrees, place) => change(coordinates[place], (coordinates[place].value = degrees)));
  town.value = town.dataset.was = button.dataset.town;
  if (button === document.activeElement) town.focus();
  button.parentElement.replaceChildren();
}

function stay(event) {
  event.preventDefault();
  event.stopPropagation();
}

// The field never keeps a name that the coordinates do not stand for.
document.addEventListener("focusout", ({ target, relatedTarget }) => {
  const [box, town] = [target.closest(".field.town"), document.getElementById("town")];
  if (!box || box.contains(relatedTarget) || !document.hasFocus() || town.value === town.dataset.was) return;
  const meant = box.querySelector("[data-meant]");
  if (meant?.dataset.meant === town.value.trim()) return chooseTown(meant);
  if (town.value) tell(page.noTown);
  // The click that left the field must not take the message away with the page.
  if (town.value && relatedTarget?.matches("a")) relatedTarget.addEventListener("click", stay, { once: true });
  town.value = town.dataset.was;
  document.getElementById("towns").replaceChildren();
});
document.addEventListener("mousedown", (event) => event.target.closest("#towns") && event.preventDefault());

document.addEventListener("input", ({ target }) => {
  if (target.id === "town") findTowns(target).catch(() => tell(page.offline));
  else if (target.name && target.matches("input:not([type=file], [type=checkbox], [data-lazy]), textarea")) {
    change(target, target.value, TYPING_MS);
  }
});

document.addEventListener("change", ({ target }) => {
  if (target.type === "file") upload(target);
  else if (target.type === "checkbox") change(target, String(target.checked));
  else if (target.matches("select, [data-lazy]")) change(target, target.value);
  if (target.name?.endsWith(":add")) target.value = "";
});

document.addEventListener("click", (event) => {
  const target = event.target.closest("button, a");
  if (!target || target.getAttribute("aria-disabled")) return;
  if (notice.contains(target)) tell("");
  else if (target.dataset.town) chooseTown(target);
  else if (target.dataset.press) press(target.dataset);
  else if (target.name) change(target, "");
  else if (target.matches("a[href^='/']:not([download], [target])") && (unsent.size || inFlight)) {
    event.preventDefault();
    send().then(() => unsent.size || location.assign(target.href));
  }
});

document.addEventListener("submit", (event) => {
  event.preventDefault();
  press({ press: event.target.dataset.press, value: event.target.querySelector("input").value });
});

document.addEventListener("keydown", async ({ key, target }) => {
  if (target.id !== "town" || key !== "Enter") return;
  await findTowns(target);
  document.querySelector("#towns button")?.click();
});

// Spaces group thousands, so only tabs, line breaks and semicolons part cells, unless spaces can only mean twelve bills.
document.addEventListener("paste", (event) => {
  const months = [...(event.target.closest(".months")?.querySelectorAll("input") ?? [])];
  const pasted = event.clipboardData.getData("text").replace(/[\r\n]+$/, "");
  const words = pasted.trim().split(/,? +/);
  const cells = words.length === 12 && !/[\t\n;]|\b\d\d? \d{3}\b/.test(pasted) ? words : pasted.split(/\r?\n|[\t;]/);
  if (!months.length || (cells.length < 2 && words.length < 4)) return;
  event.preventDefault();
  const rest = months.slice(months.indexOf(event.target));
  if (cells.length < 2 || cells.length > rest.length || (pasted.includes("\t") && pasted.includes("\n"))) return tell(page.notTwelve);
  cells.forEach((cell, place) => change(rest[place], (rest[place].value = cell.trim())));
});

// What is still unsent goes now.
addEventListener("pagehide", () => {
  const typing = document.activeElement;
  if (typing?.matches("[data-lazy]") && typing.value !== typing.defaultValue) change(typing, typing.value);
  if (unsent.size) sendNow();
  else if (page.client && shownTurn !== turn) call(`${client}/save`, "POST");
});
addEventListener("pageshow", ({ persisted }) => persisted && location.reload());
addEventListener("focus", ask);

async function watch() {
  if (document.hidden || isAsking || inFlight) return;
  if (unsent.size) return send();
  const asked = turn;
  const reply = await call(`${client}/save`, "POST");
  if (asked === turn && !reply.failed && (reply.stamp !== stamp || shownTurn !== turn)) ask();
}

if (page.client) setInterval(() => watch().catch(() => tell(page.offline)), WATCH_MS);
showState();
ask();
