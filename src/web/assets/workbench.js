// What the workbench adds to pages that work without it: drops, progress, copying and live figures.

/** @typedef {{ file: File, path: string }} Picked */

const busy = /** @type {HTMLElement} */ (document.getElementById("busy"));

/**
 * Shows one of the status line's messages, with a bar unless `share` is null. NaN makes a bar with no end.
 * @param {string} message
 * @param {number | null} share
 * @returns {void}
 */
function tell(message, share) {
  const text = busy.dataset[message] ?? "";
  if (busy.textContent !== text) busy.replaceChildren(text);
  if (share === null) {
    setTimeout(() => busy.textContent === text && busy.replaceChildren(), 4000);
    return;
  }
  const bar = busy.querySelector("progress") ?? busy.appendChild(document.createElement("progress"));
  bar.ariaLabel = text;
  if (Number.isNaN(share)) bar.removeAttribute("value");
  else bar.value = share;
}

/**
 * Puts the element with this id in one of our own pages in place of this page's.
 * @param {string} id
 * @param {string} page
 * @returns {boolean}
 */
function swap(id, page) {
  const fresh = new DOMParser().parseFromString(page, "text/html").getElementById(id);
  const old = document.getElementById(id);
  if (fresh && old && !fresh.isEqualNode(old)) old.replaceWith(fresh);
  return fresh !== null;
}

/**
 * @param {HTMLFormElement} form
 * @param {Picked[]} dropped
 * @returns {void}
 */
function upload(form, dropped) {
  const data = new FormData(form);
  if (dropped.length > 0) data.delete("file");
  for (const { file, path } of dropped) data.append("file", file, path);
  const request = new XMLHttpRequest();
  request.upload.onprogress = (event) => tell("sending", event.loaded / event.total);
  request.upload.onload = () => tell("working", NaN);
  request.onerror = () => tell("failed", null);
  request.onload = () => {
    if (request.status === 200) return location.assign(request.responseURL);
    busy.replaceChildren();
    if (swap("content", request.responseText)) document.getElementById("content")?.focus();
    else tell("failed", null);
  };
  request.open("POST", form.action);
  request.send(data);
}

/**
 * Every file in or under a dropped entry.
 * @param {FileSystemEntry} entry
 * @returns {Promise<Picked[]>}
 */
async function filesOf(entry) {
  if (entry.isFile) {
    const file = await new Promise((done, fail) => /** @type {FileSystemFileEntry} */ (entry).file(done, fail));
    return [{ file, path: entry.fullPath.slice(1) }];
  }
  const reader = /** @type {FileSystemDirectoryEntry} */ (entry).createReader();
  /** @type {Picked[]} */
  const found = [];
  for (;;) {
    /** @type {FileSystemEntry[]} */
    const some = await new Promise((done, fail) => reader.readEntries(done, fail));
    if (some.length === 0) return found;
    for (const child of some) found.push(...(await filesOf(child)));
  }
}

document.addEventListener("dragover", (event) => {
  const zone = document.querySelector(".drop");
  if (!zone) return;
  event.preventDefault();
  zone.classList.add("over");
});

document.addEventListener("dragleave", () => document.querySelector(".drop")?.classList.remove("over"));

document.addEventListener("drop", async (event) => {
  const form = document.querySelector(".drop")?.closest("form");
  if (!form || !event.dataTransfer) return;
  event.preventDefault();
  const picks = [...event.dataTransfer.items].map((item) => {
    const [entry, file] = [item.webkitGetAsEntry(), item.getAsFile()];
    return entry ? filesOf(entry) : file ? [{ file, path: file.name }] : [];
  });
  const dropped = (await Promise.all(picks)).flat();
  if (dropped.length > 0) upload(form, dropped);
});

document.addEventListener("submit", (event) => {
  const form = /** @type {HTMLFormElement} */ (event.target);
  if (form.querySelector(".drop")) {
    event.preventDefault();
    upload(form, []);
  } else if (!event.submitter?.hasAttribute("data-download")) {
    tell("working", NaN);
  }
});

addEventListener("pageshow", () => busy.replaceChildren());

document.addEventListener("click", async (event) => {
  const button = /** @type {Element} */ (event.target).closest("[data-copy]");
  const source = document.getElementById(button?.getAttribute("data-copy") ?? "");
  if (!source) return;
  getSelection()?.selectAllChildren(source);
  // A page served without TLS has no clipboard object.
  if (navigator.clipboard) await navigator.clipboard.writeText(source.textContent ?? "");
  else document.execCommand("copy");
  tell("copied", null);
});

document.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey) && event.target instanceof HTMLTextAreaElement) {
    event.target.form?.requestSubmit();
  }
});

setInterval(async () => {
  const live = document.querySelector("[data-live]");
  const follow = /** @type {HTMLInputElement | null} */ (document.getElementById("follow"));
  if (!live || !follow?.checked || document.hidden || live.contains(document.activeElement)) return;
  const answer = await fetch(location.href).catch(() => null);
  if (answer?.ok) swap(live.id, await answer.text());
}, 2000);
