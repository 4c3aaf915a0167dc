// Sends dropped or chosen files one to a request, since Lambda passes only about seven PDFs at once.

const form = document.querySelector(".drop-zone");
const [chooser, tally, results] = ["[type=file]", "[aria-live]", "ul"].map((part) => form.querySelector(part));
const count = { given: 0, taken: 0, refused: 0, warned: 0 };
let queue = Promise.resolve();

function handIn(files) {
  const first = results.children.length;
  const show = () => results.children[first]?.scrollIntoView({ block: "center" });
  for (const file of files) {
    const row = element("li", `${file.name}: waiting`);
    results.append(row);
    count.given += 1;
    queue = queue.then(() => send(file, row));
  }
  showTally();
  show();
  queue = queue.then(refresh).then(show); // the list above may have changed its height
}

function handInChosen() {
  if (chooser.files.length) handIn(chooser.files);
  chooser.value = "";
}

async function send(file, row) {
  const body = new FormData();
  body.append("csrf", form.elements.csrf.value);
  body.append("outcome_only", "yes");
  body.append("file", file);
  const response = await fetch(form.action, { method: "POST", body }).catch(() => null);
  const page = await pageOf(response);
  const outcome = cameBack(response) ? null : page.querySelector(".outcome");
  row.replaceChildren(element("strong", file.name), outcome ?? refusal(page, response));
  count[outcome && response.ok ? "taken" : "refused"] += 1;
  if (outcome?.querySelector(".caution")) count.warned += 1;
  showTally();
}

// Only the end of a session sends a form with a file back to its page, or on to signing in.
function cameBack(response) {
  return response?.url.includes("unsaved");
}

// An answer that is not ours, from Lambda or a proxy, has only its status to tell.
function refusal(page, response) {
  const cause = cameBack(response)
    ? "Load this page again, sign in if it asks, and drop the file again."
    : (page.querySelector("main [role=alert]")?.textContent ??
      (response?.status === 413 ? "The file is too large." : "It did not get through: drop it again."));
  return Object.assign(element("p", `Nothing was taken. ${cause}`), { className: "banner warning" });
}

async function refresh() {
  const stale = document.querySelectorAll("[id][data-refresh]");
  if (!stale.length) return;
  const page = await pageOf(await fetch(location.href).catch(() => null));
  for (const part of stale) part.replaceWith(page.getElementById(part.id) ?? part);
}

function showTally() {
  const waiting = count.given - count.taken - count.refused;
  const parts = [
    `${count.taken} taken${count.warned ? ` (${count.warned} with a warning)` : ""}`,
    count.refused && `${count.refused} not taken`,
    waiting && `${waiting} to go`,
  ];
  tally.textContent = `Files: ${parts.filter(Boolean).join(", ")}.`;
}

async function pageOf(response) {
  return new DOMParser().parseFromString((await response?.text().catch(() => "")) ?? "", "text/html");
}

function element(tag, textContent) {
  return Object.assign(document.createElement(tag), { textContent });
}

function onFiles(type, act) {
  document.addEventListener(type, (event) => {
    const isForAnotherForm = event.target.type === "file" && event.target !== chooser;
    if (isForAnotherForm || !event.dataTransfer.types.includes("Files")) return;
    event.preventDefault(); // or the browser would leave this page to show the file
    form.classList.toggle("dragging", type === "dragover");
    act?.(event.dataTransfer.files);
  });
}

onFiles("dragover");
onFiles("dragleave");
onFiles("drop", handIn);
chooser.addEventListener("change", handInChosen);
addEventListener("beforeunload", (event) => {
  if (count.given > count.taken + count.refused) event.preventDefault();
});
form.querySelector("strong").hidden = false;
form.querySelector("button").hidden = true;
handInChosen(); // on a slow line, files may have been chosen before this script came
