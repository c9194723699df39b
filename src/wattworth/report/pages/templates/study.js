// The table of scenarios. Users' text enters the page only as text nodes, never as markup.
const PAGE_ROWS = 100;
const PRINTED_ROWS = 1000;
const PRINTED_COLUMNS = 12;

const byId = (id) => document.getElementById(id);
const words = byId("explorer").dataset;
const form = byId("controls").elements;
const table = await unpack(byId("table").textContent);
const nameColumn = { name: "scenario", label: words.name, unit: "", values: table.names };
const collator = new Intl.Collator(document.documentElement.lang, { numeric: true });
const settings = table.columns.filter((column) => column.role === "setting");
const searchable = table.names.map(searchText);
const view = { order: table.names.map((_, row) => row), rows: [], page: 0, sortedBy: null, descending: false };

async function unpack(packed) {
  const bytes = Uint8Array.from(atob(packed), (character) => character.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"))).json();
}

function element(tag, ...children) {
  const node = document.createElement(tag);
  node.append(...children);
  return node;
}

function breakable(text, where) {
  return text.split(where).flatMap((piece) => [piece, element("wbr")]);
}

function searchText(name, row) {
  const marks = [row in table.failures && words.failed, table.synthetic[row] && words.synthetic];
  const named = settings.map((column) => column.values[row]).filter((value) => typeof value === "string");
  return [name, table.models[row], table.currencies[row], ...named, ...marks].filter(Boolean).join("\n").toLowerCase();
}

function formatted(value, decimals) {
  if (typeof value !== "number") return String(value);
  const size = Math.abs(value);
  const digits = decimals === null ? String(size) : size.toFixed(decimals);
  const [whole, part] = digits.split(".");
  // A setting of four digits may be a calendar year.
  const grouped = decimals === null && size < 1e4 ? whole : whole.replace(/\B(?=(\d{3})+$)/g, table.marks.thousands);
  return (value < 0 && Number(digits) ? "−" : "") + grouped + (part ? table.marks.decimal + part : "");
}

function bound(input, otherwise) {
  // A comma sets off thousands only in a language that uses it so, and only before three digits.
  const typed = input.value.replace(/[\s%]/g, "");
  const plain = table.marks.thousands === "," ? typed.replace(/,(?=\d{3}(\D|$))/g, "") : typed;
  const value = Number(plain.replace(",", ".").replace("−", "-"));
  input.setAttribute("aria-invalid", Number.isNaN(value));
  return plain === "" || Number.isNaN(value) ? otherwise : value;
}

function filter() {
  const wanted = form.search.value.toLowerCase().split(/\s+/);
  const model = form.model.value;
  const [least, most] = [bound(form.least, -Infinity), bound(form.most, Infinity)];
  view.bounded = least > -Infinity || most < Infinity ? table.columns[form.column.value] : undefined;
  const within = (value) => typeof value === "number" && least <= value && value <= most;
  view.rows = view.order.filter(
    (row) =>
      (!model || table.models[row] === model) &&
      (!view.bounded || within(view.bounded.values[row])) &&
      wanted.every((word) => searchable[row].includes(word)),
  );
  view.page = 0;
  show();
}

function sortBy(column) {
  view.descending = view.sortedBy === column && !view.descending;
  view.sortedBy = column;
  const { values } = column;
  const compare = (a, b) => (typeof a === "number" && typeof b === "number" ? a - b : collator.compare(a, b));
  const sign = view.descending ? -1 : 1;
  const known = view.order.filter((row) => values[row] !== null);
  known.sort((a, b) => sign * compare(values[a], values[b]));
  view.order = known.concat(view.order.filter((row) => values[row] === null));
  filter();
  byId("scenarios").querySelector("[aria-sort] button").focus({ preventScroll: true });
}

function isShown(column, every) {
  const filled = (row) => column.values[row] !== null || row in column.notes;
  if (column === view.bounded || column === view.sortedBy) return true;
  if (every || column.role === "main") return view.rows.some(filled);
  return column.role === "setting" && 2 * view.rows.filter(filled).length > view.rows.length;
}

function headCell(column) {
  const button = element("button", ...breakable(column.label, /(?<=[._])/), element("small", column.unit));
  button.title = column.name;
  button.onclick = () => sortBy(column);
  const cell = element("th", button);
  cell.scope = "col";
  if (column === view.sortedBy) cell.setAttribute("aria-sort", view.descending ? "descending" : "ascending");
  return cell;
}

function noteMark(text, notes) {
  if (!notes.has(text)) notes.set(text, notes.size + 1);
  return Object.assign(element("sup", `[${notes.get(text)}]`), { title: text });
}

function nameCell(row, notes) {
  const name = element(table.links[row] ? "a" : "span", ...breakable(table.names[row], /(?<=[[,])/));
  if (table.links[row]) name.href = table.links[row];
  const about = element("small", [table.models[row], table.currencies[row]].filter(Boolean).join(" · "));
  if (table.synthetic[row]) about.append(" ", element("mark", words.synthetic));
  if (row in table.failures) about.append(" ", element("mark", words.failed), noteMark(table.failures[row], notes));
  return Object.assign(element("th", name, about), { scope: "row" });
}

function valueCell(column, row, notes) {
  const [value, note] = [column.values[row], column.notes[row]];
  const cell = element("td", value !== null ? formatted(value, column.decimals) : note ? "–" : "");
  if (note) cell.append(noteMark(note, notes));
  if (column.name === "npv" && value < 0) cell.className = "loss";
  return cell;
}

function show(printing = false) {
  const first = printing ? 0 : view.page * PAGE_ROWS;
  const rows = view.rows.slice(first, first + (printing ? PRINTED_ROWS : PAGE_ROWS));
  const columns = table.columns.filter((column) => isShown(column, form.every.checked && !printing));
  // Paper cannot scroll, so a table of many columns is shrunk to fit.
  byId("scenarios").style.zoom = printing ? Math.min(1, PRINTED_COLUMNS / (columns.length + 2)) : "";
  const notes = new Map();
  const line = (row) => element("tr", nameCell(row, notes), ...columns.map((column) => valueCell(column, row, notes)));
  byId("scenarios").tHead.replaceChildren(element("tr", ...[nameColumn, ...columns].map(headCell)));
  byId("scenarios").tBodies[0].replaceChildren(...rows.map(line));
  byId("notes").replaceChildren(...[...notes.keys()].map((text) => element("li", text)));
  const [from, to, all] = [first + 1, first + rows.length, view.rows.length].map((count) => formatted(count, 0));
  byId("count").value = rows.length ? `${from}–${to} ${words.of} ${all}` : "";
  byId("nothing").hidden = rows.length > 0;
  byId("previous").disabled = first === 0;
  byId("next").disabled = first + rows.length >= view.rows.length;
  byId("previous").hidden = byId("next").hidden = view.rows.length <= PAGE_ROWS;
  byId("frame").scrollTop = 0;
}

function turn(pages) {
  view.page += pages;
  show();
}

function offerChoices() {
  const models = [...new Set(table.models)].filter(Boolean).sort();
  form.model.append(...models.map((model) => new Option(model, model)));
  form.model.parentElement.hidden = models.length < 2;
  table.columns.forEach((column, index) => {
    const label = column.unit ? `${column.label}, ${column.unit}` : column.label;
    const numeric = column.values.some((value) => typeof value === "number");
    if (numeric) form.column.append(new Option(label, index, false, column.name === "npv"));
  });
}

offerChoices();
byId("controls").oninput = filter;
byId("controls").onsubmit = (event) => event.preventDefault();
byId("previous").onclick = () => turn(-1);
byId("next").onclick = () => turn(1);
window.onbeforeprint = () => show(true);
window.onafterprint = () => show();
filter();
byId("plain").remove();
byId("explorer").hidden = false;
